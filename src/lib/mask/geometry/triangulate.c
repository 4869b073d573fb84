/* Both kinds of triangulation are convex hulls. Delaunay's is the underside of the hull of the
 * points lifted on to a paraboloid. Each is lifted by a random hair more, so that points on one
 * circle or sphere, as a grid has, get simplices that are not flat and that meet face to face.
 *
 * One more point gives the hull a volume whatever the others are: a sphere's centre, or a peak high
 * above the paraboloid. The faces that touch it are left out. */
#include "mask/geometry/triangulate.h"

#include "base/numbers.h"

#include <libqhull_r/qhull_ra.h>

static const double hair = 1e-11;
/* A face that is this close to upright, or to passing through the centre, covers nothing. */
static const double edge_on = 1e-7;

static void lift(const rb_point *points, size_t count, rb_scatter scatter, double *lifted)
{
    size_t size = rb_corners_of(scatter);
    double *extra = lifted + count * size;
    for (size_t i = 0; i < count; i++) {
        memcpy(lifted + i * size, points[i].at, sizeof points[i].at);
        if (scatter == RB_ON_SPHERE)
            continue;
        double height = rb_dot(points[i], points[i]);
        lifted[i * size + size - 1] = height + hair * ldexp((double)rb_random_at(1, i), -64);
        for (size_t k = 0; k + 1 < size; k++)
            extra[k] += points[i].at[k] / (double)count;
        extra[size - 1] = fmax(extra[size - 1], 2 * height);
    }
}

static size_t list_faces(qhT *qh, size_t count, rb_scatter scatter, rb_simplex *list)
{
    size_t listed = 0, size = rb_corners_of(scatter);
    for (facetT *face = qh->facet_list; face && face->next; face = face->next) {
        bool covers = (scatter == RB_ON_SPHERE ? face->offset : face->normal[size - 1]) < -edge_on;
        for (size_t k = 0; k < size; k++) {
            const vertexT *vertex = face->vertices->e[k].p;
            list[listed].corner[k] = (uint32_t)qh_pointid(qh, vertex->point);
            covers &= list[listed].corner[k] < count;
        }
        listed += covers;
    }
    return listed;
}

static rb_simplex *run_qhull(qhT *qh, double *lifted, size_t count, rb_scatter scatter,
                             FILE *messages, size_t *simplices, rowband_error *error)
{
    char options[] = "qhull Qt Q12 Pp"; /* simplices only; go on past wide faces; no warnings */
    qh_zero(qh, messages);
    int fault = qh_new_qhull(qh, (int)rb_corners_of(scatter), (int)count + 1, lifted, False,
                             options, NULL, messages);
    rb_simplex *list = fault ? NULL : calloc((size_t)qh->num_facets, sizeof *list);
    *simplices = list ? list_faces(qh, count, scatter, list) : 0;
    int unfreed = 0, unfreed_bytes = 0;
    qh_freeqhull(qh, !qh_ALL);
    qh_memfreeshort(qh, &unfreed, &unfreed_bytes);
    if (*simplices > 0)
        return list;
    if (fault == qh_ERRmem || (!fault && !list))
        rb_fail_memory(error);
    else
        rb_fail(error, ROWBAND_ERROR_INVALID,
                "the measured points cannot be joined into triangles; look for some that are "
                "almost the same");
    free(list);
    return NULL;
}

rb_simplex *rb_triangulate(const rb_point *points, size_t count, rb_scatter scatter,
                           size_t *simplices, rowband_error *error)
{
    if (count > RB_MAX_SCATTERED_POINTS) {
        rb_fail(error, ROWBAND_ERROR_LIMIT,
                "there are %zu measured points; the limit is %d unless they form a full grid",
                count, RB_MAX_SCATTERED_POINTS);
        return NULL;
    }
    char unread[64];
    FILE *messages = fmemopen(unread, sizeof unread, "w"); /* or Qhull writes to standard error */
    qhT *qh = malloc(sizeof *qh);
    double *lifted = calloc((count + 1) * rb_corners_of(scatter), sizeof *lifted);
    rb_simplex *list = NULL;
    if (messages && qh && lifted) {
        lift(points, count, scatter, lifted);
        list = run_qhull(qh, lifted, count, scatter, messages, simplices, error);
    } else {
        rb_fail_memory(error);
    }
    if (messages)
        fclose(messages);
    free(qh);
    free(lifted);
    return list;
}
