#include "mask/designed/sampler.h"

#include "base/limits.h"
#include "base/memory.h"
#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

enum {
    SPAN = 5,            /* columns in a fourth difference */
    FIRST_STEPS = 13,    /* a prime, to fall in step with no repeating design */
    EXTRA_COLUMNS = 3,   /* of a piece, beyond one for each step */
    PROBES = 24,         /* fresh designs that a bank is checked against */
    MOST_GROWTH = 6,     /* a round; the error of a far too coarse bank says little */
    CORNER_STEPS = 2048, /* from here on, a few stubborn columns are taken for a corner */
    CORNER_RARITY = 50   /* "a few" is one in this many */
};

/* The error of a mask this far below the loudest is measured against that level, not its own. */
static const double quiet_energy = 1e-3;
/* Aiming 2 dB low covers the stretch between the places where the error is measured. */
static const double margin = 0.63;

/* Errors are ratios of energy. */
typedef struct survey {
    double allowed, least_energy;
    double worst, worst_position;
    size_t failures;
} survey;

static size_t steps_of(const rb_bank *bank)
{
    return bank->columns / bank->pieces - EXTRA_COLUMNS;
}

static double energy(const float *taps, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += (double)taps[i] * taps[i];
    return sum;
}

static bool make_column(const rb_column_maker *maker, rb_bank *bank, size_t column, double position)
{
    size_t start = 0;
    if (!maker->make(maker->context, position, rb_bank_row(bank, column, 0), &start))
        return false;
    if (bank->starts)
        bank->starts[column] = start;
    return true;
}

/* A guard continues the quartic through the five columns beside it, since the design itself may
 * mean nothing beyond its ends. */
static void extrapolate_guard(rb_bank *bank, size_t guard, bool before)
{
    static const float weights[SPAN] = {5, -10, 10, -5, 1};
    size_t start = rb_bank_start(bank, before ? guard + 1 : guard - 1);
    if (bank->starts)
        bank->starts[guard] = start;
    for (size_t i = 0; i < SPAN; i++)
        rb_bank_add(bank, before ? guard + 1 + i : guard - 1 - i, 0, start, bank->width, weights[i],
                    rb_bank_row(bank, guard, 0));
}

static rb_bank *new_bank(const rb_column_maker *maker, size_t columns, rowband_error *error)
{
    rb_bank *bank = rb_bank_new(maker->taps, columns, 1, maker->width, error);
    if (bank) {
        bank->origin = maker->origin;
        bank->interpolation = RB_CUBIC;
    }
    return bank;
}

static rb_bank *build_still(const rb_column_maker *maker, rowband_error *error)
{
    rb_bank *bank = new_bank(maker, 1, error);
    if (bank && !make_column(maker, bank, 0, 0)) {
        rb_bank_free(bank);
        return NULL;
    }
    return bank;
}

static rb_bank *build(const rb_column_maker *maker, size_t steps, rowband_error *error)
{
    size_t each = steps + EXTRA_COLUMNS;
    rb_bank *bank = new_bank(maker, maker->pieces * each, error);
    if (!bank)
        return NULL;
    bank->pieces = maker->pieces;
    for (size_t piece = 0; piece < maker->pieces; piece++) {
        for (size_t step = 0; step <= steps; step++) {
            double position = (double)(piece * steps + step) / (double)(maker->pieces * steps);
            if (!make_column(maker, bank, piece * each + 1 + step, position)) {
                rb_bank_free(bank);
                return NULL;
            }
        }
        extrapolate_guard(bank, piece * each, true);
        extrapolate_guard(bank, piece * each + each - 1, false);
    }
    return bank;
}

static void record(survey *found, double error_energy, double mask_energy, double position)
{
    double error = error_energy / fmax(mask_energy, found->least_energy);
    found->failures += error > found->allowed;
    if (error > found->worst) {
        found->worst = error;
        found->worst_position = position;
    }
}

/* The energy of a weighted sum of columns. Windows too far apart to overlap are cut short, which
 * still leaves the sum large. `scratch` holds twice the width. */
static double difference_energy(const rb_bank *bank, const size_t *columns, const double *weights,
                                size_t count, const float *less, size_t less_start, float *scratch)
{
    size_t first = less_start - rb_min(less_start, bank->width / 2);
    size_t length = bank->starts ? 2 * bank->width : bank->width;
    memset(scratch, 0, length * sizeof *scratch);
    memcpy(scratch + (less_start - first), less, bank->width * sizeof *scratch);
    for (size_t i = 0; i < count; i++)
        rb_bank_add(bank, columns[i], 0, first, length, (float)-weights[i], scratch);
    return energy(scratch, length);
}

/* Half-way between columns, a cubic is off by 3/128 of their fourth difference. That covers the
 * whole bank without designing anything. */
static void survey_differences(const rb_bank *bank, float *scratch, survey *found)
{
    static const double weights[] = {-1.0 / 6, 4.0 / 6, 4.0 / 6, -1.0 / 6};
    static const double scale = 6 * 3.0 / 128;
    size_t steps = steps_of(bank);
    for (size_t piece = 0; piece < bank->pieces; piece++)
        for (size_t step = 2; step + 2 <= steps; step++) {
            size_t column = piece * (steps + EXTRA_COLUMNS) + 1 + step;
            size_t around[] = {column - 2, column - 1, column + 1, column + 2};
            const float *row = rb_bank_row(bank, column, 0);
            double difference = difference_energy(bank, around, weights, RB_COUNT(around), row,
                                                  rb_bank_start(bank, column), scratch);
            record(found, scale * scale * difference, energy(row, bank->width),
                   (double)(piece * steps + step) / (double)(bank->pieces * steps));
        }
}

static bool probe(const rb_column_maker *maker, const rb_bank *bank, double position,
                  float *scratch, survey *found)
{
    float *fresh = scratch + 2 * bank->width;
    size_t start = 0;
    if (!maker->make(maker->context, position, fresh, &start))
        return false;
    rb_column_weights columns = rb_bank_weights(bank, rb_bank_coordinate(bank, position));
    record(found,
           difference_energy(bank, columns.column, columns.weight, columns.count, fresh, start,
                             scratch),
           energy(fresh, bank->width), position);
    return true;
}

/* Fresh designs show what differences cannot: the ends of pieces, and whatever lies unseen
 * between columns. */
static bool survey_probes(const rb_column_maker *maker, const rb_bank *bank, float *scratch,
                          survey *found)
{
    static const double golden = 0.6180339887498949;
    double half_step = 0.5 / (double)(bank->pieces * steps_of(bank));
    for (size_t piece = 0; piece < bank->pieces; piece++)
        if (!probe(maker, bank, (double)piece / (double)bank->pieces + half_step, scratch, found) ||
            !probe(maker, bank, (double)(piece + 1) / (double)bank->pieces - half_step, scratch,
                   found))
            return false;
    for (size_t i = 1; i <= PROBES; i++)
        if (!probe(maker, bank, fmod((double)i * golden, 1), scratch, found))
            return false;
    return true;
}

static bool take_survey(const rb_column_maker *maker, const rb_bank *bank, float *scratch,
                        survey *found)
{
    size_t each = bank->columns / bank->pieces;
    found->least_energy = 1e-60;
    for (size_t column = 0; column < bank->columns; column++)
        if (column % each != 0 && column % each != each - 1)
            found->least_energy =
                fmax(found->least_energy,
                     quiet_energy * energy(rb_bank_row(bank, column, 0), bank->width));
    survey_differences(bank, scratch, found);
    return survey_probes(maker, bank, scratch, found);
}

static size_t memory_limit(const rb_target *target)
{
    return rb_min(target->max_bytes, RB_MAX_DESIGNED_BYTES);
}

static size_t most_steps(const rb_column_maker *maker, const rb_target *target)
{
    size_t column_bytes = rb_round_up(maker->width * sizeof(float), RB_ALIGNMENT);
    size_t columns = rb_min(memory_limit(target) / column_bytes, RB_MAX_COLUMNS);
    size_t each = columns / maker->pieces;
    return each > EXTRA_COLUMNS ? each - EXTRA_COLUMNS : 0;
}

/* Whether to settle for a bank that misses the target; if so, says why. */
static bool gives_up(const rb_bank *bank, const survey *found, double expected, bool at_limit,
                     const rb_target *target)
{
    size_t steps = bank->pieces * steps_of(bank);
    bool stubborn = found->worst > 4 * expected && found->failures * CORNER_RARITY < steps;
    if (stubborn && steps >= CORNER_STEPS) {
        rb_warn(target->warnings,
                "the mask has a corner or a jump near position %.3f, which is rounded off over "
                "%.1g of the position; lists follow corners exactly, and so do smooth formulas",
                found->worst_position, 3 / (double)steps);
        return true;
    }
    if (at_limit)
        rb_warn(target->warnings,
                "%zu columns are all that fit (the limit is %zu MB), and near position %.3f they "
                "follow the design only to %.0f dB; narrow the range, use fewer taps, or raise "
                "the tolerance",
                bank->columns, memory_limit(target) >> 20, found->worst_position,
                10 * log10(found->worst));
    return at_limit;
}

static rb_bank *refine(const rb_column_maker *maker, const rb_target *target, size_t most,
                       float *scratch)
{
    size_t steps = rb_min(rb_max(FIRST_STEPS / maker->pieces, SPAN), most);
    double expected = INFINITY;
    for (;;) {
        rb_bank *bank = build(maker, steps, target->error);
        survey found = {.allowed = margin * pow(10, target->error_db / 10)};
        if (!bank || !take_survey(maker, bank, scratch, &found)) {
            rb_bank_free(bank);
            return NULL;
        }
        if (found.failures == 0 || gives_up(bank, &found, expected, steps == most, target))
            return bank;
        rb_bank_free(bank);

        /* The error's energy falls with the eighth power of the step. */
        double needed = 1.04 * pow(found.worst / found.allowed, 1.0 / 8);
        double growth = found.worst > 1e-3 ? MOST_GROWTH : fmax(needed, 1.2);
        steps = rb_min((size_t)ceil(growth * (double)steps), most);
        expected = found.worst / pow(growth, 8);
    }
}

rb_bank *rb_sample_columns(const rb_column_maker *maker, const rb_target *target)
{
    if (maker->pieces == 0)
        return build_still(maker, target->error);
    size_t most = most_steps(maker, target);
    if (most < SPAN) {
        rb_fail(target->error, ROWBAND_ERROR_LIMIT,
                "a moving mask of %zu taps in %zu pieces does not fit in %zu MB; use fewer taps or "
                "shorter lists",
                maker->width, maker->pieces, memory_limit(target) >> 20);
        return NULL;
    }
    float *scratch = malloc(3 * maker->width * sizeof *scratch);
    if (!scratch) {
        rb_fail_memory(target->error);
        return NULL;
    }
    rb_bank *bank = refine(maker, target, most, scratch);
    free(scratch);
    return bank;
}
