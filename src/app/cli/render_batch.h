/* Rendering many files into a folder, several at once. */
#ifndef RB_CLI_RENDER_BATCH_H
#define RB_CLI_RENDER_BATCH_H

#include "cli/render_file.h"

/* Reports everything, and returns the exit status. */
int rb_render_batch(rb_render_setup *setup, const char *const *inputs, size_t count);

#endif
