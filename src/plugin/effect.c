#include "plugin/effect.h"

#include "plugin/ports.h"

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static rowband_engine *make_engine(const rowband_preset *preset, const rb_effect_format *format,
                                   rowband_error *error)
{
    const rowband_option options[] = {{ROWBAND_OPTION_BLOCK, (double)format->block},
                                      {ROWBAND_OPTION_END, 0}};
    return rowband_engine_new(preset, format->rate, format->channels, options, error);
}

/* A host saves a link to the preset in its session; the files that the preset names are beside
 * the preset itself. */
static rowband_preset *load_preset(const char *name, rowband_error *error)
{
    char target[PATH_MAX];
    return rowband_preset_load(name[0] == '/' && realpath(name, target) ? target : name, error);
}

rb_effect *rb_effect_new(const char *name, const rb_effect_format *format, LV2_Log_Logger *log)
{
    rowband_error error = {ROWBAND_ERROR_MEMORY, "out of memory"};
    rb_effect *effect = calloc(1, sizeof *effect);
    rowband_preset *preset = effect ? load_preset(name, &error) : NULL;
    if (preset) {
        /* A short preset is more than its file, and may have none. */
        const char *file = rowband_preset_file(preset, 0);
        effect->file = strdup(file && !strchr(name, ':') ? file : name);
        effect->engine = make_engine(preset, format, &error);
        rowband_preset_free(preset);
    }
    if (!effect || !effect->engine || !effect->file) {
        lv2_log_error(log, "rowband: %s\n", error.message);
        rb_effect_free(effect);
        return NULL;
    }
    size_t outputs = rowband_engine_output_channels(effect->engine);
    if (outputs != format->channels) {
        lv2_log_error(log, "rowband: the preset makes %zu channels and this plug-in has %zu; %s\n",
                      outputs, format->channels,
                      outputs == 2 ? "use the stereo plug-in" : "use `rowband render`");
        rb_effect_free(effect);
        return NULL;
    }
    const char *warning;
    for (size_t i = 0; (warning = rowband_engine_warning(effect->engine, i)); i++)
        lv2_log_warning(log, "rowband: %s\n", warning);

    effect->own_mix = rowband_engine_get(effect->engine, ROWBAND_MIX);
    effect->own_gain = rowband_engine_get(effect->engine, ROWBAND_GAIN);
    effect->sent[ROWBAND_CONTROL_POSITION] = NAN;
    effect->sent[ROWBAND_CONTROL_MIX] = effect->own_mix;
    effect->sent[ROWBAND_CONTROL_GAIN] = effect->own_gain;
    return effect;
}

void rb_effect_free(rb_effect *effect)
{
    while (effect) {
        rb_effect *next = effect->next;
        rowband_engine_free(effect->engine);
        free(effect->file);
        free(effect);
        effect = next;
    }
}

/* Hosts do not all keep to a port's range. */
static double read_port(const void *port, double least, double most, double usual)
{
    double value = *(const float *)port;
    return isnan(value) ? usual : fmin(fmax(value, least), most);
}

static void send(rb_effect *effect, rowband_control control, double value)
{
    double *sent = &effect->sent[control];
    if (value == *sent || (isnan(value) && isnan(*sent)))
        return;
    *sent = value;
    rowband_engine_set(effect->engine, control, value);
}

void rb_effect_follow(rb_effect *effect, void *const *ports)
{
    bool manual = read_port(ports[RB_PORT_MANUAL], 0, 1, 0) > 0;
    send(effect, ROWBAND_CONTROL_POSITION,
         manual ? read_port(ports[RB_PORT_POSITION], 0, 1, 0.5) : NAN);
    send(effect, ROWBAND_CONTROL_MIX, effect->own_mix * read_port(ports[RB_PORT_MIX], 0, 1, 1));
    send(effect, ROWBAND_CONTROL_GAIN,
         effect->own_gain + read_port(ports[RB_PORT_GAIN], -60, 24, 0));
    send(effect, ROWBAND_CONTROL_BYPASS, read_port(ports[RB_PORT_ENABLE], 0, 1, 1) > 0 ? 0 : 1);
}
