/* A formula that a user wrote, such as "0.5 + 0.5*sin(t^2)". One thread uses it at a time. */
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

/* `values` are in the order of the names. The result may be NaN or infinite. Real-time. */
double rb_formula_evaluate(rb_formula *formula, const double *values);

#endif
