/* A formula over discs in the complex plane, which tells how few samples of it will do.
 *
 * Each value is known by its middle, and by a radius within which it stays while the variable
 * roams its own disc. The stretch of the real line that matters is RB_FORMULA_REACH times narrower,
 * and by Schwarz's lemma so is each value's movement along it. Where that could reach a jump or a
 * kink, or the disc could reach a pole or a branch point, the radius is infinite. */
#include "formula/program.h"

#include "base/numbers.h"

typedef struct disc {
    double middle, radius;
} disc;

/* How far it can move on the real stretch, with room for rounding. */
static double movement(disc a)
{
    return a.radius > 0 ? a.radius * (1.02 / RB_FORMULA_REACH) + 1e-13 * fabs(a.middle) : 0;
}

static bool may_cross(disc a, disc b)
{
    double both = movement(a) + movement(b);
    return both > 0 && !(fabs(a.middle - b.middle) > both);
}

static bool may_be(disc a, double value)
{
    return may_cross(a, (disc){value, 0});
}

static bool may_pass_whole(disc a)
{
    return may_be(a, rint(a.middle));
}

static double unless(bool doubt, double radius)
{
    return doubt ? INFINITY : radius;
}

/* One over the least distance from the disc to a point that is `distance` from its middle. */
static double nearness(double radius, double distance)
{
    return radius < distance ? 1 / (distance - radius) : INFINITY;
}

static double square(double value)
{
    return value * value;
}

/* Most are the radius times a bound on the derivative. */
static double radius_of_one(rb_op op, disc a, double value)
{
    double x = fabs(a.middle), r = a.radius;
    switch (op) {
    case RB_OP_SIN:
    case RB_OP_COS:
        return expm1(r);
    case RB_OP_SINH:
    case RB_OP_COSH:
        return cosh(x) * expm1(r);
    case RB_OP_EXP:
        return fmax(value * expm1(r), r > 1 ? exp(a.middle + r) : 0);
    case RB_OP_TAN:
        return r * square(nearness(r, fabs(cos(x))));
    case RB_OP_TANH:
        return r / (square(sinh(rb_clamp(x - r, 0, 300))) + (r < RB_PI / 2 ? square(cos(r)) : 0));
    case RB_OP_ASIN:
    case RB_OP_ACOS:
    case RB_OP_ACOSH:
        return r * nearness(r, fabs(x - 1));
    case RB_OP_ATANH:
        return r * square(nearness(r, fabs(x - 1)));
    case RB_OP_ASINH:
        return r * nearness(r, hypot(x, 1));
    case RB_OP_ATAN:
        return r * square(nearness(r, hypot(x, 1)));
    case RB_OP_LOG:
    case RB_OP_LOG2:
    case RB_OP_LOG10:
        return r * nearness(r, x) / M_LN2;
    case RB_OP_SQRT:
        return r * sqrt(nearness(r, x));
    case RB_OP_ABS:
        return unless(may_be(a, 0), r);
    case RB_OP_SIGN:
        return unless(may_be(a, 0), 0);
    case RB_OP_RINT:
        return unless(may_pass_whole((disc){a.middle + 0.5, r}), 0);
    case RB_OP_FLOOR:
        return unless(may_pass_whole(a), 0);
    default:
        return r;
    }
}

static double radius_of_quotient(disc a, disc b, double value)
{
    return (a.radius + fabs(value) * b.radius) * nearness(b.radius, fabs(b.middle));
}

static double radius_of_power(disc a, disc b, double value)
{
    double base = fabs(a.middle);
    if (b.radius == 0 && b.middle >= 1 && b.middle == floor(b.middle))
        return a.radius * b.middle * pow(base + a.radius, b.middle - 1);
    double of_log = a.radius * nearness(a.radius, base);
    double of_exponent = fabs(b.middle) * of_log + b.radius * (fabs(log(base)) + of_log);
    return unless(a.middle < 0 && b.radius > 0, fabs(value) * expm1(of_exponent));
}

static double radius_of_two(rb_op op, disc a, disc b, double value)
{
    double both = a.radius + b.radius, ratio = a.middle / b.middle;
    switch (op) {
    case RB_OP_ADD:
    case RB_OP_SUBTRACT:
        return both;
    case RB_OP_MULTIPLY:
        return fabs(a.middle) * b.radius + (fabs(b.middle) + b.radius) * a.radius;
    case RB_OP_DIVIDE:
        return radius_of_quotient(a, b, value);
    case RB_OP_POWER:
        return radius_of_power(a, b, value);
    case RB_OP_ATAN2:
        return unless(b.middle < 0 && may_be(a, 0),
                      both * nearness(both, hypot(a.middle, b.middle)));
    case RB_OP_MOD:
        return unless(may_pass_whole((disc){ratio, radius_of_quotient(a, b, ratio)}),
                      a.radius + fabs(floor(ratio)) * b.radius);
    case RB_OP_MIN:
    case RB_OP_MAX:
        return unless(may_cross(a, b), value == a.middle ? a.radius : b.radius);
    case RB_OP_AND:
    case RB_OP_OR:
        return unless(may_be(a, 0) || may_be(b, 0), 0);
    default:
        return unless(may_cross(a, b), 0);
    }
}

static disc apply(rb_op op, disc a, disc b)
{
    double value = rb_op_apply(op, a.middle, b.middle);
    if (a.radius == 0 && b.radius == 0)
        return (disc){value, 0};
    return (disc){value,
                  unless(!isfinite(value), rb_op_takes_two(op) ? radius_of_two(op, a, b, value)
                                                               : radius_of_one(op, a, value))};
}

double rb_formula_swing(const rb_formula *formula, const double *values, size_t variable,
                        double half)
{
    disc stack[RB_FORMULA_STACK], top = {0, 0};
    size_t below = 0;
    for (size_t i = 0; i < formula->count; i++) {
        const rb_step *step = &formula->steps[i];
        if (step->op <= RB_OP_VARIABLE) {
            stack[below++] = top;
            top = (disc){step->number, 0};
            if (step->op == RB_OP_VARIABLE)
                top = (disc){values[step->index],
                             step->index == variable ? RB_FORMULA_REACH * half : 0};
        } else if (rb_op_takes_two(step->op)) {
            top = apply(step->op, stack[--below], top);
        } else if (step->op > RB_OP_END) {
            top = apply(step->op, top, top);
        } else if (step->op == RB_OP_IF) {
            if (may_be(top, 0))
                return INFINITY;
            i = top.middle == 0 ? step->index : i;
            top = stack[--below];
        } else if (step->op == RB_OP_ELSE) {
            i = step->index;
        }
        if (!isfinite(top.radius))
            return INFINITY;
    }
    return unless(!isfinite(top.middle), top.radius);
}
