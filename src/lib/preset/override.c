/* Changing one key of a preset, by its dotted path. */
#include "preset/document.h"
#include "preset/message.h"
#include "preset/readers.h"
#include "preset/tree.h"
#include "text/decode.h"
#include "text/words.h"

#include <stdlib.h>
#include <string.h>

typedef struct change {
    rb_arena *arena;
    rb_mark mark;
    rowband_error *error;
    size_t depth;
    const char *keys[RB_MAX_PRESET_DEPTH];
    const rb_node *parents[RB_MAX_PRESET_DEPTH]; /* NULL for a map that does not exist yet */
    size_t places[RB_MAX_PRESET_DEPTH];          /* in the parent; its count for a new entry */
} change;

static bool split_path(change *edit, const char *path)
{
    char *key = rb_arena_copy(edit->arena, path, edit->error);
    if (!key)
        return false;
    rb_lower_all(key);
    for (bool more = true; more; key += strlen(key) + 1) {
        char *end = strchrnul(key, '.');
        more = *end == '.';
        *end = '\0';
        if (*key == '\0' || edit->depth == RB_MAX_PRESET_DEPTH)
            return rb_fail_at(edit->error, ROWBAND_ERROR_INVALID, edit->mark,
                              "expected a key such as mix, motion.rate or stages.0.mask.cutoff");
        edit->keys[edit->depth++] = key;
    }
    return true;
}

/* Whether the key at `level` is one of a motion: the plain one, or an axis's. */
static bool is_in_motion(const change *edit, size_t level)
{
    return (level > 0 && strcmp(edit->keys[level - 1], "motion") == 0) ||
           (level > 1 && strcmp(edit->keys[level - 2], "motion") == 0 &&
            rb_find_word(edit->keys[level - 1], rb_motion_kind_keys) < 0 &&
            rb_find_word(edit->keys[level - 1], rb_motion_keys) < 0);
}

static bool find_place(change *edit, size_t level, const rb_node *parent)
{
    const char *key = edit->keys[level];
    size_t place = 0;
    bool names_a_kind = is_in_motion(edit, level) && rb_find_word(key, rb_motion_kind_keys) >= 0;
    if (parent && parent->kind == RB_NODE_LIST) {
        char *end = NULL;
        place = strtoul(key, &end, 10);
        if (!rb_is_digit(*key) || *end || place > parent->count)
            return rb_fail_at(edit->error, ROWBAND_ERROR_INVALID, edit->mark,
                              "'%s' is a list of %zu; expected an index from 0, not '%.60s'",
                              edit->keys[level - 1], parent->count, key);
    } else if (parent && *parent->text && !names_a_kind) { /* which replaces a still axis */
        return rb_fail_at(edit->error, ROWBAND_ERROR_INVALID, edit->mark,
                          "'%s' is a single value, with no '%.60s' inside it",
                          edit->keys[level - 1], key);
    } else {
        while (parent && place < parent->count && strcmp(parent->items[place]->key, key) != 0)
            place++;
    }
    edit->parents[level] = parent;
    edit->places[level] = place;
    return true;
}

static bool follow_path(change *edit, const rb_node *node)
{
    for (size_t level = 0; level < edit->depth; level++) {
        if (!find_place(edit, level, node))
            return false;
        size_t place = edit->places[level];
        node = node && place < node->count ? node->items[place] : NULL;
    }
    return true;
}

/* Naming another kind of motion or mask replaces the old kind, and the file's settings for it.
 * `settings` lists those, or is NULL if every other key is one. */
static void drop_replaced_kind(rb_node *map, const rb_node *entry, const char *const *kinds,
                               const char *const *settings)
{
    if (rb_find_word(entry->key, kinds) < 0)
        return;
    bool replaces = false;
    for (size_t i = 0; i < map->count; i++)
        replaces |= map->items[i] != entry && rb_find_word(map->items[i]->key, kinds) >= 0;
    size_t kept = 0;
    for (size_t i = 0; i < map->count; i++) {
        rb_node *item = map->items[i];
        bool is_old_setting = !item->mark.source->is_override &&
                              (!settings || rb_find_word(item->key, settings) >= 0);
        if (!replaces || item == entry || !(is_old_setting || rb_find_word(item->key, kinds) >= 0))
            map->items[kept++] = item;
    }
    map->count = kept;
}

static void drop_replaced(const change *edit, size_t level, rb_node *map, const rb_node *entry)
{
    static const char *const speeds[] = {"rate", "beats", NULL};
    static const char *const none[] = {NULL};
    if (is_in_motion(edit, level)) {
        drop_replaced_kind(map, entry, rb_motion_kind_keys, rb_motion_keys);
        drop_replaced_kind(map, entry, speeds, none);
    } else if (level > 0 && strcmp(edit->keys[level - 1], "mask") == 0) {
        drop_replaced_kind(map, entry, rb_mask_source_keys, NULL);
    }
}

/* A copy of the parent at `level`, with `entry` in its place, or with nothing there if NULL. */
static rb_node *copy_with(const change *edit, size_t level, rb_node *entry)
{
    const rb_node *old = edit->parents[level];
    size_t count = old ? old->count : 0;
    rb_node *copy = rb_node_new(edit->arena, RB_NODE_MAP, edit->mark, edit->error);
    rb_node **items = rb_arena_take(edit->arena, (count + 1) * sizeof(rb_node *), edit->error);
    if (!copy || !items)
        return NULL;
    if (old && old->kind != RB_NODE_SCALAR)
        *copy = *old;
    copy->items = items;
    copy->count = 0;
    for (size_t i = 0; i <= count; i++) {
        if (i == edit->places[level] && entry)
            items[copy->count++] = entry;
        else if (i != edit->places[level] && i < count)
            items[copy->count++] = old->items[i];
    }
    if (entry && copy->kind == RB_NODE_MAP) {
        entry->key = edit->keys[level];
        drop_replaced(edit, level, copy, entry);
    }
    return copy;
}

/* Only a list, a map or a quoted value is YAML, so that a formula needs no second pair of quotes.
 */
static rb_node *parse_value(const change *edit)
{
    const char *text = rb_skip_blanks(edit->mark.source->text);
    if (strchr("[{\"'", *text))
        return rb_tree_parse(edit->arena, edit->mark.source, edit->error);
    rb_node *node = rb_node_new(edit->arena, RB_NODE_SCALAR, edit->mark, edit->error);
    if (node)
        node->text = text;
    return node;
}

const rb_node *rb_override(rb_arena *arena, const rb_node *root, const char *name, const char *key,
                           const char *value, rowband_error *error)
{
    if (strlen(value) > RB_MAX_PRESET_BYTES) {
        rb_fail(error, ROWBAND_ERROR_LIMIT, "%.60s: the value is larger than the limit of %zu MB",
                key, RB_MAX_PRESET_BYTES >> 20);
        return NULL;
    }
    char *text = rb_decode_text(value, strlen(value), error);
    const rb_source *source = text ? rb_source_new(arena, name, text, true, error) : NULL;
    free(text);
    change edit = {.arena = arena, .mark = {source, 0, 0}, .error = error};
    if (!source || !split_path(&edit, key) || !follow_path(&edit, root))
        return NULL;
    bool removes = *rb_skip_blanks(source->text) == '\0';
    if (removes && !edit.parents[edit.depth - 1])
        return root;
    rb_node *node = removes ? NULL : parse_value(&edit);
    if (!node && !removes)
        return NULL;
    for (size_t level = edit.depth; level-- > 0;) {
        node = copy_with(&edit, level, node);
        if (!node)
            return NULL;
    }
    return node;
}
