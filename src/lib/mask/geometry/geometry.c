#include "mask/geometry/geometry.h"

#include <stdlib.h>

static void find(const rb_space *space, size_t source, const double *point, rb_cell *cell)
{
    const rb_geometry *geometry = (const rb_geometry *)space;
    rb_point seen = geometry->view(geometry, source, point);
    geometry->tiling->find(geometry->tiling, &seen, cell);
}

static bool weigh(const rb_space *space, size_t source, const double *point, rb_cell *cell)
{
    const rb_geometry *geometry = (const rb_geometry *)space;
    rb_point seen = geometry->view(geometry, source, point);
    return geometry->tiling->weigh(geometry->tiling, &seen, cell);
}

static void release(rb_space *space)
{
    rb_geometry *geometry = (rb_geometry *)space;
    if (--geometry->owners > 0)
        return;
    rb_pool_release(&geometry->pool);
    free(geometry);
}

void *rb_geometry_new(size_t bytes, rowband_error *error)
{
    rb_geometry *geometry = calloc(1, bytes);
    if (!geometry) {
        rb_fail_memory(error);
        return NULL;
    }
    geometry->space = (rb_space){.sources = 1, .find = find, .weigh = weigh, .release = release};
    geometry->owners = 1;
    return geometry;
}

rb_geometry *rb_geometry_finish(rb_geometry *geometry, const rb_tiling *tiling,
                                rowband_error *error)
{
    if (!tiling) {
        if (geometry->pool.failed)
            rb_fail_memory(error);
        release(&geometry->space);
        return NULL;
    }
    geometry->tiling = tiling;
    geometry->space.most_columns = tiling->most_columns;
    geometry->space.bytes = geometry->pool.bytes;
    return geometry;
}

rb_space *rb_geometry_share(rb_geometry *geometry)
{
    geometry->owners++;
    return &geometry->space;
}
