#include "player/loop.h"

#include "base/limits.h"
#include "base/numbers.h"
#include "output/sndfile_lock.h"
#include "sound/reader.h"

#include <soxr.h>
#include <stdlib.h>

#define MAX_SAMPLES ((size_t)64 << 20) /* eleven minutes of stereo at 48 kHz */
#define CHUNK_FRAMES 4096
#define SEAM_SECONDS 0.005

/* Channel c joins channel c modulo the loop's count. */
static void append_folded(rb_loop *loop, const float *chunk, size_t channels, size_t frames)
{
    float share = 1 / (float)rb_divide_up(channels, loop->channels);
    for (size_t frame = 0; frame < frames; frame++, loop->frames++) {
        float *to = loop->samples + loop->frames * loop->channels;
        for (size_t c = 0; c < channels; c++) {
            float sample = chunk[frame * channels + c];
            to[c % loop->channels] += isfinite(sample) ? share * sample : 0;
        }
    }
}

static bool read_frames(rb_sound_reader *reader, size_t limit, rb_loop *loop, rowband_error *error)
{
    size_t channels = rb_sound_reader_info(reader)->channels;
    float *chunk = calloc(CHUNK_FRAMES * channels, sizeof *chunk);
    /* Pages that a short file leaves untouched cost nothing. */
    loop->samples = calloc(limit * loop->channels, sizeof *loop->samples);
    if (!chunk || !loop->samples) {
        free(chunk);
        return rb_fail_memory(error);
    }
    bool ok = true;
    for (size_t frames = CHUNK_FRAMES; ok && frames == CHUNK_FRAMES;) {
        ok = rb_sound_reader_read(reader, chunk, rb_min(CHUNK_FRAMES, limit - loop->frames),
                                  &frames, error);
        append_folded(loop, chunk, channels, ok ? frames : 0);
    }
    free(chunk);
    return ok;
}

/* Bends the last few milliseconds to meet the first frame, unless the step between them is no
 * larger than the sound's own: a loop that was cut with care stays as it is. */
static void close_seam(rb_loop *loop, double rate)
{
    size_t length = rb_min((size_t)(SEAM_SECONDS * rate), loop->frames - 1);
    size_t stride = loop->channels;
    for (size_t c = 0; c < stride; c++) {
        float *first = loop->samples + c;
        float *bend = first + (loop->frames - 1 - length) * stride;
        float gap = *first - bend[length * stride];
        float own_step = 0;
        for (size_t i = 0; i < length * stride; i += stride)
            own_step = fmaxf(own_step, fabsf(bend[i + stride] - bend[i]));
        for (size_t i = 1; fabsf(gap) > 1.1F * own_step && i <= length; i++)
            bend[i * stride] += gap * (float)(0.5 - 0.5 * cos(RB_PI * (double)i / (double)length));
    }
}

typedef struct circle {
    const rb_loop *loop;
    size_t at;
    bool repeats;
} circle;

static size_t supply_frames(void *state, soxr_in_t *data, size_t wanted)
{
    circle *from = state;
    size_t frames = rb_min(wanted, from->loop->frames - from->at);
    *data = from->loop->samples + from->at * from->loop->channels;
    from->at += frames;
    if (from->repeats)
        from->at %= from->loop->frames;
    return frames;
}

/* The resampler is fed a sound that repeats in a circle, and its first frames are replaced by those
 * of its second lap, so that the seam is filtered like any other place. */
static bool resample(rb_loop *loop, double ratio, bool repeats, rowband_error *error)
{
    size_t frames = rb_max(1, (size_t)round((double)loop->frames * ratio));
    float *samples = calloc(frames * loop->channels, sizeof *samples);
    if (!samples)
        return rb_fail_memory(error);
    soxr_error_t failure = NULL;
    soxr_t resampler = soxr_create((double)loop->frames, (double)frames, (unsigned)loop->channels,
                                   &failure, NULL, NULL, NULL);
    if (!failure) {
        circle from = {loop, 0, repeats};
        soxr_set_input_fn(resampler, supply_frames, &from, CHUNK_FRAMES);
        soxr_output(resampler, samples, frames);
        if (repeats)
            soxr_output(resampler, samples, rb_min(frames, CHUNK_FRAMES));
        failure = soxr_error(resampler);
    }
    soxr_delete(resampler);
    free(loop->samples);
    *loop = (rb_loop){samples, frames, loop->channels};
    return !failure || rb_fail(error, ROWBAND_ERROR_INVALID, "cannot resample: %s", failure);
}

static bool read_sound(const char *path, double rate, size_t max_channels, bool repeats,
                       rb_loop *loop, rb_warnings *warnings, rowband_error *error)
{
    rb_sound_reader *reader = rb_sound_reader_open(path, rb_sndfile_lock(), error);
    if (!reader)
        return false;
    double file_rate = rb_sound_reader_info(reader)->rate;
    *loop = (rb_loop){.channels = rb_min(rb_sound_reader_info(reader)->channels, max_channels)};
    size_t room = MAX_SAMPLES / loop->channels;
    size_t limit = rb_max(1, (size_t)((double)room * fmin(1, file_rate / rate)));
    bool ok = read_frames(reader, limit, loop, error);
    const rb_warnings *own = rb_sound_reader_warnings(reader);
    for (size_t i = 0; i < own->count; i++)
        rb_warn(warnings, "%s", own->text[i]);
    rb_sound_reader_close(reader);

    if (ok && loop->frames == 0)
        ok = rb_fail(error, ROWBAND_ERROR_INVALID, "%s holds no sound to %s", path,
                     repeats ? "loop" : "follow");
    if (ok && loop->frames == limit)
        rb_warn(warnings, "%s is long; %s its first %.0f s", path,
                repeats ? "looping" : "following", (double)limit / file_rate);
    if (ok && repeats)
        close_seam(loop, file_rate);
    if (ok && (file_rate == rate || resample(loop, rate / file_rate, repeats, error)))
        return true;
    free(loop->samples);
    *loop = (rb_loop){0};
    return false;
}

bool rb_loop_read(const char *path, double rate, size_t max_channels, rb_loop *loop,
                  rb_warnings *warnings, rowband_error *error)
{
    return read_sound(path, rate, max_channels, true, loop, warnings, error);
}

bool rb_loop_read_once(const char *path, double rate, rb_loop *loop, rb_warnings *warnings,
                       rowband_error *error)
{
    return read_sound(path, rate, RB_MAX_CHANNELS, false, loop, warnings, error);
}
