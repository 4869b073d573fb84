/* Rings of sound, addressed by frame number. Frames before 0 are silent. */
#ifndef RB_DSP_RING_H
#define RB_DSP_RING_H

#include "base/memory.h"
#include "base/numbers.h"
#include "dsp/kernels.h"

typedef struct rb_ring {
    float *values;
    size_t channels;
    size_t capacity; /* a power of two */
    size_t stride;
} rb_ring;

/* The last `frames` frames of the past. A run of up to `run` of them is contiguous. */
void rb_history_init(rb_ring *ring, size_t channels, size_t frames, size_t run, rb_pool *pool);
void rb_history_write(rb_ring *ring, size_t channel, int64_t first, const float *sound,
                      size_t count);

static inline float *rb_ring_at(const rb_ring *ring, size_t channel, int64_t frame)
{
    return ring->values + channel * ring->stride + ((size_t)frame & (ring->capacity - 1));
}

/* How many of `count` frames from `first` come before the ring's end. */
static inline size_t rb_ring_run(const rb_ring *ring, int64_t first, size_t count)
{
    return rb_min(count, ring->capacity - ((size_t)first & (ring->capacity - 1)));
}

/* Sums for the next `frames` frames. Taking a frame clears its place. */
void rb_future_init(rb_ring *ring, size_t channels, size_t frames, rb_pool *pool);
void rb_future_add(rb_ring *ring, size_t channel, int64_t first, const float *sound, size_t count,
                   const rb_kernels *kernels);
void rb_future_take(rb_ring *ring, size_t channel, int64_t first, float *sound, size_t count);

void rb_ring_clear(rb_ring *ring);

#endif
