/* What a rowband_preset holds. */
#ifndef RB_PRESET_DOCUMENT_H
#define RB_PRESET_DOCUMENT_H

#include "preset/arena.h"
#include "preset/node.h"

#define RB_PRESET_VERSION 1

typedef enum rb_preset_use {
    RB_USE_UNSAID,
    RB_USE_RENDER,
    RB_USE_BY_HAND
} rb_preset_use;

struct rowband_preset {
    rb_arena arena; /* holds everything below but the bank */
    const rb_node *root;
    const char *path;      /* NULL if it did not come from a file */
    const char *directory; /* "" for the working directory; else it ends with a slash */
    const char **files;
    size_t file_count;
    pthread_mutex_t *sndfile_lock; /* the program's, or NULL */

    /* For rowband_preset_from_bank(): the taps, and the `matrix` value that stands for them. */
    rb_bank *bank;
    const rb_node *bank_node;

    /* For a mask that was named with no preset: the motions that it has if it is given none. */
    const rb_node *travel, *by_hand;
    rb_preset_use use;
};

/* One with no tree yet, and one from a file. NULL on failure. */
rowband_preset *rb_preset_new(rowband_error *error);
rowband_preset *rb_preset_read(const char *path, rowband_error *error);

/* rowband_preset_set(), for a change that messages call `name`. */
bool rb_preset_change(rowband_preset *preset, const char *name, const char *key, const char *value,
                      rowband_error *error);

/* Whether a list with no motion travels over the input. If not, it is moved by hand. */
static inline bool rb_lists_travel(const rowband_preset *preset, double duration)
{
    return preset->use == RB_USE_UNSAID ? duration >= 0 : preset->use == RB_USE_RENDER;
}

/* `travel` or `by_hand`, if the preset moves through this bank when given no plain motion; else
 * NULL. */
const rb_node *rb_implied_motion(const rowband_preset *preset, const rb_bank *bank,
                                 double duration);

/* A tree like `root` with one key changed. Nodes are shared, and none is written to, so aliases
 * keep their values and a failure changes nothing. NULL on failure. */
const rb_node *rb_override(rb_arena *arena, const rb_node *root, const char *name, const char *key,
                           const char *value, rowband_error *error);

/* Fills in preset->files from its tree. A file that is missing is listed where it should be. */
bool rb_list_files(rowband_preset *preset, rowband_error *error);

/* Finds the file of a preset, given a shipped name or a path. */
bool rb_find_preset(const char *name_or_path, char path[RB_PATH_SIZE], rowband_error *error);

#endif
