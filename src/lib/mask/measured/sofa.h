/* Masks from head-related impulse responses in SOFA files. */
#ifndef RB_MASK_MEASURED_SOFA_H
#define RB_MASK_MEASURED_SOFA_H

#include "mask/bank.h"

/* A two-channel bank that wraps once round the head at an elevation in degrees, anticlockwise from
 * straight ahead, with the file's own gain. NULL on failure. */
rb_bank *rb_sofa_bank(const char *path, double elevation, double rate, rowband_error *error);

struct MYSOFA_HRTF;

/* The same at the rate of a file that is already loaded and checked. */
rb_bank *rb_sofa_ring(struct MYSOFA_HRTF *file, double elevation, rowband_error *error);

#endif
