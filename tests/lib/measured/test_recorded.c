/* Published sets: their measurements come back, and motion through them is clean. It prints the
 * figures that it holds to their limits. */
#include "base/numbers.h"
#include "measured/measuring.h"
#include "measured/recorded.h"
#include "measured/sofa_file.h"
#include "measured/spectrum.h"
#include "support/sound_file.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>

#define SPACES "data/spaces/"

static const struct {
    const char *file, *moving, *axes[3];
} sets[] = {{SPACES "UniS_Anechoic_BRIR_48k.sofa", "SourcePosition", {"azimuth", "elevation"}},
            {SPACES "UniS_Room_A_BRIR_16k.sofa", "SourcePosition", {"azimuth", "elevation"}},
            {SPACES "KEMAR_HRTFs_lfcorr.sofa", "SourcePosition", {"azimuth", "elevation"}},
            {SPACES "FHK_HRIR_L2354.sofa", "SourcePosition", {"azimuth", "elevation"}},
            {SPACES "CIPIC_subject_003_hrir_final_itdInDelayField.sofa",
             "SourcePosition",
             {"azimuth", "elevation"}},
            {SPACES "line40_SingleRoomSRIR.sofa", "SourcePosition", {"x", "y", "z"}},
            {SPACES "roomA_MultiSpeakerBRIR.sofa", "ListenerView", {"yaw", "pitch"}},
            {"cases/ears-listed-right-first.sofa", "SourcePosition", {"azimuth"}},
            {"cases/ears-spherical.sofa", "SourcePosition", {"azimuth"}},
            {"cases/general-fir.sofa", "SourcePosition", {"azimuth"}},
            {"cases/long-responses.sofa", "SourcePosition", {"azimuth"}},
            {"cases/uneven-ring.sofa", "SourcePosition", {"azimuth"}},
            {"cases/ring-from-45.sofa", "SourcePosition", {"azimuth"}}};

/* Every measurement in the design, and a few of them in the engine's sound. */
static double worst_error_db(const recorded_set *set, const char *mask, const char *const axes[3])
{
    rb_design *design = design_measured(mask, set->rate, set->emitters);
    rowband_engine *engine = engine_measured(mask, set->rate, set->emitters, 256);
    double worst = -INFINITY, *heard = calloc(set->taps, sizeof *heard);
    for (size_t m = 0; m < set->count; m++) {
        double point[5] = {0};
        for (size_t k = 0; k < 3 && axes[k]; k++) {
            point[k] = set->positions[3 * m + k];
            ck_assert_int_eq(rowband_axis_set(engine, axes[k], point[k], 0), ROWBAND_OK);
        }
        for (size_t channel = 0; channel < set->receivers * set->emitters; channel++) {
            const double *truth = recorded_response(set, m, channel);
            worst = fmax(worst, mask_error_db(design, channel, point, set->taps, truth));
            if (m % (set->count / 8 + 1) != 0)
                continue;
            impulse_response(engine, set->emitters, channel / set->receivers,
                             channel % set->receivers, set->taps, heard);
            worst = fmax(worst, error_db(heard, truth, set->taps));
        }
    }
    free(heard);
    rowband_engine_free(engine);
    rb_design_release(design);
    return worst;
}

START_TEST(each_measured_point_gives_its_measurement)
{
    recorded_set set = load_recorded(sets[_i].file, sets[_i].moving);
    char mask[5000];
    snprintf(mask, sizeof mask, "mask: {sofa: '%s'}", set.path);
    double worst = worst_error_db(&set, mask, sets[_i].axes);
    printf("%s: worst measurement %.1f dB\n", sets[_i].file, worst);
    ck_assert_double_lt(worst, -40);
    free_recorded(&set);
}
END_TEST

START_TEST(so_does_each_azimuth_of_a_sound_file)
{
    const char *path = outside_file(SPACES "hrirs_kemar.wav");
    sound_file file = load_sound(path);
    recorded_set set = {.rate = file.rate,
                        .count = file.channels / 2,
                        .receivers = 2,
                        .emitters = 1,
                        .taps = file.frames,
                        .responses = calloc(file.channels * file.frames, sizeof(double)),
                        .positions = calloc(3 * file.channels, sizeof(double))};
    for (size_t i = 0; i < file.channels * file.frames; i++)
        set.responses[i % file.channels * file.frames + i / file.channels] = file.samples[i];
    for (size_t m = 0; m < set.count; m++)
        set.positions[3 * m] = (double)m;
    char mask[5000];
    snprintf(mask, sizeof mask, "mask: {impulses: '%s', layout: ssr, align: %s}", path,
             _i ? "true" : "false");
    double worst = worst_error_db(&set, mask, (const char *[3]){"azimuth"});
    printf("hrirs_kemar.wav, %s: worst measurement %.1f dB\n", _i ? "aligned" : "mixed", worst);
    ck_assert_double_lt(worst, -40);
    free_recorded(&set);
    free(file.samples);
}
END_TEST

START_TEST(so_does_a_head_that_turns_before_one_source)
{
    recorded_set set = load_recorded("cases/head-turns.sofa", "ListenerView");
    for (double *view = set.positions; view < set.positions + 3 * set.count; view += 3)
        view[0] = atan2(view[1], view[0]) / DEGREE;
    char mask[5000];
    snprintf(mask, sizeof mask, "mask: {sofa: '%s'}", set.path);
    rowband_engine *engine = engine_measured(mask, set.rate, 1, 64);
    double heard[8];
    for (size_t row = 0; row < 2 * set.count; row++) {
        rowband_axis_set(engine, "yaw", set.positions[row / 2 * 3], 0);
        impulse_response(engine, 1, 0, row % 2, RB_COUNT(heard), heard);
        ck_assert_double_lt(
            error_db(heard, recorded_response(&set, row / 2, row % 2), RB_COUNT(heard)), -40);
    }
    rowband_engine_free(engine);
    free_recorded(&set);
}
END_TEST

START_TEST(delays_may_be_negative_and_not_whole)
{
    char mask[5000];
    const char *path = outside_file("cases/negative-delay.sofa");
    hsize_t sizes[4];
    double *delays = sofa_load(path, "Data.Delay", sizes),
           *taps = sofa_load(path, "Data.IR", sizes);
    snprintf(mask, sizeof mask, "mask: {sofa: '%s'}", path);
    rb_design *design = design_measured(mask, 48000, 1);
    for (size_t row = 0; row < 2 * sizes[0]; row++) {
        double complex truth = 0;
        for (size_t k = 0; k < sizes[2]; k++)
            truth += taps[row * sizes[2] + k] * cexp(-I * RB_PI / 8 * ((double)k + delays[row]));
        double complex got = response_at(design, row % 2, 5 * floor((double)row / 2), 3000);
        ck_assert_double_lt(cabs(got - truth), 0.01 * cabs(truth) + 1e-6);
    }
    rb_design_release(design);
    free(delays);
    free(taps);
}
END_TEST

/* The share of a 1 kHz tone's power that ends up more than 100 Hz from it, over one whole swing of
 * 45 degrees either way at 0.5 Hz. The heading comes 50 times a second, as from a tracker. */
static double splatter_db(rowband_engine *engine, size_t rate)
{
    size_t period = rate / 50, swing = 2 * rate, lead_in = 25 * period;
    float *x = calloc(period, sizeof *x), *y = calloc(2 * (lead_in + swing), sizeof *y);
    for (size_t at = 0; at < lead_in + swing; at += period) {
        for (size_t n = 0; n < period; n++)
            x[n] = (float)sin(2 * RB_PI * 1000 * (double)n / (double)rate);
        rowband_axis_set(engine, "yaw", 45 * sin(RB_PI * (double)at / (double)rate), 0.038);
        rowband_engine_process(engine, x, y + 2 * at, period);
    }
    double worst = -INFINITY, *ear = calloc(swing, sizeof *ear);
    for (size_t side = 0; side < 2; side++) {
        for (size_t n = 0; n < swing; n++)
            ear[n] = y[2 * (lead_in + n) + side];
        double *power = power_spectrum(ear, swing, swing), far = 0, all = 0;
        for (size_t bin = 0; bin <= rate; bin++) {
            far += fabs((double)bin / 2 - 1000) > 100 ? power[bin] : 0;
            all += power[bin];
        }
        worst = fmax(worst, 10 * log10(far / all));
        free(power);
    }
    free(ear);
    free(x);
    free(y);
    return worst;
}

START_TEST(a_tone_stays_clean_under_a_swinging_head)
{
    static const struct {
        const char *file;
        size_t own_rate;
        double limit;
    } cases[] = {{SPACES "KEMAR_HRTFs_lfcorr.sofa", 44100, -80},
                 {SPACES "UniS_Room_A_BRIR_16k.sofa", 16000, -55}};
    const char *form = _i & 1 ? "comb" : "conv";
    size_t rate = _i & 2 ? 48000 : cases[_i / 4].own_rate;
    char text[5000];
    snprintf(text, sizeof text, "form: %s\nmask: {sofa: '%s'}\nmotion: {yaw: {control: 0}}", form,
             outside_file(cases[_i / 4].file));
    rowband_engine *engine = engine_measured(text, (double)rate, 1, 128);
    double splatter = splatter_db(engine, rate);
    printf("%s, %s at %zu Hz: %.1f dB\n", cases[_i / 4].file, form, rate, splatter);
    ck_assert_double_lt(splatter, cases[_i / 4].limit);
    rowband_engine_free(engine);
}
END_TEST

void add_tests(TCase *tests)
{
    outside_file(SPACES);
    setvbuf(stdout, NULL, _IOLBF, 0);
    tcase_add_loop_test(tests, each_measured_point_gives_its_measurement, 0, RB_COUNT(sets));
    tcase_add_loop_test(tests, so_does_each_azimuth_of_a_sound_file, 0, 2);
    tcase_add_test(tests, so_does_a_head_that_turns_before_one_source);
    tcase_add_test(tests, delays_may_be_negative_and_not_whole);
    tcase_add_loop_test(tests, a_tone_stays_clean_under_a_swinging_head, 0, 8);
}
