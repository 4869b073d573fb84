#include "mask/designed/tile_list.h"

#include "base/limits.h"

#include <stdlib.h>
#include <string.h>

enum {
    USUAL_COLUMNS = 10,     /* of a tile */
    THOROUGH_TAPS = 1 << 17 /* of the masks whose whole spectrum is checked */
};

typedef struct rb_listed_tile {
    struct rb_listed_tile *next;
    rb_rectangle core;
    size_t first_column, count;
    rb_tap_extent extent[RB_MAX_TILE_COLUMNS];
    float taps[]; /* of those extents, end to end */
} tile;

bool rb_tile_list_add(rb_tile_list *self, const rb_rectangle *core, rb_tap_extent all,
                      const float *columns, size_t count, const rb_tap_extent *heard)
{
    tile header = {
        .next = self->tiles, .core = *core, .first_column = self->columns, .count = count};
    size_t taps = 0;
    for (size_t i = 0; i < count; i++) {
        header.extent[i] =
            rb_extent_aligned((rb_tap_extent){all.start + heard[i].start, heard[i].count});
        taps += header.extent[i].count;
        self->bytes += rb_row_bytes(header.extent[i].count);
    }
    if (self->bytes > self->target->max_bytes || self->columns + count > RB_MAX_COLUMNS)
        return rb_fail(self->target->error, ROWBAND_ERROR_LIMIT,
                       "on two axes this mask does not fit in %zu MB; " RB_TILE_ADVICE,
                       self->target->max_bytes >> 20);
    tile *made = calloc(1, sizeof *made + taps * sizeof(float));
    if (!made)
        return rb_fail_memory(self->target->error);
    *made = header;
    for (size_t i = 0, end = 0; i < count; i++) {
        end += made->extent[i].count;
        memcpy(made->taps + end - heard[i].count, columns + i * all.count + heard[i].start,
               heard[i].count * sizeof(float));
    }
    self->tiles = made;
    self->columns += count;
    return true;
}

rb_bank *rb_tile_list_bank(const rb_tile_list *self, const rb_designer *designer)
{
    rb_tap_extent *extents = calloc(rb_max(self->columns, 1), sizeof *extents);
    if (!extents) {
        rb_fail_memory(self->target->error);
        return NULL;
    }
    for (const tile *at = self->tiles; at; at = at->next)
        memcpy(extents + at->first_column, at->extent, at->count * sizeof *extents);
    rb_bank *bank = rb_bank_of_extents(designer->taps, extents, self->columns, self->target->error);
    free(extents);
    if (!bank)
        return NULL;
    bank->origin = designer->origin;
    for (const tile *at = self->tiles; at; at = at->next)
        for (size_t i = 0, from = 0; i < at->count; from += at->extent[i++].count)
            memcpy(rb_bank_row(bank, at->first_column + i, 0), at->taps + from,
                   at->extent[i].count * sizeof(float));
    return bank;
}

static bool check_at(const rb_patcher *patcher, const rb_bank *bank, const rb_space *space,
                     rb_setting point, bool thorough)
{
    rb_cell cell = {0};
    space->find(space, 0, (double[]){point.along, point.across}, &cell);
    rb_tap_extent extent = rb_extent_of_column(bank, cell.column[0]);
    float *mask = patcher->work;
    memset(mask, 0, extent.count * sizeof *mask);
    for (size_t i = cell.count; i-- > 0;)
        rb_bank_add(bank, cell.column[i], 0, extent.start, extent.count, (float)cell.weight[i],
                    mask);
    return rb_designer_check(patcher->designer, point, mask, extent.count, thorough);
}

bool rb_tile_list_check(const rb_tile_list *self, const rb_patcher *patcher, const rb_bank *bank,
                        const rb_space *space)
{
    enum {
        PLACES = 5
    };
    size_t stride = self->bytes / sizeof(float) / USUAL_COLUMNS / THOROUGH_TAPS * PLACES + 1;
    size_t checks = 0;
    for (const tile *at = self->tiles; at; at = at->next)
        for (size_t place = 0; place < PLACES; place++) {
            const rb_rectangle *core = &at->core;
            rb_setting point = {(place % 2 ? core->low : core->high)[0],
                                (place > 2 ? core->low : core->high)[1]};
            if (place == 0)
                point = (rb_setting){rb_middle(core, 0), rb_middle(core, 1)};
            if (!check_at(patcher, bank, space, point, checks++ % stride == 0))
                return false;
        }
    return true;
}

void rb_tile_list_release(rb_tile_list *self)
{
    for (tile *at; (at = self->tiles); free(at))
        self->tiles = at->next;
}
