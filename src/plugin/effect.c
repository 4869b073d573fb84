#include "plugin/effect.h"

#include "plugin/stock.h"

#include <rowband/inspect.h>

#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SETTLED_SECONDS 0.25
#define PAUSE_SECONDS 0.01 /* more than a wave takes to cross zero */
#define SILENCE 1e-10F     /* above what hosts add to keep denormals away */

static bool load(rb_effect *effect, const char *name, const rb_effect_format *format,
                 rowband_error *error)
{
    /* A host saves a link to the preset in its session; the files that the preset names are
     * beside the preset itself. */
    char target[PATH_MAX];
    if (name[0] == '/' && realpath(name, target))
        name = target;
    rowband_preset *preset = rowband_preset_load(name, error);
    if (!preset)
        return false;
    const char *file = rowband_preset_file(preset, 0);
    effect->file = strdup(file && !strchr(name, ':') ? file : name);
    rb_stock_order order = {name, format->rate, format->channels, format->block};
    effect->engine = effect->file ? rb_stock_engine(preset, &order, error) : NULL;
    rowband_preset_free(preset);
    return effect->engine != NULL;
}

static bool fits(const rowband_engine *engine, const rb_effect_format *format, LV2_Log_Logger *log)
{
    size_t outputs = rowband_engine_output_channels(engine);
    if (outputs != format->channels) {
        lv2_log_error(log, "rowband: the preset makes %zu channels and this plug-in has %zu; %s\n",
                      outputs, format->channels,
                      outputs == 2 ? "use the stereo plug-in" : "use `rowband render`");
        return false;
    }
    if (rowband_engine_get(engine, ROWBAND_USES_SIDE) > 0 && !format->has_side) {
        lv2_log_error(log, "rowband: the preset follows a side chain and this plug-in has none; "
                           "use the side-chain plug-in\n");
        return false;
    }
    return true;
}

static bool axis_is_control(const rowband_engine *engine, const char *name)
{
    return rowband_axis_get(engine, name, ROWBAND_AXIS_MOTION) == ROWBAND_MOTION_CONTROL;
}

static bool axis_is_position(const rowband_engine *engine, const char *name)
{
    return rowband_axis_get(engine, name, ROWBAND_AXIS_IS_POSITION) > 0;
}

static bool has_control_motion(const rowband_engine *engine)
{
    for (size_t stage = 0; stage < rowband_stage_count(engine); stage++)
        if (rowband_stage_get(engine, stage, ROWBAND_STAGE_MOTION) == ROWBAND_MOTION_CONTROL)
            return true;
    const char *name;
    for (size_t i = 0; (name = rowband_axis_name(engine, i)); i++)
        if (axis_is_control(engine, name) && axis_is_position(engine, name))
            return true;
    return false;
}

/* The axis ports take the axes that Position leaves alone: first those with a `control` motion,
 * and then the rest in their order. */
static void choose_axes(rb_effect *effect)
{
    size_t count = 0;
    for (int controls = 1; controls >= 0; controls--) {
        const char *name;
        for (size_t i = 0; (name = rowband_axis_name(effect->engine, i)); i++)
            if (count < RB_EFFECT_AXES && axis_is_control(effect->engine, name) == controls &&
                !axis_is_position(effect->engine, name))
                effect->axes[count++] = name;
    }
}

rb_effect *rb_effect_new(const char *name, double trim, const rb_effect_format *format,
                         LV2_Log_Logger *log)
{
    rowband_error error = {ROWBAND_ERROR_MEMORY, "out of memory"};
    rb_effect *effect = calloc(1, sizeof *effect);
    bool loaded = effect && load(effect, name, format, &error);
    if (!loaded)
        lv2_log_error(log, "rowband: %s\n", error.message);
    if (!loaded || !fits(effect->engine, format, log)) {
        rb_effect_free(effect);
        return NULL;
    }
    const char *warning;
    for (size_t i = 0; (warning = rowband_engine_warning(effect->engine, i)); i++)
        lv2_log_warning(log, "rowband: %s\n", warning);

    effect->own_mix = rowband_engine_get(effect->engine, ROWBAND_MIX);
    effect->own_gain = rowband_engine_get(effect->engine, ROWBAND_GAIN) + trim;
    /* A cyclic mask has no tail, and spreads a sound over a period as long as its latency. */
    effect->longest_ring = rowband_engine_get(effect->engine, ROWBAND_TAIL) +
                           2 * (double)rowband_engine_latency(effect->engine) +
                           PAUSE_SECONDS * format->rate;
    effect->has_control = has_control_motion(effect->engine);
    choose_axes(effect);
    effect->frames_at_speed = INFINITY;
    for (size_t port = 0; port < RB_PORT_SIDE; port++)
        effect->sent[port] = NAN;
    return effect;
}

void rb_effect_free(rb_effect *effect)
{
    while (effect) {
        rb_effect *next = effect->next;
        rb_stock_free(effect->engine);
        free(effect->file);
        free(effect);
        effect = next;
    }
}

/* Hosts do not all keep to a port's range, and may leave the optional ones unconnected. */
static double read_port(const float *port, double least, double most, double usual)
{
    return !port || isnan(*port) ? usual : fmin(fmax(*port, least), most);
}

static bool is_news(rb_effect *effect, size_t port, double value)
{
    double before = effect->sent[port];
    effect->sent[port] = value;
    return value != before && !(isnan(value) && isnan(before));
}

static void send(rb_effect *effect, size_t port, rowband_control control, double value)
{
    if (is_news(effect, port, value))
        rowband_engine_set(effect->engine, control, value);
}

/* 0 to 1 covers the axis, and below 0 the port is off. */
static void send_axis(rb_effect *effect, size_t port, const char *name, double share)
{
    double low = rowband_axis_get(effect->engine, name, ROWBAND_AXIS_LOW);
    double high = rowband_axis_get(effect->engine, name, ROWBAND_AXIS_HIGH);
    double value = share < 0 ? NAN : low + share * (high - low);
    if (is_news(effect, port, value))
        rowband_axis_set(effect->engine, name, value, -1);
}

void rb_effect_follow_ports(rb_effect *effect, void *const *ports, bool as_in_1_0)
{
    bool driven =
        read_port(ports[RB_PORT_MANUAL], 0, 1, 0) > 0 || (effect->has_control && !as_in_1_0);
    send(effect, RB_PORT_POSITION, ROWBAND_CONTROL_POSITION,
         driven ? read_port(ports[RB_PORT_POSITION], 0, 1, 0.5) : NAN);
    send(effect, RB_PORT_MIX, ROWBAND_CONTROL_MIX,
         effect->own_mix * read_port(ports[RB_PORT_MIX], 0, 1, 1));
    send(effect, RB_PORT_GAIN, ROWBAND_CONTROL_GAIN,
         effect->own_gain + read_port(ports[RB_PORT_GAIN], -60, 24, 0));
    send(effect, RB_PORT_ENABLE, ROWBAND_CONTROL_BYPASS,
         read_port(ports[RB_PORT_ENABLE], 0, 1, 1) > 0 ? 0 : 1);
    double speed = read_port(ports[RB_PORT_SPEED], 1.0 / 16, 16, 1);
    if (speed != effect->sent[RB_PORT_SPEED] && !isnan(effect->sent[RB_PORT_SPEED]))
        effect->frames_at_speed = 0;
    send(effect, RB_PORT_SPEED, ROWBAND_CONTROL_SPEED, speed);
    send(effect, RB_PORT_DEPTH, ROWBAND_CONTROL_DEPTH, read_port(ports[RB_PORT_DEPTH], 0, 2, 1));
    for (size_t i = 0; i < RB_EFFECT_AXES && effect->axes[i]; i++)
        send_axis(effect, RB_PORT_AXIS + i, effect->axes[i],
                  read_port(ports[RB_PORT_AXIS + i], -1, 1, -1));
}

/* Motions follow the song, with two exceptions in which they run on by themselves. One is while the
 * song is stopped, so that someone playing through the plug-in still hears them move. The other is
 * while Speed is being turned: a motion's time is the song's multiplied by the speed, so it would
 * race through many cycles. What the host has not told is NaN, which the engine ignores. */
void rb_effect_follow_song(rb_effect *effect, const rb_transport *song, size_t frames,
                           bool as_in_1_0)
{
    bool plays = song->speed > 0;
    rowband_engine_set(effect->engine, ROWBAND_CONTROL_TEMPO,
                       song->tempo * (plays ? song->speed : 1));
    if (song->jumped)
        effect->frames_at_speed = INFINITY;
    /* If nothing is ringing, a jump resets the engine and does not glide. An export then sounds
     * the same whatever was played before it. */
    if (song->jumped && plays && effect->ringing <= 0 && fabs(song->frame) < 0x1p62 && !as_in_1_0)
        rowband_engine_reset(effect->engine, (int64_t)song->frame);
    bool settled = effect->frames_at_speed >= SETTLED_SECONDS * song->rate;
    effect->frames_at_speed += (double)frames;
    if (!plays || !settled)
        return;
    rowband_engine_set(effect->engine, ROWBAND_CONTROL_BEAT, song->beat);
    if (song->speed == 1 && !as_in_1_0)
        rowband_engine_set(effect->engine, ROWBAND_CONTROL_TIME, song->frame / song->rate);
}

void rb_effect_hear(rb_effect *effect, const float *sound, size_t frames, size_t channels)
{
    effect->ringing -= (double)frames;
    for (size_t i = 0; i < frames * channels; i++) {
        if (fabsf(sound[i]) > SILENCE) {
            effect->ringing = effect->longest_ring;
            return;
        }
    }
}
