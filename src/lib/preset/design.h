/* A design: a preset made for one sample rate and number of channels. The preset reader writes it,
 * and engines share it without changing it. */
#ifndef RB_PRESET_DESIGN_H
#define RB_PRESET_DESIGN_H

#include "base/limits.h"
#include "base/warnings.h"
#include "mask/measured/layer.h"
#include "motion/motion.h"

#include <stdatomic.h>

#define RB_DEFAULT_TEMPO 120.0
#define RB_MIN_TEMPO 1.0
#define RB_MAX_TEMPO 10000.0

/* A named value that moves the mask. */
typedef struct rb_axis {
    char name[16];
    const char *unit; /* "" if it has none */
    double low, high; /* its extent */
    double turn;      /* after which it comes round again, such as 360; or 0 */

    /* In the axis's units. If NULL, it goes from `from` to `to` as the plain motion goes from 0 to
     * 1, and ROWBAND_CONTROL_POSITION drives it too. */
    rb_motion *motion;
    double from, to;
} rb_axis;

/* Any stage has this one too. */
extern const rb_axis rb_mix_axis;

/* One input, through one channel of the mask, to one output. Routes to one output add up. */
typedef struct rb_route {
    size_t input, channel, output;
    size_t source; /* of the space */
} rb_route;

#define RB_MAX_LAYERS 3

typedef struct rb_stage_design {
    rb_bank *bank;          /* with a step motion, its edge is RB_WRAP */
    rb_motion *motion;      /* the plain motion; never NULL */
    bool motion_is_implied; /* by a short preset, whose tree does not hold it */

    /* With no space, the plain motion moves through the bank, and an axis only gives it a name. */
    rb_space *space;
    size_t axis_count;
    rb_axis axes[RB_MAX_AXES];

    double *measured; /* for each column, the value of each axis where it was measured; or NULL */

    /* The bank and the space are the mask's first layer, with these arrivals if they are not NULL.
     * The sound of any other layers is added to that. */
    rb_arrivals *arrivals;
    size_t added_count;
    rb_layer added[RB_MAX_LAYERS - 1];

    /* NULL if they follow from the numbers of channels. */
    rb_route *routes;
    size_t route_count;

    rowband_form form;
    bool cyclic; /* the bank is square, its origin is 0, and the motion steps */
    double mix, gain_db;
    rb_motion *mix_motion; /* of the axis `mix`, which multiplies the mix; or NULL */
} rb_stage_design;

/* The channels that a stage makes of `inputs`; 0 if it cannot filter that many. */
size_t rb_stage_outputs(const rb_stage_design *stage, size_t inputs);

/* Layers are counted from 0 to added_count. */
rb_layer rb_stage_layer(const rb_stage_design *stage, size_t index);

/* Over all the layers. */
size_t rb_stage_taps(const rb_stage_design *stage);
size_t rb_stage_bytes(const rb_stage_design *stage);

/* Write all the taps of one column, or of the mask at a point of the stage's space. */
void rb_stage_column(const rb_stage_design *stage, size_t column, size_t channel, float *taps);
void rb_stage_mask_at(const rb_stage_design *stage, size_t source, size_t channel,
                      const double *point, float *taps);

void rb_stage_free_motions(rb_stage_design *stage);

typedef struct rb_design {
    atomic_size_t owners;
    double rate;
    size_t stage_count;
    rb_stage_design stages[RB_MAX_STAGES];
    double mix, gain_db; /* over all the stages; a preset without `stages` keeps its own here */
    double tempo;        /* beats a minute */
    bool keeps_tail;
    bool uses_duration;
    rb_warnings warnings;
} rb_design;

/* No stages, a mix of 1 and one owner. It frees all that is put in its stages, counted or not. */
rb_design *rb_design_new(double rate, rowband_error *error);
rb_design *rb_design_share(rb_design *design);
void rb_design_release(rb_design *design);

#endif
