/* Between our sample formats and libsndfile's codes for them. */
#ifndef RB_SOUND_ENCODING_H
#define RB_SOUND_ENCODING_H

#include "sound/samples.h"

int rb_encoding_of(rb_sample_format format);

/* RB_FORMAT_DEFAULT for an encoding that is compressed, or not one of ours. */
rb_sample_format rb_format_of(int encoding);

#endif
