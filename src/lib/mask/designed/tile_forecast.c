/* A tile spans about as much of each axis as changes the mask by its own size. So the columns near
 * a point go with the product of the mask's two slopes there. */
#include "mask/designed/tile_forecast.h"

#include "mask/designed/loudness.h"

#include <stdlib.h>

enum {
    POINTS = 21, /* of a Fibonacci lattice */
    STRIDE = 13
};

static const double nudge = 1e-4;
/* As found at a tolerance of -90 dB. Each axis needs terms in proportion to the dB. */
static const double columns_a_tile = 25, usual_error_db = -94;

static double energy_of(float *taps, size_t count)
{
    return rb_loudness_of(taps, count, 0).white;
}

/* `work` has room for two masks. */
static bool add_point(rb_designer *designer, const rb_target *target, rb_setting point, float *work,
                      rb_bank_size *size)
{
    size_t taps = designer->taps;
    float *mask = work, *change = work + taps;
    if (!rb_designer_make(designer, point, mask))
        return false;
    const rb_response *response = &designer->mask->response;
    const size_t pieces[] = {response->pieces, response->pieces_across};
    const rb_setting beside[] = {{point.along + nudge, point.across},
                                 {point.along, point.across + nudge}};
    double energy = energy_of(mask, taps) + 1e-30;
    double columns = columns_a_tile * pow(target->error_db / usual_error_db, 2) / POINTS;
    for (size_t axis = 0; axis < 2; axis++) {
        if (!rb_designer_make(designer, beside[axis], change))
            return false;
        for (size_t tap = 0; tap < taps; tap++)
            change[tap] -= mask[tap];
        columns *= fmax(sqrt(energy_of(change, taps) / energy) / nudge, (double)pieces[axis]);
    }
    rb_tap_extent heard = rb_extent_heard(mask, taps, energy * pow(10, target->error_db / 10 - 2));
    size_t count = (size_t)fmin(ceil(columns), 1e9);
    size->columns += count;
    size->bytes += count * rb_row_bytes(heard.count);
    return true;
}

bool rb_tile_forecast(rb_designer *designer, const rb_target *target, rb_bank_size *size)
{
    *size = (rb_bank_size){.taps = designer->taps, .is_tiled = true};
    float *work = malloc(2 * designer->taps * sizeof *work);
    if (!work)
        return rb_fail_memory(target->error);
    bool ok = true;
    for (size_t i = 0; ok && i < POINTS; i++) {
        rb_setting point = {((double)i + 0.5) / POINTS,
                            ((double)(i * STRIDE % POINTS) + 0.5) / POINTS};
        ok = add_point(designer, target, point, work, size);
    }
    free(work);
    return ok;
}
