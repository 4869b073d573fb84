#include "cli/side.h"

#include "base/numbers.h"
#include "cli/report.h"
#include "output/sndfile_lock.h"
#include "sound/reader.h"

#include <soxr.h>
#include <stdlib.h>
#include <string.h>

enum {
    READ_FRAMES = 4096
};

struct rb_side {
    rb_sound_reader *reader;
    size_t channels;
    bool ended;
    float *samples;
    size_t capacity; /* frames */

    soxr_t resampler; /* NULL if the rates agree */
    float *read;      /* READ_FRAMES on their way to it */
    rowband_error *error;
};

bool rb_side_check(const rowband_engine *engine, const char *given, const char *what,
                   rowband_error *error)
{
    bool needed = rowband_engine_get(engine, ROWBAND_USES_SIDE) != 0;
    if (given && !needed)
        rb_report_warning("--side is unused, since no motion has 'follow: {input: side}'");
    return given || !needed ||
           rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                   "the preset follows a side chain, and there is none; give it with --side %s",
                   what);
}

/* One NaN would spread through the resampler, so it counts as 0 here, as it does in the engine. */
static size_t supply_frames(void *context, soxr_in_t *data, size_t wanted)
{
    rb_side *side = context;
    size_t frames = 0;
    bool read = rb_sound_reader_read(side->reader, side->read, rb_min(wanted, READ_FRAMES), &frames,
                                     side->error);
    for (size_t i = 0; i < frames * side->channels; i++)
        side->read[i] = isfinite(side->read[i]) ? side->read[i] : 0;
    *data = read ? side->read : NULL;
    return read ? frames : 0;
}

static bool start_resampler(rb_side *side, int from, int to, rowband_error *error)
{
    side->read = calloc(READ_FRAMES * side->channels, sizeof *side->read);
    if (!side->read)
        return rb_fail_memory(error);
    soxr_error_t failure = NULL;
    side->resampler = soxr_create(from, to, (unsigned)side->channels, &failure, NULL, NULL, NULL);
    if (!failure)
        failure = soxr_set_input_fn(side->resampler, supply_frames, side, READ_FRAMES);
    return !failure ||
           rb_fail(error, ROWBAND_ERROR_INVALID, "cannot resample the side chain: %s", failure);
}

rb_side *rb_side_open(const char *path, int rate, rowband_error *error)
{
    rb_side *side = calloc(1, sizeof *side);
    if (!side) {
        rb_fail_memory(error);
        return NULL;
    }
    side->reader = rb_sound_reader_open(path, rb_sndfile_lock(), error);
    if (side->reader) {
        const rb_sound_info *sound = rb_sound_reader_info(side->reader);
        side->channels = sound->channels;
        if (sound->rate == rate || start_resampler(side, sound->rate, rate, error))
            return side;
    }
    rb_side_close(side);
    return NULL;
}

void rb_side_close(rb_side *side)
{
    if (!side)
        return;
    soxr_delete(side->resampler);
    rb_sound_reader_close(side->reader);
    free(side->read);
    free(side->samples);
    free(side);
}

static bool read_frames(rb_side *side, size_t wanted, size_t *frames, rowband_error *error)
{
    if (!side->resampler)
        return rb_sound_reader_read(side->reader, side->samples, wanted, frames, error);
    side->error = error;
    rb_fail(error, ROWBAND_ERROR_INVALID, "cannot resample the side chain");
    *frames = soxr_output(side->resampler, side->samples, wanted);
    return !soxr_error(side->resampler);
}

bool rb_side_feed(rb_side *side, rowband_engine *engine, size_t frames, rowband_error *error)
{
    if (frames > side->capacity) {
        free(side->samples);
        side->samples = calloc(frames * side->channels, sizeof *side->samples);
        side->capacity = side->samples ? frames : 0;
        if (!side->samples)
            return rb_fail_memory(error);
    }
    if (frames == 0)
        return true;
    size_t read = 0;
    if (!side->ended && !read_frames(side, frames, &read, error))
        return false;
    side->ended = read < frames;
    memset(side->samples + read * side->channels, 0,
           (frames - read) * side->channels * sizeof *side->samples);
    return rowband_engine_feed_side(engine, side->samples, side->channels) == ROWBAND_OK ||
           rb_fail(error, ROWBAND_ERROR_LIMIT, "the side chain has %zu channels; the limit is 64",
                   side->channels);
}

void rb_side_warn(const rb_side *side)
{
    const rb_warnings *warnings = rb_sound_reader_warnings(side->reader);
    for (size_t i = 0; i < warnings->count; i++)
        rb_report_warning("%s", warnings->text[i]);
}
