/* rowband inspect: a preset's figures, pictures and matrices. */
#include "cli/commands.h"

#include "cli/inspect_export.h"
#include "cli/inspect_figures.h"
#include "cli/loading.h"
#include "cli/report.h"
#include "plot/figure.h"
#include "preset/short.h"

#include <stdlib.h>

enum {
    DEFAULT_RATE = 48000,
    DEFAULT_BLOCK = 256,
    ASSUMED_SECONDS = 10 /* for presets that are timed by their input's length */
};

static bool check_paths(const rb_options *options, rowband_error *error)
{
    for (size_t i = 0; i < options->export_count; i++) {
        if (!rb_export_check_path(options->exports[i].path, error))
            return false;
    }
    return !options->plot || rb_figure_check_path(options->plot, error);
}

static bool measure_stages(rb_inspection *inspection, rowband_error *error)
{
    const rowband_engine *engine = inspection->subject.engine;
    bool good = true;
    for (size_t i = 0; good && i < rowband_stage_count(engine); i++) {
        rb_probe *probe = &inspection->stages[i];
        good = rb_probe_init(probe, engine, i, error) &&
               rb_measure_stage(probe, &inspection->measures[i], error);
        rb_probe_clear(probe);
    }
    return good;
}

static bool write_files(const rowband_preset *preset, const rb_portrait *subject,
                        const rb_options *options, rowband_error *error)
{
    for (size_t i = 0; i < options->export_count; i++) {
        if (!rb_export_matrix(preset, subject->engine, &options->exports[i], error))
            return false;
    }
    return !options->plot || (rb_spares_preset(preset, options->plot, error) &&
                              rb_portrait_save(subject, options->plot, error));
}

static int inspect_engine(const rowband_preset *preset, const rowband_engine *engine,
                          size_t channels, const rb_options *options)
{
    rb_report_engine_warnings(engine);
    if (rowband_engine_get(engine, ROWBAND_USES_DURATION) > 0)
        rb_report_note("this preset is timed by its input's length, taken here as %d s",
                       ASSUMED_SECONDS);
    rowband_error error;
    rb_inspection *inspection = calloc(1, sizeof *inspection);
    if (!inspection) {
        rb_fail_memory(&error);
        return rb_report_failure(&error);
    }
    inspection->subject = (rb_portrait){.name = options->arguments[0],
                                        .about = rowband_preset_about(preset),
                                        .engine = engine,
                                        .input_channels = channels,
                                        .tolerance_db = options->tolerance_db,
                                        .measures = inspection->measures};
    int status = RB_EXIT_DONE;
    if (!measure_stages(inspection, &error) ||
        !write_files(preset, &inspection->subject, options, &error))
        status = rb_report_failure(&error);
    else if (options->json)
        status = rb_inspection_print_json(inspection);
    else
        status = rb_inspection_print(inspection);
    free(inspection);
    return status;
}

static int run_inspect(const rb_options *options)
{
    rowband_error error;
    if (!check_paths(options, &error))
        return rb_report_usage("inspect", "%s", error.message);
    rowband_preset *preset = rb_load_preset(options->arguments[0], options, &error);
    if (!preset)
        return rb_report_failure(&error);
    rb_preset_set_rendered(preset, false);

    /* One channel suits every mask, because it fans out. */
    size_t channels = options->channels ? options->channels : 1;
    double rate = options->rate > 0 ? options->rate : DEFAULT_RATE;
    rb_engine_options settings = rb_engine_options_from(options, DEFAULT_BLOCK, ASSUMED_SECONDS);
    rowband_engine *engine = rowband_engine_new(preset, rate, channels, settings.list, &error);
    int status =
        engine ? inspect_engine(preset, engine, channels, options) : rb_report_failure(&error);
    rowband_engine_free(engine);
    rowband_preset_free(preset);
    return status;
}

const rb_command rb_inspect_command = {
    .name = "inspect",
    .bit = RB_INSPECT,
    .arguments = "PRESET",
    .summary = "figures, pictures and matrices",
    .about = "Prints a preset's size, latency, peak gain and bands. It can also draw the\n"
             "response and the motion, and write the impulse responses to a file (--export C).\n",
    .examples = "  rowband inspect wah\n"
                "  rowband inspect phaser --set motion.rate=2 --plot phaser.pdf\n"
                "  rowband inspect sweep --rate 44100 --export C sweep.npy\n",
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run_inspect,
};
