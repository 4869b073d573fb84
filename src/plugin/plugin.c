/* The LV2 plug-in's entry point and its audio. */
#include "plugin/choice.h"
#include "plugin/state.h"

#include <lv2/atom/util.h>
#include <lv2/core/lv2_util.h>

#include <stdlib.h>
#include <string.h>

typedef struct plugin {
    rb_choice choice; /* first: see choice.h */
    rb_transport song;
    void *ports[RB_PORT_COUNT];
    float sound[RB_CHOICE_MOST_SAMPLES];
    float side[]; /* as many again, if it has a side chain */
} plugin;

static LV2_Handle instantiate(const LV2_Descriptor *descriptor, double rate, const char *bundle,
                              const LV2_Feature *const *features)
{
    (void)bundle;
    rb_effect_format format = {.rate = rate,
                               .channels = strstr(descriptor->URI, "stereo") ? 2 : 1,
                               .has_side = strstr(descriptor->URI, "side-chain") != NULL};
    plugin *self = calloc(1, sizeof *self + (format.has_side ? sizeof self->sound : 0));
    if (!self || !rb_choice_open(&self->choice, format, features)) {
        free(self);
        return NULL;
    }
    rb_transport_init(&self->song, rate, lv2_features_data(features, LV2_URID__map),
                      &self->choice.forge);
    return self;
}

static void cleanup(LV2_Handle handle)
{
    plugin *self = handle;
    rb_choice_close(&self->choice);
    free(self);
}

static void connect_port(LV2_Handle handle, uint32_t number, void *data)
{
    plugin *self = handle;
    size_t audio_end = RB_PORT_AUDIO + 2 * self->choice.format.channels;
    size_t port = number < audio_end ? number : number - audio_end + RB_PORT_SPEED;
    if (port < RB_PORT_COUNT)
        self->ports[port] = data;
}

static void activate(LV2_Handle handle)
{
    plugin *self = handle;
    rb_choice_reset(&self->choice);
    self->song.jumped = true;
}

/* An unconnected port is silent. */
static void gather(float *channel, size_t channels, const float *port, size_t first, size_t frames)
{
    for (size_t i = 0; i < frames; i++)
        channel[i * channels] = port ? port[first + i] : 0;
}

static void steer(plugin *self, rb_effect *effect, size_t frames)
{
    const rb_choice *choice = &self->choice;
    rb_effect_follow_ports(effect, self->ports, choice->as_in_1_0);
    rb_effect_follow_song(effect, &self->song, frames, choice->as_in_1_0);
    rb_effect_hear(effect, self->sound, frames, choice->format.channels);
    if (choice->format.has_side)
        rowband_engine_feed_side(effect->engine, self->side, choice->format.channels);
}

/* All input is read before any output is written, as a host may give both one buffer. */
static void process_chunk(plugin *self, size_t first, size_t frames)
{
    rb_choice *choice = &self->choice;
    size_t channels = choice->format.channels;
    for (size_t channel = 0; channel < channels; channel++) {
        gather(self->sound + channel, channels, self->ports[RB_PORT_AUDIO + 2 * channel], first,
               frames);
        if (choice->format.has_side)
            gather(self->side + channel, channels, self->ports[RB_PORT_SIDE + channel], first,
                   frames);
    }
    steer(self, rb_choice_playing(choice), frames);
    if (choice->effects.leaving)
        steer(self, choice->effects.leaving, frames);
    rb_choice_process(choice, self->sound, frames);
    rb_transport_advance(&self->song, frames);
    for (size_t channel = 0; channel < channels; channel++) {
        float *out = self->ports[RB_PORT_AUDIO + 2 * channel + 1];
        for (size_t i = 0; i < frames; i++)
            out[first + i] = self->sound[i * channels + channel];
    }
}

static void process(plugin *self, size_t first, size_t end)
{
    const rb_effect_format *format = &self->choice.format;
    size_t chunk = RB_CHOICE_MOST_SAMPLES / format->channels / format->block * format->block;
    for (; first < end; first += chunk)
        process_chunk(self, first, end - first < chunk ? end - first : chunk);
}

/* The song may jump in the middle of a cycle, as at the end of a loop. */
static void process_cycle(plugin *self, const LV2_Atom_Sequence *control, uint32_t frames)
{
    int64_t done = 0;
    if (control) {
        LV2_ATOM_SEQUENCE_FOREACH (control, event) {
            if (!rb_transport_is_position(&self->song, &event->body))
                continue;
            int64_t at = event->time.frames < frames ? event->time.frames : frames;
            if (at > done) {
                process(self, (size_t)done, (size_t)at);
                done = at;
            }
            rb_transport_read(&self->song, &event->body);
        }
    }
    process(self, (size_t)done, frames);
}

static void run(LV2_Handle handle, uint32_t frames)
{
    plugin *self = handle;
    rb_choice *choice = &self->choice;
    rb_choice_update(choice, self->ports[RB_PORT_CONTROL], self->ports[RB_PORT_NOTIFY]);
    rb_choice_watch_position(choice, *(const float *)self->ports[RB_PORT_POSITION]);
    process_cycle(self, self->ports[RB_PORT_CONTROL], frames);

    float *latency = self->ports[RB_PORT_LATENCY];
    if (latency)
        *latency = (float)rowband_engine_latency(rb_choice_playing(choice)->engine);
}

static const void *extension_data(const char *uri)
{
    if (strcmp(uri, LV2_WORKER__interface) == 0)
        return &rb_choice_worker;
    if (strcmp(uri, LV2_STATE__interface) == 0)
        return &rb_state_interface;
    return NULL;
}

#define DESCRIPTOR(uri)                                                                            \
    {                                                                                              \
        uri, instantiate, connect_port, activate, run, NULL, cleanup, extension_data               \
    }

LV2_SYMBOL_EXPORT const LV2_Descriptor *lv2_descriptor(uint32_t index)
{
    static const LV2_Descriptor descriptors[] = {DESCRIPTOR(RB_LV2_MONO), DESCRIPTOR(RB_LV2_STEREO),
                                                 DESCRIPTOR(RB_LV2_MONO_SIDE),
                                                 DESCRIPTOR(RB_LV2_STEREO_SIDE)};
    return index < sizeof descriptors / sizeof *descriptors ? &descriptors[index] : NULL;
}
