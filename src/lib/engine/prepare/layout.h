/* Cutting a mask into sections, whose partitions grow along it: non-uniform partitioning.
 *
 * The first section, the head, has the caller's block N, so it answers at once. The others are the
 * tail, where longer blocks cost less a frame. One with blocks of B starts at tap 2B - N or later.
 * Its output is then not due until a whole B after its input is in, and its work can be spread over
 * that time. Every way to cut is priced with the cost model, and the cheapest is taken. */
#ifndef RB_ENGINE_PREPARE_LAYOUT_H
#define RB_ENGINE_PREPARE_LAYOUT_H

#include "engine/prepare/measures.h"
#include "motion/motion.h"

#define RB_MAX_SECTIONS 9

typedef struct rb_tap_range {
    size_t block, first_tap, taps;
} rb_tap_range;

typedef struct rb_layout {
    size_t sections;
    rb_tap_range range[RB_MAX_SECTIONS];
    double cost; /* a frame */
} rb_layout;

typedef struct rb_workload {
    const rb_bank *bank;
    const rb_motion_traits *motion;
    const rb_kernels *kernels;
    rb_roughness roughness;
    double tolerance; /* as a ratio */
    bool by_column;   /* as in rb_prepared */
    bool one_section;
} rb_workload;

rb_layout rb_layout_choose(const rb_workload *load, size_t block);

/* The columns that the motion usually crosses in a block. */
double rb_workload_travel(const rb_workload *load, size_t block);

#endif
