/* The space of a design on two axes. It is halved again and again into rectangles, and each of them
 * is the middle of a larger tile. A tile has a few columns of its own, whose weights are
 * polynomials of the point. */
#ifndef RB_MASK_DESIGNED_TILE_SPACE_H
#define RB_MASK_DESIGNED_TILE_SPACE_H

#include "mask/bank.h"
#include "mask/designed/series.h"
#include "mask/space.h"

typedef struct rb_rectangle {
    double low[2], high[2];
} rb_rectangle;

static inline double rb_width(const rb_rectangle *rectangle, size_t axis)
{
    return rectangle->high[axis] - rectangle->low[axis];
}

static inline double rb_middle(const rb_rectangle *rectangle, size_t axis)
{
    return (rectangle->low[axis] + rectangle->high[axis]) / 2;
}

/* From -1 to 1 across the rectangle. */
static inline double rb_place_in(const rb_rectangle *rectangle, size_t axis, double value)
{
    return 2 * (value - rectangle->low[axis]) / rb_width(rectangle, axis) - 1;
}

#define RB_MAX_TILE_COLUMNS 60 /* whole lanes of a cell's */

/* A node of the tree is a fork or a tile. Node 0 is the whole. */
typedef struct rb_tile_space rb_tile_space;

/* NULL if memory runs out; the others then give false. */
rb_tile_space *rb_tile_space_new(void);
/* Gives a node two new ones: `*first` for the values below `value`, and the next for the rest. */
bool rb_tile_space_fork(rb_tile_space *self, size_t index, size_t axis, double value,
                        size_t *first);
/* Makes a node a tile. Column `first_column` + i has weight i of the series, over `scales[i]`. */
bool rb_tile_space_set_tile(rb_tile_space *self, size_t index, const rb_rectangle *reach,
                            size_t first_column, const rb_series *weights, const double *scales);

/* The bank's edge says what lies beyond 0 and 1. It may be NULL, if the space is only to be freed.
 */
rb_space *rb_tile_space_finish(rb_tile_space *self, const rb_bank *bank);

#endif
