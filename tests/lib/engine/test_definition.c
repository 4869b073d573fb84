/* Every path and both forms, against the definition, with every kernel set that runs here. */
#include "dsp/kernels.h"
#include "engine/rig.h"
#include "support/suite.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define PICK(source, ...)                                                                          \
    (const double[]){__VA_ARGS__}[random_below(source, sizeof((double[]){__VA_ARGS__}) / 8)]

static void pick_kernels(random_source *source)
{
    const rb_kernels *set = rb_kernels_best();
    for (size_t steps = random_below(source, 3); steps > 0 && set->narrower; steps--)
        set = set->narrower;
    setenv("ROWBAND_SIMD", set->name, 1);
}

static const char *pick_motion(random_source *source, char *text, size_t size)
{
    static const char *const shapes[] = {"sine", "sine", "triangle", "saw", "square", "random"};
    double a = random_between(source, -0.2, 1.2), b = random_between(source, -0.2, 1.2);
    double hertz = PICK(source, 0.1, 1, 1, 4, 4, 20, 300, 7000) * random_between(source, 0.5, 1);
    switch (random_below(source, 9)) {
    case 0:
        return NULL;
    case 1:
        snprintf(text, size, "{position: %f}", random_between(source, 0, 1));
        break;
    case 2:
        snprintf(text, size, "{points: [[0.005, %f], [0.02, 0.5], [0.02, 0.1], [0.1, %f]]}", a, b);
        break;
    case 3:
        snprintf(text, size, "{formula: '%f + 0.4*abs(sin(%f*t))'}", a / 2, hertz);
        break;
    default:
        snprintf(text, size, "{lfo: %s, rate: %f, phase: %f, range: [%f, %f]}",
                 shapes[random_below(source, 6)], hertz, random_between(source, 0, 1),
                 a < 0.5 ? 0 : a, a < 0.5 ? 1 : b);
    }
    return text;
}

/* Leans every column's spectrum towards the bass or the treble, or leaves it. */
static void tilt(random_source *source, float *values, size_t taps, size_t columns)
{
    double pole = PICK(source, 0, 0, 0.9, 0.99), zero = PICK(source, 0, 0, 1);
    for (float *row = values; taps > 8 && row < values + taps * columns; row += taps) {
        for (size_t k = 1; k < taps; k++)
            row[k] += (float)pole * row[k - 1];
        row[taps - 1] *= (float)(1 - zero);
        for (size_t k = taps - 1; k > 0; k--)
            row[k] -= (float)zero * row[k - 1];
    }
}

/* Fades each column out sooner than the last, and perhaps in later, as a designed filter does. */
static void taper(random_source *source, float *values, size_t taps, size_t columns)
{
    double centre = PICK(source, 0, 0.5) * (double)taps;
    for (size_t i = 0; i < taps * columns; i++) {
        size_t column = i / taps;
        double reach = 1 + ((double)taps - centre) * pow(0.1, (double)column / (double)columns);
        double way = ((double)(i % taps) - centre) / reach;
        values[i] *= fabs(way) < 1 ? (float)pow(1 - way * way, 6) : 0;
    }
}

static void check_random_case(random_source *source, size_t taps, size_t columns, size_t block,
                              size_t length, double *blocks)
{
    char motion[200];
    pick_kernels(source);
    float *values = rig_random_bank(source, taps, columns, PICK(source, 0, 0.3, 1, 1, 5));
    rig_case c = {.bank = {.values = values, .taps = taps, .columns = columns}, .block = block};
    tilt(source, values, taps, columns);
    c.pink = random_below(source, 2);
    c.ragged = random_below(source, 4) == 0;
    if (c.ragged)
        taper(source, values, taps, columns);
    c.bank.origin = random_below(source, 2) ? random_below(source, taps) : 0;
    c.bank.order = (int)PICK(source, 0, 1, 3, 3);
    c.motion = pick_motion(source, motion, sizeof motion);
    c.bank.wraps = !c.motion || random_below(source, 3) == 0;
    c.comb = random_below(source, 2);
    c.tolerance = PICK(source, -60, -90, -110);
    c.path = (rowband_path)PICK(source, 0, 0, 1, 1, 2, 3);
    rowband_engine *engine = rig_check(&c, length, (size_t)PICK(source, 0, 0, 40, 700));
    for (int path = 0; path < 4; path++)
        blocks[path] += rowband_engine_get(engine, (rowband_property)(ROWBAND_BLOCKS_STILL + path));
    rowband_engine_free(engine);
    free(values);
}

START_TEST(short_masks_keep_to_the_tolerance)
{
    random_source source = {(uint64_t)_i};
    double blocks[4] = {0};
    for (int round = 0; round < 60; round++) {
        size_t taps = (size_t)PICK(&source, 1, 3, 16, 31, 64, 100, 257);
        size_t columns = (size_t)PICK(&source, 1, 2, 3, 5, 17, 64, 300, 300);
        size_t block = (size_t)PICK(&source, 16, 17, 32, 50, 64, 127, 128, 256, 300, 1024, 0);
        check_random_case(&source, taps, columns, block, 3000, blocks);
    }
    for (int path = 0; path < 4; path++)
        ck_assert_double_gt(blocks[path], 0);
}
END_TEST

START_TEST(long_masks_keep_to_the_tolerance)
{
    random_source source = {1000 + (uint64_t)_i};
    double blocks[4] = {0};
    for (int round = 0; round < 8; round++) {
        size_t taps = (size_t)PICK(&source, 700, 1500, 2047);
        size_t columns = (size_t)PICK(&source, 1, 2, 2, 4, 40);
        size_t block = (size_t)PICK(&source, 16, 16, 24, 64, 128, 192);
        check_random_case(&source, taps, columns, block, 4500, blocks);
    }
}
END_TEST

/* More columns than the engine keeps spectra of, under a hand that rests, drifts and jumps. */
START_TEST(columns_are_transformed_as_they_are_needed)
{
    enum {
        TAPS = 3000,
        COLUMNS = 700,
        LENGTH = 24000,
        STEP = 37
    };
    random_source source = {4000 + (uint64_t)_i};
    float *values = rig_random_bank(&source, TAPS, COLUMNS, 0), *x = rig_noise(4, LENGTH);
    static double positions[LENGTH], truth[LENGTH / STEP];
    for (size_t n = 0; n < LENGTH; n++) {
        double t = (double)n / LENGTH;
        positions[n] = n % 5000 < 700   ? 0.3
                       : n % 5000 < 900 ? fmod(40 * t, 1)
                                        : fabs(1.2 * t - 0.2);
    }
    rig_case c = {.bank = {values, TAPS, COLUMNS, 0, 1, false},
                  .motion = "{control: 0}",
                  .comb = _i % 2,
                  .block = 256,
                  .tolerance = -110};
    rowband_engine *engine = rig_engine(&c);
    ck_assert_double_lt(rowband_engine_get(engine, ROWBAND_MEMORY), 2.5 * 4 * TAPS * COLUMNS);
    float *y = rig_run(engine, x, positions, LENGTH, _i / 2 ? 900 : 0);
    for (size_t i = 0; i < LENGTH / STEP; i++)
        truth[i] = reference_frame(&c.bank, c.comb, positions, x, LENGTH, i * STEP);
    ck_assert_double_le(reference_error_db(y, STEP, truth, LENGTH / STEP), c.tolerance);
    ck_assert_double_gt(rowband_engine_get(engine, ROWBAND_BLOCKS_TERMS), 0);
    rowband_engine_free(engine);
    free(values);
    free(x);
    free(y);
}
END_TEST

/* A high-pass moves where pink noise is strong, and passes it where it is weak. */
START_TEST(a_high_pass_keeps_to_the_tolerance_on_pink_noise)
{
    enum {
        TAPS = 1023,
        COLUMNS = 200
    };
    float *values = rig_noise(0, (size_t)TAPS * COLUMNS);
    for (size_t i = 0; i < (size_t)TAPS * COLUMNS; i++) {
        size_t column = i / TAPS;
        double lag = (double)(i % TAPS) - (TAPS - 1) / 2.0, way = (double)column / (COLUMNS - 1);
        double cutoff = 2 * (_i / 2 ? 2000 : 60) * pow(8, way) / RIG_RATE;
        double low = lag == 0 ? cutoff : sin(M_PI * cutoff * lag) / (M_PI * lag);
        values[i] = (float)((lag == 0) - low * pow(cos(M_PI * lag / TAPS), 4));
    }
    const rig_case c = {.bank = {values, TAPS, COLUMNS, TAPS / 2, 3, false},
                        .motion = "{lfo: sine, rate: 2}",
                        .comb = _i % 2,
                        .block = 128,
                        .tolerance = -90,
                        .pink = true};
    rowband_engine *engine = rig_check(&c, 12000, 0);
    ck_assert_double_gt(rowband_engine_get(engine, ROWBAND_BLOCKS_BANDS), 0);
    rowband_engine_free(engine);
    free(values);
}
END_TEST

START_TEST(a_ring_that_dies_early_in_some_columns_keeps_to_the_tolerance)
{
    enum {
        TAPS = 700,
        COLUMNS = 120
    };
    float *values = rig_noise(0, (size_t)TAPS * COLUMNS);
    for (size_t i = 0; i < (size_t)TAPS * COLUMNS; i++) {
        size_t column = i / TAPS;
        double pace = 0.01 * pow(12, (double)column / (COLUMNS - 1));
        double age = pace * (double)(i % TAPS);
        values[i] = (float)(pace * exp(-age) * sin(2 * age));
    }
    const rig_case c = {.bank = {values, TAPS, COLUMNS, 0, 3, false},
                        .motion = "{lfo: triangle, rate: 4}",
                        .comb = _i % 2,
                        .block = 128,
                        .tolerance = -90,
                        .pink = _i / 2};
    rowband_engine *engine = rig_check(&c, 12000, 0);
    ck_assert_double_gt(rowband_engine_get(engine, ROWBAND_BLOCKS_BANDS), 0);
    rowband_engine_free(engine);
    free(values);
}
END_TEST

START_TEST(rounding_does_not_pile_up_in_a_long_direct_block)
{
    float *values = rig_random_bank(&(random_source){1}, 6000, 2, 0);
    const rig_case c = {.bank = {values, 6000, 2, 0, 1, false},
                        .motion = "{lfo: sine, rate: 5}",
                        .block = 8192,
                        .tolerance = -120,
                        .path = ROWBAND_PATH_DIRECT};
    rowband_engine_free(rig_check(&c, 8192, 0));
    free(values);
}
END_TEST

/* Each tenth that is odd lies exactly halfway between two of the five columns. */
START_TEST(nearest_takes_the_right_column_when_a_motion_stops_halfway)
{
    float *values = rig_random_bank(&(random_source){1}, 20, 5, 0);
    for (int tenths = 1; tenths < 10; tenths += 2)
        for (int hundredths = -9; hundredths <= 9; hundredths += 2) {
            char motion[80];
            snprintf(motion, sizeof motion, "{points: [[0, %.2f], [0.01, 0.%d]]}",
                     tenths / 10.0 + hundredths / 100.0, tenths);
            const rig_case c = {.bank = {values, 20, 5, 0, 0, true},
                                .motion = motion,
                                .comb = _i % 2,
                                .block = _i / 2 ? 256 : 37,
                                .tolerance = -90};
            rowband_engine_free(rig_check(&c, 1000, 0));
        }
    free(values);
}
END_TEST

START_TEST(cyclic_masks_are_the_papers_matrices)
{
    random_source source = {2000 + (uint64_t)_i};
    size_t n = (size_t[]){1, 2, 7, 8, 16, 31, 64, 100, 256, 601}[_i % 10];
    float *values = rig_random_bank(&source, n, n, _i % 3);
    rig_case c = {.bank = {values, n, n, 0, 1, true},
                  .comb = _i >= 10,
                  .cyclic = true,
                  .block = 64,
                  .tolerance = -110};
    rowband_engine_free(rig_check(&c, 3001, _i % 2 ? 90 : 0));
    free(values);
}
END_TEST

/* Bands 0, 1 and 3, and `extra` of band 5. */
static float *banded(size_t taps, size_t columns, float extra)
{
    float *parts = rig_noise(5, 4 * taps), *values = rig_noise(0, taps * columns);
    for (size_t i = 0; i < taps * columns; i++) {
        size_t column = i / taps;
        const float *part = parts + i % taps * 4;
        double angle = 2 * M_PI * (double)column / (double)columns;
        values[i] = (float)(part[0] + part[1] * sin(angle + 1) + part[2] * cos(3 * angle) +
                            extra * part[3] * sin(5 * angle));
    }
    free(parts);
    return values;
}

START_TEST(a_mask_made_of_bands_takes_the_band_path)
{
    size_t columns = (size_t[]){256, 512, 777}[_i / 2];
    float *values = banded(200, columns, 0);
    rig_case c = {.bank = {values, 200, columns, 9, 1, true},
                  .comb = _i % 2,
                  .block = 256,
                  .tolerance = -90,
                  .path = ROWBAND_PATH_BANDS};
    rowband_engine *engine = rig_check(&c, 4000, 0);
    ck_assert_double_eq(rowband_engine_get(engine, ROWBAND_BLOCKS_BANDS), 16);
    rowband_engine_free(engine);
    free(values);
}
END_TEST

START_TEST(a_band_limit_drops_the_masks_own_bands)
{
    float *whole = banded(50, 90, 1), *kept = banded(50, 90, 0), *x = rig_noise(1, 2000);
    rig_case c = {.bank = {whole, 50, 90, 0, 1, true}, .comb = _i, .block = 64, .tolerance = -100};
    rowband_engine *engine = rig_engine(&c);
    const rowband_option options[] = {{ROWBAND_OPTION_BANDS, 4}, {ROWBAND_OPTION_END, 0}};
    rowband_engine *limited = rowband_engine_copy(engine, options, NULL);
    float *y = rig_run(limited, x, NULL, 2000, 0);
    ck_assert_double_gt(rig_error(&c, limited, NULL, x, y, 2000), -20);
    c.bank.values = kept;
    ck_assert_double_lt(rig_error(&c, limited, NULL, x, y, 2000), -100);
    rowband_engine_free(engine);
    rowband_engine_free(limited);
    free(whole);
    free(kept);
    free(x);
    free(y);
}
END_TEST

START_TEST(given_positions_are_followed_exactly)
{
    enum {
        LENGTH = 6000
    };
    random_source source = {3000 + (uint64_t)_i};
    size_t taps = _i < 4 ? 90 : 1500, columns = _i % 4 < 2 ? 3 : 50;
    float *values = rig_random_bank(&source, taps, columns, 1), *x = rig_noise(2, LENGTH);
    static double positions[LENGTH];
    for (size_t n = 0; n < LENGTH; n++)
        positions[n] = n / 500 == 7 ? random_between(&source, 0, 1)
                                    : 0.5 + 0.6 * sin((double)n / 3000) * (n < 5000 ? 1 : -1);
    rig_case c = {.bank = {values, taps, columns, 20, 3, false},
                  .motion = "{control: 0.2}",
                  .comb = _i % 2,
                  .block = 32,
                  .tolerance = -90};
    rowband_engine *engine = rig_engine(&c);
    float *y = rig_run(engine, x, positions, LENGTH, _i % 3 ? 0 : 100);
    ck_assert_double_le(rig_error(&c, engine, positions, x, y, LENGTH), -90);
    rowband_engine_free(engine);
    free(values);
    free(x);
    free(y);
}
END_TEST

START_TEST(the_standard_sweep_goes_by_bands)
{
    /* A second that passes the top of the slow sweep, or two cycles of the fast one. */
    const char *motion = _i < 2 ? "{lfo: sine, rate: 0.2, phase: 0.33}" : "{lfo: sine, rate: 2}";
    float *values = reference_sweep(511, 1024);
    rig_case c = {.bank = {values, 511, 1024, 255, 3, false},
                  .motion = motion,
                  .comb = _i % 2,
                  .block = 256,
                  .tolerance = -90};
    rowband_engine *engine = rig_check(&c, 47872, 0);
    ck_assert_double_ge(rowband_engine_get(engine, ROWBAND_BLOCKS_BANDS), 0.8 * 188);
    rowband_engine_free(engine);
    free(values);
}
END_TEST

/* A loud passage could hide a quiet one's error, such as at the turn at the lowest cut-off. */
START_TEST(every_stretch_of_the_standard_sweep_keeps_to_the_tolerance)
{
    enum {
        STRETCH = 2048,
        STEP = 8
    };
    const char *motion = _i < 2 ? "{lfo: sine, rate: 0.2}" : "{lfo: sine, rate: 2}";
    double hertz = _i < 2 ? 0.2 : 2;
    size_t length = (size_t)(1.05 * RIG_RATE / hertz);
    float *values = reference_sweep(511, 1024), *x = rig_noise(3, length);
    rig_case c = {.bank = {values, 511, 1024, 255, 3, false},
                  .motion = motion,
                  .comb = _i % 2,
                  .block = 256,
                  .tolerance = -90};
    rowband_engine *engine = rig_engine(&c);
    float *y = rig_run(engine, x, NULL, length, 0);
    double *positions = calloc(length, sizeof *positions), truth[STRETCH / STEP];
    for (size_t n = 0; n < length; n++)
        positions[n] = 0.5 - cos(2 * M_PI * hertz * (double)n / RIG_RATE) / 2;
    for (size_t first = 0; first + STRETCH <= length; first += STRETCH) {
        for (size_t i = 0; i < STRETCH / STEP; i++)
            truth[i] = reference_frame(&c.bank, c.comb, positions, x, length, first + i * STEP);
        double error = reference_error_db(y + first, STEP, truth, STRETCH / STEP);
        ck_assert_msg(error <= c.tolerance, "%.1f dB from frame %zu", error, first);
    }
    rowband_engine_free(engine);
    free(positions);
    free(values);
    free(x);
    free(y);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, short_masks_keep_to_the_tolerance, 0, 16);
    tcase_add_loop_test(tests, long_masks_keep_to_the_tolerance, 0, 12);
    tcase_add_loop_test(tests, columns_are_transformed_as_they_are_needed, 0, 4);
    tcase_add_loop_test(tests, a_high_pass_keeps_to_the_tolerance_on_pink_noise, 0, 4);
    tcase_add_loop_test(tests, a_ring_that_dies_early_in_some_columns_keeps_to_the_tolerance, 0, 4);
    tcase_add_test(tests, rounding_does_not_pile_up_in_a_long_direct_block);
    tcase_add_loop_test(tests, nearest_takes_the_right_column_when_a_motion_stops_halfway, 0, 4);
    tcase_add_loop_test(tests, cyclic_masks_are_the_papers_matrices, 0, 20);
    tcase_add_loop_test(tests, a_mask_made_of_bands_takes_the_band_path, 0, 6);
    tcase_add_loop_test(tests, a_band_limit_drops_the_masks_own_bands, 0, 2);
    tcase_add_loop_test(tests, given_positions_are_followed_exactly, 0, 8);
    tcase_add_loop_test(tests, the_standard_sweep_goes_by_bands, 0, 4);
    tcase_add_loop_test(tests, every_stretch_of_the_standard_sweep_keeps_to_the_tolerance, 0, 4);
}
