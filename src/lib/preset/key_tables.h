/* The keys that each reader takes. A reader checks a map against its table, and a short preset
 * finds its keys in the same tables. Each is defined beside its reader, or in keys.c if that would
 * make files call each other in a circle. Every list ends with NULL. */
#ifndef RB_PRESET_KEY_TABLES_H
#define RB_PRESET_KEY_TABLES_H

/* Of a stage, and those that only the top level has. */
extern const char *const rb_stage_keys[], *const rb_preset_keys[];

/* Those of which a mask has exactly one, and those that any mask may have. */
extern const char *const rb_mask_source_keys[], *const rb_common_mask_keys[];

/* Of each source, starting with its own name. */
extern const char *const rb_matrix_keys[];
extern const char *const rb_curves_keys[];
extern const char *const rb_impulses_keys[];
extern const char *const rb_sofa_keys[];

/* The axes that a measured mask may have. A head's come first, in the order of its point. */
extern const char *const rb_sofa_axes[], *const rb_at_axes[];

#define RB_MAX_SHAPE_KEYS 12

/* `kind` is a place in rb_shape_names. */
extern const char *const rb_shape_names[];
void rb_shape_keys(int kind, const char *keys[RB_MAX_SHAPE_KEYS]);

/* Those that name a kind of motion, those that go beside them, and those inside `follow`. */
extern const char *const rb_motion_kind_keys[], *const rb_motion_keys[], *const rb_follow_keys[];

/* The only kind of motion that takes this key; NULL if any does. */
const char *rb_motion_key_owner(const char *key);

#endif
