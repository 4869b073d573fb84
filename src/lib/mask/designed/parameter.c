#include "mask/designed/parameter.h"

#include "base/numbers.h"
#include "mask/designed/landmarks.h"

static double list_at(const rb_parameter *parameter, double position)
{
    if (parameter->count == 1)
        return parameter->values[0];
    double along = position * (double)(parameter->count - 1);
    size_t index = rb_min((size_t)along, parameter->count - 2);
    double share = along - (double)index;
    double from = parameter->values[index];
    double to = parameter->values[index + 1];
    return parameter->geometric ? from * pow(to / from, share) : from + (to - from) * share;
}

static bool formula_at(const rb_parameter *parameter, double position, double *value,
                       rowband_error *error)
{
    double result = rb_formula_evaluate(parameter->formula, &position);
    /* Rounding may carry a formula a hair past an end that it only means to touch. */
    double slack = 1e-15 * (parameter->high - parameter->low);
    if (isnan(result))
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "the formula for '%s' is not a number at p = %.4g", parameter->name,
                       position);
    if (result < parameter->low - slack || result > parameter->high + slack)
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "the formula for '%s' gives %g at p = %.4g; it must stay from %g to %g",
                       parameter->name, result, position, parameter->low, parameter->high);
    *value = rb_clamp(result, parameter->low, parameter->high);
    return true;
}

bool rb_parameters_at(const rb_parameter *parameters, size_t count, rb_setting point,
                      double *values, rowband_error *error)
{
    for (size_t i = 0; i < count; i++) {
        if (!parameters[i].formula)
            values[i] =
                list_at(&parameters[i], parameters[i].is_across ? point.across : point.along);
        else if (!formula_at(&parameters[i], point.along, &values[i], error))
            return false;
    }
    return true;
}

static size_t common_multiple(size_t a, size_t b)
{
    size_t multiple = a;
    while (multiple % b != 0)
        multiple += a;
    return multiple;
}

size_t rb_parameters_pieces(const rb_parameter *parameters, size_t count, bool across)
{
    size_t pieces = 0;
    for (size_t i = 0; i < count; i++) {
        size_t own = parameters[i].formula ? 1 : parameters[i].count - 1;
        if (own > 0 && parameters[i].is_across == across)
            pieces = common_multiple(rb_max(pieces, 1), own);
    }
    return pieces;
}

rb_landmarks rb_parameters_landmarks(const rb_parameter *parameters, size_t count,
                                     rb_warnings *warnings)
{
    rb_landmarks found = {0};
    for (size_t i = 0; i < count; i++)
        if (parameters[i].formula)
            rb_find_parameter_landmarks(parameters[i].formula, parameters[i].geometric, &found);
    rb_landmarks_warn(&found, warnings);
    return found;
}
