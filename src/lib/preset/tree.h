/* From YAML to a tree of nodes. */
#ifndef RB_PRESET_TREE_H
#define RB_PRESET_TREE_H

#include "preset/arena.h"
#include "preset/node.h"

#define RB_MAX_PRESET_BYTES ((size_t)2 << 20)
#define RB_MAX_PRESET_VALUES 250000 /* an alias counts as all that it stands for */
#define RB_MAX_PRESET_DEPTH 16
#define RB_MAX_PRESET_ANCHORS 256
#define RB_MAX_MAP_KEYS 1024

/* Copies decoded text into the arena, with spaces for the tabs that indent it. NULL on failure. */
const rb_source *rb_source_new(rb_arena *arena, const char *name, const char *text,
                               bool is_override, rowband_error *error);

/* An empty node, or NULL on failure. */
rb_node *rb_node_new(rb_arena *arena, rb_node_kind kind, rb_mark mark, rowband_error *error);

/* The source's one document; an empty scalar if it has none. NULL on failure. */
rb_node *rb_tree_parse(rb_arena *arena, const rb_source *source, rowband_error *error);

#endif
