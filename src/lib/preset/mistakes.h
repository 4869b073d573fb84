/* Slips that still make a sound, such as a file under the wrong key. Each is read as it is written,
 * and the user is told what was likely meant. */
#ifndef RB_PRESET_MISTAKES_H
#define RB_PRESET_MISTAKES_H

#include "preset/node.h"

/* For the table of a `matrix`: a frequency response, or one filter written across the lines. */
void rb_warn_of_false_matrix(const rb_reader *reader, const rb_node *node, const rb_table *table);

/* For a mask that stays at its first column when there is no motion. */
void rb_warn_of_unreached_columns(const rb_reader *reader, const rb_node *node, const rb_bank *bank,
                                  const char *advice);

/* For a shape, once the stage's motions are read: a list that none of them moves. */
void rb_warn_of_unmoved_list(const rb_reader *reader, const rb_node *mask);

/* For a formula with 3 < t < 4 in it, which is (3 < t) < 4 and so always true. */
void rb_warn_of_chained_comparison(const rb_reader *reader, const rb_node *formula);

/* For responses with no routes. It fails only where the engine would, with better advice. */
bool rb_check_unrouted(const rb_reader *reader, const rb_node *node, size_t channels,
                       bool is_ambisonic);

#endif
