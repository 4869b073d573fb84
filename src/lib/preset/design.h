/* A design: a preset made for one sample rate. The preset reader writes it, and engines share it
 * without changing it. */
#ifndef RB_PRESET_DESIGN_H
#define RB_PRESET_DESIGN_H

#include "base/limits.h"
#include "base/warnings.h"
#include "mask/bank.h"
#include "motion/motion.h"

#include <stdatomic.h>

typedef struct rb_stage_design {
    rb_bank *bank;     /* with a step motion, its edge is RB_WRAP */
    rb_motion *motion; /* never NULL */
    rowband_form form;
    bool cyclic; /* the bank is square, its origin is 0, and the motion steps */
    double mix, gain_db;
} rb_stage_design;

typedef struct rb_design {
    atomic_size_t owners;
    double rate;
    size_t stage_count;
    rb_stage_design stages[RB_MAX_STAGES];
    double mix, gain_db; /* over all the stages; a preset without `stages` keeps its own here */
    bool keeps_tail;
    bool uses_duration;
    rb_warnings warnings;
} rb_design;

/* No stages, a mix of 1 and one owner. It frees the banks and motions that are put in it, counted
 * or not. */
rb_design *rb_design_new(double rate, rowband_error *error);
rb_design *rb_design_share(rb_design *design);
void rb_design_release(rb_design *design);

#endif
