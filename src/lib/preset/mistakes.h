/* Files under the wrong key. Each is read as the key says, and the user is told of the right one.
 */
#ifndef RB_PRESET_MISTAKES_H
#define RB_PRESET_MISTAKES_H

#include "preset/node.h"

/* For the table of a `matrix`: a frequency response, or one filter written across the lines. */
void rb_warn_of_false_matrix(const rb_reader *reader, const rb_node *node, const rb_table *table);

/* For a mask that stays at its first column when there is no motion. */
void rb_warn_of_unreached_columns(const rb_reader *reader, const rb_node *node, const rb_bank *bank,
                                  const char *advice);

/* For responses with no routes. It fails only where the engine would, with better advice. */
bool rb_check_unrouted(const rb_reader *reader, const rb_node *node, size_t channels,
                       bool is_ambisonic);

#endif
