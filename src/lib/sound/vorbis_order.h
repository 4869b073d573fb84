/* Vorbis and Opus order surround channels their own way, and libsndfile leaves them so. */
#ifndef RB_SOUND_VORBIS_ORDER_H
#define RB_SOUND_VORBIS_ORDER_H

#include <stddef.h>

/* Both work in place, from or to the order of WAV and FLAC. */
void rb_from_vorbis_order(float *samples, size_t frames, size_t channels);
void rb_to_vorbis_order(float *samples, size_t frames, size_t channels);

#endif
