/* Refusing what will not fit before the work on it, and before the system ends the process for it.
 * The limit is what the process can still have, so a larger machine runs a larger preset. */
#ifndef RB_API_MEMORY_CHECK_H
#define RB_API_MEMORY_CHECK_H

#include "engine/engine.h"
#include "preset/preset.h"

/* Whether the masks that are still to be designed may fit, and their engine. */
bool rb_check_preset_fits(const rowband_preset *preset, const rb_design_request *request,
                          size_t block, rowband_error *error);

/* Whether an engine fits beside a design that is already made. */
bool rb_check_engine_fits(const rb_design *design, size_t inputs, size_t block,
                          rowband_error *error);

/* Whether another engine fits that shares the masks of this one. */
bool rb_check_copy_fits(const rowband_engine *engine, rowband_error *error);

#endif
