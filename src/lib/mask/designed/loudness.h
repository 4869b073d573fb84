/* How loud taps are, and so an error in them, on white noise and on pink noise. */
#ifndef RB_MASK_DESIGNED_LOUDNESS_H
#define RB_MASK_DESIGNED_LOUDNESS_H

#include <stddef.h>

/* Only ratios of like to like mean anything. */
typedef struct rb_loudness {
    double white, pink;
} rb_loudness;

/* The octaves that pink noise spans. */
int rb_pink_octaves(double rate);

/* Keeps the lower half of the band, at twice the energy. Returns how many sums there are. */
size_t rb_add_in_pairs(float *taps, size_t count);

/* It uses the taps as its workspace, and leaves them changed unless `octaves` is 0. */
rb_loudness rb_loudness_of(float *taps, size_t count, int octaves);

/* Raises `floor` to suit a mask of this energy: the error of one that is far below the loudest is
 * measured against that level, and not its own. Start it at RB_SILENCE. */
void rb_loudness_raise_floor(rb_loudness *floor, rb_loudness mask);
#define RB_SILENCE ((rb_loudness){1e-60, 1e-60})

/* The error over the mask or the floor, on whichever noise that is greater. */
double rb_loudness_ratio(rb_loudness error, rb_loudness mask, rb_loudness floor);

#endif
