/* Every preset in presets/, as shipped. */
#include "base/numbers.h"
#include "support/command.h"
#include "support/random.h"
#include "support/suite.h"

#include <rowband/rowband.h>

#include <glob.h>
#include <sndfile.h>
#include <stdlib.h>

static glob_t shipped;

static rowband_engine *start(const char *path, double rate, size_t channels)
{
    rowband_error error;
    rowband_preset *preset = rowband_preset_load(path, &error);
    ck_assert_msg(preset, "%s", error.message);
    ck_assert_msg(*rowband_preset_about(preset), "%s has no `about`", path);
    rowband_engine *engine = rowband_engine_new(preset, rate, channels, NULL, &error);
    ck_assert_msg(engine, "at %g Hz: %s", rate, error.message);
    const char *warning = rowband_engine_warning(engine, 0);
    ck_assert_msg(!warning, "at %g Hz: %s", rate, warning);
    rowband_preset_free(preset);
    return engine;
}

static double power(const float *samples, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (double)samples[i] * samples[i];
    return sum / (double)count;
}

/* Frees the engine. */
static double gain_db(rowband_engine *engine, const float *in, size_t channels, size_t frames)
{
    size_t count = frames * rowband_engine_output_channels(engine);
    float *out = malloc(count * sizeof *out);
    rowband_engine_process(engine, in, out, frames);
    double db = 10 * log10(power(out, count) / power(in, frames * channels));
    free(out);
    rowband_engine_free(engine);
    return db;
}

START_TEST(runs_at_any_rate_with_no_warning)
{
    enum {
        FRAMES = 8192
    };
    static const struct {
        double rate;
        size_t channels;
    } formats[] = {{16000, 2}, {44100, 2}, {192000, 1}};
    static float noise[2 * FRAMES];
    random_source random = {1};
    random_fill(&random, noise, RB_COUNT(noise));
    const char *path = shipped.gl_pathv[_i];
    for (size_t i = 0; i < RB_COUNT(formats); i++) {
        rowband_engine *engine = start(path, formats[i].rate, formats[i].channels);
        double db = gain_db(engine, noise, formats[i].channels, FRAMES);
        ck_assert_msg(db > -30 && db < 20, "%s at %g Hz: %g dB", path, formats[i].rate, db);
    }
}
END_TEST

START_TEST(leaves_speech_within_six_decibels)
{
    const char *path = shipped.gl_pathv[_i];
    run_ok("espeak-ng -w speech.wav 'A filter that changes while it plays should leave a voice as "
           "loud as it found it, whether it sweeps, shakes, or walks from one room to the next.'");
    SF_INFO info = {0};
    SNDFILE *file = sf_open("speech.wav", SFM_READ, &info);
    ck_assert_ptr_nonnull(file);
    float *speech = malloc((size_t)info.frames * sizeof *speech);
    ck_assert_int_eq(sf_read_float(file, speech, info.frames), info.frames);
    sf_close(file);
    double db = gain_db(start(path, info.samplerate, 1), speech, 1, (size_t)info.frames);
    ck_assert_msg(fabs(db) < 6, "%s changes speech by %.1f dB", path, db);
    free(speech);
}
END_TEST

/* The direct path is the definition, to which tests/lib/engine holds it. */
START_TEST(keeps_to_the_tolerance_on_speech)
{
    enum {
        FRAMES = 49152
    };
    const char *path = shipped.gl_pathv[_i];
    run_ok("espeak-ng --stdout 'Oh, we shall see a filter change.' | sox - -e float speech.wav "
           "rate 48k");
    static float speech[FRAMES], sound[2][2 * FRAMES];
    SNDFILE *file = sf_open("speech.wav", SFM_READ, &(SF_INFO){0});
    ck_assert_int_eq(sf_read_float(file, speech, FRAMES), FRAMES);
    sf_close(file);
    const rowband_option direct[] = {{ROWBAND_OPTION_PATH, ROWBAND_PATH_DIRECT},
                                     {ROWBAND_OPTION_END, 0}};
    rowband_engine *engines[2] = {start(path, 48000, 1)};
    engines[1] = rowband_engine_copy(engines[0], direct, NULL);
    ck_assert_uint_le(rowband_engine_output_channels(engines[0]), 2);
    for (size_t i = 0; i < 2; i++) {
        rowband_engine_process(engines[i], speech, sound[i], FRAMES);
        rowband_engine_free(engines[i]);
    }
    for (size_t n = 0; n < RB_COUNT(sound[0]); n++)
        sound[0][n] -= sound[1][n];
    double db =
        10 * log10(power(sound[0], RB_COUNT(sound[0])) / power(sound[1], RB_COUNT(sound[1])));
    ck_assert_msg(db <= -90, "%s is off by %.1f dB", path, db);
}
END_TEST

START_TEST(the_papers_example_gives_its_printed_digits)
{
    static const double printed[] = {-3.7641, 5.5371,   -7.1501, 3.3048,
                                     -1.3143, -11.7871, -3.2714, -13.7264};
    float sound[16] = {1, -2, 3, 1, 1, 0, -2, 1};
    rowband_engine *engine = start("example-4-6", 48000, 1);
    size_t latency = rowband_engine_latency(engine);
    ck_assert_uint_le(latency, 8);
    rowband_engine_process(engine, sound, sound, RB_COUNT(sound));
    for (size_t i = 0; i < RB_COUNT(printed); i++)
        ck_assert_double_eq_tol(sound[latency + i], printed[i], 1e-4);
    rowband_engine_free(engine);
}
END_TEST

/* Under a sanitizer each preset is run once, since all of this would take minutes. */
#ifdef ROWBAND_SANITIZED
#define SANITIZED true
#else
#define SANITIZED false
#endif

void add_tests(TCase *tests)
{
    if (!has_program("espeak-ng"))
        skip_all("espeak-ng is not installed");
    if (glob(TEST_SOURCE_DIR "/presets/*.yaml", 0, NULL, &shipped) != 0)
        return;
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_test(tests, the_papers_example_gives_its_printed_digits);
    for (int i = 0; i < (int)shipped.gl_pathc; i++) {
        if (!SANITIZED) {
            tcase_add_loop_test(tests, runs_at_any_rate_with_no_warning, i, i + 1);
            tcase_add_loop_test(tests, keeps_to_the_tolerance_on_speech, i, i + 1);
        }
        if (!strstr(shipped.gl_pathv[i], "example-4-6"))
            tcase_add_loop_test(tests, leaves_speech_within_six_decibels, i, i + 1);
    }
}
