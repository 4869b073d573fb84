/* Sound passed between two audio threads whose clocks drift apart. When the reader falls behind or
 * runs dry, it slips. That would click, so this is only for sound whose level is all that matters.
 */
#ifndef RB_DEVICE_SLIP_RING_H
#define RB_DEVICE_SLIP_RING_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct rb_slip_ring {
    size_t channels, capacity;
    size_t slack; /* frames that the reader may be behind */
    _Atomic float *samples;
    _Atomic uint64_t written;
    uint64_t read;
} rb_slip_ring;

/* Release it with free(ring->samples). No call may move more than `slack` frames. */
bool rb_slip_ring_init(rb_slip_ring *ring, size_t channels, size_t slack);

void rb_slip_ring_write(rb_slip_ring *ring, const float *samples, size_t frames);

/* If too little has come, the latest frames are given again. */
void rb_slip_ring_read(rb_slip_ring *ring, float *samples, size_t frames);

#endif
