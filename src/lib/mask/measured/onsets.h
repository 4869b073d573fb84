/* When the direct sound arrives in each of a set of responses. */
#ifndef RB_MASK_MEASURED_ONSETS_H
#define RB_MASK_MEASURED_ONSETS_H

#include "mask/bank.h"
#include "mask/geometry/tiling.h"

/* Writes a tap, with its fraction, for each channel of each column. Taken out, they leave the
 * columns of each tile as alike as can be. `millisecond` is in taps. False if memory is short. */
bool rb_find_onsets(const rb_bank *bank, const rb_tiling *tiling, double millisecond,
                    double *onsets);

#endif
