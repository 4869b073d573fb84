/* A design is within 0.1 dB of its formula in the passband, and 0.01 of it below, or it warns. */
#include "base/numbers.h"
#include "mask/masks.h"
#include "support/random.h"
#include "support/suite.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define APPEND(text, ...) snprintf((text) + strlen(text), sizeof(text) - strlen(text), __VA_ARGS__)

static bool keeps_promise(double got, double wanted, bool equalizes)
{
    return equalizes || wanted > 0.7 ? fabs(rb_to_db(got / wanted)) <= 0.1
                                     : fabs(got - wanted) <= 0.01;
}

static const struct {
    const char *mask;
    double position, hz, db;
    const char *warning; /* that may stand in for the gain */
} hidden[] = {
    {"shape: peak, cutoff: 200, q: 2, gain: 12*sin(2*pi*4*p)", 1.0 / 16, 200, 12, NULL},
    {"shape: lowpass, cutoff: 200*20^(0.5+0.5*cos(2*pi*8*p))", 1.0 / 16, 400, -24.1, NULL},
    {"shape: peak, cutoff: 900, gain: 9*exp(-((p-0.2871)/0.002)^2)", 0.2871, 900, 9, NULL},
    {"shape: delay, time: 1 ms, gain: -9*exp(-((p-0.2871)/0.001)^2)", 0.2871, 900, -9, NULL},
    {"shape: peak, cutoff: 900, gain: 9*exp(-((p-0.25)/0.001)^2)", 0.25, 900, 9, NULL},
    {"shape: delay, time: 1 ms, gain: -9*exp(-((p-0.375)/0.001)^2)", 0.375, 900, -9, NULL},
    {"response: -3*exp(-((f-900)/300)^2 - ((p-0.25)/0.002)^2)", 0.25, 900, -3, NULL},
    {"response: -3*exp(-((f-900)/300)^2 - ((p-0.4053)/0.002)^2)", 0.4053, 900, -3, NULL},
    {"shape: peak, cutoff: 70, q: 12, gain: -1", 0, 70, -1, NULL},
    {"response: -60*(abs(p-0.4)<0.005)", 0.4, 1000, -60, "jump"},
    {"response: -60*(abs(p-0.41)<1e-6)", 0.41, 1000, -60, "jump"},
    {"shape: peak, cutoff: 50, q: 30, gain: -1", 0, 50, -1, "at 50 Hz"},
    {"response: -30*exp(-((f-50)/1)^2)", 0, 50, -30, "at 50 Hz"},
    {"response: -f/9000 - 3*exp(-((f-4503)/0.01)^2-((p-0.31)/0.001)^2)", 0.31, 4503, -3.5,
     "at 4503 Hz"},
    /* The lesser of two that lie close together, and one on the flank of another. */
    {"response: -9*exp(-((f-6000)/900)^2-((p-0.29)/0.02)^2) - "
     "3*exp(-((f-4903)/0.01)^2-((p-0.35)/0.001)^2)",
     0.35, 4903, -3, "at 4903 Hz"},
    {"response: -9*exp(-((f-900)/900)^2-((p-0.3)/0.01)^2) - "
     "3*exp(-((f-900)/900)^2-((p-0.3471)/0.0001)^2)",
     0.3471, 900, -3, "0.347"},
    {"shape: peak, cutoff: 900, gain: 9*exp(-((p-0.29)/0.004)^2) + 3*exp(-((p-0.30713)/0.00002)^2)",
     0.30713, 900, 3, "0.307"},
    {"shape: delay, time: 1 ms, gain: -9*exp(-((p-0.29)/0.004)^2) - "
     "2*exp(-((p-0.29413)/0.00002)^2)",
     0.29413, 900, -5.1, "0.294"},
    {"shape: peak, cutoff: 50, q: 100, gain: -6, taps: 40001", 0, 50, -6, "at 50 Hz"},
};

START_TEST(what_lies_between_even_samples_is_met_or_warned_of)
{
    rowband_error error;
    rb_design *design = try_design(hidden[_i].mask, 48000, -90, &error);
    ck_assert_msg(design, "%s", error.message);
    if (design->warnings.count > 0)
        ck_assert_msg(hidden[_i].warning && strstr(design->warnings.text[0], hidden[_i].warning),
                      "%s", design->warnings.text[0]);
    else
        ck_assert(keeps_promise(cabs(response_at(design, 0, hidden[_i].position, hidden[_i].hz)),
                                rb_from_db(hidden[_i].db), !strstr(hidden[_i].mask, "lowpass")));
    rb_design_release(design);
}
END_TEST

START_TEST(more_narrow_features_than_can_be_checked_are_warned_of)
{
    rb_design *design = try_design("response: -3*exp(-(100*sin(f/3))^2)", 8000, -90, NULL);
    ck_assert(design && design->warnings.count > 0);
    ck_assert_ptr_nonnull(strstr(design->warnings.text[0], "too many narrow"));
    rb_design_release(design);
}
END_TEST

START_TEST(every_turn_of_a_long_list_is_met)
{
    char mask[1000] = "shape: lowpass, cutoff: [4000";
    for (int i = 0; i < 64; i++)
        APPEND(mask, ", 200, 4000");
    APPEND(mask, "]");
    rb_design *design = design_mask(mask, 12000);
    for (int turn = 1; turn < 128; turn += 2)
        ck_assert(keeps_promise(cabs(response_at(design, 0, turn / 128.0, 400)), rb_from_db(-24.1),
                                false));
    rb_design_release(design);
}
END_TEST

/* A parameter that is drawn at random, as text and as a function. */
typedef enum path {
    NUMBER,
    LIST,
    WAVE,
    PULSE
} path;

typedef struct parameter {
    path path;
    bool geometric;
    size_t count;
    double values[5], cycles, centre;
} parameter;

static double blend(const parameter *self, double from, double to, double share)
{
    return self->geometric ? from * pow(to / from, share) : from + (to - from) * share;
}

static double value_at(const parameter *self, double p)
{
    const double *v = self->values;
    if (self->path == WAVE)
        return blend(self, v[0], v[1], 0.5 + 0.5 * sin(2 * RB_PI * self->cycles * p));
    if (self->path == PULSE)
        return blend(self, v[0], v[1], exp(-pow((p - self->centre) / 0.02, 2)));
    if (self->path == NUMBER)
        return v[0];
    double along = p * (double)(self->count - 1);
    size_t left = rb_min((size_t)along, self->count - 2);
    return blend(self, v[left], v[left + 1], along - (double)left);
}

typedef struct drawn {
    random_source random;
    char mask[900];
    const char *shape;
    double rate;
    int order;
    parameter cutoff, q, gain;
} drawn;

static parameter draw_parameter(drawn *self, const char *key, path how, double low, double high)
{
    random_source *random = &self->random;
    parameter made = {how,
                      low > 0,
                      2 + random_below(random, 3),
                      {0},
                      (double)(1 + random_below(random, 4)),
                      random_between(random, 0, 1)};
    for (size_t i = 0; i < made.count; i++)
        made.values[i] = blend(&made, low, high, random_between(random, 0, 1));
    APPEND(self->mask, ", %s: %s%.17g", key, how == LIST ? "[" : "", made.values[0]);
    for (size_t i = 1; how == LIST && i < made.count; i++)
        APPEND(self->mask, ", %.17g%s", made.values[i], i + 1 == made.count ? "]" : "");
    if (how == WAVE || how == PULSE)
        APPEND(self->mask, made.geometric ? " * %.17g^" : " + (%.17g) * ",
               made.geometric ? made.values[1] / made.values[0] : made.values[1] - made.values[0]);
    if (how == WAVE)
        APPEND(self->mask, "(0.5 + 0.5*sin(2*pi*%g*p))", made.cycles);
    if (how == PULSE)
        APPEND(self->mask, "exp(-((p - %.17g)/0.02)^2)", made.centre);
    return made;
}

static path draw_path(drawn *self)
{
    return (path)(random_below(&self->random, 5) % 4);
}

static bool is(const drawn *self, const char *part_of_name)
{
    return strstr(self->shape, part_of_name) != NULL;
}

/* On two axes, the second is `q`. */
static void draw_shape(drawn *self, bool two_axes)
{
    static const char *const shapes[] = {"lowpass", "highpass", "bandpass", "notch",
                                         "peak",    "lowshelf", "highshelf"};
    static const double rates[] = {8000, 16000, 22050, 44100};
    self->shape = shapes[random_below(&self->random, RB_COUNT(shapes))];
    self->rate = rates[random_below(&self->random, RB_COUNT(rates))];
    APPEND(self->mask, "shape: %s", self->shape);
    if (!is(self, "notch"))
        APPEND(self->mask, ", phase: %s", random_below(&self->random, 2) ? "linear" : "minimum");
    self->cutoff = draw_parameter(self, "cutoff", two_axes ? LIST : draw_path(self),
                                  self->rate / (two_axes ? 60 : 300), 0.45 * self->rate);
    self->q = draw_parameter(self, "q", two_axes ? LIST : draw_path(self), 0.3, two_axes ? 2 : 6);
    if (is(self, "peak") || is(self, "shelf"))
        self->gain = draw_parameter(self, "gain", two_axes ? NUMBER : draw_path(self), -30, 15);
    self->order = 1 + (int)random_below(&self->random, two_axes ? 3 : 6);
    if (is(self, "lowpass") || is(self, "highpass"))
        APPEND(self->mask, ", slope: %d", 6 * self->order);
}

/* The sharpest pair of poles is retuned so that the gain at the cutoff is q. */
static double butterworth(double complex s, int order, double q)
{
    double damping = 2 * sin(RB_PI / (2 * order));
    return cabs((s * s + s * damping + 1) / (s * s + s * damping / (q * sqrt(2)) + 1)) /
           sqrt(1 + pow(cabs(s), 2 * order));
}

static double analogue(const drawn *self, const double point[2], double hz)
{
    double complex s = I * hz / value_at(&self->cutoff, point[0]);
    double q = value_at(&self->q, point[1]), a = pow(10, value_at(&self->gain, point[0]) / 40);
    s = is(self, "high") ? 1 / s : s;
    if (is(self, "bandpass") || is(self, "notch"))
        return cabs((is(self, "notch") ? s * s + 1 : s / q) / (s * s + s / q + 1));
    if (is(self, "pass"))
        return butterworth(s, self->order, q);
    if (is(self, "peak"))
        return cabs((s * s + s * a / q + 1) / (s * s + s / (a * q) + 1));
    return cabs(a * (s * s + s * sqrt(a) / q + a) / (a * s * s + s * sqrt(a) / q + 1));
}

static void hold_shape(drawn *self, const rb_design *design)
{
    for (int trial = 0; trial < 300; trial++) {
        double point[] = {rb_clamp(random_between(&self->random, -0.05, 1.05), 0, 1),
                          rb_clamp(random_between(&self->random, -0.05, 1.05), 0, 1)};
        if (trial % 4 == 0)
            point[0] = self->cutoff.centre;
        if (!design->stages[0].space)
            point[1] = point[0];
        double hz =
            trial % 3 ? value_at(&self->cutoff, point[0]) * random_between(&self->random, 0.8, 1.2)
                      : 20 * pow(self->rate / 40, random_between(&self->random, 0, 1));
        hz = rb_clamp(hz, 20, self->rate / 2);
        double got = cabs(response_at_point(design, 0, point, hz)),
               wanted = analogue(self, point, hz);
        ck_assert_msg(keeps_promise(got, wanted, is(self, "peak") || is(self, "shelf")),
                      "%s at %g Hz: at %g, %g and %g Hz the gain is %g, not %g", self->mask,
                      self->rate, point[0], point[1], hz, got, wanted);
    }
}

static int draws(int usual)
{
    return getenv("ROWBAND_TEST_LONG") ? 30 * usual : usual;
}

/* A warning is an excuse only from the longest mask, which few of these need. */
static void try_shape(uint64_t seed)
{
    drawn shape = {.random = {seed}};
    draw_shape(&shape, false);
    rb_design *design = try_design(shape.mask, shape.rate, -90, NULL);
    ck_assert_ptr_nonnull(design);
    if (design->warnings.count == 0)
        hold_shape(&shape, design);
    else
        ck_assert_msg((double)design->stages[0].bank->taps > 0.68 * shape.rate &&
                          strstr(design->warnings.text[0], "cannot resolve"),
                      "%s: %s", shape.mask, design->warnings.text[0]);
    rb_design_release(design);
}

START_TEST(random_shapes_follow_their_analogue_filters)
{
    try_shape((uint64_t)_i);
}
END_TEST

/* A narrow dip whose ripple peaks between bins, and a miss at the very edge of the passband. */
static const uint64_t close_calls[] = {555, 597};

START_TEST(close_calls_are_seen)
{
    try_shape(close_calls[_i]);
}
END_TEST

static const char two_motions[] = "cutoff: {lfo: sine, rate: 2}, q: {lfo: sine, rate: 3}";

START_TEST(random_shapes_on_two_axes_follow_them_too)
{
    drawn shape = {.random = {(uint64_t)_i + 10000}};
    draw_shape(&shape, true);
    rb_design *design = design_moving_mask(shape.mask, two_motions, shape.rate);
    ck_assert_ptr_nonnull(design->stages[0].space);
    hold_shape(&shape, design);
    rb_design_release(design);
}
END_TEST

START_TEST(random_bells_in_a_formula_are_met_or_warned_of)
{
    random_source random = {(uint64_t)_i};
    double db = random_between(&random, -20, 10),
           centre = 50 * pow(70, random_between(&random, 0, 1));
    double width = 0.1 * pow(1e4, random_between(&random, 0, 1)),
           at = random_between(&random, 0, 1);
    double length = 1e-3 * pow(1e3, random_between(&random, 0, 1));
    char mask[400];
    snprintf(mask, sizeof mask,
             "response: p*cos(pi*f/4000) + (%.17g)*exp(-((f-%.17g)/%.17g)^2 - ((p-%.17g)/%.17g)^2)",
             db, centre, width, at, length);
    rb_design *design = try_design(mask, 8000, -90, NULL);
    ck_assert_ptr_nonnull(design);
    ck_assert_msg(design->warnings.count == 0 || width < 100, "%s: %s", mask,
                  design->warnings.text[0]);
    for (int trial = 0; design->warnings.count == 0 && trial < 100; trial++) {
        double p = rb_clamp(at + length * random_between(&random, -2, 2), 0, 1);
        double hz = rb_clamp(centre + width * random_between(&random, -2, 2), 20, 4000);
        double bell = exp(-pow((hz - centre) / width, 2) - pow((p - at) / length, 2));
        double got = cabs(response_at(design, 0, p, hz));
        ck_assert_msg(keeps_promise(got, rb_from_db(p * cos(RB_PI * hz / 4000) + db * bell), false),
                      "%s: at %g and %g Hz the gain is %g", mask, p, hz, got);
    }
    rb_design_release(design);
}
END_TEST

START_TEST(a_wide_resonant_sweep_holds_only_the_taps_that_ring)
{
    drawn shape = {.mask = "shape: lowpass, cutoff: [40, 16000], q: 8, phase: minimum",
                   .shape = "lowpass",
                   .rate = 48000,
                   .order = 4,
                   .cutoff = {LIST, true, 2, {40, 16000}, 0, 0},
                   .q = {.values = {8}}};
    rb_design *design = design_mask(shape.mask, shape.rate);
    ck_assert_uint_lt(rb_bank_bytes(design->stages[0].bank), 60 << 20);
    hold_shape(&shape, design);
    rb_design_release(design);
}
END_TEST

START_TEST(the_preset_with_two_lfos_is_its_analogue_filter)
{
    drawn shape = {.shape = "lowpass",
                   .rate = 44100,
                   .order = 2,
                   .cutoff = {LIST, true, 2, {500, 3000}, 0, 0},
                   .q = {LIST, true, 2, {0.7, 3}, 0, 0}};
    rowband_preset *preset = rowband_preset_load("two-lfos", NULL);
    ck_assert_ptr_nonnull(preset);
    rb_design *design = rb_preset_design(
        preset, &(rb_design_request){.rate = shape.rate, .tolerance_db = -90, .duration = -1},
        NULL);
    ck_assert(design && design->stages[0].space);
    hold_shape(&shape, design);
    rb_design_release(design);
    rowband_preset_free(preset);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, what_lies_between_even_samples_is_met_or_warned_of, 0,
                        RB_COUNT(hidden));
    tcase_add_test(tests, more_narrow_features_than_can_be_checked_are_warned_of);
    tcase_add_test(tests, every_turn_of_a_long_list_is_met);
    tcase_add_loop_test(tests, random_shapes_follow_their_analogue_filters, 0, draws(20));
    tcase_add_loop_test(tests, close_calls_are_seen, 0, RB_COUNT(close_calls));
    tcase_add_loop_test(tests, random_shapes_on_two_axes_follow_them_too, 0, draws(6));
    tcase_add_loop_test(tests, random_bells_in_a_formula_are_met_or_warned_of, 0, draws(12));
    tcase_add_test(tests, a_wide_resonant_sweep_holds_only_the_taps_that_ring);
    tcase_add_test(tests, the_preset_with_two_lfos_is_its_analogue_filter);
}
