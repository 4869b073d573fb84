#include "output/normalizer.h"

#include "sound/descriptor.h"
#include "sound/samples.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum {
    BUFFER_SAMPLES = 1 << 15
};

struct rb_normalizer {
    int scratch;
    size_t channels;
    float peak;
    float buffer[BUFFER_SAMPLES];
};

static bool fail_scratch(rowband_error *error)
{
    return rb_fail(error, ROWBAND_ERROR_FILE,
                   "--normalize cannot keep the sound in $TMPDIR or /var/tmp: %s", strerror(errno));
}

rb_normalizer *rb_normalizer_new(size_t channels, rowband_error *error)
{
    rb_normalizer *normalizer = calloc(1, sizeof *normalizer);
    if (!normalizer) {
        rb_fail_memory(error);
        return NULL;
    }
    normalizer->channels = channels;
    normalizer->scratch = rb_open_scratch();
    if (normalizer->scratch >= 0)
        return normalizer;
    fail_scratch(error);
    free(normalizer);
    return NULL;
}

void rb_normalizer_free(rb_normalizer *normalizer)
{
    if (normalizer)
        close(normalizer->scratch);
    free(normalizer);
}

bool rb_normalizer_add(rb_normalizer *normalizer, const float *samples, size_t frames,
                       rowband_error *error)
{
    size_t count = frames * normalizer->channels;
    float peak = rb_peak(samples, count);
    if (isfinite(peak))
        normalizer->peak = fmaxf(normalizer->peak, peak);
    return rb_write_all(normalizer->scratch, samples, count * sizeof *samples) ||
           fail_scratch(error);
}

bool rb_normalizer_drain(rb_normalizer *normalizer, double peak, rb_sound_sink *sink, void *context,
                         rowband_error *error)
{
    double gain = normalizer->peak > 0 ? peak / normalizer->peak : 1;
    size_t frame_bytes = normalizer->channels * sizeof(float);
    size_t capacity = sizeof normalizer->buffer / frame_bytes * frame_bytes;
    if (lseek(normalizer->scratch, 0, SEEK_SET) < 0)
        return fail_scratch(error);
    for (;;) {
        ssize_t size = rb_read_all(normalizer->scratch, normalizer->buffer, capacity);
        if (size <= 0)
            return size == 0 || fail_scratch(error);
        for (size_t i = 0; i < (size_t)size / sizeof(float); i++)
            normalizer->buffer[i] = (float)(normalizer->buffer[i] * gain);
        if (!sink(context, normalizer->buffer, (size_t)size / frame_bytes, error))
            return false;
    }
}
