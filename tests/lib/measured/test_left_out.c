/* Measurements are left out of published sets, and predicted from the rest. It prints the figures
 * with and without `align`. */
#include "base/numbers.h"
#include "measured/measuring.h"
#include "measured/recorded.h"
#include "measured/sofa_file.h"
#include "measured/spectrum.h"
#include "support/command.h"
#include "support/random.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>

#define SPACES "data/spaces/"

/* Over all that was left out, in dB. */
typedef struct score {
    double waveform;      /* the error's energy over the measurements' */
    double third_octaves; /* the RMS error of their levels, from 200 Hz to 16 kHz */
    double treble;        /* the mean error of those above 4 kHz */
    double tail, dip;     /* the RMS and mean error in level, from 10 ms after a room's peak */
} score;

typedef struct tally {
    double miss, energy, squares, bands, treble, treble_bands, tail_squares, dips, tails;
} tally;

static void compare_bands(const double *got, const double *truth, const recorded_set *set,
                          tally *sum)
{
    size_t length = rb_max(set->taps, 1024);
    double *heard = power_spectrum(got, set->taps, length);
    double *wanted = power_spectrum(truth, set->taps, length);
    for (int band = -7; band <= 12; band++) {
        double centre = 1000 * exp2(band / 3.0) / set->rate * (double)length, power[2] = {0};
        size_t end = (size_t)ceil(centre * exp2(1 / 6.0));
        if (end > length / 2)
            break;
        for (size_t bin = (size_t)ceil(centre * exp2(-1 / 6.0)); bin < end; bin++) {
            power[0] += heard[bin];
            power[1] += wanted[bin];
        }
        double db = 10 * log10(power[0] / power[1]);
        sum->squares += db * db;
        sum->bands++;
        sum->treble += band > 6 ? db : 0;
        sum->treble_bands += band > 6;
    }
    free(heard);
    free(wanted);
}

static void compare(const double *got, const double *truth, const recorded_set *set, tally *sum)
{
    size_t peak = 0;
    for (size_t k = 0; k < set->taps; k++) {
        sum->miss += (got[k] - truth[k]) * (got[k] - truth[k]);
        sum->energy += truth[k] * truth[k];
        peak = fabs(truth[k]) > fabs(truth[peak]) ? k : peak;
    }
    double late[2] = {1e-30, 1e-30};
    for (size_t k = peak + (size_t)(0.01 * set->rate); k < set->taps; k++) {
        late[0] += got[k] * got[k];
        late[1] += truth[k] * truth[k];
    }
    double db = 10 * log10(late[0] / late[1]);
    sum->tail_squares += db * db;
    sum->dips += db;
    sum->tails++;
    compare_bands(got, truth, set, sum);
}

static void save_kept(const recorded_set *set, const bool *kept)
{
    size_t count = 0, each = 2 * set->taps;
    double *positions = calloc(set->count, 3 * sizeof(double));
    double *responses = calloc(set->count, each * sizeof(double));
    for (size_t m = 0; m < set->count; m++) {
        if (!kept[m])
            continue;
        memcpy(positions + 3 * count, set->positions + 3 * m, 3 * sizeof(double));
        memcpy(responses + each * count++, recorded_response(set, m, 0), each * sizeof(double));
    }
    save_head("kept.sofa", set->rate, count, positions, set->taps, responses);
    free(positions);
    free(responses);
}

static score predict(const recorded_set *set, const bool *kept, bool aligns)
{
    rb_design *design = design_measured(
        aligns ? "mask: {sofa: kept.sofa}" : "mask: {sofa: kept.sofa, align: false}", set->rate, 1);
    double *got = calloc(set->taps, sizeof *got);
    tally sum = {0};
    for (size_t m = 0; m < set->count; m++)
        for (size_t ear = 0; !kept[m] && ear < 2; ear++) {
            const double *at = set->positions + 3 * m;
            sum.miss += mask_at(design, ear, (double[5]){at[0], at[1]}, set->taps, got);
            compare(got, recorded_response(set, m, ear), set, &sum);
        }
    free(got);
    rb_design_release(design);
    score found = {10 * log10(sum.miss / sum.energy), sqrt(sum.squares / sum.bands),
                   sum.treble / sum.treble_bands, sqrt(sum.tail_squares / sum.tails),
                   sum.dips / sum.tails};
    printf("  %-8s waveform %5.1f, third octaves %.2f, treble %5.2f", aligns ? "aligned" : "mixed",
           found.waveform, found.third_octaves, found.treble);
    if ((double)set->taps > 0.1 * set->rate)
        printf(", tail %.2f, its mean %5.2f", found.tail, found.dip);
    putchar('\n');
    return found;
}

/* Keeps one measurement in `every`, or else `count` of them at random. */
static score leave_out(const char *name, size_t every, size_t count, uint64_t seed)
{
    recorded_set set = load_recorded(name, "SourcePosition");
    bool *kept = calloc(set.count, sizeof *kept);
    random_source random = {seed};
    printf("%s, keeping %s%zu:\n", name, every ? "1 in " : "", every ? every : count);
    for (size_t m = 0; m < set.count; m++) {
        kept[m] = every ? m % every == 0 : random_below(&random, set.count - m) < count;
        count -= !every && kept[m];
    }
    save_kept(&set, kept);
    predict(&set, kept, false);
    score aligned = predict(&set, kept, true);
    free(kept);
    free_recorded(&set);
    return aligned;
}

START_TEST(a_head_at_steps_of_ten_degrees)
{
    ck_assert_double_lt(_i ? leave_out(SPACES "KEMAR_HRTFs_lfcorr.sofa", 10, 0, 0).waveform
                           : leave_out(SPACES "UniS_Anechoic_BRIR_48k.sofa", 2, 0, 0).waveform,
                        -20);
}
END_TEST

START_TEST(a_sphere_thinned_at_random)
{
    static const char *const names[] = {SPACES "FHK_HRIR_L2354.sofa", SPACES "FHK_HRIR_L2354.sofa",
                                        SPACES "CIPIC_subject_003_hrir_final_itdInDelayField.sofa",
                                        "/usr/share/libmysofa/default.sofa"};
    score found = leave_out(names[_i], 0, 400, (uint64_t)_i + 1);
    ck_assert_double_lt(found.third_octaves, 1.5);
    ck_assert_double_gt(found.treble, -0.7);
}
END_TEST

/* The mean of its neighbours' levels misses a measurement's own by 0.5 dB RMS. */
START_TEST(a_room_at_steps_of_ten_degrees)
{
    ck_assert_double_lt(leave_out(SPACES "UniS_Room_A_BRIR_16k.sofa", 2, 0, 0).tail, 0.6);
}
END_TEST

void add_tests(TCase *tests)
{
    outside_file(SPACES);
    setvbuf(stdout, NULL, _IOLBF, 0);
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, a_head_at_steps_of_ten_degrees, 0, 2);
    tcase_add_loop_test(tests, a_sphere_thinned_at_random, 0, 4);
    tcase_add_test(tests, a_room_at_steps_of_ten_degrees);
}
