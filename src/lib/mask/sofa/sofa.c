#include "mask/sofa/sofa.h"

#include "base/numbers.h"

#include <string.h>

static const double most_samples = 4e9;
static const double longest_delay = 10; /* seconds */
static const double furthest = 1e9;

static size_t length_of(const rb_array *array)
{
    return array->size[0] * array->size[1] * array->size[2] * array->size[3];
}

static bool fail_shape(const rb_array *array, const char *expected, rowband_error *error)
{
    return rb_fail(error, ROWBAND_ERROR_INVALID,
                   "%s is %zu x %zu x %zu, which does not fit Data.IR; it needs %s", array->name,
                   array->size[0], array->size[1], array->size[2], expected);
}

/* Whether each dimension is as wanted, or is 1 and so holds for all. */
static bool fits(const rb_array *array, size_t first, size_t second, size_t third)
{
    const size_t wanted[RB_MAX_RANK] = {first, second, third, 1};
    for (size_t k = 0; k < RB_MAX_RANK; k++)
        if (array->size[k] != wanted[k] && array->size[k] != 1)
            return false;
    return true;
}

static double *read_all(rb_sofa *sofa, const rb_array *array, double limit, rowband_error *error)
{
    const size_t start[RB_MAX_RANK] = {0};
    double *values = rb_pool_take(&sofa->pool, length_of(array), sizeof *values);
    if (!values)
        rb_fail_memory(error);
    if (!values ||
        !rb_hdf5_read(sofa->file, array, start, array->size, sizeof *values, values, error))
        return NULL;
    for (size_t i = 0; i < length_of(array); i++)
        if (!(fabs(values[i]) <= limit)) {
            rb_fail(error, ROWBAND_ERROR_INVALID, "%s holds %g, where the limit is %g either way",
                    array->name, values[i], limit);
            return NULL;
        }
    return values;
}

static bool read_shape(rb_sofa *sofa, rowband_error *error)
{
    rb_array *responses = &sofa->responses;
    char type[RB_ATTRIBUTE_SIZE];
    rb_hdf5_text(sofa->file, NULL, "SOFAConventions", sofa->convention);
    rb_hdf5_text(sofa->file, NULL, "DataType", type);
    if (!rb_hdf5_array(sofa->file, "Data.IR", responses, error))
        return false;
    if (responses->rank == 0 && *type && !strcasestr(type, "FIR"))
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "it holds data of type %s, not impulse responses; use the set's FIR edition",
                       type);
    if (responses->rank < 3)
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "it has no Data.IR of measurements, receivers and taps, so it is not a SOFA "
                       "file of impulse responses");
    bool taps_last = responses->rank == 4 && strcasecmp(type, "FIR-E") != 0;
    sofa->tap_dimension = taps_last ? 3 : 2;
    sofa->emitter_dimension = taps_last ? 2 : 3;
    sofa->measurements = responses->size[0];
    sofa->receivers = responses->size[1];
    sofa->emitters = responses->size[sofa->emitter_dimension];
    sofa->taps = responses->size[sofa->tap_dimension];
    double channels = (double)sofa->receivers * (double)sofa->emitters;
    if (sofa->receivers > RB_MAX_CHANNELS || sofa->emitters > RB_MAX_CHANNELS)
        return rb_fail(error, ROWBAND_ERROR_LIMIT,
                       "it has %zu receivers and %zu emitters; the limit is %d of each",
                       sofa->receivers, sofa->emitters, RB_MAX_CHANNELS);
    for (; sofa->used_emitters < sofa->emitters; sofa->used_emitters++)
        sofa->used_emitter[sofa->used_emitters] = sofa->used_emitters;
    return (sofa->measurements <= RB_MAX_COLUMNS && sofa->taps <= RB_MAX_TAPS &&
            (double)sofa->measurements * channels * (double)sofa->taps <= most_samples) ||
           rb_fail(error, ROWBAND_ERROR_LIMIT,
                   "it has %zu measurements of %zu taps; the limits are %zu and %zu, and %g taps "
                   "in all",
                   sofa->measurements, sofa->taps, RB_MAX_COLUMNS, RB_MAX_TAPS, most_samples);
}

static bool read_rate(rb_sofa *sofa, rowband_error *error)
{
    rb_array array;
    if (!rb_hdf5_array(sofa->file, "Data.SamplingRate", &array, error))
        return false;
    if (array.rank == 0)
        return rb_fail(error, ROWBAND_ERROR_INVALID, "it has no Data.SamplingRate");
    if (!fits(&array, sofa->measurements, 1, 1))
        return fail_shape(&array, "one value", error);
    const double *rates = read_all(sofa, &array, RB_MAX_RATE, error);
    if (!rates)
        return false;
    for (size_t i = 0; i < length_of(&array); i++)
        if (rates[i] < RB_MIN_RATE || rates[i] != rates[0])
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "Data.SamplingRate holds %g; it needs one rate, of at least %g Hz",
                           rates[i], RB_MIN_RATE);
    char units[RB_ATTRIBUTE_SIZE];
    rb_hdf5_text(sofa->file, &array, "Units", units);
    sofa->rate = rates[0] * (*units == 'k' && rates[0] < 1000 ? 1000 : 1);
    return true;
}

static bool read_delays(rb_sofa *sofa, rowband_error *error)
{
    rb_array *array = &sofa->delay_shape;
    if (!rb_hdf5_array(sofa->file, "Data.Delay", array, error))
        return false;
    if (array->rank == 0)
        return true;
    if (array->rank == 1 && array->size[0] == sofa->receivers) {
        sofa->delays = read_all(sofa, array, longest_delay * sofa->rate, error);
        array->size[1] = sofa->receivers;
        array->size[0] = 1;
    } else if (fits(array, sofa->measurements, sofa->receivers, sofa->emitters)) {
        sofa->delays = read_all(sofa, array, longest_delay * sofa->rate, error);
    } else {
        fail_shape(array, "a delay for each receiver", error);
    }
    return sofa->delays != NULL;
}

double rb_sofa_delay(const rb_sofa *sofa, size_t measurement, size_t receiver, size_t emitter)
{
    const size_t *size = sofa->delay_shape.size;
    if (!sofa->delays)
        return 0;
    return sofa->delays[(measurement % size[0] * size[1] + receiver % size[1]) * size[2] +
                        emitter % size[2]];
}

/* How a file writes a point. */
typedef struct notation {
    bool stated, by_angles;
    double degrees, metres; /* in one of its units */
} notation;

static notation notation_of(const rb_sofa *sofa, const rb_array *array)
{
    static const struct {
        const char *name;
        double metres;
    } lengths[] = {{"milli", 1e-3}, {"mm", 1e-3},     {"centi", 1e-2},  {"cm", 1e-2},
                   {"kilo", 1e3},   {"inch", 0.0254}, {"foot", 0.3048}, {"feet", 0.3048}};
    char type[RB_ATTRIBUTE_SIZE], units[RB_ATTRIBUTE_SIZE];
    rb_hdf5_text(sofa->file, array, "Type", type);
    rb_hdf5_text(sofa->file, array, "Units", units);
    bool radians = strcasestr(units, "rad");
    notation found = {.stated = *type || *units,
                      .by_angles = *type ? strcasestr(type, "spher") != NULL
                                         : radians || strcasestr(units, "deg"),
                      .degrees = radians ? 180 / RB_PI : 1,
                      .metres = 1};
    for (size_t i = 0; i < RB_COUNT(lengths); i++)
        if (strcasestr(units, lengths[i].name))
            found.metres = lengths[i].metres;
    return found;
}

/* Angles with no distance are still a direction, if one is wanted. */
static rb_point point_from(const double *values, size_t stride, notation written, bool is_direction)
{
    rb_point point = {{values[0], values[stride], values[2 * stride]}};
    if (!written.by_angles)
        return rb_scaled(point, written.metres);
    return rb_scaled(rb_direction(point.at[0] * written.degrees, point.at[1] * written.degrees),
                     is_direction && point.at[2] == 0 ? 1 : point.at[2] * written.metres);
}

typedef struct point_list {
    const char *name;
    rb_point usual;   /* where the file has none */
    notation written; /* if the file states none */
    bool is_direction;
} point_list;

static rb_point *read_points(rb_sofa *sofa, point_list *list, rowband_error *error)
{
    rb_array array;
    if (!rb_hdf5_array(sofa->file, list->name, &array, error))
        return NULL;
    const double *values = NULL;
    if (array.rank > 0) {
        bool is_one = array.rank == 1 && array.size[0] == 3;
        if (!is_one && (array.size[1] != 3 || !fits(&array, sofa->measurements, 3, 1))) {
            fail_shape(&array, "three coordinates, once or for each measurement", error);
            return NULL;
        }
        values = read_all(sofa, &array, furthest, error);
        if (!values)
            return NULL;
        notation own = notation_of(sofa, &array);
        /* Many files leave an upward 0, 0, 1 as it is, beside a view that they give by angles. */
        if (own.stated || fmax(fabs(values[0]), fabs(values[1])) <= 1)
            list->written = own;
    }
    rb_point *points = rb_pool_take(&sofa->pool, sofa->measurements, sizeof *points);
    if (!points)
        rb_fail_memory(error);
    for (size_t m = 0; points && m < sofa->measurements; m++)
        points[m] = values ? point_from(values + 3 * m % length_of(&array), 1, list->written,
                                        list->is_direction)
                           : list->usual;
    return points;
}

static bool read_places(rb_sofa *sofa, rowband_error *error)
{
    sofa->measurement = rb_pool_take(&sofa->pool, sofa->measurements, sizeof(size_t));
    if (!sofa->measurement)
        return rb_fail_memory(error);
    for (; sofa->selected < sofa->measurements; sofa->selected++)
        sofa->measurement[sofa->selected] = sofa->selected;
    const notation plain = {.degrees = 1, .metres = 1};
    point_list source = {"SourcePosition", {{1, 0, 0}}, plain, true};
    point_list listener = {"ListenerPosition", {{0, 0, 0}}, plain, false};
    point_list view = {"ListenerView", {{1, 0, 0}}, plain, true};
    source.written.by_angles = strcasestr(sofa->convention, "FreeField") != NULL;
    sofa->source = read_points(sofa, &source, error);
    sofa->source_by_angles = source.written.by_angles;
    sofa->listener = sofa->source ? read_points(sofa, &listener, error) : NULL;
    sofa->view = sofa->listener ? read_points(sofa, &view, error) : NULL;
    point_list up = {"ListenerUp", {{0, 0, 1}}, view.written, true};
    sofa->up = sofa->view ? read_points(sofa, &up, error) : NULL;
    return sofa->up != NULL;
}

static bool read_emitters(rb_sofa *sofa, rowband_error *error)
{
    rb_array array;
    if (!rb_hdf5_array(sofa->file, "EmitterPosition", &array, error))
        return false;
    if (array.rank == 0 || array.size[0] != sofa->emitters || array.size[1] != 3 ||
        !fits(&array, sofa->emitters, 3, sofa->measurements))
        return true; /* they only help to choose among the speakers */
    const double *values = read_all(sofa, &array, furthest, error);
    for (size_t e = 0; values && e < sofa->emitters; e++)
        sofa->emitter[e] = point_from(values + 3 * e * array.size[2], array.size[2],
                                      notation_of(sofa, &array), false);
    return values != NULL;
}

bool rb_sofa_open(rb_sofa *sofa, const char *path, rowband_error *error)
{
    *sofa = (rb_sofa){.file = rb_hdf5_open(path, error)};
    return sofa->file && read_shape(sofa, error) && read_rate(sofa, error) &&
           read_delays(sofa, error) && read_places(sofa, error) && read_emitters(sofa, error);
}

void rb_sofa_close(rb_sofa *sofa)
{
    rb_hdf5_close(sofa->file);
    rb_pool_release(&sofa->pool);
}
