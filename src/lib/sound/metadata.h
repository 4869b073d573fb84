/* What a sound file says besides its sound. WAV's chunks are the common form: from one WAV to
 * another they pass byte for byte, and other containers' tags and cues are turned into them. */
#ifndef RB_SOUND_METADATA_H
#define RB_SOUND_METADATA_H

#include "sound/bytes.h"

#include <sndfile.h>

typedef struct rb_metadata {
    rb_bytes chunks;
    uint32_t speakers; /* WAV's channel mask; 0 if unknown */
    bool ambisonic;
} rb_metadata;

/* Whether a chunk still means the same once the sound has been filtered. */
bool rb_metadata_carries(const uint8_t *id);

/* The channel mask that FLAC and Ogg take so many channels to have; 0 if there is none. */
uint32_t rb_usual_speakers(size_t channels);

/* Takes the tags, cues and layout of a file that is not WAV. */
void rb_metadata_import(rb_metadata *metadata, SNDFILE *file, const SF_INFO *info);

/* Gives a file the tags and cues that it can hold. Call it before any sound is written. */
void rb_metadata_export(const rb_metadata *metadata, SNDFILE *file, const SF_INFO *info);

/* The same for the layout of an AIFF or CAF file. False if libsndfile has no name for it. */
bool rb_metadata_export_speakers(uint32_t mask, SNDFILE *file, size_t channels);

#endif
