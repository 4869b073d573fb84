/* Sound passed in blocks from one audio thread to another, whose calls need not keep step. A reader
 * that finds too little gets silence, and is that much later from then on, which gives it the
 * margin that it needed. Delay that proves needless is dropped again, so none builds up. */
#ifndef RB_DEVICE_SLIP_RING_H
#define RB_DEVICE_SLIP_RING_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct rb_slip_ring {
    size_t channels, block, capacity;
    _Atomic float *samples;
    _Atomic uint64_t written;

    /* The reader's own. */
    uint64_t read;
    size_t window, window_left; /* frames over which the margin is judged */
    size_t least_spare;         /* in this window */
} rb_slip_ring;

bool rb_slip_ring_init(rb_slip_ring *ring, size_t channels, size_t block, double rate);
void rb_slip_ring_release(rb_slip_ring *ring);

/* Both move one block, and are real-time. Reading is false if the sound is not unbroken. */
void rb_slip_ring_write(rb_slip_ring *ring, const float *samples);
bool rb_slip_ring_read(rb_slip_ring *ring, float *samples);

/* Frames that are waiting; for the reader. */
size_t rb_slip_ring_fill(const rb_slip_ring *ring);

#endif
