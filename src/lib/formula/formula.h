/* A formula that a user wrote, such as "0.5 + 0.5*sin(t^2)". It never changes once made. All but
 * making and freeing it is real-time and thread-safe. */
#ifndef RB_FORMULA_FORMULA_H
#define RB_FORMULA_FORMULA_H

#include "base/error.h"

#define RB_MAX_FORMULA_LENGTH 2000
#define RB_MAX_FORMULA_VARIABLES 4

typedef struct rb_formula rb_formula;

/* Compiles `text` with `count` variables of the given names. NULL on failure; the message says what
 * is wrong and at which character, and the caller adds the file and line. */
rb_formula *rb_formula_new(const char *text, const char *const *names, size_t count,
                           rowband_error *error);
void rb_formula_free(rb_formula *formula);

/* Whether the text mentions names[variable]. */
bool rb_formula_uses(const rb_formula *formula, size_t variable);

/* `values` are in the order of the names. The result may be NaN or infinite. */
double rb_formula_evaluate(const rb_formula *formula, const double *values);

typedef struct rb_interval {
    double low, high;
} rb_interval;

/* Holds every result for variables in these intervals, give or take a rounding. It is infinite both
 * ways if a result may be NaN. */
rb_interval rb_formula_bounds(const rb_formula *formula, const rb_interval *variables);

#define RB_FORMULA_REACH 16

/* Lets one variable go `half` either side of its value. If the formula has no jump or kink there,
 * it is a piece of one analytic function. This bounds how far that strays from its middle value,
 * over the complex disc of radius RB_FORMULA_REACH * half; it is infinite if unsure. */
double rb_formula_swing(const rb_formula *formula, const double *values, size_t variable,
                        double half);

#endif
