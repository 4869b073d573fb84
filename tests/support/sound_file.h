/* Sound files for tests, written and read by libsndfile alone. A failure here fails the test. */
#ifndef TEST_SUPPORT_SOUND_FILE_H
#define TEST_SUPPORT_SOUND_FILE_H

#include <sndfile.h>

#include <stddef.h>

#define WAV_16 (SF_FORMAT_WAV | SF_FORMAT_PCM_16)
#define WAV_24 (SF_FORMAT_WAV | SF_FORMAT_PCM_24)
#define WAV_FLOAT (SF_FORMAT_WAV | SF_FORMAT_FLOAT)

typedef struct sound_file {
    int format, rate;
    size_t channels, frames;
    float *samples; /* interleaved; free it */
} sound_file;

sound_file silent_sound(int format, int rate, size_t channels, size_t frames);

/* Seeded noise below half of full scale, in steps that 8 bits can hold. */
sound_file noise_sound(int format, int rate, size_t channels, size_t frames);

/* Integer formats take the samples exactly, if they can hold them. */
void save_sound(const char *path, sound_file sound);
void save_noise(const char *path, int format, int rate, size_t channels, size_t frames);
sound_file load_sound(const char *path);

/* The length and the channels must be the same, and the samples within `tolerance`. */
void assert_sounds_match(sound_file got, sound_file expected, double tolerance);
void assert_file_holds(const char *path, sound_file expected, double tolerance);
void assert_files_match(const char *path, const char *expected_path, double tolerance);

#endif
