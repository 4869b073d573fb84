#include "cli/inspect_figures.h"

#include "base/numbers.h"
#include "cli/commands.h"
#include "cli/json.h"

enum {
    PRINTED_BANDS = 6
};

static const char *const form_names[] = {[ROWBAND_CONV] = "conv", [ROWBAND_COMB] = "comb"};
static const char *const motion_names[] = {
    [ROWBAND_MOTION_STILL] = "still",     [ROWBAND_MOTION_STEP] = "step",
    [ROWBAND_MOTION_LFO] = "lfo",         [ROWBAND_MOTION_POINTS] = "points",
    [ROWBAND_MOTION_FORMULA] = "formula", [ROWBAND_MOTION_FOLLOW] = "follow",
    [ROWBAND_MOTION_CONTROL] = "control"};

static double to_db(double gain)
{
    return rb_power_db(gain * gain);
}

static const char *plural(size_t count)
{
    return count == 1 ? "" : "s";
}

static void print_label(const char *label)
{
    printf("  %-14s", label);
}

static void print_frames(const char *label, size_t frames, double rate)
{
    print_label(label);
    printf("%zu frame%s (%.1f ms)\n", frames, plural(frames), 1000 * (double)frames / rate);
}

/* Keeps -0.0 off the screen. */
static double tenths(double value)
{
    return round(10 * value) / 10 + 0.0;
}

static void print_energies(const char *label, const rb_band_errors *errors)
{
    print_label(label);
    for (size_t k = 0; k < rb_min(errors->count, PRINTED_BANDS); k++) {
        double db = rb_power_db(rb_band_energy(errors, k));
        printf("%sf%zu ", k ? ", " : "", k);
        if (db < -140)
            printf("none");
        else
            printf("%.1f", tenths(db));
    }
    printf(" (dB)\n");
}

static void print_bands_needed(const rb_inspection *inspection, size_t index)
{
    const rb_probe *stage = &inspection->stages[index];
    const rb_band_errors *errors = rb_counted_bands(stage, &inspection->measures[index]);
    print_label("bands needed");
    if (!errors) {
        printf("as many as the %s calls for\n", stage->motion == ROWBAND_MOTION_FOLLOW ? "input"
                                                : stage->motion == ROWBAND_MOTION_CONTROL
                                                    ? "control"
                                                    : "path");
        return;
    }
    double tolerance_db = inspection->subject.tolerance_db;
    size_t last = rb_last_band_needed(errors, tolerance_db);
    if (last == 0)
        printf("f0 alone");
    else if (last < errors->count)
        printf("f0 to f%zu", last);
    else
        printf("more than f0 to f%zu", last - 1);
    printf(" for %g dB", tolerance_db);
    if (errors == &inspection->measures[index].blocks)
        printf(", in 9 of 10 blocks of %.0f", rowband_engine_get(stage->engine, ROWBAND_BLOCK));
    printf("\n");
}

static void print_stage(const rb_inspection *inspection, size_t index)
{
    const rb_probe *stage = &inspection->stages[index];
    const rb_measures *measures = &inspection->measures[index];
    if (rowband_stage_count(stage->engine) > 1) {
        printf("\nstage %zu\n", index + 1);
        print_label("peak gain");
        printf("%+.1f dB\n", tenths(to_db(rb_peak_gain(measures, 1))));
    }
    print_label("form");
    printf("%s, %s\n", form_names[stage->form], stage->cyclic ? "cyclic" : "linear");
    print_label("mask");
    printf("%zu tap%s, %zu column%s, %zu channel%s, origin %zu\n", stage->taps, plural(stage->taps),
           stage->columns, plural(stage->columns), stage->channels, plural(stage->channels),
           stage->origin);
    print_label("motion");
    printf("%s", motion_names[stage->motion]);
    if (stage->period > 0)
        printf(", over %.4g %s", stage->period * (stage->period < 0.1 ? 1000 : 1),
               stage->period < 0.1 ? "ms" : "s");
    printf("\n");
    if (measures->mask.count > 0)
        print_energies("mask bands", &measures->mask);
    if (measures->blocks.count > 0)
        print_energies("block bands", &measures->blocks);
    print_bands_needed(inspection, index);
}

static double axis_figure(const rowband_engine *engine, const char *name,
                          rowband_axis_property property)
{
    return rowband_axis_get(engine, name, property) + 0.0;
}

static const char *axis_motion(const rowband_engine *engine, const char *name)
{
    return motion_names[(int)axis_figure(engine, name, ROWBAND_AXIS_MOTION)];
}

static void print_axes(const rowband_engine *engine)
{
    const char *name;
    for (size_t i = 0; (name = rowband_axis_name(engine, i)); i++) {
        const char *unit = rowband_axis_unit(engine, name);
        double motion = axis_figure(engine, name, ROWBAND_AXIS_MOTION);
        print_label(i == 0 ? "axes" : "");
        printf("%s: %.6g to %.6g%s%s, %s", name, axis_figure(engine, name, ROWBAND_AXIS_LOW),
               axis_figure(engine, name, ROWBAND_AXIS_HIGH), *unit ? " " : "", unit,
               axis_motion(engine, name));
        if (motion == ROWBAND_MOTION_STILL || motion == ROWBAND_MOTION_CONTROL)
            printf(" at %.6g", axis_figure(engine, name, ROWBAND_AXIS_VALUE));
        printf("\n");
    }
}

int rb_inspection_print(const rb_inspection *inspection)
{
    const rb_portrait *subject = &inspection->subject;
    const rowband_engine *engine = subject->engine;
    double rate = rowband_engine_get(engine, ROWBAND_RATE);
    size_t stages = rowband_stage_count(engine);
    char heading[1000];
    snprintf(heading, sizeof heading, "%s%s%s", subject->name, *subject->about ? ": " : "",
             subject->about);
    rb_make_printable(heading);
    printf("%s\n", heading);
    print_label("sound");
    printf("%g Hz, %zu channel%s in, %zu out\n", rate, subject->input_channels,
           plural(subject->input_channels), rowband_engine_output_channels(engine));
    print_frames("latency", rowband_engine_latency(engine), rate);
    print_frames("tail", (size_t)rowband_engine_get(engine, ROWBAND_TAIL), rate);
    print_label("memory");
    printf("%.2f MB\n", rowband_engine_get(engine, ROWBAND_MEMORY) / 1e6);
    print_label("peak gain");
    double peak = tenths(rb_engine_peak_db(inspection->subject.engine, inspection->measures));
    printf("%s%+.1f dB%s\n", stages > 1 ? "at most " : "", peak,
           peak > 0 ? ": leave that much headroom" : "");
    print_axes(engine);
    for (size_t i = 0; i < stages; i++)
        print_stage(inspection, i);
    return RB_EXIT_DONE;
}

static void add_energies(cJSON *object, const char *key, const rb_band_errors *errors)
{
    cJSON *list = cJSON_AddArrayToObject(object, key);
    for (size_t k = 0; list && k < errors->count; k++)
        cJSON_AddItemToArray(list, cJSON_CreateNumber(rb_band_energy(errors, k)));
}

static void add_stage(cJSON *list, const rb_inspection *inspection, size_t index)
{
    const rb_probe *stage = &inspection->stages[index];
    const rb_measures *measures = &inspection->measures[index];
    cJSON *object = cJSON_CreateObject();
    cJSON_AddStringToObject(object, "form", form_names[stage->form]);
    cJSON_AddStringToObject(object, "boundary", stage->cyclic ? "cyclic" : "linear");
    cJSON_AddNumberToObject(object, "taps", (double)stage->taps);
    cJSON_AddNumberToObject(object, "columns", (double)stage->columns);
    cJSON_AddNumberToObject(object, "channels", (double)stage->channels);
    cJSON_AddNumberToObject(object, "origin", (double)stage->origin);
    cJSON_AddStringToObject(object, "motion", motion_names[stage->motion]);
    cJSON_AddNumberToObject(object, "peak_gain_db", to_db(rb_peak_gain(measures, 1)));
    add_energies(object, "band_energies", &measures->mask);
    add_energies(object, "block_band_energies", &measures->blocks);
    const rb_band_errors *errors = rb_counted_bands(stage, measures);
    size_t last = errors ? rb_last_band_needed(errors, inspection->subject.tolerance_db) : 0;
    if (errors && last < errors->count)
        cJSON_AddNumberToObject(object, "bands_needed", (double)last);
    else
        cJSON_AddNullToObject(object, "bands_needed");
    cJSON_AddItemToArray(list, object);
}

static void add_axes(cJSON *list, const rowband_engine *engine)
{
    const char *name;
    for (size_t i = 0; list && (name = rowband_axis_name(engine, i)); i++) {
        cJSON *object = cJSON_CreateObject();
        cJSON_AddStringToObject(object, "name", name);
        cJSON_AddStringToObject(object, "unit", rowband_axis_unit(engine, name));
        cJSON_AddNumberToObject(object, "low", axis_figure(engine, name, ROWBAND_AXIS_LOW));
        cJSON_AddNumberToObject(object, "high", axis_figure(engine, name, ROWBAND_AXIS_HIGH));
        cJSON_AddNumberToObject(object, "start", axis_figure(engine, name, ROWBAND_AXIS_VALUE));
        cJSON_AddStringToObject(object, "motion", axis_motion(engine, name));
        cJSON_AddItemToArray(list, object);
    }
}

int rb_inspection_print_json(const rb_inspection *inspection)
{
    const rb_portrait *subject = &inspection->subject;
    const rowband_engine *engine = subject->engine;
    cJSON *object = cJSON_CreateObject();
    rb_json_add_text(object, "about", subject->about);
    cJSON_AddNumberToObject(object, "rate", rowband_engine_get(engine, ROWBAND_RATE));
    cJSON_AddNumberToObject(object, "channels", (double)rowband_engine_output_channels(engine));
    cJSON_AddNumberToObject(object, "latency_frames", (double)rowband_engine_latency(engine));
    cJSON_AddNumberToObject(object, "tail_frames", rowband_engine_get(engine, ROWBAND_TAIL));
    cJSON_AddNumberToObject(object, "memory_bytes", rowband_engine_get(engine, ROWBAND_MEMORY));
    cJSON_AddNumberToObject(object, "peak_gain_db",
                            rb_engine_peak_db(inspection->subject.engine, inspection->measures));
    add_axes(cJSON_AddArrayToObject(object, "axes"), engine);
    cJSON *stages = cJSON_AddArrayToObject(object, "stages");
    for (size_t i = 0; stages && i < rowband_stage_count(engine); i++)
        add_stage(stages, inspection, i);
    return rb_json_print(object, stdout);
}
