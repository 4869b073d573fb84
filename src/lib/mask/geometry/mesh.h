/* Scattered points, joined into triangles or tetrahedra. */
#ifndef RB_MASK_GEOMETRY_MESH_H
#define RB_MASK_GEOMETRY_MESH_H

#include "base/memory.h"
#include "mask/geometry/tiling.h"
#include "mask/geometry/triangulate.h"

/* The weights are barycentric; with `nearest`, the heaviest corner takes all. Outside the mesh, the
 * nearest point of it holds. The points are as for rb_triangulate(). NULL on failure. */
const rb_tiling *rb_mesh_new(const rb_point *points, size_t count, rb_scatter scatter, bool nearest,
                             rb_pool *pool, rowband_error *error);

#endif
