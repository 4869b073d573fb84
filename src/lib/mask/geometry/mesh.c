/* A corner's weight is a linear function of the point, in a plane, in space and (before the weights
 * are scaled to add up to 1) on a sphere. So one search serves all three: it steps across the face
 * opposite the most negative weight, until there is none.
 *
 * A mesh is convex, so a step out of it means that the point is outside. The nearest point of the
 * mesh then lies on a part of some outer face: a corner, an edge or all of it. A part is a set of
 * bits, one for each corner of its simplex, and 0 stands for the inside. */
#include "mask/geometry/mesh.h"

#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

#define OUTSIDE UINT32_MAX

static const double slack = 1e-9; /* of a weight, so that a path along an edge keeps its cell */

typedef struct simplex {
    uint32_t corner[4], beyond[4]; /* the neighbour opposite each corner */
    rb_point slope[4];
    double offset[4];
} simplex;

typedef struct outer_face {
    uint32_t tile, part;
} outer_face;

typedef struct mesh {
    rb_tiling tiling;
    size_t corners;
    bool on_sphere, nearest;
    rb_point *points;
    simplex *simplices;
    size_t outer_faces, outer_points;
    outer_face *outer_face;
    rb_point *outer_point;
} mesh;

/* Returns the corner with the least weight. */
static size_t weigh_inside(const mesh *self, size_t tile, rb_point point, double weights[4])
{
    const simplex *own = &self->simplices[tile];
    size_t least = 0;
    for (size_t k = 0; k < self->corners; k++) {
        weights[k] = rb_dot(own->slope[k], point) + own->offset[k];
        least = weights[k] < weights[least] ? k : least;
    }
    return least;
}

/* The foot of the point on the line or plane through a part. False if it is beside the part. */
static bool weigh_part(const mesh *self, size_t tile, size_t part, rb_point point,
                       double weights[4], rb_point *foot)
{
    size_t which[3] = {0}, count = 0;
    rb_point at[3] = {{{0}}};
    for (size_t k = 0; k < self->corners; k++) {
        weights[k] = 0;
        if (part >> k & 1) {
            which[count] = k;
            at[count++] = self->points[self->simplices[tile].corner[k]];
        }
    }
    /* The foot is base + s u + t v. An arc of a sphere is spanned from the centre. */
    bool arc = self->on_sphere && count == 2;
    rb_point base = arc ? (rb_point){{0}} : at[count - 1], off = rb_moved(point, -1, base);
    rb_point u = rb_moved(at[0], -1, base), v = rb_moved(at[1], -1, base);
    double uu = rb_dot(u, u), uv = rb_dot(u, v), vv = rb_dot(v, v);
    double s = count > 1 ? rb_dot(off, u) / uu : 0, t = 0;
    if (arc || count == 3) {
        t = (uu * rb_dot(off, v) - uv * rb_dot(off, u)) / (uu * vv - uv * uv);
        s -= t * uv / uu;
    }
    double rest = arc ? 0 : 1 - s - t;
    weights[which[0]] += s;
    weights[which[1]] += t;
    weights[which[count - 1]] += rest;
    *foot = rb_moved(rb_moved(base, s, u), t, v);
    return s >= -slack && t >= -slack && rest >= -slack && s + t + rest > slack;
}

/* The mesh is convex, so a foot is its nearest point if all of it lies behind the foot. */
static bool is_nearest(const mesh *self, rb_point point, rb_point foot)
{
    rb_point away = rb_moved(point, -1, foot);
    if (self->on_sphere) {
        foot = rb_unit_vector(foot);
        double along = rb_dot(point, foot);
        away = along > 0 ? rb_moved(point, -along, foot) : point;
    }
    double limit = rb_dot(away, foot) + 1e-7 * rb_length(away) + 1e-14;
    for (size_t i = 0; i < self->outer_points; i++)
        if (rb_dot(away, self->outer_point[i]) > limit)
            return false;
    return true;
}

static void normalise(const mesh *self, double weights[4])
{
    double sum = 0;
    size_t most = 0;
    for (size_t k = 0; k < self->corners; k++) {
        weights[k] = weights[k] > 1e-12 ? weights[k] : 0;
        sum += weights[k];
        most = weights[k] > weights[most] ? k : most;
    }
    if (!(sum > 0 && isfinite(sum))) {
        memset(weights, 0, 4 * sizeof *weights);
        sum = weights[most] = 1;
    }
    double scale = 1 / sum;
    for (size_t k = 0; k < self->corners; k++)
        weights[k] *= scale;
}

/* A tie goes to the later column, or rounding would make a path along it flicker between them. */
static uint32_t heaviest_column(const mesh *self, size_t tile, const double weights[4])
{
    const uint32_t *corner = self->simplices[tile].corner;
    double most = 0;
    for (size_t k = 0; k < self->corners; k++)
        most = weights[k] > most ? weights[k] : most;
    uint32_t column = 0;
    for (size_t k = 0; k < self->corners; k++)
        column = weights[k] >= most - slack && corner[k] > column ? corner[k] : column;
    return column;
}

static bool reaches(const mesh *self, size_t tile, size_t part, rb_point point, double weights[4])
{
    rb_point foot;
    if (part == 0)
        return weights[weigh_inside(self, tile, point, weights)] >= -slack;
    return weigh_part(self, tile, part, point, weights, &foot) && is_nearest(self, point, foot);
}

static bool weigh(const rb_tiling *tiling, const rb_point *point, rb_cell *cell)
{
    const mesh *self = (const mesh *)tiling;
    size_t tile = rb_tile_of(cell);
    bool inside = reaches(self, tile, rb_part_of(cell), *point, cell->weight);
    normalise(self, cell->weight);
    if (!self->nearest)
        return inside;
    inside &= heaviest_column(self, tile, cell->weight) == cell->column[0];
    cell->weight[0] = 1;
    return inside;
}

static void corners(const rb_tiling *tiling, size_t tile, rb_cell *cell)
{
    const mesh *self = (const mesh *)tiling;
    cell->count = self->corners;
    memcpy(cell->column, self->simplices[tile].corner, sizeof self->simplices->corner);
}

/* False if it leaves the mesh. */
static bool walk(const mesh *self, rb_point point, size_t *tile)
{
    for (size_t steps = 0; steps < self->tiling.tiles; steps++) {
        double weights[4] = {0};
        size_t least = weigh_inside(self, *tile, point, weights);
        uint32_t next = self->simplices[*tile].beyond[least];
        if (weights[least] >= (next == OUTSIDE ? -slack : -1e-3 * slack))
            return true;
        if (next == OUTSIDE)
            break;
        *tile = next;
    }
    return false;
}

/* Returns the nearest part, or 0 if the mesh has no outside. */
static size_t search_outside(const mesh *self, rb_point point, size_t *tile)
{
    size_t best = 0;
    double least = INFINITY;
    for (const outer_face *face = self->outer_face; face < self->outer_face + self->outer_faces;
         face++) {
        for (size_t part = face->part; part > 0; part = (part - 1) & face->part) {
            double weights[4];
            rb_point foot;
            if (!weigh_part(self, face->tile, part, point, weights, &foot))
                continue;
            foot = self->on_sphere ? rb_unit_vector(foot) : foot;
            /* The squared distance, less the point's own square, which would swamp it. */
            double distance = rb_dot(foot, rb_moved(foot, -2, point));
            if (distance < least) {
                least = distance;
                best = part;
                *tile = face->tile;
            }
        }
    }
    return best;
}

/* For when rounding among slivers has led the walk astray. */
static bool search_inside(const mesh *self, rb_point point, size_t *tile)
{
    for (size_t i = 0; i < self->tiling.tiles; i++) {
        double weights[4] = {0};
        if (reaches(self, i, 0, point, weights)) {
            *tile = i;
            return true;
        }
    }
    return false;
}

static void find(const rb_tiling *tiling, const rb_point *point, rb_cell *cell)
{
    const mesh *self = (const mesh *)tiling;
    size_t tile = cell->index ? rb_tile_of(cell) : 0;
    size_t part = walk(self, *point, &tile) ? 0 : search_outside(self, *point, &tile);
    if (!reaches(self, tile, part, *point, cell->weight) && search_inside(self, *point, &tile)) {
        part = 0;
        weigh_inside(self, tile, *point, cell->weight);
    }
    normalise(self, cell->weight);
    corners(tiling, tile, cell);
    cell->index = rb_cell_index(tile, part);
    if (self->nearest) {
        cell->count = 1;
        cell->column[0] = heaviest_column(self, tile, cell->weight);
        cell->weight[0] = 1;
    }
}

/* Each weight is 1 at its corner, and 0 on the plane through the others and, if there are only two,
 * the centre of the sphere or a point above the plane. */
static void find_slopes(const mesh *self, simplex *own)
{
    for (size_t k = 0; k < self->corners; k++) {
        rb_point other[3] = {{{0}}};
        for (size_t i = 1; i < self->corners; i++)
            other[i - 1] = self->points[own->corner[(k + i) % self->corners]];
        if (self->corners == 3 && !self->on_sphere)
            other[2] = rb_moved(other[0], 1, (rb_point){{0, 0, 1}});
        rb_point normal =
            rb_cross(rb_moved(other[0], -1, other[2]), rb_moved(other[1], -1, other[2]));
        double height = rb_dot(normal, rb_moved(self->points[own->corner[k]], -1, other[2]));
        own->slope[k] = rb_scaled(normal, 1 / height);
        own->offset[k] = -rb_dot(own->slope[k], other[2]);
    }
}

typedef struct named_face {
    uint64_t name; /* the same for both simplices that share it */
    uint32_t tile, opposite;
} named_face;

static int by_name(const void *left, const void *right)
{
    const named_face *a = left, *b = right;
    return (a->name > b->name) - (a->name < b->name);
}

static bool join_neighbours(mesh *self)
{
    size_t count = self->tiling.tiles * self->corners;
    named_face *faces = calloc(count, sizeof *faces);
    if (!faces)
        return false;
    for (size_t i = 0; i < count; i++) {
        faces[i] = (named_face){0, (uint32_t)(i / self->corners), (uint32_t)(i % self->corners)};
        simplex *own = &self->simplices[faces[i].tile];
        own->beyond[faces[i].opposite] = OUTSIDE;
        for (size_t k = 0; k < self->corners; k++)
            faces[i].name += k == faces[i].opposite ? 0 : rb_random_at(0, own->corner[k]);
    }
    qsort(faces, count, sizeof *faces, by_name);
    self->outer_faces = count;
    for (size_t i = 0; i + 1 < count; i++) {
        if (faces[i].name != faces[i + 1].name)
            continue;
        self->simplices[faces[i].tile].beyond[faces[i].opposite] = faces[i + 1].tile;
        self->simplices[faces[i + 1].tile].beyond[faces[i + 1].opposite] = faces[i].tile;
        self->outer_faces -= 2;
        i++;
    }
    free(faces);
    return true;
}

enum {
    UNUSED,
    INNER,
    OUTER
};

/* Lists the outer faces and their points. False if a point is the corner of no simplex. */
static bool trace_outside(mesh *self, size_t count, uint8_t *roles, rowband_error *error)
{
    outer_face *next = self->outer_face;
    for (size_t tile = 0; tile < self->tiling.tiles; tile++) {
        const simplex *own = &self->simplices[tile];
        size_t outer = 0;
        for (size_t k = 0; k < self->corners; k++)
            if (own->beyond[k] == OUTSIDE) {
                *next = (outer_face){(uint32_t)tile, ((1U << self->corners) - 1) ^ 1U << k};
                outer |= next++->part;
            }
        for (size_t k = 0; k < self->corners; k++)
            roles[own->corner[k]] =
                (uint8_t)rb_max(roles[own->corner[k]], INNER + (outer >> k & 1));
    }
    for (size_t i = 0; i < count; i++) {
        if (roles[i] == UNUSED)
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "measured point %zu is too close to another to tell them apart; leave "
                           "one of them out",
                           i + 1);
        if (roles[i] == OUTER)
            self->outer_point[self->outer_points++] = self->points[i];
    }
    return true;
}

static bool build(mesh *self, const rb_simplex *list, size_t count, rb_pool *pool,
                  rowband_error *error)
{
    for (size_t tile = 0; tile < self->tiling.tiles; tile++) {
        memcpy(self->simplices[tile].corner, list[tile].corner, sizeof list->corner);
        find_slopes(self, &self->simplices[tile]);
    }
    if (!join_neighbours(self))
        return rb_fail_memory(error);
    self->outer_face = rb_pool_take(pool, self->outer_faces, sizeof(outer_face));
    self->outer_point = rb_pool_take(pool, rb_min(count, 3 * self->outer_faces), sizeof(rb_point));
    uint8_t *roles = rb_pool_take(pool, count, sizeof *roles);
    return roles ? trace_outside(self, count, roles, error) : rb_fail_memory(error);
}

const rb_tiling *rb_mesh_new(const rb_point *points, size_t count, rb_scatter scatter, bool nearest,
                             rb_pool *pool, rowband_error *error)
{
    size_t tiles = 0;
    rb_simplex *list = rb_triangulate(points, count, scatter, &tiles, error);
    if (!list)
        return NULL;
    mesh *self = rb_pool_take(pool, 1, sizeof *self);
    rb_point *kept = rb_pool_take(pool, count, sizeof *kept);
    simplex *simplices = rb_pool_take(pool, tiles, sizeof *simplices);
    bool built = self && kept && simplices;
    if (built) {
        *self = (mesh){.tiling = {tiles, rb_corners_of(scatter), find, weigh, corners},
                       .corners = rb_corners_of(scatter),
                       .on_sphere = scatter == RB_ON_SPHERE,
                       .nearest = nearest,
                       .points = memcpy(kept, points, count * sizeof *kept),
                       .simplices = simplices};
        built = build(self, list, count, pool, error);
    } else {
        rb_fail_memory(error);
    }
    free(list);
    return built ? &self->tiling : NULL;
}
