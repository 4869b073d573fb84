/* Cutting a mask into levels, whose partitions grow along it.
 *
 * A level with blocks of B starts at tap 2B - N or later, where N is the first level's block. Its
 * output is then not due until a whole B after its input is in, and its work is spread over that
 * time. */
#ifndef RB_ENGINE_LAYOUT_H
#define RB_ENGINE_LAYOUT_H

#include "engine/survey.h"
#include "motion/motion.h"

#define RB_MAX_LEVELS 9

typedef struct rb_extent {
    size_t block, first_tap, taps;
} rb_extent;

typedef struct rb_layout {
    size_t levels;
    rb_extent extent[RB_MAX_LEVELS];
    double cost; /* a frame */
} rb_layout;

typedef struct rb_workload {
    const rb_bank *bank;
    const rb_motion_traits *motion;
    const rb_kernels *kernels;
    rb_roughness roughness;
    double tolerance; /* as a ratio */
    bool by_column;   /* later levels filter by every column, as positions are not known ahead */
    bool one_level;
} rb_workload;

rb_layout rb_layout_choose(const rb_workload *load, size_t block);

/* The columns that the motion usually crosses in a block. */
double rb_workload_travel(const rb_workload *load, size_t block);

#endif
