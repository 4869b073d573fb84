/* A side chain from a file or a pipe: at the engine's rate, and silent past its end. */
#ifndef RB_CLI_SIDE_H
#define RB_CLI_SIDE_H

#include "base/error.h"

typedef struct rb_side rb_side;

/* Fails if the engine follows a side chain and `given` is NULL, with a message that asks for
 * `--side WHAT`. Warns if it is the other way round. */
bool rb_side_check(const rowband_engine *engine, const char *given, const char *what,
                   rowband_error *error);

/* NULL on failure. */
rb_side *rb_side_open(const char *path, int rate, rowband_error *error);
void rb_side_close(rb_side *side);

/* Gives the engine the next frames, for its next call. */
bool rb_side_feed(rb_side *side, rowband_engine *engine, size_t frames, rowband_error *error);

/* Reports what was wrong with the file. */
void rb_side_warn(const rb_side *side);

#endif
