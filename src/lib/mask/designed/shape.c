#include "mask/designed/shape.h"

#include "mask/designed/delay.h"

/* 0.68 s, which resolves a resonance 5 Hz wide. */
static const size_t max_auto_taps = 32767;

typedef struct shape_at_rate {
    const rb_shape_mask *shape;
    double rate;
} shape_at_rate;

static bool evaluate(void *context, rb_setting point, rb_gain_table *gains, rowband_error *error)
{
    const shape_at_rate *self = context;
    double values[RB_MAX_SHAPE_PARAMETERS] = {0};
    if (!rb_parameters_at(self->shape->parameters, self->shape->count, point, values, error))
        return false;
    rb_prototype_evaluate(self->shape->kind, values, self->rate, gains);
    return true;
}

rb_bank *rb_shape_bank(const rb_shape_mask *shape, const rb_target *target, rb_space **space)
{
    if (shape->kind == RB_SHAPE_DELAY)
        return rb_delay_bank(shape->parameters, target, space);
    shape_at_rate context = {shape, target->rate};
    rb_landmarks landmarks =
        rb_parameters_landmarks(shape->parameters, shape->count, target->warnings);
    rb_magnitude_mask magnitude = {
        .response = {.evaluate = evaluate,
                     .context = &context,
                     .pieces = rb_parameters_pieces(shape->parameters, shape->count, false),
                     .pieces_across = rb_parameters_pieces(shape->parameters, shape->count, true),
                     .equalizes = rb_prototype_equalizes(shape->kind),
                     .is_rational = rb_prototype_is_rational(shape->kind, shape->parameters),
                     .spacing_hz = INFINITY,
                     .landmarks = &landmarks},
        .phase = shape->phase,
        .taps = shape->taps,
        .speed = {shape->speed[0], shape->speed[1]},
        .max_auto_taps = max_auto_taps};
    return magnitude.response.pieces_across ? rb_magnitude_plane(&magnitude, target, space)
                                            : rb_magnitude_bank(&magnitude, target);
}
