/* Where a mask's columns were measured, and how they are joined: `at`, `align`, `moving` and a
 * head's axes. These give reader->stage its axes, its space and its layers. */
#ifndef RB_PRESET_MEASURED_H
#define RB_PRESET_MEASURED_H

#include "mask/designed/sampler.h"
#include "mask/geometry/directions.h"
#include "mask/geometry/places.h"
#include "mask/measured/still_tail.h"
#include "preset/readers.h"

/* How to get from one column to the next. The first two are -1 if the mask does not say. */
typedef struct rb_joining {
    int interpolation, edge;
    bool aligns;
    const rb_node *moving; /* or NULL */
    double moving_seconds;
} rb_joining;

bool rb_read_joining(const rb_reader *reader, const rb_node *mask, rb_joining *joining);

/* Each adds the axes of a set of points, and returns its geometry; NULL on failure. */

/* `names` and `units` are those of the coordinates. */
rb_geometry *rb_add_place_axes(const rb_reader *reader, rb_places *places, const char *const *names,
                               const char *const *units, rb_joining joining);
/* `elevation` is where the source rests. */
rb_geometry *rb_add_head_axes(const rb_reader *reader, rb_directions *directions, double elevation,
                              rb_joining joining);

/* Once those are added: warns if the mask's `elevation` or `speakers` lie far from what was
 * measured. */
void rb_warn_of_unmeasured(const rb_reader *reader, const rb_node *mask,
                           const rb_directions *directions);

/* Keeps coordinate k of each column's point as the value of the stage's axis k there. */
bool rb_keep_points(const rb_reader *reader, const rb_point *points, size_t count);

/* What `moving` asks for, among the stage's axes. */
rb_tail_request rb_request_tail(const rb_reader *reader, const rb_space *space, rb_joining joining);
/* Gives the stage both banks; and if they were `made`, says what a still tail costs. Returns that.
 */
bool rb_keep_cut(const rb_reader *reader, const rb_tail_cut *cut, rb_joining joining, bool made);

/* Gives the geometry to the stage, whose bank is read, and splits that bank into its layers. */
bool rb_join_columns(const rb_reader *reader, rb_geometry *geometry, rb_joining joining);

/* For `matrix` and `impulses`, once the stage has its bank. */
bool rb_read_places(const rb_reader *reader, const rb_node *mask, rb_joining joining);

rb_bank *rb_read_sofa(const rb_reader *reader, const rb_node *mask, const rb_target *target);

/* The speakers that a mask's SOFA file brings; 0 if it has none, or cannot be read. */
size_t rb_count_sofa_speakers(const rb_reader *reader, const rb_node *mask);

#endif
