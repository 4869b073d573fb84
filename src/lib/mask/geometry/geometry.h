/* A geometry: the space of a set of measurements. It is a view, which takes a stage's axes to
 * coordinates of its own, and a tiling of those. */
#ifndef RB_MASK_GEOMETRY_GEOMETRY_H
#define RB_MASK_GEOMETRY_GEOMETRY_H

#include "base/memory.h"
#include "mask/geometry/tiling.h"

typedef struct rb_geometry rb_geometry;
struct rb_geometry {
    rb_space space;
    size_t owners; /* each calls rb_space_free() */
    rb_pool pool;
    rb_point (*view)(const rb_geometry *geometry, size_t source, const double *point);
    const rb_tiling *tiling;
};

/* A zeroed structure of `bytes` that starts with a geometry of one source. NULL on failure. */
void *rb_geometry_new(size_t bytes, rowband_error *error);

/* Returns the geometry with this tiling, or frees it if that is NULL. */
rb_geometry *rb_geometry_finish(rb_geometry *geometry, const rb_tiling *tiling,
                                rowband_error *error);

rb_space *rb_geometry_share(rb_geometry *geometry);

#endif
