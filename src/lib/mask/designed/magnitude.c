/* Makes a bank, and holds it to the response at every column and between them. One that misses is
 * made again, with more taps or more columns, and what cannot be mended gets a warning. */
#include "mask/designed/magnitude.h"

#include "base/numbers.h"
#include "mask/designed/tiler.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_ROUNDS = 8,
    TAPER_ABOVE = 3072,     /* a shorter bank is small anyway */
    CHECK_BUDGET = 1 << 18, /* points of grid, for a bank */
    /* Columns that a cubic can join are so alike that the whole spectrum of one in this many
     * stands for the rest, which are checked where they are sharp. */
    MOST_STRIDE = 13,
    MOST_CHECKS_IF_WARNED = 512 /* of the whole spectrum, in a bank that the sampler gave up on */
};

static bool design_column(void *context, double position, float *taps)
{
    return rb_designer_make(context, (rb_setting){position, 0}, taps);
}

static bool find_extent(void *context, double position, rb_tap_extent *extent)
{
    *extent = rb_designer_extent(context, (rb_setting){position, 0});
    return true;
}

static bool check_at(rb_designer *designer, const rb_bank *bank, double position, bool thorough,
                     float *scratch)
{
    rb_column_weights columns = rb_bank_weights(bank, rb_bank_coordinate(bank, position));
    rb_tap_extent extent = rb_extent_of_columns(bank, columns.column, columns.count);
    memset(scratch, 0, extent.count * sizeof *scratch);
    for (size_t i = 0; i < columns.count; i++)
        rb_bank_add(bank, columns.column[i], 0, extent.start, extent.count,
                    (float)columns.weight[i], scratch);
    return rb_designer_check(designer, (rb_setting){position, 0}, scratch, extent.count, thorough);
}

static bool check_bank(rb_designer *designer, const rb_bank *bank, bool is_warned_of,
                       float *scratch)
{
    const rb_response *response = &designer->mask->response;
    if (bank->pieces == 0)
        return check_at(designer, bank, 0, true, scratch);
    size_t each = rb_sampled_steps(bank), steps = bank->pieces * each;
    size_t mean_taps = rb_bank_bytes(bank) / sizeof(float) / bank->columns;
    size_t work = 2 * steps * rb_misfit_grid_size(response, designer->target->rate, mean_taps);
    size_t stride = rb_min(rb_divide_up(work, CHECK_BUDGET), 2 * MOST_STRIDE - 1) | 1;
    if (is_warned_of)
        stride = rb_max(stride, 2 * steps / MOST_CHECKS_IF_WARNED) | 1;
    for (size_t half = 0; half <= 2 * steps; half++) {
        size_t step = half / 2, piece = rb_min(step / each, bank->pieces - 1);
        size_t column = step + 1 + piece * (bank->columns / bank->pieces - each);
        rb_setting point = {(double)half / (double)(2 * steps), 0};
        bool thorough = half % stride == 0 || half % (2 * each) == 0;
        if (half % 2 == 0 ? !rb_designer_check(designer, point, rb_bank_row(bank, column, 0),
                                               rb_bank_length(bank, column), thorough)
                          : thorough && !check_at(designer, bank, point.along, true, scratch))
            return false;
    }
    for (size_t i = 0; response->landmarks && i < response->landmarks->count; i++)
        if (rb_landmark_is_first(response->landmarks, i) &&
            !check_at(designer, bank, response->landmarks->at[i].position, true, scratch))
            return false;
    return true;
}

static rb_bank *sample_and_check(rb_designer *designer, const rb_target *target, size_t least_steps)
{
    const rb_response *response = &designer->mask->response;
    rb_column_maker maker = {.taps = designer->taps,
                             .width = designer->taps,
                             .origin = designer->origin,
                             .pieces = response->pieces,
                             .landmarks = response->landmarks,
                             .least_steps = least_steps,
                             .is_ragged = designer->tapers,
                             .find_extent = find_extent,
                             .make = design_column,
                             .context = designer};
    rb_bank *bank = rb_sample_columns(&maker, target);
    if (!bank || target->forecast)
        return bank;
    float *scratch = malloc(bank->taps * sizeof *scratch);
    if (!(scratch ? check_bank(designer, bank, target->warnings->count > 0, scratch)
                  : rb_fail_memory(target->error))) {
        rb_bank_free(bank);
        bank = NULL;
    }
    free(scratch);
    return bank;
}

static rb_bank *refine(rb_designer *designer, rb_space **space)
{
    rb_target target = *designer->target;
    for (size_t round = 1, least_steps = 0;; round++) {
        rb_warnings of_sampler = {0};
        target.warnings = &of_sampler;
        rb_bank *bank = space ? rb_tile(designer, &target, space)
                              : sample_and_check(designer, &target, least_steps);
        if (!bank)
            return NULL;
        /* More columns cannot be had, and the sampler says why. */
        if (of_sampler.count > 0)
            designer->between.excess = 0;
        double tighter_db = rb_designer_tighten(designer, target.error_db);
        if (round == MOST_ROUNDS || (!designer->is_short && tighter_db >= target.error_db)) {
            rb_designer_warn(designer);
            for (size_t i = 0; i < of_sampler.count; i++)
                rb_warn(designer->target->warnings, "%s", of_sampler.text[i]);
            return bank;
        }
        least_steps = !space && bank->pieces && of_sampler.count == 0 ? rb_sampled_steps(bank) : 0;
        rb_bank_free(bank);
        if (space) {
            rb_space_free(*space);
            *space = NULL;
        }
        target.error_db = tighter_db;
        if (!rb_designer_settle(designer))
            return NULL;
    }
}

static rb_bank *design(const rb_magnitude_mask *mask, const rb_target *target, size_t taper_above,
                       rb_space **space)
{
    rb_designer designer;
    rb_bank *bank =
        rb_designer_init(&designer, mask, target, taper_above) ? refine(&designer, space) : NULL;
    rb_designer_release(&designer);
    return bank;
}

rb_bank *rb_magnitude_bank(const rb_magnitude_mask *mask, const rb_target *target)
{
    return design(mask, target, TAPER_ABOVE, NULL);
}

rb_bank *rb_magnitude_plane(const rb_magnitude_mask *mask, const rb_target *target,
                            rb_space **space)
{
    *space = NULL;
    /* The engine takes a tile's columns as they are, so most of the tolerance is theirs. */
    rb_target looser = *target;
    looser.error_db += 6;
    /* A length that slides would cost each tile several more columns. */
    return design(mask, &looser, SIZE_MAX, space);
}

static rb_bank *make_and_check(rb_designer *designer, size_t columns)
{
    const rb_target *target = designer->target;
    size_t taps = designer->taps;
    if (target->forecast) {
        *target->forecast = (rb_bank_size){taps, columns, columns * rb_row_bytes(taps), false};
        columns = 1;
    }
    rb_bank *bank = rb_bank_new(taps, columns, 1, taps, target->error);
    for (size_t column = 0; bank && column < columns; column++) {
        rb_setting point = {(double)column / (double)rb_max(columns - 1, 1), 0};
        float *row = rb_bank_row(bank, column, 0);
        bank->origin = designer->origin;
        if (!rb_designer_make(designer, point, row) ||
            (!target->forecast && !rb_designer_check(designer, point, row, taps, true))) {
            rb_bank_free(bank);
            bank = NULL;
        }
    }
    return bank;
}

rb_bank *rb_magnitude_columns(const rb_magnitude_mask *mask, size_t columns,
                              const rb_target *target)
{
    rb_designer designer;
    rb_bank *bank = NULL;
    /* The rung rises each time, and nothing is short on the last. */
    for (bool ok = rb_designer_init(&designer, mask, target, SIZE_MAX); ok;
         ok = rb_designer_settle(&designer)) {
        bank = make_and_check(&designer, columns);
        if (!bank || !designer.is_short)
            break;
        rb_bank_free(bank);
        bank = NULL;
    }
    if (bank)
        rb_designer_warn(&designer);
    rb_designer_release(&designer);
    return bank;
}
