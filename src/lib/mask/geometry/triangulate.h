/* Triangles and tetrahedra among points, from Qhull. */
#ifndef RB_MASK_GEOMETRY_TRIANGULATE_H
#define RB_MASK_GEOMETRY_TRIANGULATE_H

#include "mask/geometry/points.h"

#define RB_MAX_SCATTERED_POINTS 100000

typedef enum rb_scatter {
    RB_IN_PLANE, /* their third coordinate is 0 */
    RB_IN_SPACE,
    RB_ON_SPHERE /* of radius 1 */
} rb_scatter;

static inline size_t rb_corners_of(rb_scatter scatter)
{
    return scatter == RB_IN_SPACE ? 4 : 3;
}

typedef struct rb_simplex {
    uint32_t corner[4];
} rb_simplex;

/* Delaunay's simplices, or the faces of a sphere's convex hull that have its centre behind them.
 * The points are distinct, and about 1 across. Release the list with free(). NULL on failure. */
rb_simplex *rb_triangulate(const rb_point *points, size_t count, rb_scatter scatter,
                           size_t *simplices, rowband_error *error);

#endif
