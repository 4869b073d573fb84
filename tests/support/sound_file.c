#include "support/sound_file.h"

#include "support/random.h"
#include "support/suite.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

sound_file silent_sound(int format, int rate, size_t channels, size_t frames)
{
    float *samples = calloc(channels * frames + 1, sizeof *samples);
    ck_assert_ptr_nonnull(samples);
    return (sound_file){format, rate, channels, frames, samples};
}

sound_file noise_sound(int format, int rate, size_t channels, size_t frames)
{
    sound_file sound = silent_sound(format, rate, channels, frames);
    random_source source = {frames};
    for (size_t i = 0; i < channels * frames; i++)
        sound.samples[i] = ((float)random_below(&source, 127) - 63) / 128;
    return sound;
}

void save_sound(const char *path, sound_file sound)
{
    SF_INFO info = {
        .samplerate = sound.rate, .channels = (int)sound.channels, .format = sound.format};
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);
    ck_assert_msg(file, "%s: %s", path, sf_strerror(NULL));
    sf_count_t count = (sf_count_t)(sound.channels * sound.frames);
    int encoding = sound.format & SF_FORMAT_SUBMASK;
    if (encoding == SF_FORMAT_FLOAT || encoding == SF_FORMAT_DOUBLE) {
        ck_assert_int_eq(sf_write_float(file, sound.samples, count), count);
    } else {
        int *values = calloc((size_t)count + 1, sizeof *values);
        ck_assert_ptr_nonnull(values);
        for (sf_count_t i = 0; i < count; i++)
            values[i] = (int)ldexpf(sound.samples[i], 31);
        ck_assert_int_eq(sf_write_int(file, values, count), count);
        free(values);
    }
    ck_assert_int_eq(sf_close(file), 0);
}

void save_noise(const char *path, int format, int rate, size_t channels, size_t frames)
{
    sound_file sound = noise_sound(format, rate, channels, frames);
    save_sound(path, sound);
    free(sound.samples);
}

sound_file load_sound(const char *path)
{
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    ck_assert_msg(file, "%s: %s", path, sf_strerror(NULL));
    sound_file sound =
        silent_sound(info.format, info.samplerate, (size_t)info.channels, (size_t)info.frames);
    sound.frames = (size_t)sf_readf_float(file, sound.samples, info.frames);
    sf_close(file);
    return sound;
}

void assert_sounds_match(sound_file got, sound_file expected, double tolerance)
{
    ck_assert_int_eq(got.rate, expected.rate);
    ck_assert_uint_eq(got.channels, expected.channels);
    ck_assert_uint_eq(got.frames, expected.frames);
    for (size_t i = 0; i < got.channels * got.frames; i++) {
        bool near = fabs((double)got.samples[i] - expected.samples[i]) <= tolerance;
        if (!near)
            ck_abort_msg("sample %zu is %.9g, not %.9g", i, got.samples[i], expected.samples[i]);
    }
}

void assert_file_holds(const char *path, sound_file expected, double tolerance)
{
    sound_file got = load_sound(path);
    assert_sounds_match(got, expected, tolerance);
    free(got.samples);
}

void assert_files_match(const char *path, const char *expected_path, double tolerance)
{
    sound_file expected = load_sound(expected_path);
    assert_file_holds(path, expected, tolerance);
    free(expected.samples);
}
