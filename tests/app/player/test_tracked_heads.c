/* A tone through measured heads that a tracker swings. What the movement itself does to the tone
 * lies close to it; the rest is steps, corners and clicks. */
#include "player/sender.h"
#include "support/suite.h"

#include "base/numbers.h"

#include <fftw3.h>
#include <stdio.h>
#include <stdlib.h>

#define KEMAR "data/spaces/KEMAR_HRTFs_lfcorr.sofa"
#define ROOM_A "data/spaces/UniS_Room_A_BRIR_16k.sofa"
#define TONE_HZ 1000
#define NEAR_HZ 100
#define SETTLING_SECONDS 1
#define MEASURED_SECONDS 4

static float tone(int64_t frame)
{
    return (float)(0.05 * sin(2 * RB_PI * TONE_HZ * (double)frame / STUDIO_RATE));
}

/* Of one ear's energy, the share that is far from the tone, through a Hann window. */
static double residue_db(const studio *s, size_t ear)
{
    size_t count = (size_t)MEASURED_SECONDS * STUDIO_RATE;
    const float *heard = s->heard + 2 * (s->frames - count) + ear;
    float *data = fftwf_alloc_real(count + 2);
    fftwf_plan plan = fftwf_plan_dft_r2c_1d((int)count, data, (fftwf_complex *)data, FFTW_ESTIMATE);
    for (size_t n = 0; n < count; n++)
        data[n] = (float)(heard[2 * n] * pow(sin(RB_PI * (double)n / (double)count), 2));
    fftwf_execute(plan);
    double all = 0, far = 0;
    for (size_t k = 0; k <= count / 2; k++) {
        double power = pow(data[2 * k], 2) + pow(data[2 * k + 1], 2);
        all += power;
        far += fabs((double)k / MEASURED_SECONDS - TONE_HZ) > NEAR_HZ ? power : 0;
    }
    fftwf_destroy_plan(plan);
    fftwf_free(data);
    return 10 * log10(far / all);
}

static const struct {
    const char *file, *keys;
    size_t block;
    sender tracker;
    double limit_db;
} cases[] = {
    {KEMAR, "", 256, {.period = 0.02}, -80},
    {KEMAR, "", 1024, {.period = 0.02, .sends_quaternions = true}, -80},
    {KEMAR, ":form=comb", 256, {.period = 0.02, .jitter = 0.02}, -80},
    {KEMAR, "", 256, {.period = 0.02, .jitter = 0.01, .measures_late = true}, -80},
    {KEMAR, "", 256, {.period = 0.02, .bunch = 3}, -80},
    {KEMAR, "", 256, {.period = 0.02, .lose = 23}, -80},
    {ROOM_A, "", 256, {.period = 0.02}, -55},
    {ROOM_A, ":form=comb", 128, {.period = 0.02, .jitter = 0.01}, -55},
};

START_TEST(a_swinging_head_leaves_a_tone_clean)
{
    char preset[1000];
    snprintf(preset, sizeof preset, "%s%s", outside_file(cases[_i].file), cases[_i].keys);
    studio *s = studio_open_with(preset, tone, 1, cases[_i].block);
    sender tracker = cases[_i].tracker;
    tracker.yaw = swinging_yaw;
    sender_run(&tracker, s, SETTLING_SECONDS + MEASURED_SECONDS);
    double worst = fmax(residue_db(s, 0), residue_db(s, 1));
    printf("%s%s, block %zu, jitter %g s, bunches of %zu: %.1f dB\n", cases[_i].file,
           cases[_i].keys, s->block, tracker.jitter, tracker.bunch, worst);
    ck_assert_double_lt(worst, cases[_i].limit_db);
    studio_close(s);
}

void add_tests(TCase *tests)
{
    outside_file(KEMAR);
    outside_file(ROOM_A);
    tcase_add_loop_test(tests, a_swinging_head_leaves_a_tone_clean, 0, RB_COUNT(cases));
}
