/* The LV2 plug-in's entry point and its audio. */
#include "plugin/choice.h"
#include "plugin/ports.h"

#include <stdlib.h>
#include <string.h>

typedef struct plugin {
    rb_choice choice; /* first: see choice.h */
    void *ports[RB_PORT_COUNT];
    float sound[RB_CHOICE_MOST_SAMPLES];
} plugin;

static LV2_Handle instantiate(const LV2_Descriptor *descriptor, double rate, const char *bundle,
                              const LV2_Feature *const *features)
{
    (void)bundle;
    size_t channels = strcmp(descriptor->URI, RB_LV2_STEREO) == 0 ? 2 : 1;
    plugin *self = calloc(1, sizeof *self);
    if (self && !rb_choice_open(&self->choice, rate, channels, features)) {
        free(self);
        return NULL;
    }
    return self;
}

static void cleanup(LV2_Handle handle)
{
    plugin *self = handle;
    rb_choice_close(&self->choice);
    free(self);
}

static void connect_port(LV2_Handle handle, uint32_t port, void *data)
{
    plugin *self = handle;
    if (port < RB_PORT_COUNT)
        self->ports[port] = data;
}

static void activate(LV2_Handle handle)
{
    plugin *self = handle;
    rb_choice_reset(&self->choice);
}

/* All input is read before any output is written, as a host may give both one buffer. */
static void process_chunk(plugin *self, size_t first, size_t frames)
{
    rb_choice *choice = &self->choice;
    size_t channels = choice->format.channels;
    for (size_t channel = 0; channel < channels; channel++) {
        const float *in = self->ports[RB_PORT_AUDIO + 2 * channel];
        for (size_t i = 0; i < frames; i++)
            self->sound[i * channels + channel] = in[first + i];
    }
    rb_choice_process(choice, self->sound, frames);
    for (size_t channel = 0; channel < channels; channel++) {
        float *out = self->ports[RB_PORT_AUDIO + 2 * channel + 1];
        for (size_t i = 0; i < frames; i++)
            out[first + i] = self->sound[i * channels + channel];
    }
}

static void run(LV2_Handle handle, uint32_t frames)
{
    plugin *self = handle;
    rb_choice *choice = &self->choice;
    rb_choice_update(choice, self->ports[RB_PORT_CONTROL], self->ports[RB_PORT_NOTIFY]);
    rb_effect_follow(rb_choice_playing(choice), self->ports);
    if (choice->effects.leaving)
        rb_effect_follow(choice->effects.leaving, self->ports);

    size_t block = choice->format.block;
    size_t chunk = RB_CHOICE_MOST_SAMPLES / choice->format.channels / block * block;
    for (size_t first = 0; first < frames; first += chunk)
        process_chunk(self, first, frames - first < chunk ? frames - first : chunk);

    float *latency = self->ports[RB_PORT_LATENCY];
    if (latency)
        *latency = (float)rowband_engine_latency(rb_choice_playing(choice)->engine);
}

static const void *extension_data(const char *uri)
{
    if (strcmp(uri, LV2_WORKER__interface) == 0)
        return &rb_choice_worker;
    if (strcmp(uri, LV2_STATE__interface) == 0)
        return &rb_choice_state;
    return NULL;
}

LV2_SYMBOL_EXPORT const LV2_Descriptor *lv2_descriptor(uint32_t index)
{
    static const LV2_Descriptor descriptors[] = {
        {RB_LV2_MONO, instantiate, connect_port, activate, run, NULL, cleanup, extension_data},
        {RB_LV2_STEREO, instantiate, connect_port, activate, run, NULL, cleanup, extension_data},
    };
    return index < sizeof descriptors / sizeof *descriptors ? &descriptors[index] : NULL;
}
