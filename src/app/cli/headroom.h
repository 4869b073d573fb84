/* Keeping a loud preset from clipping the built-in sounds. */
#ifndef RB_CLI_HEADROOM_H
#define RB_CLI_HEADROOM_H

#include "player/deck.h"

/* Sets `cut_db` to the engine's peak gain if it would clip a built-in sound, and otherwise to 0.
 * The engine itself is not run. */
bool rb_headroom_needed(const rowband_engine *engine, const rb_format *format, double *cut_db,
                        rowband_error *error);

#endif
