/* From a preset and options to an engine. */
#include "api/memory_check.h"
#include "base/numbers.h"
#include "engine/engine.h"
#include "preset/preset.h"

typedef struct choices {
    rb_settings settings;
    int form;
    double tolerance_db, duration;
} choices;

const char *rowband_version(void)
{
    return ROWBAND_VERSION;
}

static bool is_whole(double value, double low, double high)
{
    return value >= low && value <= high && value == floor(value);
}

static bool refuse(rowband_error *error, const char *what, double value, const char *expected)
{
    return rb_fail(error, ROWBAND_ERROR_ARGUMENT, "the %s cannot be %g; it must be %s", what, value,
                   expected);
}

static bool take_option(choices *chosen, rowband_option option, rowband_error *error)
{
    double value = option.value;
    switch (option.key) {
    case ROWBAND_OPTION_BLOCK:
        if (value != 0 && !is_whole(value, RB_MIN_BLOCK, RB_MAX_BLOCK))
            return refuse(error, "block", value, "a whole number of frames from 16 to 1048576");
        chosen->settings.block = rb_min((size_t)value, RB_MAX_BINS);
        chosen->settings.offline = value == 0;
        return true;
    case ROWBAND_OPTION_TOLERANCE:
        chosen->tolerance_db = value;
        return (value >= RB_MIN_TOLERANCE_DB && value <= RB_MAX_TOLERANCE_DB) ||
               refuse(error, "tolerance", value, "from -120 to -10 dB");
    case ROWBAND_OPTION_BANDS:
        if (!is_whole(value, -1, INT32_MAX))
            return refuse(error, "last band", value, "a whole number from 0, or -1 for all");
        chosen->settings.bands = value < 0 ? RB_ALL_BANDS : (size_t)value;
        return true;
    case ROWBAND_OPTION_PATH:
        if (!is_whole(value, ROWBAND_PATH_AUTO, ROWBAND_PATH_DIRECT))
            return refuse(error, "path", value, "a rowband_path");
        chosen->settings.path = (rowband_path)value;
        return true;
    case ROWBAND_OPTION_FORM:
        if (!is_whole(value, -1, ROWBAND_COMB))
            return refuse(error, "form", value, "a rowband_form, or -1 for the preset's");
        chosen->form = (int)value;
        return true;
    case ROWBAND_OPTION_DURATION:
        chosen->duration = value;
        return isfinite(value) || refuse(error, "duration", value, "seconds, or -1 if unknown");
    default:
        return rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                       "rowband %s has no option %d; a newer version may", ROWBAND_VERSION,
                       (int)option.key);
    }
}

static bool take_options(choices *chosen, const rowband_option *options, rowband_error *error)
{
    for (; options && options->key != ROWBAND_OPTION_END; options++)
        if (!take_option(chosen, *options, error))
            return false;
    return true;
}

static bool check_stream(const rowband_preset *preset, double rate, size_t channels,
                         rowband_error *error)
{
    if (!preset)
        return rb_fail(error, ROWBAND_ERROR_ARGUMENT, "an engine needs a preset, and has NULL");
    if (!(rate >= RB_MIN_RATE && rate <= RB_MAX_RATE))
        return refuse(error, "sample rate", rate, "from 1 to 6144000 Hz");
    return (channels >= 1 && channels <= RB_MAX_CHANNELS) ||
           refuse(error, "channel count", (double)channels, "from 1 to 64");
}

rowband_engine *rowband_engine_new(const rowband_preset *preset, double rate, size_t channels,
                                   const rowband_option *options, rowband_error *error)
{
    choices chosen = {.settings = {.rate = rate, .block = 256, .bands = RB_ALL_BANDS},
                      .form = -1,
                      .tolerance_db = -90,
                      .duration = -1};
    if (!check_stream(preset, rate, channels, error) || !take_options(&chosen, options, error))
        return NULL;
    chosen.settings.kernels = rb_kernels_chosen(error);
    if (!chosen.settings.kernels)
        return NULL;
    rb_design_request request = {rate, chosen.tolerance_db, chosen.duration, channels};
    if (!rb_check_preset_fits(preset, &request, chosen.settings.block, error))
        return NULL;
    rb_design *design = rb_preset_design(preset, &request, error);
    if (!design)
        return NULL;
    /* A tenth is left for the error of a designed bank itself. */
    chosen.settings.tolerance = 0.9 * rb_from_db(chosen.tolerance_db) / (double)design->stage_count;
    rowband_engine *engine = NULL;
    if (rb_check_engine_fits(design, channels, chosen.settings.block, error))
        engine = rb_engine_new(design, channels, chosen.settings, chosen.form, NULL, error);
    rb_design_release(design);
    return engine;
}

rowband_engine *rowband_engine_copy(const rowband_engine *engine, const rowband_option *options,
                                    rowband_error *error)
{
    choices chosen = {engine->settings, engine->form, NAN, NAN};
    if (!take_options(&chosen, options, error))
        return NULL;
    if (!isnan(chosen.tolerance_db) || !isnan(chosen.duration)) {
        rb_fail(
            error, ROWBAND_ERROR_ARGUMENT,
            "a copy keeps its engine's tolerance and duration; make a new engine to change them");
        return NULL;
    }
    if (!rb_check_copy_fits(engine, error))
        return NULL;
    return rb_engine_new(engine->design, engine->inputs, chosen.settings, chosen.form, engine,
                         error);
}
