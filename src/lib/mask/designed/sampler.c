/* The columns are evenly spaced, so the hardest position decides how many there are. A few columns
 * at each of several positions give a first count. The whole bank is then made and surveyed, and
 * made again with more until its error is within the target, on white noise and on pink. */
#include "mask/designed/sampler.h"

#include "base/limits.h"
#include "mask/designed/loudness.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIRST_STEPS = 13,              /* a prime, to fall in step with no repeating design */
    PILOTS = 7,                    /* positions that give the first count */
    PROBES = 24,                   /* fresh designs that a bank is checked against */
    MOST_GROWTH = 6,               /* a round; the error of a far too coarse bank says little */
    CORNER_STEPS = 2048,           /* from here on, a few stubborn columns are taken for a corner */
    CORNER_RARITY = 50,            /* "a few" is one in this many */
    CLOSE_UP = RB_MAX_FEW_COLUMNS, /* round the worst position, to tell if it is a corner */
    STRETCHES = 16,                /* of position, each with its own worst failure */
    MENDABLE_RARITY = 8,           /* one stretch in this many is not worth all the columns */
    CLOSEST_LOOKS = 6,
    SIZE_SAMPLES = 256
};

/* Aiming 2 dB low covers the stretch between the places where the error is measured. */
static const double margin = 0.63;
static const double golden = 0.6180339887498949;

typedef struct sampler {
    const rb_column_maker *maker;
    const rb_target *target;
    double allowed; /* errors are ratios of energy */
    rb_loudness floor;
    int octaves;
    size_t column_bytes; /* on average */
    size_t most_steps;
    bool has_lost_pilot; /* one that no count would suit, so a survey must decide */
    float *fresh, *sum;  /* a width, and twice that */
} sampler;

typedef struct survey {
    double worst, worst_position;
    size_t failures;
    struct {
        double error, position;
    } stretches[STRETCHES];
    bool is_corner, is_futile;
} survey;

static rb_loudness energy_of(const sampler *self, const float *taps, size_t count)
{
    memcpy(self->sum, taps, count * sizeof *taps);
    return rb_loudness_of(self->sum, count, self->octaves);
}

/* How far a weighted sum of columns is from a mask. Windows too far apart to overlap are cut short,
 * which still leaves the error large. */
static double error_of(sampler *self, const rb_bank *bank, const rb_column_weights *columns,
                       const float *mask, rb_tap_extent extent)
{
    rb_loudness own = energy_of(self, mask, extent.count);
    rb_loudness_raise_floor(&self->floor, own);
    rb_tap_extent all =
        rb_extent_union(extent, rb_extent_of_columns(bank, columns->column, columns->count));
    size_t width = self->maker->width;
    if (all.count > 2 * width)
        all = (rb_tap_extent){extent.start - rb_min(extent.start, width / 2), 2 * width};
    memset(self->sum, 0, all.count * sizeof *self->sum);
    memcpy(self->sum + (extent.start - all.start), mask, extent.count * sizeof *mask);
    for (size_t i = 0; i < columns->count; i++)
        rb_bank_add(bank, columns->column[i], 0, all.start, all.count, (float)-columns->weight[i],
                    self->sum);
    return rb_loudness_ratio(rb_loudness_of(self->sum, all.count, self->octaves), own, self->floor);
}

/* Half-way between columns, a cubic is off by 3/128 of their fourth difference. That covers the
 * whole bank without designing anything. */
static double error_near(sampler *self, const rb_bank *bank, size_t column)
{
    static const double scale = 6 * 3.0 / 128;
    rb_column_weights around = {4,
                                {column - 2, column - 1, column + 1, column + 2},
                                {-1.0 / 6, 4.0 / 6, 4.0 / 6, -1.0 / 6}};
    return scale * scale *
           error_of(self, bank, &around, rb_bank_row(bank, column, 0),
                    rb_extent_of_column(bank, column));
}

static void record(const sampler *self, survey *found, double error, double position)
{
    found->failures += error > self->allowed;
    if (error > found->worst) {
        found->worst = error;
        found->worst_position = position;
    }
    size_t stretch = rb_min((size_t)(position * STRETCHES), STRETCHES - 1);
    if (error > found->stretches[stretch].error) {
        found->stretches[stretch].error = error;
        found->stretches[stretch].position = position;
    }
}

static bool make_fresh(const sampler *self, double position, rb_tap_extent *extent)
{
    const rb_column_maker *maker = self->maker;
    return maker->find_extent(maker->context, position, extent) &&
           maker->make(maker->context, position, self->fresh);
}

static bool probe(sampler *self, const rb_bank *bank, double position, survey *found)
{
    rb_tap_extent extent;
    if (!make_fresh(self, position, &extent))
        return false;
    rb_column_weights columns = rb_bank_weights(bank, rb_bank_coordinate(bank, position));
    record(self, found, error_of(self, bank, &columns, self->fresh, extent), position);
    return true;
}

/* Fresh designs show what differences cannot: the ends of pieces, and whatever lies unseen
 * between columns. */
static bool take_survey(sampler *self, const rb_bank *bank, survey *found)
{
    size_t steps = rb_sampled_steps(bank);
    for (size_t piece = 0; piece < bank->pieces; piece++) {
        rb_column_run columns = rb_run_of_piece(piece, bank->pieces, steps);
        for (size_t i = 2; i + 2 <= steps; i++)
            record(self, found, error_near(self, bank, columns.first + i),
                   rb_run_position(columns, i));
        double half_step = 0.5 / (double)columns.steps;
        if (!probe(self, bank, rb_run_position(columns, 0) + half_step, found) ||
            !probe(self, bank, rb_run_position(columns, steps) - half_step, found))
            return false;
    }
    for (size_t i = 1; i <= PROBES; i++)
        if (!probe(self, bank, fmod((double)i * golden, 1), found))
            return false;
    const rb_landmarks *landmarks = self->maker->landmarks;
    for (size_t i = 0; landmarks && i < landmarks->count; i++)
        if (rb_landmark_is_first(landmarks, i) &&
            !probe(self, bank, landmarks->at[i].position, found))
            return false;
    return true;
}

/* The error's energy falls with the eighth power of the step. Returns the error to expect. */
static double add_steps(const sampler *self, size_t *steps, double error, double least_growth)
{
    double growth = rb_clamp(1.05 * pow(error / self->allowed, 1.0 / 8), least_growth, MOST_GROWTH);
    *steps = rb_min((size_t)ceil(growth * (double)*steps), self->most_steps);
    return error / pow(growth, 8);
}

static bool is_stubborn(const sampler *self, size_t steps, double error, double expected)
{
    return error > 4 * expected && self->maker->pieces * steps >= CORNER_STEPS;
}

/* The worst error that `steps` would give among `count` columns round a position. */
static bool look_at(sampler *self, double position, size_t steps, size_t count, double *error)
{
    size_t pieces = self->maker->pieces;
    size_t piece = rb_min((size_t)(position * (double)pieces), pieces - 1);
    double middle = (position * (double)pieces - (double)piece) * (double)steps;
    double first = rb_clamp(middle + 1 - (double)count / 2, 0, (double)(steps + 1 - count));
    rb_column_run columns = {0, count, piece * steps + (size_t)first, pieces * steps};
    rb_bank *few = rb_make_few_columns(self->maker, columns, self->target->error);
    if (!few)
        return false;
    *error = 0;
    for (size_t column = RB_DIFFERENCE_COLUMNS / 2; column + RB_DIFFERENCE_COLUMNS / 2 < count;
         column++)
        *error = fmax(*error, error_near(self, few, column));
    rb_bank_free(few);
    return true;
}

/* Whether even the most steps that fit would leave the error that `steps` give at a position, as in
 * a formula that is like noise. Several counts are tried, since one may fall in step with a ripple.
 * A delay's columns are cheap, and still mend the bass when the treble is lost. */
static bool look_closest(sampler *self, double position, size_t steps, double error,
                         bool *is_futile)
{
    *is_futile = false;
    if (self->maker->is_flat || self->maker->pieces * steps < CORNER_STEPS ||
        self->most_steps < 3 * steps)
        return true;
    /* Differences of noise may be within a loose target, but they do not fall. A corner's fall by
     * 3^2 or more. */
    double here = 0;
    if (!look_at(self, position, steps, RB_DIFFERENCE_COLUMNS, &here))
        return false;
    double mended = fmax(error / 1000, fmin(self->allowed, here / 8));
    for (size_t i = 0; !*is_futile && i < CLOSEST_LOOKS; i++) {
        double left = 0;
        if (!look_at(self, position, self->most_steps - self->most_steps / 61 * i,
                     RB_DIFFERENCE_COLUMNS, &left))
            return false;
        *is_futile = left > mended;
    }
    return true;
}

/* Adds steps until they are enough at one position. */
static bool run_pilot(sampler *self, double position, size_t *steps)
{
    for (double expected = INFINITY, error = 0;
         *steps < self->most_steps && !self->has_lost_pilot;) {
        if (!look_at(self, position, *steps, RB_DIFFERENCE_COLUMNS, &error))
            return false;
        if (error <= 0.8 * self->allowed)
            break;
        if (!look_closest(self, position, *steps, error, &self->has_lost_pilot))
            return false;
        if (self->has_lost_pilot || is_stubborn(self, *steps, error, expected))
            break;
        expected = add_steps(self, steps, error, 1.03);
    }
    return true;
}

static bool estimate_steps(sampler *self, size_t *steps)
{
    double positions[PILOTS] = {0, 1};
    for (size_t i = 0; i < PILOTS; i++) {
        if (i >= 2)
            positions[i] = fmod((double)(i - 1) * golden, 1);
        rb_tap_extent extent;
        if (!make_fresh(self, positions[i], &extent))
            return false;
        rb_loudness_raise_floor(&self->floor, energy_of(self, self->fresh, extent.count));
    }
    *steps = rb_max(FIRST_STEPS / self->maker->pieces, RB_DIFFERENCE_COLUMNS);
    if (self->maker->pieces * self->maker->least_steps >= CORNER_STEPS)
        *steps = rb_max(*steps, self->maker->least_steps);
    *steps = rb_min(*steps, self->most_steps);
    for (size_t i = PILOTS; i-- > 0;)
        if (!run_pilot(self, positions[i], steps))
            return false;
    /* A list is at its extremes where it turns. */
    size_t pieces = self->maker->pieces;
    for (size_t piece = 1; piece < pieces; piece += 1 + pieces / PILOTS)
        if (!run_pilot(self, ((double)piece - 1e-9) / (double)pieces, steps) ||
            !run_pilot(self, ((double)piece + 1e-9) / (double)pieces, steps))
            return false;
    return true;
}

static size_t memory_limit(const rb_target *target)
{
    return rb_min(target->max_bytes, RB_MAX_DESIGNED_BYTES);
}

static bool find_most_steps(sampler *self)
{
    const rb_column_maker *maker = self->maker;
    size_t bytes = 0, samples = maker->is_ragged ? SIZE_SAMPLES : 1;
    for (size_t i = 0; i < samples; i++) {
        rb_tap_extent extent;
        if (!maker->find_extent(maker->context, fmod((double)i * golden, 1), &extent))
            return false;
        bytes += rb_row_bytes(extent.count);
    }
    self->column_bytes = bytes / samples;
    size_t columns = rb_min(memory_limit(self->target) / self->column_bytes, RB_MAX_COLUMNS);
    size_t each = columns / maker->pieces;
    self->most_steps = each - rb_min(each, RB_EXTRA_COLUMNS);
    return self->most_steps >= RB_DIFFERENCE_COLUMNS ||
           rb_fail(self->target->error, ROWBAND_ERROR_LIMIT,
                   "a moving mask of %zu taps in %zu pieces does not fit in %zu MB; use fewer taps "
                   "or shorter lists",
                   maker->width, maker->pieces, memory_limit(self->target) >> 20);
}

/* Whether the few failures are at a corner, where more columns would hardly help. */
static bool find_corner(sampler *self, size_t steps, survey *found, double expected)
{
    size_t all = self->maker->pieces * steps;
    if (found->failures == 0 || found->failures * CORNER_RARITY >= all || all < CORNER_STEPS)
        return true;
    /* A probe right beside a jump is off by far more than differences show, so look both times. */
    double here = 0, closer = 0;
    if (!look_at(self, found->worst_position, steps, rb_min(CLOSE_UP, steps + 1), &here) ||
        !look_at(self, found->worst_position, 3 * steps, CLOSE_UP, &closer))
        return false;
    /* A smooth mask's error would fall by 3^8. One that vanishes was of a pulse between columns. */
    bool is_unseen =
        closer < 1e-6 * found->worst && is_stubborn(self, steps, found->worst, expected);
    found->is_corner = is_unseen || closer > fmax(here / 100, self->allowed);
    return true;
}

/* Whether more columns would mend none of the stretches that fail, or hardly any. */
static bool find_futility(sampler *self, size_t steps, survey *found)
{
    size_t futile = 0, mendable = 0;
    for (size_t i = 0; i < STRETCHES && mendable <= STRETCHES / MENDABLE_RARITY; i++) {
        double error = found->stretches[i].error;
        bool is_futile = false;
        if (error <= self->allowed)
            continue;
        if (!look_closest(self, found->stretches[i].position, steps, error, &is_futile))
            return false;
        ++*(is_futile ? &futile : &mendable);
    }
    found->is_futile = futile > 0 && mendable * MENDABLE_RARITY <= futile + mendable;
    return true;
}

/* Whether to settle for a bank that misses the target; if so, says why. */
static bool gives_up(const sampler *self, const rb_bank *bank, const survey *found)
{
    size_t steps = rb_sampled_steps(bank), all = bank->pieces * steps;
    if (found->is_corner) {
        rb_warn(self->target->warnings,
                "the mask has a corner or a jump near position %.3f, which is rounded off over "
                "%.1g of the position; a formula can make one, and so can a notch that passes half "
                "the sample rate",
                found->worst_position, 3 / (double)all);
        return true;
    }
    if (found->is_futile) {
        rb_warn(self->target->warnings,
                "near position %.3f the mask changes too fast for all the columns that would fit, "
                "which leaves an error of %.0f dB; make it gentler",
                found->worst_position, 10 * log10(found->worst));
        return true;
    }
    if (steps == self->most_steps)
        rb_warn(self->target->warnings,
                "%zu columns are all that fit (the limit is %zu MB), and near position %.3f they "
                "follow the design only to %.0f dB; narrow the range, use fewer taps, or raise "
                "the tolerance",
                bank->columns, memory_limit(self->target) >> 20, found->worst_position,
                10 * log10(found->worst));
    return steps == self->most_steps;
}

/* A mask with many small corners gains less from columns than a smooth one. Growing at the pace
 * that the last two banks showed saves making a great many. */
static double growth_at_pace(const sampler *self, double last_growth, double last_error,
                             double error)
{
    double power = rb_clamp(log(last_error / error) / log(last_growth), 2, 8);
    return rb_clamp(1.15 * pow(error / self->allowed, 1 / power), 1.3, MOST_GROWTH);
}

static rb_bank *build_still(const sampler *self, size_t columns)
{
    if (self->target->forecast)
        *self->target->forecast =
            (rb_bank_size){self->maker->taps, columns, columns * self->column_bytes, false};
    return rb_make_few_columns(self->maker, (rb_column_run){.count = 1, .steps = 1},
                               self->target->error);
}

static rb_bank *refine(sampler *self)
{
    size_t steps = 0;
    if (!find_most_steps(self) || !estimate_steps(self, &steps))
        return NULL;
    if (self->target->forecast)
        return build_still(self, self->maker->pieces * (steps + RB_EXTRA_COLUMNS));
    size_t last_steps = 0;
    for (double expected = INFINITY, last_error = 0;;) {
        rb_bank *bank = rb_make_even_columns(self->maker, steps, self->target->error);
        survey found = {0};
        if (!bank || !take_survey(self, bank, &found) ||
            !find_corner(self, steps, &found, expected) || !find_futility(self, steps, &found)) {
            rb_bank_free(bank);
            return NULL;
        }
        if (found.failures == 0 || gives_up(self, bank, &found))
            return bank;
        rb_bank_free(bank);
        double least_growth = 1.15;
        if (found.worst > 2 * expected && self->maker->pieces * steps >= CORNER_STEPS)
            least_growth =
                growth_at_pace(self, (double)steps / (double)last_steps, last_error, found.worst);
        last_steps = steps;
        last_error = found.worst;
        expected = add_steps(self, &steps, found.worst, least_growth);
    }
}

rb_bank *rb_sample_columns(const rb_column_maker *maker, const rb_target *target)
{
    sampler self = {.maker = maker,
                    .target = target,
                    .allowed = margin * pow(10, target->error_db / 10),
                    .floor = RB_SILENCE,
                    .octaves = maker->is_flat ? 0 : rb_pink_octaves(target->rate),
                    .column_bytes = rb_row_bytes(maker->width)};
    if (maker->pieces == 0)
        return build_still(&self, 1);
    self.fresh = malloc(3 * maker->width * sizeof *self.fresh);
    if (!self.fresh) {
        rb_fail_memory(target->error);
        return NULL;
    }
    self.sum = self.fresh + maker->width;
    rb_bank *bank = refine(&self);
    free(self.fresh);
    return bank;
}
