#include "engine/plan/cell_runs.h"

#include "base/numbers.h"
#include "engine/plan/curve_fit.h"

#include <string.h>

#define FEWEST_FRAMES 5 /* in a run that is worth a polynomial */
#define ROUNDING 1e-10  /* of an axis's values */
#define FLATTEST 1e-5   /* of the mask, for one unit of an axis */
#define FEW_COLUMNS 4
#define USUAL_POWERS 11
#define SHORT_STAY 20 /* frames in a cell, which are fewer than the questions that a run takes */
#define TRIES_A_TURN 1440
#define TRIES_A_BEND 16 /* of a path among places, whose scale is not known here */

/* One coefficient of every weight, two at a time. */
typedef double pair __attribute__((vector_size(2 * sizeof(double))));
typedef pair coefficients[RB_MAX_CELL_COLUMNS / 2];

/* Leja's order: each is as far from those before it as it can be. */
static const double nodes[RB_CELL_POWERS] = {0,      -1,    1,      0.577,  -0.659, 0.839, -0.87,
                                             -0.306, 0.322, 0.943,  -0.953, -0.48,  0.712, 0.156,
                                             -0.775, 0.979, -0.161, -0.983, 0.461,  0.892};

void rb_cell_walk_init(rb_cell_walk *walk, const rb_walk_setup *setup, size_t most_frames,
                       rb_pool *pool)
{
    walk->setup = *setup;
    walk->axis = rb_pool_take(pool, setup->axes, sizeof *walk->axis);
    for (size_t i = 0; walk->axis && i < setup->axes; i++)
        walk->axis[i].values = rb_pool_take(pool, most_frames, sizeof(double));
}

void rb_cell_walk_reset(rb_cell_walk *walk)
{
    walk->cell = (rb_cell){0};
    walk->last_stay = walk->too_long = walk->crossings = 0;
    for (size_t i = 0; i < walk->setup.axes; i++)
        walk->axis[i].lookahead = (rb_lookahead){0};
}

static size_t group_of(const rb_cell_walk *walk, size_t axis)
{
    return walk->setup.trajectories[axis].groups > 1 ? walk->setup.group : 0;
}

void rb_cell_walk_start(rb_cell_walk *walk, int64_t first, size_t frames)
{
    walk->rushes = walk->crossings > 1 && walk->crossings * SHORT_STAY > walk->frames;
    walk->crossings = 0;
    walk->start = first;
    walk->frames = walk->next_stretch = frames;
    walk->at = walk->asked = walk->stretch_end = walk->singles_end = 0;
    for (size_t i = 0; i < walk->setup.axes; i++) {
        rb_walk_axis *axis = &walk->axis[i];
        axis->sampled =
            walk->setup.ahead && rb_catch_up(&axis->lookahead, &walk->setup.trajectories[i],
                                             group_of(walk, i), first, frames, axis->values);
    }
}

static void sample(rb_cell_walk *walk, size_t index)
{
    rb_walk_axis *axis = &walk->axis[index];
    if (!axis->sampled)
        rb_trajectory_sample(&walk->setup.trajectories[index], group_of(walk, index), walk->start,
                             walk->frames, axis->values);
    axis->sampled = true;
}

/* The stretch's own time at a frame, which need not be whole. */
static double stretch_time(const rb_cell_walk *walk, double frame)
{
    double last = (double)(walk->stretch_end - walk->stretch_first - 1);
    return last > 0 ? 2 * (frame - (double)walk->stretch_first) / last - 1 : 0;
}

static void point_at(const rb_cell_walk *walk, double frame, double *point)
{
    double time = walk->smooth ? stretch_time(walk, frame) : 0;
    for (size_t i = 0; i < walk->setup.axes; i++) {
        const rb_walk_axis *axis = &walk->axis[i];
        point[i] = walk->smooth ? rb_polynomial_at(axis->curve.coefficient, axis->curve.terms, time)
                                : axis->values[(size_t)frame];
    }
}

static bool weigh(rb_cell_walk *walk, const double *point)
{
    walk->asked++;
    return walk->setup.space->weigh(walk->setup.space, walk->setup.source, point, &walk->cell);
}

/* A walk keeps to its tile as far as that reaches, since another would bring all new columns. */
static void find_at(rb_cell_walk *walk, double frame)
{
    double point[RB_MAX_AXES];
    point_at(walk, frame, point);
    if (walk->asked > 0 && rb_space_is_tiled(walk->setup.space) && weigh(walk, point))
        return;
    walk->asked++;
    walk->setup.space->find(walk->setup.space, walk->setup.source, point, &walk->cell);
}

static bool weigh_at(rb_cell_walk *walk, double frame)
{
    double point[RB_MAX_AXES];
    point_at(walk, frame, point);
    return weigh(walk, point);
}

static double norm_of(const rb_cell_walk *walk, size_t j)
{
    return walk->setup.norms ? walk->setup.norms[walk->cell.column[j]] : 1;
}

static double size_of(const rb_cell_walk *walk)
{
    double energy = 0;
    for (size_t j = 0; j < walk->cell.count; j++) {
        double size = walk->cell.weight[j] * norm_of(walk, j);
        energy += size * size;
    }
    return sqrt(energy);
}

/* True if an axis may be off by its curve's error, either way. */
static bool error_is_harmless(rb_cell_walk *walk, size_t index)
{
    const rb_curve *curve = &walk->axis[index].curve;
    if (curve->error <= ROUNDING * (fabs(curve->low) + fabs(curve->high)))
        return true;
    double middle = (double)(walk->stretch_first + walk->stretch_end - 1) / 2;
    double point[RB_MAX_AXES], weights[RB_MAX_CELL_COLUMNS], harm = 0;
    find_at(walk, middle);
    double allowed = walk->setup.accuracy * size_of(walk);
    memcpy(weights, walk->cell.weight, walk->cell.count * sizeof *weights);
    point_at(walk, middle, point);
    double value = point[index];
    for (int sign = -1; sign <= 1; sign += 2) {
        point[index] = value + sign * curve->error;
        if (!weigh(walk, point))
            return false;
        for (size_t j = 0; j < walk->cell.count; j++)
            harm += fabs(walk->cell.weight[j] - weights[j]) * norm_of(walk, j) / 2;
    }
    /* Weights that hardly change here say nothing of the rest of the stretch. */
    bool changes = harm > FLATTEST * curve->error * size_of(walk);
    return harm <= allowed && (changes || curve->error < 1e3 * ROUNDING * fabs(value));
}

static bool describe_stretch(rb_cell_walk *walk, size_t frames)
{
    walk->stretch_end = walk->at + frames;
    for (size_t i = 0; i < walk->setup.axes; i++) {
        rb_walk_axis *axis = &walk->axis[i];
        if (!axis->sampled &&
            rb_trajectory_curve(&walk->setup.trajectories[i], group_of(walk, i),
                                walk->start + (int64_t)walk->at, frames, &axis->curve))
            continue;
        if (frames < RB_FEWEST_TO_FIT)
            return false;
        sample(walk, i);
        rb_curve_fit(axis->values + walk->at, frames, walk->setup.kernels, &axis->curve);
    }
    for (size_t i = 0; i < walk->setup.axes; i++)
        if (!error_is_harmless(walk, i))
            return false;
    return true;
}

/* How many of these frames come before a glide starts or ends; all of them if none does. */
static size_t frames_to_glide(const rb_cell_walk *walk, size_t frames)
{
    for (size_t i = 0; i < walk->setup.axes; i++) {
        const rb_trajectory *axis = &walk->setup.trajectories[i];
        int64_t first = walk->start + (int64_t)walk->at - axis->lag;
        int64_t end = axis->moved > first ? axis->moved : axis->settled;
        frames = end > first ? rb_min(frames, (size_t)(end - first)) : frames;
    }
    return frames;
}

/* Cuts a stretch at a glide, or else in half, until it is smooth. After a kink, they double again.
 */
static void find_stretch(rb_cell_walk *walk)
{
    size_t frames = rb_min(walk->next_stretch, walk->frames - walk->at);
    walk->next_stretch = 2 * frames;
    walk->stretch_first = walk->at;
    walk->stretch_end = walk->at + frames;
    walk->smooth = !walk->rushes;
    while (walk->smooth && !describe_stretch(walk, frames)) {
        size_t before = frames_to_glide(walk, frames);
        walk->smooth = frames > RB_FEWEST_TO_FIT;
        if (before == frames)
            before = walk->next_stretch = rb_max(frames / 2, RB_FEWEST_TO_FIT);
        frames = before;
    }
    for (size_t i = 0; !walk->smooth && i < walk->setup.axes; i++)
        sample(walk, i);
}

static bool stands_still(const rb_cell_walk *walk)
{
    for (size_t i = 0; i < walk->setup.axes; i++)
        if (walk->axis[i].curve.terms > 1)
            return false;
    return true;
}

static double frame_at(const rb_cell_walk *walk, double time)
{
    return (double)walk->at + (time + 1) / 2 * (double)(walk->run.frames - 1);
}

static double slope_at(const double *coefficient, size_t terms, double time)
{
    double sum = 0;
    while (terms-- > 1)
        sum = sum * time + (double)terms * coefficient[terms];
    return sum;
}

/* A run could leave its cell between two nodes and come back. It would then be furthest out where
 * an axis or a weight turns round, so that moment is tried too. The polynomial's time goes from
 * `from` to `to` over the run. */
static bool holds_at_turn(rb_cell_walk *walk, const double *coefficient, size_t terms, double from,
                          double to)
{
    double before = slope_at(coefficient, terms, from);
    if (!(before * slope_at(coefficient, terms, to) < 0))
        return true;
    double time = 0, step = 0.5;
    for (int round = 0; round < 7; round++, step /= 2) {
        double slope = slope_at(coefficient, terms, from + (time + 1) / 2 * (to - from));
        time += before * slope > 0 ? step : -step;
    }
    return weigh_at(walk, frame_at(walk, time));
}

static bool holds_at_turns(rb_cell_walk *walk)
{
    const rb_cell_run *run = &walk->run;
    double from = stretch_time(walk, frame_at(walk, -1)),
           to = stretch_time(walk, frame_at(walk, 1));
    bool holds = true;
    for (size_t i = 0; holds && i < walk->setup.axes; i++)
        holds = holds_at_turn(walk, walk->axis[i].curve.coefficient, walk->axis[i].curve.terms,
                              from, to);
    for (size_t j = 0; holds && j < walk->cell.count && walk->cell.count <= FEW_COLUMNS; j++)
        holds = holds_at_turn(walk, run->weights + j * run->powers, run->powers, -1, 1);
    return holds;
}

static bool has_idle_weight(const rb_cell_walk *walk)
{
    const rb_cell_run *run = &walk->run;
    for (size_t j = 0; j < walk->cell.count; j++) {
        size_t power = 1;
        while (power < run->powers && run->weights[j * run->powers + power] == 0)
            power++;
        if (power == run->powers)
            return true;
    }
    return false;
}

/* Outside the measured points, or where the nearest holds, a weight stays the same and so gives no
 * sign of a path that bends out of the cell and back. Such a run is tried all along. */
static bool holds_throughout(rb_cell_walk *walk)
{
    double turn = 0, travel = 0, frames = (double)walk->run.frames;
    size_t moving = 0;
    for (size_t i = 0; i < walk->setup.axes; i++) {
        turn = fmax(turn, walk->setup.trajectories[i].turn);
        travel += walk->axis[i].curve.high - walk->axis[i].curve.low;
        moving += walk->axis[i].curve.terms > 1;
    }
    travel *= frames / (double)(walk->stretch_end - walk->stretch_first);
    double tries = turn > 0 ? TRIES_A_TURN * travel / turn : moving > 1 ? TRIES_A_BEND : 0;
    if (tries <= 2 || !has_idle_weight(walk))
        return true;
    size_t step = (size_t)fmax(frames / tries, 1);
    for (size_t frame = step; frame < walk->run.frames; frame += step)
        if (!weigh_at(walk, (double)(walk->at + frame)))
            return false;
    return true;
}

/* Adds node k to each weight's polynomial, in Newton's form. Returns how far off it was before. */
static double add_node(const rb_cell_walk *walk, coefficients *newton, size_t k)
{
    size_t count = walk->cell.count, pairs = (count + 1) / 2;
    pair *restrict rest = newton[k];
    rest[pairs - 1] = (pair){0};
    memcpy(rest, walk->cell.weight, count * sizeof(double));
    double product = 1, miss = 0;
    for (size_t i = 0; i < k; i++) {
        for (size_t j = 0; j < pairs; j++)
            rest[j] -= newton[i][j] * product;
        product *= nodes[k] - nodes[i];
    }
    for (size_t j = 0; j < count; j++)
        miss += fabs(rest[j / 2][j % 2]) * norm_of(walk, j);
    for (size_t j = 0; j < pairs; j++)
        rest[j] *= 1 / product;
    return miss;
}

static void write_powers(rb_cell_run *run, coefficients *newton, size_t count)
{
    for (size_t order = run->powers - 1; order-- > 0;)
        for (size_t i = order; i + 1 < run->powers; i++)
            for (size_t j = 0; j < (count + 1) / 2; j++)
                newton[i][j] -= nodes[order] * newton[i + 1][j];
    for (size_t j = 0; j < count; j++)
        for (size_t i = 0; i < run->powers; i++)
            run->weights[j * run->powers + i] = newton[i][j / 2][j % 2];
}

/* Fits run.frames frames in the present cell, whose weights are those at their middle. */
static bool fit_weights(rb_cell_walk *walk)
{
    rb_cell_run *run = &walk->run;
    coefficients newton[RB_CELL_POWERS];
    /* The more columns a cell needs, the more their weights bend. */
    size_t most = rb_min(rb_max(USUAL_POWERS, walk->cell.count + 4), RB_CELL_POWERS);
    size_t used = 0, foretold = 0;
    for (run->size = INFINITY; foretold < 2 || used < 4; used++) {
        if (used == most || (used > 0 && !weigh_at(walk, frame_at(walk, nodes[used]))))
            return false;
        run->size = fmin(run->size, size_of(walk));
        bool near = add_node(walk, newton, used) <= walk->setup.accuracy * run->size;
        foretold = near ? foretold + 1 : 0;
    }
    run->powers = used - 1;
    write_powers(run, newton, walk->cell.count);
    return holds_at_turns(walk) && holds_throughout(walk);
}

/* How many of these frames stay in the cell of the first. */
static size_t frames_in_cell(rb_cell_walk *walk, size_t frames)
{
    find_at(walk, (double)walk->at);
    if (weigh_at(walk, (double)(walk->at + frames - 1)))
        return frames;
    size_t inside = 0, outside = frames - 1;
    /* A steady motion stays about as long in one cell as in the last. */
    size_t guesses[] = {walk->last_stay + 1, walk->last_stay - 2};
    for (size_t round = 0; outside - inside > 1; round++) {
        size_t middle = (inside + outside) / 2;
        if (round < RB_COUNT(guesses) && guesses[round] > inside && guesses[round] < outside)
            middle = guesses[round];
        if (weigh_at(walk, (double)(walk->at + middle)))
            inside = middle;
        else
            outside = middle;
    }
    return walk->last_stay = outside;
}

static bool find_moving_run(rb_cell_walk *walk)
{
    rb_cell_run *run = &walk->run;
    if (run->frames >= FEWEST_FRAMES) {
        find_at(walk, frame_at(walk, 0));
        if (fit_weights(walk))
            return true;
        run->frames = frames_in_cell(walk, run->frames);
    }
    /* Weights that bent too much for one polynomial in the last cell will do so in this one. */
    if (walk->too_long > FEWEST_FRAMES)
        run->frames = rb_divide_up(run->frames, 1 + run->frames / walk->too_long);
    walk->too_long = rb_min(walk->too_long + rb_divide_up(walk->too_long, 32), RB_MAX_BLOCK);
    for (; run->frames >= FEWEST_FRAMES; run->frames /= 2) {
        if (weigh_at(walk, frame_at(walk, 0)) && fit_weights(walk))
            return true;
        walk->too_long = run->frames;
    }
    walk->singles_end = walk->at + run->frames;
    return false;
}

const rb_cell_run *rb_cell_walk_next(rb_cell_walk *walk)
{
    rb_cell_run *run = &walk->run;
    if (walk->at == walk->frames)
        return NULL;
    if (walk->at == walk->stretch_end)
        find_stretch(walk);
    size_t before = walk->cell.index;
    run->first = walk->at;
    run->frames = walk->stretch_end - walk->at;
    bool still = walk->smooth && stands_still(walk);
    if (still || !walk->smooth || walk->at < walk->singles_end || !find_moving_run(walk)) {
        find_at(walk, (double)walk->at);
        run->frames = still ? run->frames : 1;
        run->powers = 1;
        memcpy(run->weights, walk->cell.weight, walk->cell.count * sizeof(double));
    }
    walk->crossings += walk->cell.index != before;
    walk->at += run->frames;
    return run;
}
