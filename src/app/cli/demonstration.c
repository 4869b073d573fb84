#include "base/numbers.h"
#include "cli/commands.h"
#include "cli/filtering.h"
#include "cli/report.h"
#include "output/writer.h"
#include "player/synth.h"

#include <limits.h>
#include <stdlib.h>

#define PRESET "sweep"
#define OUTPUT "rowband-demo.wav"

enum {
    RATE = 48000,
    SECONDS = 10,
    FRAMES = RATE * SECONDS,
    FADE_FRAMES = RATE / 20
};

typedef struct demonstration {
    rb_loop saw;
    size_t frame;
    rb_writer *writer;
} demonstration;

static bool read_saw(void *context, float *samples, size_t capacity, size_t *frames,
                     rowband_error *error)
{
    (void)error;
    demonstration *self = context;
    *frames = rb_min(capacity, FRAMES - self->frame);
    for (size_t i = 0; i < *frames; i++, self->frame++) {
        size_t from_end = rb_min(self->frame, FRAMES - self->frame);
        float fade = (float)rb_min(from_end, FADE_FRAMES) / FADE_FRAMES;
        samples[i] = fade * self->saw.samples[self->frame % self->saw.frames];
    }
    return true;
}

static bool write_file(void *context, const float *samples, size_t frames, rowband_error *error)
{
    const demonstration *self = context;
    return rb_writer_write(self->writer, samples, frames, error);
}

static bool render(rowband_engine *engine, rowband_error *error)
{
    demonstration self = {0};
    rb_writer_request request = {.path = OUTPUT,
                                 .rate = RATE,
                                 .channels = rowband_engine_output_channels(engine),
                                 .format = RB_S16,
                                 .frames = FRAMES};
    rb_filtering filtering = {engine, 1, false, &self, read_saw, write_file, NULL};
    rb_filtering_result result;
    bool done = rb_sound_make(RB_SOUND_SAW, RATE, &self.saw, error) &&
                (self.writer = rb_writer_open(&request, error)) &&
                rb_filter_sound(&filtering, &result, error) && rb_writer_finish(self.writer, error);
    rb_writer_free(self.writer);
    free(self.saw.samples);
    return done;
}

int rb_demonstrate(void)
{
    rowband_error error;
    rowband_preset *preset = rowband_preset_load(PRESET, &error);
    rowband_engine *engine = preset ? rowband_engine_new(preset, RATE, 1, NULL, &error) : NULL;
    bool done = engine && render(engine, &error);
    rowband_engine_free(engine);
    rowband_preset_free(preset);
    if (!done)
        return rb_report_failure(&error);

    char path[PATH_MAX];
    if (!realpath(OUTPUT, path))
        snprintf(path, sizeof path, OUTPUT);
    rb_make_printable(path);
    printf("A demonstration, %d seconds of sawtooth through the '" PRESET "' preset, is in\n"
           "  %s\n\n"
           "Next:\n"
           "  rowband presets                       list the presets\n"
           "  rowband render wah in.wav out.wav     filter a file of your own\n"
           "  rowband audition phaser               hear a preset, and play with it\n"
           "  rowband --help\n",
           SECONDS, path);
    return RB_EXIT_DONE;
}
