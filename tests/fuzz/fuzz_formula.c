/* Text as a formula in t, f and p. */
#include "formula/formula.h"
#include "fuzz/fuzz.h"

#include <math.h>
#include <string.h>

static void try_at(const rb_formula *formula, double middle, double half)
{
    const double values[] = {middle, 1000, 0.5};
    double value = rb_formula_evaluate(formula, values);
    rb_interval bounds = rb_formula_bounds(
        formula, (rb_interval[]){{middle - half, middle + half}, {1000, 1000}, {0.5, 0.5}});
    require(bounds.low <= bounds.high, "bounds are numbers, and in order");
    require(!isnan(value) || (isinf(bounds.low) && isinf(bounds.high)),
            "what is not a number has no bounds");
    require(rb_formula_swing(formula, values, 0, half) >= 0, "a swing is a distance");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    require(text != NULL, "there is memory");
    rowband_error error = {0};
    rb_formula *formula = rb_formula_new(text, (const char *[]){"t", "f", "p"}, 3, &error);
    require(formula || error.message[0] != '\0', "a failure has a message");
    if (formula) {
        try_at(formula, 0, 1e-3);
        try_at(formula, 0.7, 0.25);
        try_at(formula, 3600, 1e-5);
    }
    rb_formula_free(formula);
    free(text);
    return 0;
}
