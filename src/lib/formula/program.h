/* A formula as steps for a stack machine. formula.c runs them on numbers, bounds.c on intervals and
 * smoothness.c on discs. */
#ifndef RB_FORMULA_PROGRAM_H
#define RB_FORMULA_PROGRAM_H

#include "formula/formula.h"

/* Every value takes a character, and another to join it to the next. */
#define RB_FORMULA_STACK (RB_MAX_FORMULA_LENGTH / 2 + 2)

typedef enum rb_op {
    RB_OP_NUMBER,
    RB_OP_VARIABLE,
    /* a ? b : c is a, IF, b, ELSE, c, END. */
    RB_OP_IF,
    RB_OP_ELSE,
    RB_OP_END,

    /* Of one argument. */
    RB_OP_NEGATE,
    RB_OP_SIN,
    RB_OP_COS,
    RB_OP_TAN,
    RB_OP_ASIN,
    RB_OP_ACOS,
    RB_OP_ATAN,
    RB_OP_SINH,
    RB_OP_COSH,
    RB_OP_TANH,
    RB_OP_ASINH,
    RB_OP_ACOSH,
    RB_OP_ATANH,
    RB_OP_EXP,
    RB_OP_LOG,
    RB_OP_LOG2,
    RB_OP_LOG10,
    RB_OP_SQRT,
    RB_OP_ABS,
    RB_OP_SIGN,
    RB_OP_RINT,
    RB_OP_FLOOR,

    /* Of two. */
    RB_OP_ADD,
    RB_OP_SUBTRACT,
    RB_OP_MULTIPLY,
    RB_OP_DIVIDE,
    RB_OP_POWER,
    RB_OP_ATAN2,
    RB_OP_MOD,
    RB_OP_MIN,
    RB_OP_MAX,
    RB_OP_LESS,
    RB_OP_AT_MOST,
    RB_OP_MORE,
    RB_OP_AT_LEAST,
    RB_OP_EQUAL,
    RB_OP_UNEQUAL,
    RB_OP_AND,
    RB_OP_OR
} rb_op;

typedef struct rb_step {
    rb_op op;
    unsigned index; /* of a variable; or of the ELSE of an IF, and the END of an ELSE */
    double number;
} rb_step;

struct rb_formula {
    bool used[RB_MAX_FORMULA_VARIABLES];
    size_t count;
    rb_step steps[];
};

static inline bool rb_op_takes_two(rb_op op)
{
    return op >= RB_OP_ADD;
}

/* An operation of one argument passes over `b`. */
double rb_op_apply(rb_op op, double a, double b);

#endif
