#include "sound/vorbis_order.h"

#include <stdbool.h>
#include <string.h>

enum {
    FEWEST = 3,
    MOST = 8
};

/* For each of Vorbis's channels, its place in WAV. */
static const unsigned char places[MOST + 1][MOST] = {
    [3] = {0, 2, 1},          [4] = {0, 1, 2, 3},          [5] = {0, 2, 1, 3, 4},
    [6] = {0, 2, 1, 4, 5, 3}, [7] = {0, 2, 1, 5, 6, 4, 3}, [8] = {0, 2, 1, 6, 7, 4, 5, 3},
};

static void reorder(float *samples, size_t frames, size_t channels, bool to_vorbis)
{
    if (channels < FEWEST || channels > MOST)
        return;
    for (float *frame = samples; frame < samples + frames * channels; frame += channels) {
        float old[MOST];
        memcpy(old, frame, channels * sizeof *old);
        for (size_t i = 0; i < channels; i++) {
            size_t place = places[channels][i];
            frame[to_vorbis ? i : place] = old[to_vorbis ? place : i];
        }
    }
}

void rb_from_vorbis_order(float *samples, size_t frames, size_t channels)
{
    reorder(samples, frames, channels, false);
}

void rb_to_vorbis_order(float *samples, size_t frames, size_t channels)
{
    reorder(samples, frames, channels, true);
}
