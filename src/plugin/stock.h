/* The engines of all the instances in a process. Those with one preset share its masks. */
#ifndef RB_PLUGIN_STOCK_H
#define RB_PLUGIN_STOCK_H

#include <rowband/rowband.h>

typedef struct rb_stock_order {
    const char *name; /* that the preset was loaded by */
    double rate;
    size_t channels, block;
} rb_stock_order;

/* A copy of an engine that is in use, if its files have not changed since; or else a new one.
 * NULL on failure. Any thread but the audio thread. */
rowband_engine *rb_stock_engine(const rowband_preset *preset, const rb_stock_order *order,
                                rowband_error *error);

/* Frees an engine from rb_stock_engine(), or nothing if NULL. */
void rb_stock_free(rowband_engine *engine);

#endif
