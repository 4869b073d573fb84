/* The last seconds of a stream. One thread writes and never waits; any others read behind it, and
 * find out if they have been too slow. */
#ifndef RB_PLAYER_TAPE_H
#define RB_PLAYER_TAPE_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RB_FULL_SCALE 0.9999 /* a 16-bit converter stops just short of 1 */

typedef struct rb_tape {
    size_t channels;
    size_t capacity;         /* frames */
    _Atomic float *samples;  /* interleaved */
    _Atomic int64_t claimed; /* the end of the write in progress */
    _Atomic int64_t written;
} rb_tape;

bool rb_tape_init(rb_tape *tape, size_t channels, size_t capacity);
void rb_tape_release(rb_tape *tape);

/* Real-time. */
void rb_tape_write(rb_tape *tape, const float *samples, size_t frames);

/* The number of frames ever written. */
int64_t rb_tape_end(const rb_tape *tape);

/* Copies frames that lie before the end; those before frame 0 are silent. If any has been
 * overwritten, gives silence and returns false. Real-time. */
bool rb_tape_read(const rb_tape *tape, int64_t first, float *samples, size_t frames);

/* The largest magnitude in one channel, from frame `first` up to `end`. */
float rb_tape_peak(const rb_tape *tape, size_t channel, int64_t first, int64_t end);

#endif
