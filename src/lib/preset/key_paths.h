/* The dotted paths that a preset's keys could have, and which of them a short key means. */
#ifndef RB_PRESET_KEY_PATHS_H
#define RB_PRESET_KEY_PATHS_H

#include "preset/node.h"

#define RB_KEY_PATH_SIZE 128

/* Writes the one path that `key`, in lower case, can mean. Of two, it is not the one that a
 * fuller key in `beside`, a list that ends with NULL, names. The error does not say where. */
bool rb_resolve_key(const rb_node *root, const char *key, const char *const *beside,
                    char path[RB_KEY_PATH_SIZE], rowband_error *error);

/* Calls `take` with each key that the preset could be given as it stands, in its short spelling if
 * that is clear. */
void rb_list_short_keys(const rb_node *root, void (*take)(const char *key, void *context),
                        void *context);

#endif
