/* No number of samples is sure to land on a narrow bell, but interval arithmetic bounds a formula
 * over a whole box. A box whose bounds go beyond the values at its corners may hide something, so
 * the most suspect one is halved, again and again. Of the points that this visits, the
 * landmark is the one that samples round it, at the usual spacing, would least have foretold. */
#include "mask/designed/landmarks.h"

#include "base/numbers.h"
#include "mask/designed/misfit.h"

enum {
    HZ,
    POSITION,
    CELLS = 32,   /* that are searched apart, each for one landmark */
    SPLITS = 100, /* of a cell */
    USUAL_STEPS = 32
};

/* In levels, which are logarithms or shares of the largest value. */
static const double noticed_in_response = 4e-3, noticed_in_parameter = 1e-4;
static const double narrowest = 1e-9;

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
static double surprise_along(const search *self, const double at[2], double level, size_t axis)
{
    double step = axis == HZ ? RB_USUAL_SPACING_HZ : 1.0 / USUAL_STEPS, steps = at[axis] / step;
    double first = axis == HZ ? fmax(steps - 1.5, 1) : rb_clamp(steps - 1.5, 0, USUAL_STEPS - 3);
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

static void visit(const search *self, double hz, double position, finding *best)
{
    double at[] = {hz, position}, level = level_of(self, value_at(self, at));
    for (size_t axis = 0; axis < 2; axis++) {
        double surprise = self->varies[axis] ? surprise_along(self, at, level, axis) : 0;
        if (surprise > best->surprise)
            *best = (finding){surprise, {position, hz}};
    }
}

/* A peak that lies on a corner raises no doubt. */
static void visit_corners(const search *self, const box *within, finding *best)
{
    const rb_interval *hz = &within->side[HZ], *position = &within->side[POSITION];
    for (int corner = 0; corner < 4; corner++)
        if ((corner % 2 == 0 || (self->varies[HZ] && hz->high > hz->low)) &&
            (corner / 2 == 0 || position->high > position->low))
            visit(self, corner % 2 ? hz->high : hz->low,
                  corner / 2 ? position->high : position->low, best);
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

static void search_cell(const search *self, box cell, rb_landmarks *found)
{
    box boxes[SPLITS + 1] = {cell};
    find_doubt(self, boxes);
    finding best = {.surprise = self->noticed};
    visit_corners(self, &cell, &best);
    for (size_t count = 1; count <= SPLITS; count++) {
        box *suspect = boxes;
        for (box *other = boxes + 1; other < boxes + count; other++)
            suspect = other->doubt >= suspect->doubt ? other : suspect;
        if (!(suspect->doubt > self->noticed))
            break;
        size_t axis = axis_to_split(self, suspect);
        double middle = middle_of(suspect, axis);
        box *upper = &boxes[count], cut = *suspect;
        *upper = *suspect;
        suspect->side[axis].high = upper->side[axis].low = middle;
        cut.side[axis] = (rb_interval){middle, middle};
        visit_corners(self, &cut, &best);
        find_doubt(self, suspect);
        find_doubt(self, upper);
        if (width_of(suspect, axis) < narrowest)
            suspect->doubt = upper->doubt = 0;
    }
    if (best.surprise > self->noticed && found->count < RB_MAX_LANDMARKS)
        found->at[found->count++] = best.landmark;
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
