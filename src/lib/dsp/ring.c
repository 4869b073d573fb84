#include "dsp/ring.h"

#include <string.h>

void rb_history_init(rb_ring *ring, size_t channels, size_t frames, size_t run, rb_pool *pool)
{
    ring->channels = channels;
    ring->capacity = rb_next_power_of_two(rb_max(frames, run));
    ring->stride = rb_round_up(ring->capacity + run, RB_ALIGNMENT / sizeof(float));
    ring->values = rb_pool_take(pool, channels * ring->stride, sizeof(float));
}

void rb_future_init(rb_ring *ring, size_t channels, size_t frames, rb_pool *pool)
{
    rb_history_init(ring, channels, frames, 0, pool);
}

void rb_history_write(rb_ring *ring, size_t channel, int64_t first, const float *sound,
                      size_t count)
{
    /* The start of the ring is repeated after its end. */
    size_t repeated = rb_min(ring->stride - ring->capacity, ring->capacity);
    for (size_t run; count > 0; first += (int64_t)run, sound += run, count -= run) {
        run = rb_ring_run(ring, first, count);
        size_t index = (size_t)first & (ring->capacity - 1);
        float *place = rb_ring_at(ring, channel, first);
        memcpy(place, sound, run * sizeof *sound);
        if (index < repeated)
            memcpy(place + ring->capacity, sound, rb_min(run, repeated - index) * sizeof *sound);
    }
}

void rb_future_add(rb_ring *ring, size_t channel, int64_t first, const float *sound, size_t count,
                   const rb_kernels *kernels)
{
    for (size_t run; count > 0; first += (int64_t)run, sound += run, count -= run) {
        run = rb_ring_run(ring, first, count);
        kernels->add_scaled(rb_ring_at(ring, channel, first), sound, 1, run);
    }
}

void rb_future_take(rb_ring *ring, size_t channel, int64_t first, float *sound, size_t count)
{
    for (size_t run; count > 0; first += (int64_t)run, sound += run, count -= run) {
        run = rb_ring_run(ring, first, count);
        float *place = rb_ring_at(ring, channel, first);
        memcpy(sound, place, run * sizeof *sound);
        memset(place, 0, run * sizeof *sound);
    }
}

void rb_ring_clear(rb_ring *ring)
{
    if (ring->values)
        memset(ring->values, 0, ring->channels * ring->stride * sizeof(float));
}
