#include "cli/filtering.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "device/clock.h"
#include "sound/samples.h"

#include <stdlib.h>
#include <string.h>

enum {
    CHUNK_SAMPLES = 1 << 15 /* few enough to stay in the cache from reading to writing */
};

/* Every filter rings for a moment. A tail is what is still this loud, this long after the end. */
#define AUDIBLE_LEVEL 0.001F
#define AUDIBLE_SECONDS 0.01

typedef struct pump {
    const rb_filtering *job;
    rb_filtering_result *result;
    size_t chunk; /* frames, in whole blocks */
    size_t output_channels;
    float *in, *out;
} pump;

static size_t engine_frames(const pump *self, rowband_property property)
{
    return (size_t)rowband_engine_get(self->job->engine, property);
}

static bool pump_sound(pump *self, rowband_error *error)
{
    const rb_filtering *job = self->job;
    size_t early = rowband_engine_latency(job->engine);
    size_t silence = early + (job->keeps_tail ? engine_frames(self, ROWBAND_TAIL) : 0);
    bool ended = false;
    while (!ended || silence > 0) {
        size_t frames = 0;
        if (!ended && !job->read(job->context, self->in, self->chunk, &frames, error))
            return false;
        ended = frames < self->chunk;
        size_t padding = rb_min(silence, self->chunk - frames);
        memset(self->in + frames * job->channels, 0, padding * job->channels * sizeof(float));
        silence -= padding;
        frames += padding;
        if (job->side && !rb_side_feed(job->side, job->engine, frames, error))
            return false;

        double start = rb_thread_seconds();
        rowband_engine_process(job->engine, self->in, self->out, frames);
        self->result->engine_seconds += rb_thread_seconds() - start;

        size_t dropped = rb_min(early, frames);
        early -= dropped;
        if (!job->write(job->context, self->out + dropped * self->output_channels, frames - dropped,
                        error))
            return false;
    }
    return true;
}

static bool tail_is_audible(const pump *self)
{
    const rb_filtering *job = self->job;
    size_t left = engine_frames(self, ROWBAND_TAIL);
    size_t grace = (size_t)(AUDIBLE_SECONDS * rowband_engine_get(job->engine, ROWBAND_RATE));
    memset(self->in, 0, self->chunk * job->channels * sizeof(float));
    while (left > grace) {
        size_t frames = rb_min(left, self->chunk);
        size_t ignored = rb_min(grace, frames);
        rowband_engine_process(job->engine, self->in, self->out, frames);
        if (rb_peak(self->out + ignored * self->output_channels,
                    (frames - ignored) * self->output_channels) > AUDIBLE_LEVEL)
            return true;
        left -= frames;
        grace -= ignored;
    }
    return false;
}

static void take_stock(const pump *self)
{
    const rowband_engine *engine = self->job->engine;
    rb_filtering_result *result = self->result;
    for (int i = 0; i < RB_PATH_COUNT; i++)
        result->blocks[i] =
            rowband_engine_get(engine, (rowband_property)(ROWBAND_BLOCKS_STILL + i));
    result->bad_samples = rowband_engine_get(engine, ROWBAND_BAD_SAMPLES);
    result->bad_positions = rowband_engine_get(engine, ROWBAND_BAD_POSITIONS);
    result->cut_tail = !self->job->keeps_tail && tail_is_audible(self);
}

bool rb_filter_sound(const rb_filtering *filtering, rb_filtering_result *result,
                     rowband_error *error)
{
    *result = (rb_filtering_result){0};
    pump self = {.job = filtering,
                 .result = result,
                 .output_channels = rowband_engine_output_channels(filtering->engine)};
    self.chunk =
        rb_round_up(CHUNK_SAMPLES / self.output_channels, engine_frames(&self, ROWBAND_BLOCK));
    self.in = rb_aligned_calloc(self.chunk * filtering->channels, sizeof(float));
    self.out = rb_aligned_calloc(self.chunk * self.output_channels, sizeof(float));
    bool done = self.in && self.out ? pump_sound(&self, error) : rb_fail_memory(error);
    if (done)
        take_stock(&self);
    free(self.in);
    free(self.out);
    return done;
}
