#include "mask/designed/patch.h"

#include <stdlib.h>
#include <string.h>

enum {
    SPARE_TERMS = 2,  /* that must be negligible, to show that a series has converged */
    MOST_NODES = 330, /* beyond this, two patches are quicker than one */
    MANY_TERMS = 20,
    FEW_TERMS = 11,
    MOST_RANK = 128,
    BASS_OCTAVE = 3, /* the first that has sums of its own; those above count as four times white */
    PLACES = 9,
    LEAST_TAPS = 64
};

/* Shares of the error's energy. The rest is for the tiles. */
static const double shortening_share = 0.03, truncation_share = 0.02, basis_share = 0.1,
                    patch_share = 0.35;
/* Single precision leaves little below this share of the loudest mask. */
static const double finest = 1e-12;
static const double widest_levels = 1e3;

static rb_setting point_at(const rb_rectangle *rectangle, double x, double y)
{
    double at[2] = {x, y};
    for (size_t axis = 0; axis < 2; axis++)
        at[axis] =
            (rectangle->low[axis] * (1 - at[axis]) + rectangle->high[axis] * (1 + at[axis])) / 2;
    return (rb_setting){rb_clamp(at[0], 0, 1), rb_clamp(at[1], 0, 1)};
}

static rb_setting place_of(const rb_rectangle *rectangle, size_t place)
{
    size_t row = place / 3;
    return point_at(rectangle, (double)(place % 3) - 1, (double)row - 1);
}

static float *whole_mask(const rb_patcher *self, size_t place)
{
    return self->work + (place + 1) * self->designer->taps;
}

/* Designs the whole masks at the corners, the sides and the middle. */
static bool measure(const rb_patcher *self, const rb_rectangle *rectangle, rb_loudness *least,
                    rb_loudness *most)
{
    size_t taps = self->designer->taps;
    *least = (rb_loudness){INFINITY, INFINITY};
    *most = RB_SILENCE;
    for (size_t place = 0; place < PLACES; place++) {
        if (!rb_designer_make(self->designer, place_of(rectangle, place), whole_mask(self, place)))
            return false;
        memcpy(self->work, whole_mask(self, place), taps * sizeof *self->work);
        rb_loudness energy = rb_loudness_of(self->work, taps, rb_pink_octaves(self->target->rate));
        *least = (rb_loudness){fmin(least->white, energy.white), fmin(least->pink, energy.pink)};
        *most = (rb_loudness){fmax(most->white, energy.white), fmax(most->pink, energy.pink)};
    }
    return true;
}

bool rb_patcher_init(rb_patcher *self, rb_designer *designer, const rb_target *target)
{
    *self = (rb_patcher){designer, target, RB_SILENCE,
                         malloc((PLACES + 1) * designer->taps * sizeof(float))};
    if (!self->work)
        return rb_fail_memory(target->error);
    rb_loudness least, most;
    if (!measure(self, &(rb_rectangle){{0, 0}, {1, 1}}, &least, &most))
        return false;
    rb_loudness_raise_floor(&self->floor, most);
    return true;
}

static size_t vector_length(const rb_patcher *self, const rb_patch *patch)
{
    size_t length = patch->extent.count, count = length;
    for (int octave = 1; octave <= rb_pink_octaves(self->target->rate); octave++) {
        count -= count / 2;
        length += octave >= BASS_OCTAVE ? count : 0;
    }
    return length;
}

static bool make_vector(const rb_patcher *self, const rb_patch *patch, rb_setting point,
                        float *vector)
{
    rb_tap_extent all = patch->extent;
    if (!rb_designer_make_shorter(self->designer, point, all.count, vector))
        return false;
    float scale = (float)patch->scale;
    for (size_t tap = 0; tap < all.count; tap++)
        vector[tap] *= scale;

    memcpy(self->work, vector, all.count * sizeof *vector);
    vector += all.count;
    int octaves = rb_pink_octaves(self->target->rate);
    for (int octave = 1; octave <= octaves; octave++) {
        all.count = rb_add_in_pairs(self->work, all.count);
        for (size_t i = 0; octave >= BASS_OCTAVE && i < all.count; i++)
            *vector++ = self->work[i] * (float)patch->bass_scale;
    }
    return true;
}

/* Release the series even if this fails. */
static bool sample(const rb_patcher *self, const rb_patch *patch, const rb_rectangle *rectangle,
                   const size_t terms[2], rb_series *series)
{
    if (!rb_series_init(series, terms, vector_length(self, patch)))
        return rb_fail_memory(self->target->error);
    for (size_t j = 0; j < terms[1]; j++)
        for (size_t i = 0; i < terms[0]; i++) {
            rb_setting node =
                point_at(rectangle, rb_series_node(i, terms[0]), rb_series_node(j, terms[1]));
            if (!make_vector(self, patch, node, rb_series_vector(series, i + j * terms[0])))
                return false;
        }
    rb_series_fit(series);
    return true;
}

/* Sets the scales by the quietest mask. */
static bool choose_scales(const rb_patcher *self, rb_patch *patch)
{
    rb_loudness least, most;
    if (!measure(self, &patch->reach, &least, &most))
        return false;
    least = (rb_loudness){fmax(least.white, self->floor.white), fmax(least.pink, self->floor.pink)};
    patch->scale = 1 / sqrt(fmin(least.white, least.pink / 4));
    patch->bass_scale = 1 / sqrt(least.pink) / patch->scale;
    double range = rb_loudness_ratio(most, least, self->floor);
    patch->allowed =
        fmax(pow(10, self->target->error_db / 10), finest * fmin(range, widest_levels));
    return true;
}

static rb_tap_extent extent_of(const rb_designer *designer, size_t count)
{
    if (count >= designer->taps)
        return (rb_tap_extent){0, designer->taps};
    return (rb_tap_extent){designer->origin - rb_fir_origin(designer->mask->phase, count), count};
}

/* Whether shorter designs are as good as the whole ones that were measured. */
static bool try_extent(const rb_patcher *self, const rb_patch *patch, float *shorter, bool *suits)
{
    size_t taps = self->designer->taps;
    *suits = true;
    for (size_t place = 0; *suits && patch->extent.count < taps && place < PLACES; place++) {
        if (!rb_designer_make_shorter(self->designer, place_of(&patch->reach, place),
                                      patch->extent.count, shorter))
            return false;
        memcpy(self->work, whole_mask(self, place), taps * sizeof *self->work);
        for (size_t i = 0; i < patch->extent.count; i++)
            self->work[patch->extent.start + i] -= shorter[i];
        rb_loudness error = rb_loudness_of(self->work, taps, rb_pink_octaves(self->target->rate));
        double weighed = error.white + error.pink * patch->bass_scale * patch->bass_scale;
        *suits = weighed * patch->scale * patch->scale <= shortening_share * patch->allowed;
    }
    return true;
}

/* Most masks die away long before the longest. */
static bool choose_extent(const rb_patcher *self, rb_patch *patch)
{
    const rb_designer *designer = self->designer;
    double negligible = shortening_share * patch->allowed / (patch->scale * patch->scale);
    size_t count = LEAST_TAPS;
    for (size_t place = 0; place < PLACES; place++)
        count = rb_max(count,
                       rb_extent_heard(whole_mask(self, place), designer->taps, negligible).count);
    float *shorter = malloc(designer->taps * sizeof *shorter);
    bool ok = shorter || rb_fail_memory(self->target->error);
    for (bool suits = false; ok && !suits;) {
        count += count / 4;
        patch->extent = extent_of(designer, count | 1);
        ok = try_extent(self, patch, shorter, &suits);
    }
    free(shorter);
    return ok;
}

/* Raises the terms of an axis to what one edge needs. `guess` is tried before the most. */
static bool survey_edge(const rb_patcher *self, rb_patch *patch, size_t axis, bool high,
                        size_t guess)
{
    rb_rectangle edge = patch->reach;
    edge.low[1 - axis] = edge.high[1 - axis] = high ? edge.high[1 - axis] : edge.low[1 - axis];
    size_t terms[2] = {1, 1};
    terms[axis] = rb_min(rb_max(guess, FEW_TERMS) + SPARE_TERMS, RB_MAX_SERIES_TERMS);
    rb_series line;
    bool ok = sample(self, patch, &edge, terms, &line);
    size_t needed = ok ? rb_series_terms_needed(&line, axis, truncation_share * patch->allowed) : 0;
    rb_series_release(&line);
    if (needed + SPARE_TERMS > terms[axis] && terms[axis] < RB_MAX_SERIES_TERMS)
        return survey_edge(self, patch, axis, high, RB_MAX_SERIES_TERMS);
    patch->terms[axis] = rb_max(patch->terms[axis], needed);
    return ok;
}

static bool has_converged(const rb_patch *patch, size_t axis)
{
    return patch->terms[axis] + SPARE_TERMS <= RB_MAX_SERIES_TERMS;
}

bool rb_patch_survey(const rb_patcher *self, rb_patch *patch)
{
    if (!choose_scales(self, patch) || !choose_extent(self, patch))
        return false;
    for (size_t axis = 0; axis < 2; axis++) {
        size_t guess = patch->terms[axis];
        patch->terms[axis] = 2;
        for (int side = 0; side < 2 && has_converged(patch, axis); side++)
            if (!survey_edge(self, patch, axis, side == 0, side ? patch->terms[axis] : guess))
                return false;
    }
    bool is_small = has_converged(patch, 0) && has_converged(patch, 1) &&
                    patch->terms[0] * patch->terms[1] <= MOST_NODES;
    size_t harder = patch->terms[1] > patch->terms[0];
    /* With neither in reach, there is no telling which is further off. */
    if (!has_converged(patch, 0) && !has_converged(patch, 1))
        harder = rb_width(&patch->reach, 1) > rb_width(&patch->reach, 0);
    /* Where one axis will be cut finely, the other is halved first: often only one of its halves is
     * that sharp, and that long. */
    else if (patch->terms[harder] > MANY_TERMS && patch->terms[1 - harder] > FEW_TERMS &&
             has_converged(patch, 1 - harder))
        harder = 1 - harder;
    patch->split_axis = is_small ? RB_NO_SPLIT : harder;
    return true;
}

/* Compares the basis with a new design. `vector` has room for a vector and its weights. */
static bool holds_at(const rb_patcher *self, const rb_patch *patch, double x, double y,
                     float *vector, bool *holds)
{
    const rb_series_basis *basis = &patch->basis;
    if (!make_vector(self, patch, point_at(&patch->reach, x, y), vector))
        return false;
    float *weights = vector + basis->length;
    rb_series_evaluate(&basis->weights, (double[]){x, y}, weights);
    rb_basis_add(basis, weights, -1, basis->length, vector);
    *holds &= rb_loudness_of(vector, basis->length, 0).white <= patch_share * patch->allowed;
    return true;
}

/* The edges may be easier than the middle, and a formula may do anything between the nodes. */
static bool verify(const rb_patcher *self, rb_patch *patch, float *vector)
{
    static const double places[][2] = {{0.07, -0.11}, {-0.62, 0.55}, {0.43, 0.81}, {0.88, -0.67}};
    bool holds = patch->basis.is_enough;
    for (size_t i = 0; i < RB_COUNT(places); i++)
        if (!holds_at(self, patch, places[i][0], places[i][1], vector, &holds))
            return false;
    if (!holds) {
        size_t harder = patch->terms[1] > patch->terms[0];
        size_t wider = rb_width(&patch->reach, 1) > rb_width(&patch->reach, 0);
        patch->split_axis = patch->terms[harder] > MANY_TERMS ? harder : wider;
        return true;
    }
    const rb_landmarks *landmarks = self->designer->mask->response.landmarks;
    for (size_t i = 0; landmarks && i < landmarks->count; i++) {
        double x = rb_place_in(&patch->reach, 0, landmarks->at[i].position);
        if (fabs(x) <= 1 && !holds_at(self, patch, x, places[1][1], vector, &holds))
            return false;
    }
    if (!holds)
        patch->split_axis = 0;
    return true;
}

bool rb_patch_fit(const rb_patcher *self, rb_patch *patch)
{
    rb_series series;
    float *vector = NULL;
    bool ok = sample(self, patch, &patch->reach, patch->terms, &series);
    if (ok && rb_series_compress(&series, basis_share * patch->allowed, MOST_RANK, &patch->basis))
        vector = malloc((series.length + MOST_RANK) * sizeof *vector);
    rb_series_release(&series);
    ok = ok && (vector ? verify(self, patch, vector) : rb_fail_memory(self->target->error));
    free(vector);
    return ok;
}
