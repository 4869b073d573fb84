#include "mask/designed/response.h"

#include "base/limits.h"
#include "base/numbers.h"
#include "mask/designed/landmarks.h"

/* A formula may have a cliff, which no length resolves; this is 85 ms. */
static const size_t max_auto_taps = 4095;

static bool evaluate(void *context, rb_setting point, rb_gain_table *gains, rowband_error *error)
{
    double position = point.along;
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
    rb_landmarks landmarks = {0};
    rb_find_response_landmarks(formula, target->rate, &landmarks);
    rb_landmarks_warn(&landmarks, target->warnings);
    rb_magnitude_mask magnitude = {.response = {.evaluate = evaluate,
                                                .context = formula,
                                                .pieces = rb_formula_uses(formula, 1),
                                                .landmarks = &landmarks},
                                   .phase = phase,
                                   .taps = taps,
                                   .max_auto_taps = max_auto_taps};
    return rb_magnitude_bank(&magnitude, target);
}
