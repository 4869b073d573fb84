/* libsndfile half reads MATLAB's files. It takes the first array, with a row for each channel, and
 * the rate only if that comes before it. That is sure to be right only for the files that it
 * writes. */
#ifndef RB_SOUND_MAT_H
#define RB_SOUND_MAT_H

#include "base/warnings.h"
#include "sound/sndfile_decoder.h"

#define RB_MAT_MAGIC "MATLAB"

/* For any open file. If it is another program's MAT file, this ends its sound where the array does,
 * and warns or fails. A message goes on from "cannot read FILE: ". */
bool rb_mat_check(rb_sndfile_decoder *decoder, const char *name, rb_warnings *warnings,
                  rowband_error *error);

bool rb_mat_refuse(rowband_error *error);

#endif
