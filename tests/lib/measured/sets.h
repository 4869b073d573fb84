/* Sets of random responses at random points, and the definition's weights among them. */
#ifndef TEST_MEASURED_SETS_H
#define TEST_MEASURED_SETS_H

#include "measured/definition.h"
#include "support/random.h"

#include <rowband/rowband.h>

#define SET_RATE 8000
#define LAYOUTS 16

typedef enum set_kind {
    GRID,
    SCATTERED,
    SPHERE,
    RING
} set_kind;

typedef struct layout {
    set_kind kind;
    int order;
    size_t axes;
    size_t counts[3]; /* along each axis of a grid; else the first is all */
    double span;      /* of a head's azimuths, in degrees; for a line, 1 if it wraps */
} layout;

/* Every kind, small enough for a plain search. */
extern const layout layouts[LAYOUTS];

typedef struct set {
    layout layout;
    size_t count, taps;
    double marks[3][MOST_POINTS];
    size_t crossing[MOST_POINTS][3];
    double points[MOST_POINTS][3], angles[MOST_POINTS][3];
    double values[]; /* two channels for each point */
} set;

static inline bool is_head(const set *s)
{
    return s->layout.kind >= SPHERE;
}

static inline const double *set_response(const set *s, size_t point, size_t channel)
{
    return s->values + (2 * point + channel) * s->taps;
}

const char *set_axis(const set *s, size_t axis);

/* Places lie between 0 and 1. The caller frees it. */
set *make_set(const layout *l, size_t taps, random_source *random);

/* With no `align`. It writes in the working folder. */
rowband_preset *set_preset(const set *s);
void set_key(rowband_preset *preset, const char *key, const char *value);

/* One for each point. */
void set_weights(const set *s, const double *axes, double *weights);

/* The first `columns` of each point's three coordinates. */
void save_places(const char *path, const double *values, size_t rows, size_t columns);

#endif
