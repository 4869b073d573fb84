/* No number of samples is sure to land on a narrow bell, but interval arithmetic bounds a formula
 * over a whole box. A box whose bounds go beyond the values at its corners may hide something, so
 * the most suspect one is halved, again and again. Of the points that this visits, one
 * landmark is the one that samples round it, at the usual spacing, would least have foretold. Every
 * other narrow feature gets one too, and the search goes on for as long as it finds them. */
#include "mask/designed/landmarks.h"

#include "base/numbers.h"
#include "mask/designed/misfit.h"

#include <stdlib.h>

enum {
    HZ,
    POSITION,
    CELLS = 32,   /* that are searched apart */
    SPLITS = 100, /* of a cell, in a round */
    ROUNDS = 8,
    MOST_FEATURES = 48, /* in a cell */
    USUAL_STEPS = 32
};

/* In levels, which are logarithms or shares of the largest value. */
static const double noticed_in_response = 4e-3, noticed_in_parameter = 1e-4;
static const double narrowest = 1e-9;
/* Closer samples foretell a smooth wave far better, and leave this share of a narrow surprise. */
static const double closer = 0.25, narrow_share = 0.1;

typedef struct search {
    const rb_formula *formula;
    bool is_response, geometric;
    bool varies[2];
    double largest, noticed;
} search;

typedef struct box {
    rb_interval side[2];
    double doubt;
} box;

static double level_of(const search *self, double value)
{
    if (!self->is_response)
        return self->geometric ? log(fmax(value, 1e-300)) : asinh(value / self->largest);
    double nepers = (value - self->largest) * (log(10) / 20);
    return nepers > 0 ? 1 + nepers : exp(nepers);
}

/* A parameter's formula has only the position. */
static double value_at(const search *self, const double at[2])
{
    return rb_formula_evaluate(self->formula, at + !self->is_response);
}

static rb_interval levels_in(const search *self, const box *within)
{
    rb_interval bounds = rb_formula_bounds(self->formula, within->side + !self->is_response);
    return (rb_interval){fmax(level_of(self, bounds.low), -1e6),
                         fmin(level_of(self, bounds.high), 1e6)};
}

static double middle_of(const box *within, size_t axis)
{
    rb_interval side = within->side[axis];
    return axis == HZ ? sqrt(side.low * side.high) : (side.low + side.high) / 2;
}

static double width_of(const box *within, size_t axis)
{
    rb_interval side = within->side[axis];
    return (side.high - side.low) / (axis == HZ ? 4 * side.high : 1);
}

static void find_doubt(const search *self, box *within)
{
    double least = INFINITY, most = -INFINITY;
    for (int corner = 0; corner < 4; corner++) {
        if ((corner % 2 && !self->varies[HZ]) || (corner / 2 && !self->varies[POSITION]))
            continue;
        double at[] = {corner % 2 ? within->side[HZ].high : within->side[HZ].low,
                       corner / 2 ? within->side[POSITION].high : within->side[POSITION].low};
        double level = level_of(self, value_at(self, at));
        least = fmin(least, level);
        most = fmax(most, level);
    }
    rb_interval bounds = levels_in(self, within);
    within->doubt = fmax(least - bounds.low, bounds.high - most);
}

/* How far the level at a point is from a cubic through samples on either side, along an axis. */
static double surprise_along(const search *self, const double at[2], double level, size_t axis,
                             double spacing)
{
    double step = spacing * (axis == HZ ? RB_USUAL_SPACING_HZ : 1.0 / USUAL_STEPS);
    double steps = at[axis] / step;
    double first = axis == HZ ? fmax(steps - 1.5, 1) : rb_clamp(steps - 1.5, 0, 1 / step - 3);
    double s = steps - first - 1, sample[] = {at[HZ], at[POSITION]};
    double weights[] = {-s * (s - 1) * (s - 2) / 6, (s + 1) * (s - 1) * (s - 2) / 2,
                        -(s + 1) * s * (s - 2) / 2, (s + 1) * s * (s - 1) / 6};
    for (size_t i = 0; i < RB_COUNT(weights); i++) {
        sample[axis] = (first + (double)i) * step;
        level -= weights[i] * level_of(self, value_at(self, sample));
    }
    return fabs(level);
}

typedef struct finding {
    double surprise;
    rb_landmark landmark;
} finding;

/* A cell's. */
typedef struct findings {
    finding best, feature[MOST_FEATURES];
    size_t features;
    size_t added; /* features, with those that had no room or proved to be part of another */
    bool is_full;
} findings;

static double level_between(const search *self, rb_landmark from, rb_landmark to, double share)
{
    double at[] = {from.hz + share * (to.hz - from.hz),
                   from.position + share * (to.position - from.position)};
    return level_of(self, value_at(self, at));
}

/* Two points are on one feature if the level never turns back on the way from one to the other. It
 * is looked at most closely near the ends, where either may be a narrow peak of its own. */
static bool share_a_feature(const search *self, rb_landmark from, rb_landmark to)
{
    enum {
        STEPS = 14 /* on each half */
    };
    double start = level_between(self, from, to, 0), furthest = 0;
    double direction = level_between(self, from, to, 1) < start ? -1 : 1;
    for (int step = -STEPS; step <= STEPS; step++) {
        double from_end = ldexp(0.5, -2 * abs(step));
        double level = level_between(self, from, to, step < 0 ? from_end : 1 - from_end);
        double gone = direction * (level - start);
        if (gone < furthest - self->noticed)
            return false;
        furthest = fmax(furthest, gone);
    }
    return true;
}

/* Each feature is known by its most surprising point. */
static void add_feature(const search *self, finding point, findings *found)
{
    size_t before = found->features;
    for (size_t i = 0; i < before; i++)
        if (found->feature[i].surprise >= point.surprise &&
            share_a_feature(self, point.landmark, found->feature[i].landmark))
            return;
    found->features = 0;
    for (size_t i = 0; i < before; i++)
        if (found->feature[i].surprise >= point.surprise ||
            !share_a_feature(self, found->feature[i].landmark, point.landmark))
            found->feature[found->features++] = found->feature[i];
    found->added += found->features == before;
    if (found->features < MOST_FEATURES)
        found->feature[found->features++] = point;
    else
        found->is_full = true;
}

static void visit(const search *self, double hz, double position, findings *found)
{
    double at[] = {hz, position}, level = level_of(self, value_at(self, at)), narrow = 0;
    for (size_t axis = 0; axis < 2; axis++) {
        double surprise = self->varies[axis] ? surprise_along(self, at, level, axis, 1) : 0;
        if (surprise > found->best.surprise)
            found->best = (finding){surprise, {position, hz}};
        if (surprise > fmax(narrow, self->noticed) &&
            surprise_along(self, at, level, axis, closer) > narrow_share * surprise)
            narrow = surprise;
    }
    if (narrow > 0)
        add_feature(self, (finding){narrow, {position, hz}}, found);
}

/* A peak that lies on a corner raises no doubt. */
static void visit_corners(const search *self, const box *within, findings *found)
{
    const rb_interval *hz = &within->side[HZ], *position = &within->side[POSITION];
    for (int corner = 0; corner < 4; corner++)
        if ((corner % 2 == 0 || (self->varies[HZ] && hz->high > hz->low)) &&
            (corner / 2 == 0 || position->high > position->low))
            visit(self, corner % 2 ? hz->high : hz->low,
                  corner / 2 ? position->high : position->low, found);
}

/* The axis that the bounds owe most of their width to, or else the longer. */
static size_t axis_to_split(const search *self, const box *within)
{
    if (!self->varies[HZ] || !self->varies[POSITION])
        return self->varies[HZ] ? HZ : POSITION;
    double left[2];
    for (size_t axis = 0; axis < 2; axis++) {
        box line = *within;
        line.side[axis].low = line.side[axis].high = middle_of(within, axis);
        rb_interval bounds = levels_in(self, &line);
        left[axis] = bounds.high - bounds.low;
    }
    if (fabs(left[HZ] - left[POSITION]) > self->noticed)
        return left[POSITION] <= left[HZ];
    return width_of(within, POSITION) >= width_of(within, HZ);
}

/* Halves the most suspect of the boxes, and puts one half after them. False if none is suspect. */
static bool split_suspect(const search *self, box *boxes, size_t count, findings *found)
{
    box *suspect = boxes;
    for (box *other = boxes + 1; other < boxes + count; other++)
        suspect = other->doubt >= suspect->doubt ? other : suspect;
    if (!(suspect->doubt > self->noticed))
        return false;
    size_t axis = axis_to_split(self, suspect);
    double middle = middle_of(suspect, axis);
    box *upper = &boxes[count], cut = *suspect;
    *upper = *suspect;
    suspect->side[axis].high = upper->side[axis].low = middle;
    cut.side[axis] = (rb_interval){middle, middle};
    visit_corners(self, &cut, found);
    find_doubt(self, suspect);
    find_doubt(self, upper);
    if (width_of(suspect, axis) < narrowest)
        suspect->doubt = upper->doubt = 0;
    return true;
}

static void add_landmark(rb_landmarks *landmarks, rb_landmark landmark)
{
    if (landmarks->count < RB_MAX_LANDMARKS)
        landmarks->at[landmarks->count++] = landmark;
    else
        landmarks->is_partial = true;
}

static void search_cell(const search *self, box cell, rb_landmarks *landmarks)
{
    box boxes[ROUNDS * SPLITS + 1];
    boxes[0] = cell;
    find_doubt(self, boxes);
    findings found = {.best.surprise = self->noticed};
    visit_corners(self, &cell, &found);
    for (size_t count = 1, known = 0; split_suspect(self, boxes, count, &found); count++) {
        if (count % SPLITS != 0)
            continue;
        if (found.added == known)
            break;
        known = found.added;
        if (found.is_full || count + 1 == RB_COUNT(boxes)) {
            found.is_full = true;
            break;
        }
    }
    landmarks->is_partial |= found.is_full;
    bool has_best = false;
    for (size_t i = 0; i < found.features; i++) {
        add_landmark(landmarks, found.feature[i].landmark);
        has_best |= found.feature[i].surprise == found.best.surprise;
    }
    if (!has_best && found.best.surprise > self->noticed)
        add_landmark(landmarks, found.best.landmark);
}

static box cell_of(const search *self, rb_interval hz, size_t index)
{
    size_t rows = !self->varies[HZ] ? 1 : self->varies[POSITION] ? 4 : CELLS, across = CELLS / rows;
    size_t row = index % rows, step = index / rows;
    double ratio = pow(hz.high / hz.low, 1 / (double)rows), low = hz.low * pow(ratio, (double)row);
    box cell = {.side = {{low, low * ratio}}};
    if (self->varies[POSITION])
        cell.side[POSITION] =
            (rb_interval){(double)step / (double)across, (double)(step + 1) / (double)across};
    return cell;
}

static void search_cells(search *self, rb_interval hz, rb_landmarks *found)
{
    if (!self->varies[HZ] && !self->varies[POSITION])
        return;
    for (size_t index = 0; index < CELLS; index++) {
        box cell = cell_of(self, hz, index);
        double value = value_at(self, (double[]){middle_of(&cell, HZ), middle_of(&cell, POSITION)});
        self->largest = fmax(self->largest, self->is_response ? fmin(value, 0) : fabs(value));
    }
    for (size_t index = 0; index < CELLS; index++)
        search_cell(self, cell_of(self, hz, index), found);
}

void rb_find_parameter_landmarks(const rb_formula *formula, bool geometric, rb_landmarks *found)
{
    search self = {formula, false, geometric, {false, true}, 1e-30, noticed_in_parameter};
    size_t first = found->count;
    search_cells(&self, (rb_interval){1, 1}, found);
    for (size_t i = first; i < found->count; i++)
        found->at[i].hz = 0;
}

void rb_find_response_landmarks(const rb_formula *formula, double rate, rb_landmarks *found)
{
    search self = {.formula = formula,
                   .is_response = true,
                   .varies = {rb_formula_uses(formula, HZ), rb_formula_uses(formula, POSITION)},
                   .largest = -400,
                   .noticed = noticed_in_response};
    search_cells(&self, (rb_interval){rb_lowest_hz(rate), rate / 2}, found);
}

void rb_landmarks_warn(const rb_landmarks *found, rb_warnings *warnings)
{
    if (found->is_partial)
        rb_warn(warnings, "a formula has too many narrow peaks, dips or corners for all to be "
                          "checked, so some may be missed; make them fewer or wider");
}
