/* The columns of finished tiles, kept until there are no more and a bank can be made of them. */
#ifndef RB_MASK_DESIGNED_TILE_LIST_H
#define RB_MASK_DESIGNED_TILE_LIST_H

#include "mask/designed/patch.h"

#define RB_TILE_ADVICE "narrow a range, make it gentler, or raise the tolerance"

/* It starts with its target, and zeros. */
typedef struct rb_tile_list {
    const rb_target *target;
    struct rb_listed_tile *tiles;
    size_t columns, bytes;
} rb_tile_list;

/* Each of the columns has the taps of `all`, and only the part that is `heard` is kept. Fails if
 * the bank would pass the target's limit. */
bool rb_tile_list_add(rb_tile_list *self, const rb_rectangle *core, rb_tap_extent all,
                      const float *columns, size_t count, const rb_tap_extent *heard);

/* NULL on failure. */
rb_bank *rb_tile_list_bank(const rb_tile_list *self, const rb_designer *designer);

/* Every tile is checked at its corners and its middle, and as many as is quick over the whole
 * spectrum. */
bool rb_tile_list_check(const rb_tile_list *self, const rb_patcher *patcher, const rb_bank *bank,
                        const rb_space *space);

void rb_tile_list_release(rb_tile_list *self);

#endif
