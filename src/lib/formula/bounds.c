/* A formula over intervals. Most operations only rise or fall with each argument, so their extremes
 * are at the corners. */
#include "formula/program.h"

#include "base/numbers.h"

static const rb_interval unknown = {-INFINITY, INFINITY};

static bool is_unknown(rb_interval a)
{
    return a.low == -INFINITY && a.high == INFINITY;
}

static bool holds(rb_interval a, double value)
{
    return a.low <= value && value <= a.high;
}

static rb_interval with(rb_interval a, double value)
{
    return isnan(value) ? unknown : (rb_interval){fmin(a.low, value), fmax(a.high, value)};
}

/* Whether it holds `phase` plus some whole number of periods. */
static bool passes(rb_interval a, double phase, double period)
{
    return floor((a.high - phase) / period) >= ceil((a.low - phase) / period);
}

static rb_interval truth_of(rb_interval a)
{
    return (rb_interval){!holds(a, 0), a.low != 0 || a.high != 0};
}

static rb_interval corners(rb_op op, rb_interval a, rb_interval b)
{
    rb_interval result = {INFINITY, -INFINITY};
    for (int i = 0; i < (rb_op_takes_two(op) ? 4 : 2); i++)
        result = with(result, rb_op_apply(op, i % 2 ? a.high : a.low, i / 2 ? b.high : b.low));
    return result;
}

static rb_interval wave(rb_interval ends, rb_interval a, double crest)
{
    if (passes(a, crest, 2 * RB_PI))
        ends = with(ends, 1);
    return passes(a, crest + RB_PI, 2 * RB_PI) ? with(ends, -1) : ends;
}

static rb_interval power(rb_interval ends, rb_interval a, rb_interval b)
{
    if (a.low > 0 || (a.low == 0 && b.low > 0))
        return ends;
    bool is_whole = b.low == b.high && b.low == floor(b.low);
    if (!is_whole || (holds(a, 0) && b.low < 0))
        return unknown;
    return holds(a, 0) && b.low > 0 ? with(ends, 0) : ends;
}

static rb_interval modulo(rb_interval ends, rb_interval a, rb_interval b)
{
    rb_interval turns = corners(RB_OP_DIVIDE, a, b);
    if (holds(b, 0) || is_unknown(ends))
        return unknown;
    return floor(turns.low) == floor(turns.high) ? ends : with(b, 0);
}

static rb_interval equality(rb_interval a, rb_interval b)
{
    bool same = a.low == a.high && b.low == b.high && a.low == b.low;
    return (rb_interval){same, a.low <= b.high && b.low <= a.high};
}

static bool has_infinity(rb_interval a)
{
    return isinf(a.low) || isinf(a.high);
}

static rb_interval apply(rb_op op, rb_interval a, rb_interval b)
{
    if (is_unknown(a) || is_unknown(b))
        return op >= RB_OP_LESS ? (rb_interval){0, 1} : unknown;
    rb_interval ends = corners(op, a, b);
    switch (op) {
    case RB_OP_SIN:
        return wave(ends, a, RB_PI / 2);
    case RB_OP_COS:
        return wave(ends, a, 0);
    case RB_OP_TAN:
        return passes(a, RB_PI / 2, RB_PI) ? unknown : ends;
    case RB_OP_COSH:
    case RB_OP_ABS:
        return holds(a, 0) ? with(ends, rb_op_apply(op, 0, 0)) : ends;
    case RB_OP_MULTIPLY:
        return (holds(a, 0) && has_infinity(b)) || (holds(b, 0) && has_infinity(a)) ? unknown
                                                                                    : ends;
    case RB_OP_DIVIDE:
        return holds(b, 0) ? unknown : ends;
    case RB_OP_POWER:
        return power(ends, a, b);
    case RB_OP_ATAN2:
        return holds(a, 0) && b.low <= 0 ? (rb_interval){-RB_PI, RB_PI} : ends;
    case RB_OP_MOD:
        return modulo(ends, a, b);
    case RB_OP_EQUAL:
        return equality(a, b);
    case RB_OP_UNEQUAL:
        return corners(RB_OP_SUBTRACT, (rb_interval){1, 1}, equality(a, b));
    case RB_OP_AND:
    case RB_OP_OR:
        return corners(op, truth_of(a), truth_of(b));
    default:
        return ends;
    }
}

static rb_interval choose(rb_interval test, rb_interval yes, rb_interval no)
{
    rb_interval truth = truth_of(test);
    if (truth.low == truth.high)
        return truth.low != 0 ? yes : no;
    return with(with(yes, no.low), no.high);
}

/* Both branches of a choice are worked out, and END chooses. */
rb_interval rb_formula_bounds(const rb_formula *formula, const rb_interval *variables)
{
    rb_interval stack[RB_FORMULA_STACK], top = unknown;
    size_t below = 0;
    for (const rb_step *step = formula->steps; step < formula->steps + formula->count; step++) {
        if (step->op <= RB_OP_VARIABLE) {
            stack[below++] = top;
            top = step->op == RB_OP_VARIABLE
                      ? variables[step->index]
                      : with((rb_interval){INFINITY, -INFINITY}, step->number);
        } else if (rb_op_takes_two(step->op)) {
            top = apply(step->op, stack[--below], top);
        } else if (step->op > RB_OP_END) {
            top = apply(step->op, top, top);
        } else if (step->op == RB_OP_END) {
            below -= 2;
            top = choose(stack[below], stack[below + 1], top);
        }
    }
    return top;
}
