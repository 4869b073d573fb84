/* A space: where a bank's columns lie, when that is not evenly along one axis.
 *
 * It turns a point, which has a value for each of a stage's axes, into weights of columns. It is
 * cut into cells, such as the triangles of a sphere. Within one cell the columns stay the same and
 * their weights are smooth, so the engine can take the band path there. Cells may overlap. */
#ifndef RB_MASK_SPACE_H
#define RB_MASK_SPACE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define RB_MAX_AXES 8
#define RB_MAX_CELL_COLUMNS 64 /* cubic interpolation along three axes */

typedef struct rb_cell {
    size_t index; /* the space's own number for it; 0 in a cell that has not been used yet */
    size_t count;
    uint32_t column[RB_MAX_CELL_COLUMNS];
    double weight[RB_MAX_CELL_COLUMNS];
} rb_cell;

/* Each kind of space starts with this. It never changes once made, and find() and weigh() are
 * real-time and take any finite point. A `source` is one of several that the point places at once,
 * such as virtual speakers round a head that turns; most spaces have only source 0. */
typedef struct rb_space rb_space;
struct rb_space {
    size_t sources;
    size_t most_columns; /* in any cell */
    size_t bytes;

    /* Tiles are cells that share no columns, and are cut to suit the motions. They overlap by what
     * those travel in `overlap` frames, and are passed at this rate. Both are 0 in other spaces.
     * Each column of a tile stores only taps that the one before it stores too. */
    double overlap, tiles_a_frame;

    /* Fills in the cell that the point lies deepest in. It starts its search from `cell`. */
    void (*find)(const rb_space *space, size_t source, const double *point, rb_cell *cell);
    /* Changes only the cell's weights. False if the cell does not reach to this point. */
    bool (*weigh)(const rb_space *space, size_t source, const double *point, rb_cell *cell);
    void (*release)(rb_space *space);
};

static inline bool rb_space_is_tiled(const rb_space *space)
{
    return space && space->tiles_a_frame > 0;
}

static inline void rb_space_free(rb_space *space)
{
    if (space)
        space->release(space);
}

#endif
