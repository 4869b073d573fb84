/* Delays of any fraction of a sample. */
#ifndef RB_MASK_DESIGNED_DELAY_H
#define RB_MASK_DESIGNED_DELAY_H

#include "mask/designed/parameter.h"
#include "mask/designed/sampler.h"
#include "mask/space.h"

/* Taps in a fractional delay: flat within 0.1 dB up to 0.9 of the Nyquist frequency. */
#define RB_DELAY_WIDTH 48
/* The tap that a fraction is counted from: the earlier of the middle two. */
#define RB_DELAY_CENTRE 23

/* A windowed sinc that delays by RB_DELAY_CENTRE + `fraction` samples, for a fraction in 0..1. */
void rb_delay_taps(double fraction, double gain, float taps[RB_DELAY_WIDTH]);

/* A windowed bank for a time in seconds and a gain in dB. Its columns are so close that the one
 * impulse slides from each to the next, where a crossfade would make two. If either follows a
 * second axis, this also makes a space. NULL on failure. */
rb_bank *rb_delay_bank(const rb_parameter time_and_gain[2], const rb_target *target,
                       rb_space **space);

#endif
