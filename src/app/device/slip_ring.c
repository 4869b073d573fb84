#include "device/slip_ring.h"

#include "base/memory.h"

bool rb_slip_ring_init(rb_slip_ring *ring, size_t channels, size_t slack)
{
    ring->channels = channels;
    ring->slack = slack;
    ring->capacity = 2 * slack;
    ring->written = ring->read = slack; /* it starts with silence behind it */
    ring->samples = rb_aligned_calloc(ring->capacity * channels, sizeof *ring->samples);
    return ring->samples != NULL;
}

static _Atomic float *sample_at(const rb_slip_ring *ring, uint64_t frame, size_t offset)
{
    return &ring->samples[(frame * ring->channels + offset) % (ring->capacity * ring->channels)];
}

void rb_slip_ring_write(rb_slip_ring *ring, const float *samples, size_t frames)
{
    uint64_t first = ring->written;
    for (size_t i = 0; i < frames * ring->channels; i++)
        atomic_store_explicit(sample_at(ring, first, i), samples[i], memory_order_relaxed);
    ring->written = first + frames;
}

void rb_slip_ring_read(rb_slip_ring *ring, float *samples, size_t frames)
{
    uint64_t end = ring->written;
    if (end - ring->read < frames || end - ring->read > ring->slack)
        ring->read = end - frames;
    for (size_t i = 0; i < frames * ring->channels; i++)
        samples[i] = atomic_load_explicit(sample_at(ring, ring->read, i), memory_order_relaxed);
    ring->read += frames;
}
