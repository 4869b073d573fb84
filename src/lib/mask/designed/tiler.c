/* The engine pays for each column of the cell that a block lies in, and pays far more when a block
 * leaves its cell. So the axes are covered by overlapping tiles of few columns each.
 *
 * Designing every tile would design each point many times. The axes are first halved into patches,
 * as large as one series can follow, and a patch is reduced to a basis. Its tiles are then found by
 * halving it further, in the few dimensions of that basis, and only their columns are taps again.
 */
#include "mask/designed/tiler.h"

#include "dsp/float_mode.h"
#include "dsp/kernels.h"
#include "mask/designed/patch.h"
#include "mask/designed/tile_forecast.h"
#include "mask/designed/tile_list.h"

#include <stdlib.h>

enum {
    FEW_COLUMNS = 5, /* a tile with no more is not halved */
    MOST_COLUMNS = 40,
    MOST_CORNERS = 200 /* patches that miss; a jump makes a few, and noise would make millions */
};

/* A block's travel, over the mean speed: a usual block, at the fastest part of a sine. */
static const double usual_block = 256, block_frames = 256 * RB_PI / 2;
/* Of the bank, that it is worth spending so that every tile has one column less. */
static const double bytes_for_a_column = 16e6;
static const double most_overlap = 2; /* on each side, in widths of a core */
/* In taps designed: when the work still to come is estimated, and the most that is taken on. */
static const double long_work = 2e7, most_work = 7e8;
static const double narrowest = 1.0 / 4096;
/* Of the error's energy. */
static const double tile_share = 0.6, dropped_share = 0.003, trimmed_share = 0.1;

typedef struct tiler {
    rb_patcher patcher;
    const rb_target *target;
    rb_tile_space *space;
    const rb_patch *patch; /* that is being cut */
    rb_tile_list tiles;
    double tiles_a_frame;
    double work;
    size_t corners;
    rb_setting corner;
} tiler;

static bool fail_memory(const tiler *self)
{
    return rb_fail_memory(self->target->error);
}

/* A block whose middle is in the core then stays within reach. Where the mask is so sharp that the
 * core is far narrower than that margin, no tile could hold a block, and overlap would be waste. */
static rb_rectangle widen(const tiler *self, rb_rectangle core, const rb_rectangle *bounds)
{
    for (size_t axis = 0; axis < 2; axis++) {
        double margin = self->patcher.designer->mask->speed[axis] * block_frames / 2;
        if (margin > most_overlap * rb_width(&core, axis))
            margin = rb_width(&core, axis) / 16;
        core.low[axis] = fmax(core.low[axis] - margin, bounds->low[axis]);
        core.high[axis] = fmin(core.high[axis] + margin, bounds->high[axis]);
    }
    return core;
}

static rb_rectangle half_of(rb_rectangle whole, size_t axis, size_t half)
{
    double middle = rb_middle(&whole, axis);
    (half == 0 ? whole.high : whole.low)[axis] = middle;
    return whole;
}

static bool can_split(const rb_rectangle *core, size_t axis)
{
    return axis != RB_NO_SPLIT && rb_width(core, axis) > narrowest;
}

/* Makes a tile's columns, each as large as its part in the mask so that weights are near 1. Each is
 * `heard` over the taps of the patch that it needs, or that a later one does. */
static void write_columns(const rb_patch *patch, const rb_series_basis *basis, double *scales,
                          float *columns, rb_tap_extent *heard)
{
    size_t taps = patch->extent.count;
    double allowed = trimmed_share * patch->allowed / (double)basis->rank;
    for (size_t i = basis->rank; i-- > 0;) {
        scales[i] = 1e-20;
        for (size_t term = 0; term < rb_series_count(&basis->weights); term++)
            scales[i] = fmax(scales[i], fabsf(rb_series_vector(&basis->weights, term)[i]));
        float *column = columns + i * taps;
        rb_basis_add(&patch->basis, basis->vectors + i * basis->length,
                     (float)(scales[i] / patch->scale), taps, column);
        /* The tail is taken to be as deep in the bass as the rest. */
        double energy = rb_loudness_of(column, taps, 0).white;
        heard[i] = rb_extent_heard(column, taps, allowed * energy / (scales[i] * scales[i]));
        if (i + 1 < basis->rank)
            heard[i] = rb_extent_union(heard[i], heard[i + 1]);
    }
}

static bool keep_tile(tiler *self, size_t node, const rb_rectangle *core, const rb_rectangle *reach,
                      const rb_series_basis *basis)
{
    float *columns = calloc(basis->rank * self->patch->extent.count, sizeof *columns);
    if (!columns)
        return fail_memory(self);
    double scales[RB_MAX_TILE_COLUMNS];
    rb_tap_extent heard[RB_MAX_TILE_COLUMNS];
    write_columns(self->patch, basis, scales, columns, heard);
    bool ok =
        (rb_tile_space_set_tile(self->space, node, reach, self->tiles.columns, &basis->weights,
                                scales) ||
         fail_memory(self)) &&
        rb_tile_list_add(&self->tiles, core, self->patch->extent, columns, basis->rank, heard);
    free(columns);
    const double *speed = self->patcher.designer->mask->speed;
    self->tiles_a_frame += speed[0] * rb_width(core, 1) + speed[1] * rb_width(core, 0);
    return ok;
}

/* A rectangle that may become a tile. */
typedef struct part {
    rb_rectangle core, reach;
    rb_series series; /* of the patch's weights, over the reach */
    rb_series_basis basis;
} part;

static void release_part(part *self)
{
    rb_series_release(&self->series);
    rb_basis_release(&self->basis);
}

static bool make_part(const tiler *self, const part *outer, rb_rectangle core, part *made)
{
    *made = (part){.core = core, .reach = widen(self, core, &outer->reach)};
    rb_rectangle within;
    for (size_t axis = 0; axis < 2; axis++) {
        within.low[axis] = rb_place_in(&outer->reach, axis, made->reach.low[axis]);
        within.high[axis] = rb_place_in(&outer->reach, axis, made->reach.high[axis]);
    }
    double allowed = self->patch->allowed;
    rb_series copy = {0};
    bool ok = rb_series_part(&outer->series, within.low, within.high, dropped_share * allowed,
                             &made->series) &&
              rb_series_copy(&made->series, &copy) &&
              rb_series_compress(&copy, tile_share * allowed, RB_MAX_TILE_COLUMNS, &made->basis);
    rb_series_release(&copy);
    return ok || fail_memory(self);
}

/* Whether the halves of a part, along an axis, would each still hold a block. */
static bool halves_hold_block(const tiler *self, const part *whole, size_t axis)
{
    return self->patcher.designer->mask->speed[axis] * block_frames <= rb_width(&whole->core, axis);
}

/* The columns that halving a part must save. Small banks can afford to be cut finely. */
static double least_saving(const tiler *self, const part *whole)
{
    double area = rb_width(&whole->core, 0) * rb_width(&whole->core, 1);
    double bytes = (double)(whole->basis.rank * rb_row_bytes(self->patch->extent.count)) / area;
    return bytes / bytes_for_a_column;
}

/* Halves a part along the axis that leaves the fewest columns, if that is worth the memory. */
static bool cut_tiles(tiler *self, size_t node, const part *whole)
{
    part halves[2][2] = {0};
    size_t rank = whole->basis.rank, best = RB_NO_SPLIT, fewest = SIZE_MAX, first = 0;
    bool ok = true, must = rank > MOST_COLUMNS;
    double saving = least_saving(self, whole);
    for (size_t axis = 0;
         ok && rank > FEW_COLUMNS && (must || saving < (double)rank / 2) && axis < 2; axis++) {
        if (!can_split(&whole->core, axis) || !(must || halves_hold_block(self, whole, axis)))
            continue;
        for (size_t half = 0; ok && half < 2; half++)
            ok = make_part(self, whole, half_of(whole->core, axis, half), &halves[axis][half]);
        size_t both = halves[axis][0].basis.rank + halves[axis][1].basis.rank;
        if (both < fewest && (must || (double)both + 2 * saving <= (double)(2 * rank))) {
            fewest = both;
            best = axis;
        }
    }
    if (ok && best == RB_NO_SPLIT)
        ok = keep_tile(self, node, &whole->core, &whole->reach, &whole->basis);
    else if (ok)
        ok = (rb_tile_space_fork(self->space, node, best, rb_middle(&whole->core, best), &first) ||
              fail_memory(self)) &&
             cut_tiles(self, first, &halves[best][0]) &&
             cut_tiles(self, first + 1, &halves[best][1]);
    for (size_t i = 0; i < 4; i++)
        release_part(&halves[i / 2][i % 2]);
    return ok;
}

static size_t pieces_of(const tiler *self, size_t axis)
{
    const rb_response *response = &self->patcher.designer->mask->response;
    return axis == 0 ? response->pieces : response->pieces_across;
}

static double work_of(const rb_patch *patch)
{
    return (double)(patch->terms[0] * patch->terms[1] * patch->extent.count);
}

/* Whether patches like the one round a point would be too much work, if they covered the axes. */
static bool is_rough_at(const tiler *self, const double point[2], bool *is_rough)
{
    rb_rectangle piece;
    for (size_t axis = 0; axis < 2; axis++) {
        double pieces = (double)pieces_of(self, axis);
        piece.low[axis] = floor(point[axis] * pieces) / pieces;
        piece.high[axis] = piece.low[axis] + 1 / pieces;
    }
    rb_patch fit = {.terms = {RB_MAX_SERIES_TERMS, RB_MAX_SERIES_TERMS}};
    for (rb_rectangle core = piece;;) {
        fit.reach = widen(self, core, &piece);
        if (!rb_patch_survey(&self->patcher, &fit))
            return false;
        size_t axis = fit.split_axis;
        *is_rough = work_of(&fit) > most_work * rb_width(&core, 0) * rb_width(&core, 1);
        if (!can_split(&core, axis))
            return true;
        core = half_of(core, axis, point[axis] > rb_middle(&core, axis));
    }
}

/* The forecast sees slopes, and not fine ripples. A mask that has proved slow is refused if it is
 * as hard nearly everywhere, and not only in the bass or along a jump. */
static bool may_go_on(const tiler *self)
{
    static const double points[][2] = {{0.382, 0.618}, {0.691, 0.236}};
    bool is_rough = true;
    for (size_t i = 0; is_rough && i < RB_COUNT(points); i++)
        if (!is_rough_at(self, points[i], &is_rough))
            return false;
    bool is_linear = self->patcher.designer->mask->phase == RB_PHASE_LINEAR;
    return !is_rough ||
           rb_fail(
               self->target->error, ROWBAND_ERROR_LIMIT,
               "on two axes this mask of %zu taps would take too long to design; %s" RB_TILE_ADVICE,
               self->patcher.designer->taps, is_linear ? "use 'phase: minimum', " : "");
}

static bool keep_patch(tiler *self, size_t node, const rb_rectangle *core, rb_patch *fit)
{
    if (fit->split_axis != RB_NO_SPLIT) {
        self->corners++;
        self->corner = (rb_setting){rb_middle(core, 0), rb_middle(core, 1)};
    }
    self->patch = fit;
    part outer = {.reach = fit->reach, .series = fit->basis.weights}, whole;
    bool ok = make_part(self, &outer, *core, &whole) && cut_tiles(self, node, &whole);
    release_part(&whole);
    self->patch = NULL;
    rb_basis_release(&fit->basis);
    bool was_quick = self->work < long_work;
    self->work += work_of(fit);
    return ok && (!was_quick || self->work < long_work || may_go_on(self));
}

static bool cut_patches(tiler *self, size_t node, rb_rectangle core, const rb_rectangle *piece,
                        const size_t terms[2])
{
    rb_patch fit = {.reach = widen(self, core, piece), .terms = {terms[0], terms[1]}};
    if (self->corners > MOST_CORNERS)
        return rb_fail(self->target->error, ROWBAND_ERROR_LIMIT,
                       "on two axes this mask jumps too often, or changes too fast, up to %.3f, "
                       "%.3f; make it gentler, or move it with one motion",
                       self->corner.along, self->corner.across);
    bool ok = rb_patch_survey(&self->patcher, &fit);
    bool is_fitted = ok && !can_split(&core, fit.split_axis);
    ok = ok && (!is_fitted || rb_patch_fit(&self->patcher, &fit));
    size_t axis = fit.split_axis, first = 0;
    /* A patch that misses at its narrowest lies on a jump, and so would each of its halves. */
    if (ok && is_fitted && (axis == RB_NO_SPLIT || !can_split(&core, 0) || !can_split(&core, 1)))
        return keep_patch(self, node, &core, &fit);
    rb_basis_release(&fit.basis);
    ok = ok && (rb_tile_space_fork(self->space, node, axis, rb_middle(&core, axis), &first) ||
                fail_memory(self));
    for (size_t half = 0; ok && half < 2; half++)
        ok = cut_patches(self, first + half, half_of(core, axis, half), piece, fit.terms);
    return ok;
}

/* Lists have corners between their pieces, so no tile reaches across one. `counted` is in pieces.
 */
static bool cut_pieces(tiler *self, size_t node, rb_rectangle counted)
{
    size_t axis = rb_width(&counted, 1) > rb_width(&counted, 0), first = 0;
    if (rb_width(&counted, axis) == 1) {
        for (axis = 0; axis < 2; axis++) {
            counted.low[axis] /= (double)pieces_of(self, axis);
            counted.high[axis] /= (double)pieces_of(self, axis);
        }
        return cut_patches(self, node, counted, &counted,
                           (size_t[]){RB_MAX_SERIES_TERMS, RB_MAX_SERIES_TERMS});
    }
    rb_rectangle lower = counted, upper = counted;
    double middle = lower.high[axis] = upper.low[axis] = floor(rb_middle(&counted, axis));
    if (!rb_tile_space_fork(self->space, node, axis, middle / (double)pieces_of(self, axis),
                            &first))
        return fail_memory(self);
    return cut_pieces(self, first, lower) && cut_pieces(self, first + 1, upper);
}

static rb_bank *cover(tiler *self)
{
    rb_rectangle counted = {{0, 0}, {(double)pieces_of(self, 0), (double)pieces_of(self, 1)}};
    rb_bank *bank = cut_pieces(self, 0, counted)
                        ? rb_tile_list_bank(&self->tiles, self->patcher.designer)
                        : NULL;
    if (!bank)
        return NULL;
    if (!rb_tile_list_check(&self->tiles, &self->patcher, bank,
                            rb_tile_space_finish(self->space, bank))) {
        rb_bank_free(bank);
        return NULL;
    }
    if (self->corners > 0)
        rb_warn(
            self->target->warnings,
            "the mask has a corner or a jump near %.3f, %.3f on its axes, which is rounded off; "
            "a formula can make one, and so can a notch that passes half the sample rate",
            self->corner.along, self->corner.across);
    return bank;
}

/* Long masks take many seconds to fill the memory, so those that surely would are refused first. */
static bool may_fit(const tiler *self)
{
    size_t limit = self->target->max_bytes;
    rb_bank_size size;
    if (!rb_tile_forecast(self->patcher.designer, self->target, &size))
        return false;
    return size.bytes <= limit ||
           rb_fail(
               self->target->error, ROWBAND_ERROR_LIMIT,
               "on two axes this mask needs about %zu MB, and the limit is %zu MB; " RB_TILE_ADVICE,
               size.bytes >> 20, limit >> 20);
}

static rb_bank *forecast(tiler *self)
{
    size_t taps = self->patcher.designer->taps;
    if (!rb_tile_forecast(self->patcher.designer, self->target, self->target->forecast))
        return NULL;
    float silence = 0;
    rb_series weights = {{1, 1}, 1, &silence};
    if (rb_tile_space_set_tile(self->space, 0, &(rb_rectangle){{0, 0}, {1, 1}}, 0, &weights,
                               (double[]){1}))
        return rb_bank_new(taps, 1, 1, taps, self->target->error);
    fail_memory(self);
    return NULL;
}

rb_bank *rb_tile(rb_designer *designer, const rb_target *target, rb_space **space)
{
    *space = NULL;
    tiler self = {.target = target, .space = rb_tile_space_new(), .tiles.target = target};
    if (!self.space) {
        fail_memory(&self);
        return NULL;
    }
    rb_float_mode mode = rb_flush_denormals();
    rb_bank *bank = NULL;
    if (rb_patcher_init(&self.patcher, designer, target))
        bank = target->forecast ? forecast(&self) : may_fit(&self) ? cover(&self) : NULL;
    rb_set_float_mode(mode);
    free(self.patcher.work);
    rb_tile_list_release(&self.tiles);
    rb_space *made = rb_tile_space_finish(self.space, bank);
    if (!bank) {
        rb_space_free(made);
        return NULL;
    }
    made->overlap = usual_block;
    made->tiles_a_frame = self.tiles_a_frame;
    *space = made;
    return bank;
}
