/* Finding what a formula hides between evenly spaced samples. */
#ifndef RB_MASK_DESIGNED_LANDMARKS_H
#define RB_MASK_DESIGNED_LANDMARKS_H

#include "base/warnings.h"
#include "formula/formula.h"
#include "mask/designed/gains.h"

/* Adds those of a parameter's formula in p. */
void rb_find_parameter_landmarks(const rb_formula *formula, bool geometric, rb_landmarks *found);

/* Adds those of a formula in f and p for the gain in dB. */
void rb_find_response_landmarks(const rb_formula *formula, double rate, rb_landmarks *found);

/* Warns if a search had to stop short. */
void rb_landmarks_warn(const rb_landmarks *found, rb_warnings *warnings);

#endif
