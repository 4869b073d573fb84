/* The picture of a preset: six panels for each stage. */
#ifndef RB_PLOT_PORTRAIT_H
#define RB_PLOT_PORTRAIT_H

#include "plot/measures.h"

typedef struct rb_portrait {
    const char *name, *about;
    const rowband_engine *engine;
    size_t input_channels;
    double tolerance_db;
    const rb_measures *measures; /* one for each stage */
} rb_portrait;

bool rb_portrait_save(const rb_portrait *portrait, const char *path, rowband_error *error);

#endif
