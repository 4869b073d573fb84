#include "cli/play_loading.h"

#include "cli/headroom.h"
#include "cli/loading.h"
#include "cli/side.h"
#include "cli/trial.h"

#include <string.h>

/* The preset named on the command line keeps its gain if the user chose the sound or set its keys;
 * any other is turned down if it would clip. */
static bool is_fit_to_play(const rb_play_loading *loading, const char *name, rb_loaded *result)
{
    const rb_options *options = loading->options;
    const rb_equipment *equipment = loading->equipment;
    bool keeps_gain = name == options->arguments[0] &&
                      (!loading->built_in_sound || options->setting_count > 0 || strchr(name, ':'));
    if (!options->side &&
        !rb_side_check(result->engine, NULL, equipment->side_is_device ? "DEV" : "FILE",
                       &result->error))
        return false;
    return (!equipment->has_output || rb_try_pace(name, &equipment->format, result)) &&
           (keeps_gain || rb_headroom_needed(result->engine, &equipment->format, &result->cut_db,
                                             &result->error));
}

void rb_load_for_playing(const rb_play_loading *loading, const char *name, rb_loaded *result)
{
    const rb_format *format = &loading->equipment->format;
    /* --set applies only to the preset named on the command line. */
    if (!result->preset)
        result->preset = name == loading->options->arguments[0]
                             ? rb_load_preset(name, loading->options, &result->error)
                             : rowband_preset_load(name, &result->error);
    rb_options plain = *loading->options;
    plain.form = RB_OWN_FORM; /* the player applies --form, so that a key can undo it */
    rb_engine_options options = rb_engine_options_from(&plain, format->block, -1);
    if (result->preset)
        result->engine = rowband_engine_new(result->preset, format->rate, format->inputs,
                                            options.list, &result->error);
    if (result->engine && !is_fit_to_play(loading, name, result)) {
        rowband_engine_free(result->engine);
        result->engine = NULL;
    }
}
