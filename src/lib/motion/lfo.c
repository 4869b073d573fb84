#include "motion/kinds.h"

#include "base/numbers.h"

#include <float.h>

enum {
    RUN = 256, /* frames worked out from one exact phase */
    LANES = 8
};

#define WANTED_ERROR 1e-10
#define WORST_ERROR 1e-5

typedef struct phase {
    double whole, part; /* cycles; the part is in 0..1, give or take a rounding */
} phase;

rb_motion *rb_motion_lfo(const rb_lfo *lfo, double rate, rowband_error *error)
{
    static const double distance_per_cycle[] = {[RB_LFO_SINE] = 2,
                                                [RB_LFO_TRIANGLE] = 2,
                                                [RB_LFO_SAW] = 1,
                                                [RB_LFO_SQUARE] = 0,
                                                [RB_LFO_RANDOM] = 1.0 / 3};
    rb_motion *motion = rb_motion_new(ROWBAND_MOTION_LFO, rate, error);
    if (!motion)
        return NULL;
    motion->lfo = *lfo;
    motion->traits.tempo = lfo->tempo;
    motion->traits.per_channel = lfo->spread != 0;
    motion->traits.period = lfo->hertz > 0 && lfo->shape != RB_LFO_RANDOM ? 1 / lfo->hertz : 0;
    motion->traits.speed = distance_per_cycle[lfo->shape] * lfo->hertz / rate;
    return motion;
}

/* The whole cycles come off before anything is rounded, so a late frame loses no precision. */
static phase phase_at(const rb_motion *motion, size_t channel, double frame)
{
    const rb_lfo *lfo = &motion->lfo;
    double product = lfo->hertz * frame;
    double whole = floor(product / motion->rate);
    double rest = fma(-whole, motion->rate, product) + fma(lfo->hertz, frame, -product);
    double part = rest / motion->rate + (lfo->phase + lfo->spread * (double)channel);
    double carry = floor(part);
    return (phase){whole + carry, part - carry};
}

/* A rate such as 0.3 Hz is rounded, which could put a jump one frame late. So a phase this close
 * to a jump counts as having reached it. */
static double slack(phase at, double advance)
{
    return 2 * DBL_EPSILON * (fabs(at.whole) + advance + 2);
}

/* Every shape but the sine is made of pieces, each a polynomial in the phase. */
static double pieces_per_cycle(rb_lfo_shape shape)
{
    return shape == RB_LFO_TRIANGLE || shape == RB_LFO_SQUARE ? 2 : 1;
}

typedef struct piece {
    double index;
    double from, to; /* the positions at its ends */
} piece;

static double random_level(uint64_t seed, double cycle)
{
    return (double)(rb_random_at(rb_scramble(seed), (uint64_t)(int64_t)cycle) >> 11) * 0x1p-53;
}

/* Pieces are counted from the start of cycle `whole`. */
static piece piece_at(const rb_lfo *lfo, double whole, double index)
{
    double odd = (double)((int64_t)index & 1);
    switch (lfo->shape) {
    case RB_LFO_TRIANGLE:
        return (piece){index, odd, 1 - odd};
    case RB_LFO_SQUARE:
        return (piece){index, odd, odd};
    case RB_LFO_RANDOM:
        return (piece){index, random_level(lfo->seed, whole + index),
                       random_level(lfo->seed, whole + index + 1)};
    default:
        return (piece){index, 0, 1};
    }
}

/* From 0 to 1, with no slope or curvature at either end. */
static double ease(double s)
{
    return s * s * s * (10 + s * (6 * s - 15));
}

/* `at` is the phase, in pieces. */
static double piece_position(const rb_lfo *lfo, const piece *current, double at)
{
    double s = rb_clamp(at - current->index, 0, 1);
    double share = lfo->shape == RB_LFO_RANDOM ? ease(s) : s;
    return current->from + (current->to - current->from) * share;
}

static void sample_pieces(const rb_lfo *lfo, phase start, double step, size_t count,
                          double *positions)
{
    double pieces = pieces_per_cycle(lfo->shape);
    double early = pieces * slack(start, step * (double)count);
    piece current = {.index = -INFINITY};
    for (size_t i = 0; i < count; i++) {
        double at = pieces * (start.part + step * (double)i);
        if (at + early >= current.index + 1)
            current = piece_at(lfo, start.whole, floor(at + early));
        positions[i] = piece_position(lfo, &current, at);
    }
}

/* A few frames by rotation, and the rest by cos(a + b) = 2 cos(a) cos(b) - cos(a - b), several
 * frames apart so that it vectorises. */
static void sample_sine(phase start, double step, size_t count, double *positions)
{
    double re = cos(2 * RB_PI * start.part);
    if (count == 1) {
        *positions = 0.5 - 0.5 * re;
        return;
    }
    double im = sin(2 * RB_PI * start.part);
    double turn_re = cos(2 * RB_PI * step);
    double turn_im = sin(2 * RB_PI * step);
    size_t primed = rb_min(count, (size_t)2 * LANES);
    for (size_t i = 0; i < primed; i++) {
        positions[i] = re;
        double next = re * turn_re - im * turn_im;
        im = re * turn_im + im * turn_re;
        re = next;
    }
    double twice_cosine = 2 * cos(2 * RB_PI * step * LANES);
    for (size_t i = primed; i < count; i++)
        positions[i] = twice_cosine * positions[i - LANES] - positions[i - (size_t)2 * LANES];
    for (size_t i = 0; i < count; i++)
        positions[i] = rb_clamp(0.5 - 0.5 * positions[i], 0, 1);
}

void rb_lfo_sample(const rb_motion *motion, size_t channel, rb_times times, double *positions)
{
    double step = times.pace * motion->lfo.hertz / motion->rate;
    for (size_t done = 0; done < times.count; done += RUN) {
        phase start = phase_at(motion, channel, times.time + times.pace * (double)done);
        size_t run = rb_min(times.count - done, RUN);
        if (motion->lfo.shape == RB_LFO_SINE)
            sample_sine(start, step, run, positions + done);
        else
            sample_pieces(&motion->lfo, start, step, run, positions + done);
    }
}

/* The Taylor series about the middle, which is `reach` cycles from either end. `scale` is how much
 * the range will magnify the error. */
static bool sine_curve(double middle, double reach, double scale, rb_curve *curve)
{
    static const double inverse[RB_CURVE_TERMS] = {1,        1.0 / 2,  1.0 / 3,  1.0 / 4, 1.0 / 5,
                                                   1.0 / 6,  1.0 / 7,  1.0 / 8,  1.0 / 9, 1.0 / 10,
                                                   1.0 / 11, 1.0 / 12, 1.0 / 13, 1.0 / 14};
    double cosine = cos(2 * RB_PI * middle);
    double sine = sin(2 * RB_PI * middle);
    const double derivative[4] = {-cosine, sine, cosine, -sine};
    double angle = 2 * RB_PI * reach;
    double size = 0.5 * angle; /* of the next term, and so a bound on all that is left out */
    double sum[2] = {0.5 - 0.5 * cosine, 0}; /* of the even terms and of the odd */
    curve->coefficient[0] = sum[0];
    size_t k = 1;
    for (; k < RB_CURVE_TERMS && size * scale >= WANTED_ERROR; k++) {
        curve->coefficient[k] = size * derivative[k % 4];
        sum[k % 2] += curve->coefficient[k];
        size *= angle * inverse[k];
    }
    curve->terms = k;
    curve->error = size;
    bool trough = middle <= reach || middle + reach >= 1;
    bool crest = fabs(middle - 0.5) <= reach;
    curve->low = trough ? 0 : rb_clamp(sum[0] - fabs(sum[1]) - size, 0, 1);
    curve->high = crest ? 1 : rb_clamp(sum[0] + fabs(sum[1]) + size, 0, 1);
    return size * scale <= WORST_ERROR;
}

/* Gives a random piece's curve the terms of ease(s + reach t). */
static void bend(const piece *current, double s, double reach, rb_curve *curve)
{
    const double taylor[] = {ease(s),
                             30 * s * s * (1 - s) * (1 - s),
                             30 * s * (1 - s) * (1 - 2 * s),
                             10 + 60 * s * (s - 1),
                             30 * s - 15,
                             6};
    double size = current->to - current->from;
    for (size_t k = 0; k < RB_COUNT(taylor); k++) {
        curve->coefficient[k] = size * taylor[k];
        size *= reach;
    }
    curve->coefficient[0] += current->from;
    curve->terms = RB_COUNT(taylor);
}

static void drop_small_terms(double scale, rb_curve *curve)
{
    while (curve->terms > 1) {
        double error = curve->error + fabs(curve->coefficient[curve->terms - 1]);
        if (error * scale >= WANTED_ERROR)
            break;
        curve->error = error;
        curve->terms--;
    }
}

bool rb_lfo_curve(const rb_motion *motion, size_t channel, rb_times times, rb_curve *curve)
{
    const rb_lfo *lfo = &motion->lfo;
    double span = (double)(times.count - 1) * times.pace;
    double advance = span * lfo->hertz / motion->rate;
    double scale = fabs(motion->traits.range[1] - motion->traits.range[0]);
    if (lfo->shape == RB_LFO_SINE) {
        phase middle = phase_at(motion, channel, times.time + span / 2);
        return sine_curve(middle.part, advance / 2, scale, curve);
    }
    phase start = phase_at(motion, channel, times.time);
    double pieces = pieces_per_cycle(lfo->shape);
    double early = pieces * slack(start, advance);
    double from = pieces * start.part;
    double to = pieces * (start.part + advance);
    piece current = piece_at(lfo, start.whole, floor(from + early));
    if (to + early >= current.index + 1)
        return false;
    rb_curve_line(curve, piece_position(lfo, &current, from), piece_position(lfo, &current, to));
    if (lfo->shape == RB_LFO_RANDOM) {
        bend(&current, (from + to) / 2 - current.index, advance / 2, curve);
        drop_small_terms(scale, curve);
    }
    return true;
}
