/* FLAC has one layout for each number of channels, and a tag for any other, which libsndfile
 * neither reads nor writes. */
#ifndef RB_SOUND_FLAC_LAYOUT_H
#define RB_SOUND_FLAC_LAYOUT_H

#include "sound/input_stream.h"

#define RB_FLAC_LAYOUT_TAG "WAVEFORMATEXTENSIBLE_CHANNEL_MASK="

/* Sets `speakers` to the channel mask in a file's tag, if it has one. Leaves the stream anywhere.
 */
void rb_flac_read_layout(rb_input_stream *stream, uint32_t *speakers);

#endif
