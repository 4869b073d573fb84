#include "mask/sofa/responses.h"

#include "base/numbers.h"
#include "mask/designed/delay.h"
#include "mask/measured/resample.h"

#include <stdlib.h>
#include <string.h>

enum {
    LEAST_READ = 1 << 18, /* floats: fewer at a time would spend longer in HDF5's bookkeeping */
    MOST_READ = 1 << 25,
    MOST_RESAMPLED = 1 << 20,
    MOST_ROWS = 64 /* at a time, so that their memory is used again */
};

static const double largest_tap = 1e9;

bool rb_sofa_frame_at(const rb_sofa *sofa, double rate, rb_sofa_frame *frame, rowband_error *error)
{
    double first = 0, last = 0;
    const size_t *size = sofa->delay_shape.size;
    for (size_t i = 0; sofa->delays && i < size[0] * size[1] * size[2]; i++) {
        double whole = floor(sofa->delays[i]);
        bool spreads = whole != sofa->delays[i];
        first = fmin(first, whole - (spreads ? RB_DELAY_CENTRE : 0));
        last = fmax(last, whole + (spreads ? RB_DELAY_WIDTH - 1 - RB_DELAY_CENTRE : 0));
    }
    if (!rb_check_resampling(sofa->rate, rate, error))
        return false;
    double ratio = rate / sofa->rate, late = (double)sofa->taps + last;
    size_t ringing = rb_resampling_margin(sofa->rate, rate);
    size_t origin = (size_t)ceil(-first * ratio) + ringing;
    *frame = (rb_sofa_frame){rate, origin, origin + (size_t)ceil(late * ratio) + ringing,
                             (size_t)-first, (size_t)(late - first)};
    return true;
}

typedef struct wanted {
    size_t measurement, column;
} wanted;

typedef struct reading {
    rb_sofa *sofa;
    const rb_sofa_frame *frame;
    rb_response_taker *take;
    void *context;
    rowband_error *error;

    /* The box of Data.IR that is in hand, and what is wanted from it. */
    size_t first[RB_MAX_RANK], count[RB_MAX_RANK];
    float *box;
    const wanted *columns;
    size_t emitters, place[RB_MAX_CHANNELS]; /* of each of its emitters among those in use */
    float *taps;                             /* a frame's worth */
} reading;

/* A response in the box. They are counted by column, then receiver, then emitter. */
typedef struct response {
    size_t measurement, receiver, emitter, column, channel;
} response;

static response response_at(const reading *self, size_t index)
{
    size_t place = self->place[index % self->emitters], row = index / self->emitters;
    size_t receiver = self->first[1] + row % self->count[1];
    wanted column = self->columns[row / self->count[1]];
    return (response){column.measurement, receiver, self->sofa->used_emitter[place], column.column,
                      place * self->sofa->receivers + receiver};
}

/* `out` is zeroed. */
static bool place_delayed(const reading *self, response which, float *out)
{
    const rb_sofa *sofa = self->sofa;
    const size_t stride[RB_MAX_RANK] = {self->count[1] * self->count[2] * self->count[3],
                                        self->count[2] * self->count[3], self->count[3], 1};
    const float *in =
        self->box + (which.measurement - self->first[0]) * stride[0] +
        (which.receiver - self->first[1]) * stride[1] +
        (which.emitter - self->first[sofa->emitter_dimension]) * stride[sofa->emitter_dimension];
    double delay = rb_sofa_delay(sofa, which.measurement, which.receiver, which.emitter);
    out += (int64_t)self->frame->file_origin + (int64_t)floor(delay);
    float kernel[RB_DELAY_WIDTH] = {1};
    size_t width = delay == floor(delay) ? 1 : RB_DELAY_WIDTH;
    if (width > 1) {
        rb_delay_taps(delay - floor(delay), 1, kernel);
        out -= RB_DELAY_CENTRE;
    }
    for (size_t tap = 0; tap < sofa->taps; tap++) {
        float value = in[tap * stride[sofa->tap_dimension]];
        if (!(fabsf(value) <= largest_tap))
            return rb_fail(self->error, ROWBAND_ERROR_INVALID,
                           "measurement %zu holds %g at tap %zu, so the file is damaged or "
                           "unfinished",
                           which.measurement + 1, (double)value, tap);
        for (size_t k = 0; k < width; k++)
            out[tap + k] += value * kernel[k];
    }
    return true;
}

static bool convert(const reading *self, size_t first, size_t count)
{
    const rb_sofa_frame *frame = self->frame;
    rb_bank *rows = rb_bank_new(frame->file_taps, count, 1, frame->file_taps, self->error);
    bool made = rows != NULL;
    for (size_t i = 0; made && i < count; i++)
        made = place_delayed(self, response_at(self, first + i), rb_bank_row(rows, i, 0));
    if (made)
        rows->origin = frame->file_origin;
    if (made && frame->rate != self->sofa->rate) {
        rb_bank *resampled = rb_bank_resample(rows, self->sofa->rate, frame->rate, self->error);
        rb_bank_free(rows);
        rows = resampled;
        made = rows != NULL;
    }
    for (size_t i = 0; made && i < count; i++) {
        size_t start = frame->origin - rows->origin;
        response which = response_at(self, first + i);
        memset(self->taps, 0, frame->taps * sizeof *self->taps);
        rb_bank_add(rows, i, 0, 0, frame->taps - start, 1, self->taps + start);
        self->take(self->context, which.column, which.channel, self->taps);
    }
    rb_bank_free(rows);
    return made;
}

static bool read_box(reading *self, size_t columns)
{
    rb_sofa *sofa = self->sofa;
    size_t dimension = sofa->emitter_dimension;
    self->emitters = 0;
    for (size_t place = 0; place < sofa->used_emitters; place++)
        if (sofa->used_emitter[place] - self->first[dimension] < self->count[dimension])
            self->place[self->emitters++] = place;
    if (self->emitters == 0)
        return true;
    if (!rb_hdf5_read(sofa->file, &sofa->responses, self->first, self->count, sizeof(float),
                      self->box, self->error))
        return false;
    size_t responses = columns * self->count[1] * self->emitters;
    size_t batch =
        rb_min(MOST_RESAMPLED / rb_max(self->frame->taps, self->frame->file_taps) + 1, MOST_ROWS);
    for (size_t first = 0; first < responses; first += batch)
        if (!convert(self, first, rb_min(batch, responses - first)))
            return false;
    return true;
}

/* A box has all the taps of whole chunks, so that none is unpacked twice. Returns its floats. */
static size_t choose_box(const rb_sofa *sofa, size_t box[RB_MAX_RANK])
{
    const rb_array *array = &sofa->responses;
    for (size_t k = 0; k < RB_MAX_RANK; k++)
        box[k] = k == sofa->tap_dimension ? sofa->taps : rb_min(array->chunk[k], array->size[k]);
    if (sofa->tap_dimension == 2) /* the emitters' taps are interleaved */
        box[3] = sofa->emitters;
    size_t each = box[1] * box[2] * box[3];
    box[0] = rb_min(rb_round_up(LEAST_READ / each + 1, box[0]), MOST_READ / each + 1);
    box[0] = rb_min(box[0], sofa->measurements);
    return box[0] * each;
}

static bool read_boxes(reading *self, const size_t box[RB_MAX_RANK], const wanted *end)
{
    const size_t *size = self->sofa->responses.size;
    size_t *first = self->first, emitter = self->sofa->emitter_dimension;
    for (const wanted *next = self->columns; next < end; self->columns = next) {
        first[0] = next->measurement;
        while (next < end && next->measurement / box[0] == first[0] / box[0])
            next++;
        for (first[1] = 0; first[1] < size[1]; first[1] += box[1])
            for (first[emitter] = 0; first[emitter] < size[emitter];
                 first[emitter] += box[emitter]) {
                self->count[0] = next[-1].measurement + 1 - first[0];
                for (size_t k = 1; k < RB_MAX_RANK; k++)
                    self->count[k] = rb_min(box[k], size[k] - first[k]);
                if (!read_box(self, (size_t)(next - self->columns)))
                    return false;
            }
    }
    return true;
}

static int by_measurement(const void *left, const void *right)
{
    const wanted *a = left, *b = right;
    return (a->measurement > b->measurement) - (a->measurement < b->measurement);
}

bool rb_sofa_responses(rb_sofa *sofa, const rb_sofa_frame *frame, const size_t *measurements,
                       size_t columns, rb_response_taker *take, void *context, rowband_error *error)
{
    size_t box[RB_MAX_RANK];
    wanted *list = calloc(columns, sizeof *list);
    reading self = {sofa,
                    frame,
                    take,
                    context,
                    error,
                    .box = calloc(choose_box(sofa, box), sizeof(float)),
                    .columns = list,
                    .taps = calloc(frame->taps, sizeof(float))};
    bool read = list && self.box && self.taps;
    if (read) {
        for (size_t column = 0; column < columns; column++)
            list[column] = (wanted){measurements[column], column};
        qsort(list, columns, sizeof *list, by_measurement);
        read = read_boxes(&self, box, list + columns);
    } else {
        rb_fail_memory(error);
    }
    free(list);
    free(self.box);
    free(self.taps);
    return read;
}
