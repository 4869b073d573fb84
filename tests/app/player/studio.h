/* A player with no device: the test is both its audio thread and its control thread. */
#ifndef TEST_PLAYER_STUDIO_H
#define TEST_PLAYER_STUDIO_H

#include "player/player.h"

#define STUDIO_RATE 48000
#define STUDIO_BLOCK 256

typedef struct studio {
    rb_player *player;
    const char *presets[2];
    size_t inputs;
    size_t block; /* frames a call; a change leaves the player's own block as it is */
    float (*signal)(int64_t frame); /* the mono microphone */
    double now;
    double
        late; /* seconds by which the calls come after their frames, as they do after a dropout */
    size_t loads, errors;
    char last_error[sizeof(rowband_error)];
    float *heard; /* stereo, from the first frame */
    size_t frames;
} studio;

/* The second preset is "other.yaml". A NULL `file` leaves the microphone as the source. */
studio *studio_open(const char *preset, float (*signal)(int64_t frame), const char *file);
/* The same on the microphone, with another count of channels into the preset, and another block. */
studio *studio_open_with(const char *preset, float (*signal)(int64_t frame), size_t inputs,
                         size_t block);
void studio_close(studio *s);

/* Runs whole blocks, polling the player between them. */
void studio_run(studio *s, size_t frames);

/* Runs until a save, or any other change, has been noticed and heard in full. The sound waits for
 * the loader, so that the frames taken do not depend on the machine. */
void studio_settle(studio *s);

/* Whether a preset is loading or a voice is fading in. Ask just after a poll, which starts any
 * change that is waiting. */
bool studio_is_changing(const studio *s);

/* The left channel. */
float studio_sample(const studio *s, size_t frame);
float studio_last_sample(const studio *s);
float studio_largest_step(const studio *s, size_t first);

float constant_signal(int64_t frame); /* 0.5 */
float noise_signal(int64_t frame);    /* white, within 0.1 */

#endif
