/* Carrying taps from one sample rate to another. */
#ifndef RB_MASK_MEASURED_RESAMPLE_H
#define RB_MASK_MEASURED_RESAMPLE_H

#include "mask/bank.h"

#define RB_MAX_RESAMPLING 256 /* the greatest ratio of two rates */

/* Fails if two rates are too far apart. */
bool rb_check_resampling(double from, double to, rowband_error *error);

/* The most taps of ringing that a resampled bank gains at either end. */
size_t rb_resampling_margin(double from, double to);

/* A new bank with the same gain and timing at the rate `to`, for a bank that is not windowed. If
 * the taps are loud near their start, the origin moves later to keep the ringing that comes
 * before them. NULL on failure. */
rb_bank *rb_bank_resample(const rb_bank *bank, double from, double to, rowband_error *error);

#endif
