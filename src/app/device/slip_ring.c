#include "device/slip_ring.h"

#include "base/memory.h"
#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

#define WINDOW_SECONDS 0.5
#define KEPT_BLOCKS 1   /* to spare, after a drop */
#define EXCESS_BLOCKS 3 /* more than this to spare for a whole window is too much */

bool rb_slip_ring_init(rb_slip_ring *ring, size_t channels, size_t block, double rate)
{
    ring->channels = channels;
    ring->block = block;
    ring->window = ring->window_left =
        block *
        rb_max(rb_divide_up((size_t)(WINDOW_SECONDS * rate), block), 2 * (size_t)EXCESS_BLOCKS);
    ring->capacity = 2 * ring->window;
    ring->least_spare = SIZE_MAX;
    ring->samples = rb_aligned_calloc(ring->capacity * channels, sizeof *ring->samples);
    return ring->samples != NULL;
}

void rb_slip_ring_release(rb_slip_ring *ring)
{
    free((void *)ring->samples);
}

static _Atomic float *block_at(const rb_slip_ring *ring, uint64_t frame)
{
    return ring->samples + frame % ring->capacity * ring->channels;
}

void rb_slip_ring_write(rb_slip_ring *ring, const float *samples)
{
    _Atomic float *to = block_at(ring, ring->written);
    for (size_t i = 0; i < ring->block * ring->channels; i++)
        atomic_store_explicit(&to[i], samples[i], memory_order_relaxed);
    ring->written += ring->block;
}

size_t rb_slip_ring_fill(const rb_slip_ring *ring)
{
    return (size_t)(ring->written - ring->read);
}

/* How many of the `spare` frames to drop. */
static size_t excess(rb_slip_ring *ring, size_t spare)
{
    size_t least = ring->least_spare = rb_min(ring->least_spare, spare);
    ring->window_left -= ring->block;
    if (spare > ring->window || ring->read == 0)
        least = spare; /* the writer is about to come round, or has had a start */
    else if (ring->window_left > 0)
        return 0;
    ring->window_left = ring->window;
    ring->least_spare = SIZE_MAX;
    return least > EXCESS_BLOCKS * ring->block ? least - KEPT_BLOCKS * ring->block : 0;
}

bool rb_slip_ring_read(rb_slip_ring *ring, float *samples)
{
    size_t fill = rb_slip_ring_fill(ring);
    if (fill < ring->block * (ring->read ? 1 : 1 + KEPT_BLOCKS)) {
        memset(samples, 0, ring->block * ring->channels * sizeof *samples);
        ring->least_spare = 0;
        return false;
    }
    size_t dropped = excess(ring, fill - ring->block);
    const _Atomic float *from = block_at(ring, ring->read + dropped);
    for (size_t i = 0; i < ring->block * ring->channels; i++)
        samples[i] = atomic_load_explicit(&from[i], memory_order_relaxed);
    ring->read += dropped + ring->block;
    return dropped == 0;
}
