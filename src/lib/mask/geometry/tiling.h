/* A tiling: the cells among measured points, in coordinates of its own. It lives in a pool. */
#ifndef RB_MASK_GEOMETRY_TILING_H
#define RB_MASK_GEOMETRY_TILING_H

#include "mask/geometry/points.h"
#include "mask/space.h"

/* find() and weigh() are those of an rb_space. A cell has all the columns of one tile, in the same
 * order, or else only one column. */
typedef struct rb_tiling rb_tiling;
struct rb_tiling {
    size_t tiles, most_columns;
    void (*find)(const rb_tiling *tiling, const rb_point *point, rb_cell *cell);
    bool (*weigh)(const rb_tiling *tiling, const rb_point *point, rb_cell *cell);
    /* Fills in only the cell's count and columns. */
    void (*corners)(const rb_tiling *tiling, size_t tile, rb_cell *cell);
};

/* Several cells may share a tile: its inside, and what lies beyond each of its outer faces. */
#define RB_TILE_PARTS 16

static inline size_t rb_cell_index(size_t tile, size_t part)
{
    return 1 + tile * RB_TILE_PARTS + part;
}

static inline size_t rb_tile_of(const rb_cell *cell)
{
    return (cell->index - 1) / RB_TILE_PARTS;
}

static inline size_t rb_part_of(const rb_cell *cell)
{
    return (cell->index - 1) % RB_TILE_PARTS;
}

#endif
