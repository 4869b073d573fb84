/* What `inspect` finds, and how it is printed. */
#ifndef RB_CLI_INSPECT_FIGURES_H
#define RB_CLI_INSPECT_FIGURES_H

#include "base/limits.h"
#include "plot/portrait.h"

typedef struct rb_inspection {
    rb_portrait subject;
    rb_probe stages[RB_MAX_STAGES]; /* cleared: only their figures are left */
    rb_measures measures[RB_MAX_STAGES];
} rb_inspection;

/* Both print to standard output, and return an exit status. */
int rb_inspection_print(const rb_inspection *inspection);
int rb_inspection_print_json(const rb_inspection *inspection);

#endif
