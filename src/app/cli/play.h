/* What `live` and `audition` share: playing a preset until it is time to stop. */
#ifndef RB_CLI_PLAY_H
#define RB_CLI_PLAY_H

#include "cli/options.h"

/* `file` is a sound to loop, or NULL. `source` is a built-in sound or "mic", or NULL for the file.
 * Returns the exit status. */
int rb_play(const char *command, const rb_options *options, const char *file, const char *source);

#endif
