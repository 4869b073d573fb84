/* An LFO far into a run, through the whole engine. */
#include "base/numbers.h"
#include "support/random.h"
#include "support/reference.h"
#include "support/suite.h"

#include <rowband/rowband.h>

#include <stdlib.h>

enum {
    RATE = 48000,
    TAPS = 127,
    COLUMNS = 256,
    FRAMES = 8000
};

START_TEST(a_sweep_at_hours_ten_and_a_hundred_is_within_the_tolerance)
{
    float *values = reference_sweep(TAPS, COLUMNS);
    rowband_preset *preset = rowband_preset_from_bank(values, TAPS, COLUMNS, 1, NULL);
    ck_assert_int_eq(rowband_preset_set(preset, "mask.interpolation", "cubic", NULL), ROWBAND_OK);
    ck_assert_int_eq(rowband_preset_set(preset, "motion", "{lfo: sine, rate: 3.7}", NULL),
                     ROWBAND_OK);
    rowband_engine *engine = rowband_engine_new(preset, RATE, 1, NULL, NULL);
    ck_assert_ptr_nonnull(engine);

    static float x[FRAMES], y[FRAMES];
    static double positions[FRAMES], truth[FRAMES];
    random_fill(&(random_source){10}, x, FRAMES);
    int64_t first = (int64_t)(_i ? 100 : 10) * 3600 * RATE + 1234;
    for (int64_t n = 0; n < FRAMES; n++) {
        double cycles = (double)(37 * (first + n) % (10 * RATE)) / (10 * RATE);
        positions[n] = 0.5 - 0.5 * cos(2 * RB_PI * cycles);
    }
    reference_stream(&(reference_bank){values, TAPS, COLUMNS, 0, 3, false}, false, positions, x,
                     FRAMES, truth);
    rowband_engine_reset(engine, first);
    rowband_engine_process(engine, x, y, FRAMES);
    ck_assert_double_lt(reference_error_db(y, 1, truth, FRAMES), -90);
    rowband_engine_free(engine);
    rowband_preset_free(preset);
    free(values);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_sweep_at_hours_ten_and_a_hundred_is_within_the_tolerance, 0, 2);
}
