/* The engine's sound as it moves through lines, grids, scattered points and spheres, against the
 * definition. Each case draws its motions, its block and the sizes of its calls from its seed. */
#include "api/probing.h"
#include "base/numbers.h"
#include "measured/measuring.h"
#include "measured/sets.h"
#include "support/command.h"
#include "support/suite.h"

#include <rowband/inspect.h>

#include <stdio.h>
#include <stdlib.h>

enum {
    AXES = 5,
    MOST_FRAMES = 24000,
    MOST_COLUMNS = 64 /* that have a weight at one point */
};

typedef enum way {
    SINE,
    SAW,
    POINTS,
    STILL,
    FORMULA,
    FED,     /* a value for every frame, which glides, jumps and trembles */
    TRACKED, /* a value now and then, to glide to */
    WAYS
} way;

typedef struct journey {
    const set *set;
    bool comb, gentle;
    size_t frames, block, inputs;
    size_t longest; /* of the calls; 0 for whole blocks */
    size_t period;  /* frames from one tracked value to the next */
    rowband_path path;
    way way[AXES];
    char motion[1500];
    double along[AXES][MOST_FRAMES];
    float x[2 * MOST_FRAMES], y[2 * MOST_FRAMES];
} journey;

/* Of the second input, where a head has two. */
static const double speaker[] = {110, 25};

/* Straight lines through five points, with a rest among them. */
static int write_points(char *text, double low, double high, random_source *random, double *along,
                        size_t frames)
{
    int length = sprintf(text, "{points: [[0, %.17g]", low);
    double start = 0, from = low;
    for (size_t i = 1; i <= 4; i++) {
        double end = ((double)i + random_between(random, 0, 0.9)) * (double)frames / 4;
        double to = i == 2 ? from : random_between(random, low, high);
        length += sprintf(text + length, ", [%.17g, %.17g]", end / SET_RATE, to);
        for (size_t n = (size_t)ceil(start); n < frames; n++)
            along[n] = from + (to - from) * ((double)n - start) / (end - start);
        start = end;
        from = to;
    }
    return length + sprintf(text + length, "]}");
}

/* `cycles` are over the whole journey. */
static void add_motion(journey *j, size_t axis, way how, double low, double high, double cycles,
                       random_source *random)
{
    double *along = j->along[axis], rate = cycles * SET_RATE / (double)j->frames;
    j->way[axis] = how;
    for (size_t n = 0; n < j->frames; n++) {
        double phase = rate * (double)n / SET_RATE, share = 0.5 - 0.5 * cos(2 * RB_PI * phase);
        if (how == SAW || how == STILL)
            share = how == SAW ? phase - floor(phase) : 0.3;
        if (how == FED && !j->gentle && n > j->frames / 2)
            share = n - j->frames * 3 / 4 < 40 ? random_between(random, 0, 1) : 1 - share;
        along[n] = low + (high - low) * share;
    }
    char *text = j->motion + strlen(j->motion);
    text += sprintf(text, "%s%s: ", axis ? ", " : "{", set_axis(j->set, axis));
    if (how == SINE || how == SAW)
        sprintf(text, "{lfo: %s, rate: %.17g, range: [%.17g, %.17g]}", how == SAW ? "saw" : "sine",
                rate, low, high);
    else if (how == POINTS)
        write_points(text, low, high, random, along, j->frames);
    else if (how == FORMULA)
        sprintf(text, "{formula: '%.17g - %.17g*cos(2*pi*%.17g*t)'}", (low + high) / 2,
                (high - low) / 2, rate);
    else
        sprintf(text, how == STILL ? "%.17g" : "{control: %.17g}", along[0]);
}

static rowband_engine *engine_for(const journey *j, const set *s)
{
    char text[sizeof j->motion + 1];
    rowband_preset *preset = set_preset(s);
    snprintf(text, sizeof text, "%s}", j->motion);
    set_key(preset, "motion", text);
    set_key(preset, "form", j->comb ? "comb" : "conv");
    snprintf(text, sizeof text, "[[0, 0], [%g, %g]]", speaker[0], speaker[1]);
    if (is_head(s) && j->inputs == 2)
        set_key(preset, "mask.speakers", text);
    const rowband_option options[] = {{ROWBAND_OPTION_BLOCK, (double)j->block},
                                      {ROWBAND_OPTION_PATH, j->path},
                                      {ROWBAND_OPTION_END, 0}};
    rowband_error error;
    rowband_engine *engine = rowband_engine_new(preset, SET_RATE, j->inputs, options, &error);
    ck_assert_msg(engine, "%s", error.message);
    rowband_preset_free(preset);
    return engine;
}

static void steer(const journey *j, rowband_engine *engine, size_t frame)
{
    for (size_t k = 0; k < j->set->layout.axes; k++) {
        if (j->way[k] == FED)
            rowband_axis_feed(engine, set_axis(j->set, k), j->along[k] + frame);
        if (j->way[k] == TRACKED && frame % j->period == 0)
            rowband_axis_set(engine, set_axis(j->set, k), j->along[k][frame],
                             1.9 * (double)j->period / SET_RATE);
    }
}

static bool is_tracked(const journey *j)
{
    bool tracked = false;
    for (size_t k = 0; k < j->set->layout.axes; k++)
        tracked |= j->way[k] == TRACKED;
    return tracked;
}

static void play(journey *j, rowband_engine *engine, size_t frames, random_source *random)
{
    for (size_t at = 0, count; at < frames; at += count) {
        count = j->longest ? 1 + random_below(random, j->longest) : j->block;
        count = rb_min(count, frames - at);
        if (is_tracked(j))
            count = rb_min(count, j->period - at % j->period);
        steer(j, engine, at);
        rowband_engine_process(engine, j->x + j->inputs * at, j->y + 2 * at, count);
    }
}

/* Where a glide has got to is the engine's to say. One that has a single tap is asked each frame.
 */
static void learn_glides(journey *j, random_source *random)
{
    set *small = malloc(sizeof *small + 2 * j->set->count * sizeof(double));
    *small = *j->set;
    small->taps = 1;
    memcpy(small->values, j->set->values, 2 * small->count * sizeof(double));
    rowband_engine *engine = engine_for(j, small);
    for (size_t n = 0; n < j->frames; n++) {
        float sound[2] = {(float)random_between(random, -1, 1)}, out[2];
        steer(j, engine, n);
        rowband_engine_process(engine, sound, out, 1);
        for (size_t k = 0; k < small->layout.axes; k++)
            if (j->way[k] == TRACKED)
                j->along[k][n] = rowband_axis_get(engine, set_axis(small, k), ROWBAND_AXIS_VALUE);
    }
    rowband_engine_free(engine);
    free(small);
}

typedef struct mix {
    size_t count;
    const double *response[MOST_COLUMNS];
    double weight[MOST_COLUMNS];
} mix;

static void mix_at(const journey *j, size_t source, size_t frame, mix *m)
{
    double point[AXES], weights[MOST_POINTS];
    for (size_t k = 0; k < AXES; k++)
        point[k] = j->along[k][frame] + (source == 1 && k < 2 ? speaker[k] : 0);
    set_weights(j->set, point, weights);
    m->count = 0;
    for (size_t i = 0; i < j->set->count; i++)
        if (weights[i] != 0) {
            m->response[m->count] = set_response(j->set, i, 0);
            m->weight[m->count++] = weights[i];
        }
}

/* Adds one mask's part to every `step`th frame of the output. */
static void add_sound(const journey *j, size_t source, size_t frame, size_t step, double *truth)
{
    mix m;
    mix_at(j, source, frame, &m);
    size_t taps = j->set->taps;
    for (size_t ear = 0; ear < 2; ear++) {
        const float *x = j->x + (is_head(j->set) ? source : ear % j->inputs);
        for (size_t i = 0; i < m.count; i++) {
            const double *h = m.response[i] + ear * taps;
            double sum = 0, gain = m.weight[i] * x[j->inputs * frame];
            for (size_t k = 0; j->comb && k < rb_min(taps, frame + 1); k++)
                sum += h[k] * x[j->inputs * (frame - k)];
            truth[2 * frame + ear] += m.weight[i] * sum;
            for (size_t n = rb_round_up(frame, step);
                 !j->comb && n < rb_min(frame + taps, j->frames); n += step)
                truth[2 * n + ear] += gain * h[n - frame];
        }
    }
}

static void check_sound(const journey *j, size_t step)
{
    static double truth[2 * MOST_FRAMES], got[2 * MOST_FRAMES];
    memset(truth, 0, sizeof truth);
    for (size_t source = 0; source < (is_head(j->set) ? j->inputs : 1); source++)
        for (size_t n = 0; n < j->frames; n += j->comb ? step : 1)
            add_sound(j, source, n, step, truth);
    for (size_t i = 0; i < 2 * j->frames; i++)
        got[i] = i / 2 % step ? 0 : j->y[i];
    double db = error_db(got, truth, 2 * j->frames);
    ck_assert_msg(db < -90, "%.1f dB: %s, %zu taps, block %zu, calls to %zu, path %d, %s}", db,
                  j->comb ? "comb" : "conv", j->set->taps, j->block, j->longest, j->path,
                  j->motion);
}

/* Checks every `step`th of the first frames. Returns the share of the moving blocks that took the
 * band path. */
static double travel(journey *j, size_t checked, size_t step, random_source *random)
{
    random_fill(random, j->x, j->inputs * j->frames);
    rowband_engine *engine = engine_for(j, j->set);
    /* A reset leaves nothing behind, wherever it falls. */
    play(j, engine, 1 + random_below(random, j->frames / 4), random);
    rowband_engine_reset(engine, 0);
    play(j, engine, j->frames, random);
    double bands = rowband_engine_get(engine, ROWBAND_BLOCKS_BANDS);
    double others = rowband_engine_get(engine, ROWBAND_BLOCKS_TERMS) +
                    rowband_engine_get(engine, ROWBAND_BLOCKS_DIRECT);
    rowband_engine_free(engine);
    j->frames = checked;
    if (is_tracked(j))
        learn_glides(j, random);
    check_sound(j, step);
    return bands / (bands + others);
}

static journey *new_journey(const set *s, bool comb, size_t frames, size_t block)
{
    journey *j = calloc(1, sizeof *j);
    j->set = s;
    j->comb = comb;
    j->frames = frames;
    j->block = block;
    j->inputs = 1;
    j->period = 3 * block;
    return j;
}

/* Places go past the ends of the set, and angles over the poles and more than once round. */
START_TEST(any_motion_follows_the_definition)
{
    static const size_t taps[] = {1, 40, 150, 500}, blocks[] = {16, 48, 64, 101, 256};
    random_source random = {(uint64_t)_i + 200};
    bool live = _i & 2;
    set *s = make_set(&layouts[_i / 4 % LAYOUTS], taps[random_below(&random, 4)], &random);
    journey *j = new_journey(s, _i & 1, 1000, blocks[random_below(&random, 5)]);
    j->inputs += random_below(&random, 2);
    j->longest = random_below(&random, 3) * 150;
    j->period = 20 + random_below(&random, 300);
    if (random_below(&random, 3) == 0 && !(live && j->longest))
        j->path = (rowband_path)(1 + random_below(&random, 3));
    for (size_t k = 0; k < s->layout.axes; k++) {
        bool is_height = k == 1 || k == 3;
        double reach = !is_head(s) ? 0.7 : is_height ? 120 : 400, middle = is_head(s) ? 0 : 0.5;
        size_t first = live && k == 0 ? FORMULA : SINE;
        way how = (way)(first + random_below(&random, (live ? WAYS : FORMULA) - first));
        add_motion(j, k, how, middle - reach * random_between(&random, 0, 1),
                   middle + reach * random_between(&random, 0, 1),
                   0.1 * pow(30, random_between(&random, 0, 1)), &random);
    }
    travel(j, j->frames, s->taps > 150 ? 3 : 1, &random);
    free(j);
    free(s);
}
END_TEST

/* Such a set has a tail, and more columns than are kept as spectra. The quick cases pass more of
 * them in one block than are kept. */
START_TEST(a_large_set_follows_the_definition)
{
    static const layout large[] = {{GRID, 3, 1, {120, 1, 1}, 0}, {RING, 3, 5, {120, 1, 1}, 360}};
    static const way ways[] = {SINE, TRACKED, FED};
    random_source random = {(uint64_t)_i + 300};
    bool quick = _i & 2;
    set *s = make_set(&large[(_i / 2 + _i / 4) % 2], 9000, &random);
    journey *j = new_journey(s, _i & 1, 12000, quick ? 1024 : 64);
    j->inputs = 2;
    j->longest = _i % 3 ? 0 : 3 * j->block;
    add_motion(j, 0, ways[_i / 4], is_head(s) ? -170 : -0.1, is_head(s) ? 200 : 1.1,
               quick ? 2.3 : 0.3, &random);
    travel(j, j->frames, 97, &random);
    free(j);
    free(s);
}
END_TEST

START_TEST(smooth_motion_takes_the_band_path)
{
    static const size_t chosen[] = {0, 1, 4, 8, 10, 12, 14};
    static const way ways[] = {SINE, FORMULA, FED, TRACKED};
    random_source random = {(uint64_t)_i + 400};
    set *s = make_set(&layouts[chosen[_i / 8]], 500, &random);
    journey *j = new_journey(s, _i & 1, MOST_FRAMES, 256);
    j->gentle = true;
    for (size_t k = 0; k < s->layout.axes; k++)
        add_motion(j, k, ways[_i / 2 % 4], is_head(s) ? -20 : 0.3, is_head(s) ? 30 : 0.7,
                   random_between(&random, 0.3, 0.6), &random);
    /* The others are blocks that pass from one cell to the next. */
    ck_assert_double_gt(travel(j, 2000, 11, &random), 0.8);
    free(j);
    free(s);
}
END_TEST

/* The default head has 710 directions, too many for a plain search, so its masks are asked for.
 * These paths run along its edges, through its corners and its pole, and across its open base. */
START_TEST(a_dense_sphere_is_followed_frame_by_frame)
{
    enum {
        FRAMES = 3000
    };
    static const char *const motions[] = {
        "azimuth: {points: [[0, -60], [0.375, 540]]}",
        "azimuth: 30, elevation: {points: [[0, 0], [0.25, 90], [0.3, 90], [0.375, -90]]}",
        "azimuth: {lfo: saw, rate: 9}, elevation: {lfo: sine, rate: 2, range: [-90, 90]}",
        "azimuth: 1, pitch: {lfo: sine, rate: 2, range: [-180, 180]}, roll: {lfo: sine, rate: 1}",
        "azimuth: {lfo: sine, rate: 40, range: [-0.1, 5.01]}, elevation: 0.3"};
    static double points[FRAMES][AXES], truth[FRAMES], got[FRAMES];
    static float x[FRAMES], y[2 * FRAMES], mask[FRAMES];
    bool comb = _i & 1;
    char text[300];
    snprintf(text, sizeof text, "form: %s\nmask: {sofa: default, align: false}\nmotion: {%s}",
             comb ? "comb" : "conv", motions[_i / 2]);
    rowband_engine *engine = engine_measured(text, SET_RATE, 1, 128);
    size_t taps = (size_t)rowband_stage_get(engine, 0, ROWBAND_STAGE_TAPS);
    size_t late = rowband_engine_latency(engine), end = FRAMES - late;
    random_fill(&(random_source){500}, x, FRAMES);
    rb_points_of_motion(engine, 0, 0, 1, FRAMES, *points);
    rowband_engine_process(engine, x, y, FRAMES);
    memset(truth, 0, sizeof truth);
    for (size_t n = 0; n < FRAMES; n++) {
        rb_route_mask_at(engine, 0, (rb_route_view){0}, points[n], mask);
        for (size_t k = 0; k < taps; k++) {
            size_t in = comb ? n + late - k : n, out = comb ? n : n + k - late;
            if (in < FRAMES && out < end)
                truth[out] += (double)mask[k] * x[in];
        }
        got[n] = n < end ? y[2 * (n + late)] : 0;
    }
    ck_assert_double_lt(error_db(got, truth, end), -90);
    rowband_engine_free(engine);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, any_motion_follows_the_definition, 0, 8 * LAYOUTS);
    /* In these, a source beyond the end of half a ring slips onto it and back within one block. */
    static const int grazing[] = {508, 765, 1532, 2557, 4092};
    for (size_t i = 0; i < RB_COUNT(grazing); i++)
        tcase_add_loop_test(tests, any_motion_follows_the_definition, grazing[i], grazing[i] + 1);
    tcase_add_loop_test(tests, a_large_set_follows_the_definition, 0, 12);
    tcase_add_loop_test(tests, a_dense_sphere_is_followed_frame_by_frame, 0, 10);
    tcase_add_loop_test(tests, smooth_motion_takes_the_band_path, 0, 7 * 8);
}
