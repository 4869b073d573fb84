#include "mask/designed/response.h"

#include "base/limits.h"
#include "base/numbers.h"

/* A formula may have a cliff, which no length resolves; this is 85 ms. */
static const size_t max_auto_taps_taps = 4095;

static bool evaluate(void *context, double position, rb_gains *gains, rowband_error *error)
{
    for (size_t i = 0; i < gains->count; i++) {
        double variables[] = {gains->hz[i], position};
        double db = rb_formula_evaluate(context, variables);
        if (isnan(db))
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "the response is not a number at f = %.4g Hz, p = %.4g", gains->hz[i],
                           position);
        if (db > RB_MAX_GAIN_DB)
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "the response is %.4g dB at f = %.4g Hz, p = %.4g; it is a gain in dB, "
                           "and at most %g",
                           db, gains->hz[i], position, RB_MAX_GAIN_DB);
        gains->gain[i] = exp(db * (log(10) / 20));
    }
    return true;
}

rb_bank *rb_response_bank(rb_formula *formula, rb_phase phase, size_t taps, const rb_target *target)
{
    rb_magnitude_mask magnitude = {
        .response = {evaluate, formula, rb_formula_uses(formula, 1) ? 1 : 0, false},
        .phase = phase,
        .taps = taps,
        .max_auto_taps = max_auto_taps_taps};
    return rb_magnitude_bank(&magnitude, target);
}
