#include "formula/program.h"

#include <math.h>
#include <stdlib.h>

void rb_formula_free(rb_formula *formula)
{
    free(formula);
}

bool rb_formula_uses(const rb_formula *formula, size_t variable)
{
    return variable < RB_MAX_FORMULA_VARIABLES && formula->used[variable];
}

double rb_op_apply(rb_op op, double a, double b)
{
    static double (*const functions[])(double) = {
        [RB_OP_SIN] = sin,   [RB_OP_COS] = cos,     [RB_OP_TAN] = tan,     [RB_OP_ASIN] = asin,
        [RB_OP_ACOS] = acos, [RB_OP_ATAN] = atan,   [RB_OP_SINH] = sinh,   [RB_OP_COSH] = cosh,
        [RB_OP_TANH] = tanh, [RB_OP_ASINH] = asinh, [RB_OP_ACOSH] = acosh, [RB_OP_ATANH] = atanh,
        [RB_OP_EXP] = exp,   [RB_OP_LOG] = log,     [RB_OP_LOG2] = log2,   [RB_OP_LOG10] = log10,
        [RB_OP_SQRT] = sqrt, [RB_OP_ABS] = fabs,    [RB_OP_FLOOR] = floor};
    switch (op) {
    case RB_OP_NEGATE:
        return -a;
    case RB_OP_SIGN:
        return (a > 0) - (a < 0);
    case RB_OP_RINT:
        return floor(a + 0.5);
    case RB_OP_ADD:
        return a + b;
    case RB_OP_SUBTRACT:
        return a - b;
    case RB_OP_MULTIPLY:
        return a * b;
    case RB_OP_DIVIDE:
        return a / b;
    case RB_OP_POWER:
        return b == 2 ? a * a : pow(a, b);
    case RB_OP_ATAN2:
        return atan2(a, b);
    case RB_OP_MOD: /* with the divisor's sign, so that mod(t, 1) is a saw on both sides of zero */
        return a - b * floor(a / b);
    case RB_OP_MIN:
        return b < a ? b : a;
    case RB_OP_MAX:
        return b > a ? b : a;
    case RB_OP_LESS:
        return a < b;
    case RB_OP_AT_MOST:
        return a <= b;
    case RB_OP_MORE:
        return a > b;
    case RB_OP_AT_LEAST:
        return a >= b;
    case RB_OP_EQUAL:
        return a == b;
    case RB_OP_UNEQUAL:
        return a != b;
    case RB_OP_AND:
        return a != 0 && b != 0;
    case RB_OP_OR:
        return a != 0 || b != 0;
    default:
        return functions[op](a);
    }
}

double rb_formula_evaluate(const rb_formula *formula, const double *values)
{
    double stack[RB_FORMULA_STACK], top = 0;
    size_t below = 0;
    for (size_t i = 0; i < formula->count; i++) {
        const rb_step *step = &formula->steps[i];
        if (step->op <= RB_OP_VARIABLE) {
            stack[below++] = top;
            top = step->op == RB_OP_NUMBER ? step->number : values[step->index];
        } else if (rb_op_takes_two(step->op)) {
            top = rb_op_apply(step->op, stack[--below], top);
        } else if (step->op > RB_OP_END) {
            top = rb_op_apply(step->op, top, 0);
        } else if (step->op == RB_OP_IF) {
            i = top == 0 ? step->index : i;
            top = stack[--below];
        } else if (step->op == RB_OP_ELSE) {
            i = step->index;
        }
    }
    return top;
}
