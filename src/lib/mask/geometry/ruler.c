#include "mask/geometry/ruler.h"

#include "base/numbers.h"

typedef struct marking {
    const double *marks;
    int64_t count;
    rb_ruling ruling;
} marking;

/* Where any index lies. Past a held end, they go on at the spacing there. */
static double place_of(const marking *line, int64_t index)
{
    int64_t last = line->count - 1;
    const double *marks = line->marks;
    if (line->ruling.closed) {
        int64_t mark = (int64_t)rb_modulo(index, (size_t)line->count);
        int64_t turns = (index - mark) / line->count;
        return marks[mark] + (double)turns * line->ruling.turn;
    }
    if (index < 0)
        return 2 * marks[0] - marks[1];
    return index > last ? 2 * marks[last] - marks[last - 1] : marks[index];
}

static rb_stretch stretch_of(const marking *line, double low, double high, int64_t first,
                             int64_t count)
{
    rb_stretch made = {.low = low, .high = high, .count = (size_t)count};
    for (int64_t i = 0; i < count; i++) {
        made.mark[i] = line->ruling.closed
                           ? (uint32_t)rb_modulo(first + i, (size_t)line->count)
                           : (uint32_t)rb_clamp((double)(first + i), 0, (double)line->count - 1);
        made.at[i] = place_of(line, first + i);
    }
    for (int64_t i = 0; i < count; i++) {
        made.scale[i] = 1;
        for (int64_t k = 0; k < count; k++)
            made.scale[i] /= k == i ? 1 : made.at[i] - made.at[k];
    }
    return made;
}

static rb_stretch between(const marking *line, int64_t left)
{
    int64_t count = line->ruling.interpolation == RB_CUBIC ? 4 : 2, first = left + 1 - count / 2;
    if (line->ruling.inward && !line->ruling.closed) {
        count = count < line->count ? count : line->count;
        first = (int64_t)rb_clamp((double)first, 0, (double)(line->count - count));
    }
    return stretch_of(line, place_of(line, left), place_of(line, left + 1), first, count);
}

bool rb_ruler_init(rb_ruler *ruler, const double *marks, size_t count, rb_ruling ruling,
                   rb_pool *pool)
{
    const marking line = {marks, (int64_t)count, ruling};
    int64_t last = line.count - 1;
    double span = marks[last] - marks[0];
    *ruler = (rb_ruler){.turn = ruling.turn, .slack = 1e-11 * span};
    rb_stretch *next = ruler->stretch = rb_pool_take(pool, count + 1, sizeof *next);
    if (!next)
        return false;
    double beyond = ruling.turn > 0 ? (ruling.turn - span) / 2 : INFINITY;
    double start = marks[0] - beyond, end = marks[last] + beyond;
    if (ruling.interpolation == RB_NEAREST || count == 1) {
        /* Half way goes to the later mark, whichever side it is reached from. */
        double early = 2 * ruler->slack;
        for (int64_t i = 0; i <= last; i++)
            *next++ = stretch_of(&line, (i > 0 ? (marks[i - 1] + marks[i]) / 2 : start) - early,
                                 (i < last ? (marks[i] + marks[i + 1]) / 2 : end) - early, i, 1);
    } else {
        if (!ruling.closed)
            *next++ = stretch_of(&line, start, marks[0], 0, 1);
        for (int64_t i = 0; i < last; i++)
            *next++ = between(&line, i);
        *next++ =
            ruling.closed ? between(&line, last) : stretch_of(&line, marks[last], end, last, 1);
    }
    ruler->count = (size_t)(next - ruler->stretch);
    return true;
}

bool rb_marks_are_even(const double *marks, size_t count, double turn)
{
    const marking line = {marks, (int64_t)count, {.turn = turn, .closed = turn > 0}};
    for (int64_t i = 0; i < line.count && count > 1; i++) {
        double before = marks[i] - place_of(&line, i - 1),
               after = place_of(&line, i + 1) - marks[i];
        if (before > 2.5 * after || after > 2.5 * before)
            return false;
    }
    return true;
}

int rb_compare_numbers(const void *left, const void *right)
{
    double a = *(const double *)left, b = *(const double *)right;
    return (a > b) - (a < b);
}

/* The same place on a ring, within half a turn of the middle of `low` and `high`. */
static double brought_round(const rb_ruler *ruler, double value, double low, double high)
{
    if (ruler->turn == 0 || (value >= low && value < high))
        return value;
    double middle = (low + high) / 2;
    return middle + remainder(value - middle, ruler->turn);
}

size_t rb_ruler_find(const rb_ruler *ruler, double value)
{
    size_t first = 0, last = ruler->count - 1;
    value = brought_round(ruler, value, ruler->stretch[0].low, ruler->stretch[last].high);
    while (first < last) {
        size_t middle = (first + last) / 2;
        if (value < ruler->stretch[middle].high)
            last = middle;
        else
            first = middle + 1;
    }
    return first;
}

bool rb_ruler_weigh(const rb_ruler *ruler, size_t stretch, double value, double weights[4])
{
    const rb_stretch *own = &ruler->stretch[stretch];
    value = brought_round(ruler, value, own->low, own->high);
    double held = rb_clamp(value, own->low, own->high);
    for (size_t i = 0; i < own->count; i++) {
        weights[i] = own->scale[i];
        for (size_t k = 0; k < own->count; k++)
            weights[i] *= k == i ? 1 : held - own->at[k];
    }
    return fabs(held - value) <= ruler->slack;
}
