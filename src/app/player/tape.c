#include "player/tape.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

bool rb_tape_init(rb_tape *tape, size_t channels, size_t capacity)
{
    tape->channels = channels;
    tape->capacity = capacity;
    tape->samples = rb_aligned_calloc(capacity, channels * sizeof *tape->samples);
    atomic_init(&tape->claimed, 0);
    atomic_init(&tape->written, 0);
    return tape->samples != NULL;
}

void rb_tape_release(rb_tape *tape)
{
    free((void *)tape->samples);
    tape->samples = NULL;
}

void rb_tape_write(rb_tape *tape, const float *samples, size_t frames)
{
    int64_t first = rb_tape_end(tape);
    size_t size = tape->capacity * tape->channels;
    size_t at = rb_modulo(first, tape->capacity) * tape->channels;

    /* A reader that sees any of the new samples also sees the claim. */
    atomic_store(&tape->claimed, first + (int64_t)frames);
    for (size_t i = 0; i < frames * tape->channels; i++) {
        atomic_store_explicit(&tape->samples[at], samples[i], memory_order_release);
        at = at + 1 < size ? at + 1 : 0;
    }
    atomic_store(&tape->written, first + (int64_t)frames);
}

int64_t rb_tape_end(const rb_tape *tape)
{
    return atomic_load(&tape->written);
}

bool rb_tape_read(const rb_tape *tape, int64_t first, float *samples, size_t frames)
{
    size_t size = tape->capacity * tape->channels;
    size_t at = rb_modulo(first, tape->capacity) * tape->channels;

    for (size_t i = 0; i < frames * tape->channels; i++) {
        samples[i] = atomic_load_explicit(&tape->samples[at], memory_order_acquire);
        at = at + 1 < size ? at + 1 : 0;
    }
    if (atomic_load(&tape->claimed) - first <= (int64_t)tape->capacity)
        return true;
    memset(samples, 0, frames * tape->channels * sizeof *samples);
    return false;
}

float rb_tape_peak(const rb_tape *tape, size_t channel, int64_t first, int64_t end)
{
    float peak = 0;
    for (int64_t frame = first; frame < end; frame++) {
        size_t at = rb_modulo(frame, tape->capacity) * tape->channels + channel;
        peak = fmaxf(peak, fabsf(atomic_load_explicit(&tape->samples[at], memory_order_relaxed)));
    }
    return peak;
}
