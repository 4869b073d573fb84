/* Points on a full grid, at any spacing. A line or a ring is a grid with one axis. */
#ifndef RB_MASK_GEOMETRY_GRID_H
#define RB_MASK_GEOMETRY_GRID_H

#include "mask/geometry/ruler.h"
#include "mask/geometry/tiling.h"

/* The weights are the products of those along each axis. NULL if the points are not a full grid,
 * or if the pool has failed. */
const rb_tiling *rb_grid_new(const rb_point *points, size_t count, const rb_ruling rulings[3],
                             rb_pool *pool);

#endif
