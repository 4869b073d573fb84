/* Guessing what was meant by a key that is not known where it stands. */
#ifndef RB_PRESET_UNKNOWN_KEY_H
#define RB_PRESET_UNKNOWN_KEY_H

#include "preset/node.h"

/* Fails at an entry of `map`. The lists are as for rb_check_keys(). */
bool rb_fail_unknown_key(const rb_reader *reader, const rb_node *map, const rb_node *entry,
                         const char *const *known, const char *const *also_known);

#endif
