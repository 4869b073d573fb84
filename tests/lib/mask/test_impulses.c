#include "base/numbers.h"
#include "mask/masks.h"
#include "mask/measured/impulses.h"
#include "support/command.h"
#include "support/suite.h"

#include <sndfile.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static const double rates[] = {8000, 16000, 44100, 48000, 96000, 192000, 47999};

/* Silence, but for one sample of every channel: `value` times one more than the channel. */
static void save_click(const char *path, int rate, size_t channels, size_t frames, size_t at,
                       float value)
{
    SF_INFO info = {
        .samplerate = rate, .channels = (int)channels, .format = SF_FORMAT_WAV | SF_FORMAT_FLOAT};
    SNDFILE *file = sf_open(path, SFM_WRITE, &info);
    ck_assert_ptr_nonnull(file);
    float *samples = calloc((frames + 1) * channels, sizeof *samples);
    for (size_t channel = 0; channel < channels; channel++)
        samples[at * channels + channel] = value * (float)(channel + 1);
    ck_assert_int_eq(sf_writef_float(file, samples, (sf_count_t)frames), (sf_count_t)frames);
    sf_close(file);
    free(samples);
}

static void assert_echo(const rb_design *design, size_t channel, double position, double gain,
                        double seconds)
{
    for (int hz = 3; hz < 3000; hz = hz * 3 + 1) {
        double complex wanted = gain * cexp(-2 * RB_PI * I * hz * seconds);
        double complex got = response_at(design, channel, position, hz);
        ck_assert_msg(cabs(got - wanted) < 0.002 * gain, "at %d Hz: %g%+gi, not %g%+gi", hz,
                      creal(got), cimag(got), creal(wanted), cimag(wanted));
    }
}

START_TEST(files_of_any_rate_and_length_keep_their_gain_and_timing)
{
    save_click("now.wav", 48000, 1, 1, 0, 0.5F);
    save_click("echo.wav", 44100, 2, 4411, 4410, 0.25F);
    rb_design *design = design_mask("impulses: [now.wav, echo.wav]", rates[_i]);
    ck_assert_uint_eq(design->stages[0].bank->channels, 2);
    assert_echo(design, 0, 0, 0.5, 0);
    assert_echo(design, 1, 0, 0.5, 0);
    assert_echo(design, 0, 1, 0.25, 0.1);
    assert_echo(design, 1, 1, 0.5, 0.1);
    rb_design_release(design);
}
END_TEST

START_TEST(a_file_at_its_own_rate_is_untouched)
{
    save_click("a.wav", 44100, 1, 500, 7, 3);
    rb_design *design = design_mask("impulses: a.wav", 44100);
    const rb_bank *bank = design->stages[0].bank;
    ck_assert_uint_eq(bank->taps, 500);
    ck_assert_uint_eq(bank->origin, 0);
    for (size_t tap = 0; tap < bank->taps; tap++)
        ck_assert_float_eq(bank->values[tap], tap == 7 ? 3 : 0);
    rb_design_release(design);
}
END_TEST

START_TEST(resampling_a_file_that_starts_in_silence_adds_no_latency)
{
    save_click("a.wav", 44100, 1, 1000, 441, 1);
    rb_design *design = design_mask("impulses: a.wav", 48000);
    ck_assert_uint_eq(design->stages[0].bank->origin, 0);
    ck_assert_uint_eq(design->stages[0].bank->taps, 1089);
    rb_design_release(design);
}
END_TEST

static const struct {
    const char *mask;
    double gain, seconds;
} options[] = {
    {"impulses: a.wav, trim: true", 0.1, 0},
    {"impulses: a.wav, trim: -40 dB, predelay: 20 ms", 0.1, 0.02},
    {"impulses: a.wav, predelay: 0.001", 0.1, 0.011},
    {"impulses: a.wav, normalize: true", 1, 0.01},
    {"impulses: a.wav, origin: 100", 0.1, 380.0 / 48000},
    {"impulses: a.wav, origin: 600, trim: true", 0.1, -120.0 / 48000},
    {"impulses: a.wav, rate: 24000", 0.1, 0.02},
};

START_TEST(options_mean_the_same_at_any_rate)
{
    save_click("a.wav", 48000, 1, 2000, 480, 0.1F);
    rb_design *design = design_mask(options[_i / 2].mask, _i % 2 ? 32000 : 48000);
    assert_echo(design, 0, 0, options[_i / 2].gain, options[_i / 2].seconds);
    rb_design_release(design);
}
END_TEST

static const struct {
    const char *mask, *message;
} faults[] = {
    {"impulses: [stereo.wav, four.wav]", "4 channels, and an earlier one 2"},
    {"impulses: nan.wav", "NaN or infinity at frame 5"},
    {"impulses: empty.wav", "no sound"},
    {"impulses: text.wav", "not in a known sound format"},
    {"impulses: absent.wav", "absent.wav"},
    {"impulses: []", "not 0"},
    {"impulses: stereo.wav, origin: 10", "only 10 frames"},
    {"impulses: stereo.wav, rate: 2", "a factor of"},
};

START_TEST(faults_are_named)
{
    save_click("stereo.wav", 48000, 2, 10, 0, 1);
    save_click("four.wav", 48000, 4, 10, 0, 1);
    save_click("nan.wav", 48000, 1, 10, 5, NAN);
    save_click("empty.wav", 48000, 1, 0, 0, 0);
    save_text("text.wav", "This is not a sound file.\n");
    rowband_error error;
    ck_assert_ptr_null(try_design(faults[_i].mask, 48000, -90, &error));
    assert_contains(error.message, faults[_i].message);
}
END_TEST

START_TEST(a_truncated_file_is_used_with_a_warning)
{
    save_click("cut.wav", 48000, 1, 1000, 7, 0.5F);
    struct stat status;
    ck_assert_int_eq(stat("cut.wav", &status), 0);
    ck_assert_int_eq(truncate("cut.wav", status.st_size - 400 * (off_t)sizeof(float)), 0);
    rowband_error error;
    rb_design *design = try_design("impulses: cut.wav", 48000, -90, &error);
    ck_assert_msg(design, "%s", error.message);
    ck_assert_uint_eq(design->warnings.count, 1);
    assert_contains(design->warnings.text[0], "truncated");
    assert_contains(design->warnings.text[0], "600 frames");
    assert_echo(design, 0, 0, 0.5, 7.0 / 48000);
    rb_design_release(design);
}
END_TEST

START_TEST(a_dash_is_a_file_and_a_fifo_is_refused)
{
    save_click("./-", 48000, 1, 10, 3, 0.5F);
    rb_impulse_options plain = {.rate = 48000};
    rb_impulse_findings findings;
    rowband_error error;
    rb_bank *bank = rb_impulses_load((const char *[]){"-"}, 1, &plain, &findings, &error);
    ck_assert_msg(bank, "%s", error.message);
    ck_assert_float_eq(rb_bank_row(bank, 0, 0)[3], 0.5F);
    rb_bank_free(bank);

    ck_assert_int_eq(mkfifo("fifo.wav", 0600), 0);
    ck_assert_ptr_null(
        rb_impulses_load((const char *[]){"fifo.wav"}, 1, &plain, &findings, &error));
    assert_contains(error.message, "not a regular file");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, files_of_any_rate_and_length_keep_their_gain_and_timing, 0,
                        RB_COUNT(rates));
    tcase_add_test(tests, a_truncated_file_is_used_with_a_warning);
    tcase_add_test(tests, a_dash_is_a_file_and_a_fifo_is_refused);
    tcase_add_test(tests, a_file_at_its_own_rate_is_untouched);
    tcase_add_test(tests, resampling_a_file_that_starts_in_silence_adds_no_latency);
    tcase_add_loop_test(tests, options_mean_the_same_at_any_rate, 0, 2 * RB_COUNT(options));
    tcase_add_loop_test(tests, faults_are_named, 0, RB_COUNT(faults));
}
