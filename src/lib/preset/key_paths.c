/* A short key is a dotted path with any parts but the last left out: `rate`, `q.rate` or
 * `0.cutoff`. To find what it means, we walk every path that the readers' tables allow for this
 * preset. Of those that fit, the ones that the preset has most use for win, and there must be just
 * one of them. */
#include "preset/key_paths.h"

#include "base/limits.h"
#include "base/numbers.h"
#include "preset/designed.h"
#include "preset/key_tables.h"
#include "preset/message.h"
#include "text/words.h"

#include <stdio.h>
#include <string.h>

typedef enum standing {
    EXACT,     /* what was typed is the whole path */
    FAVOURED,  /* hides other keys of the same name */
    USUAL,     /* the preset takes it as it stands */
    UNUSED,    /* it needs another kind of mask or motion, or is hidden */
    ON_AN_AXIS /* of a motion that an axis does not have yet */
} standing;

typedef struct candidate {
    char path[RB_KEY_PATH_SIZE];
    const char *key; /* its last part */
    standing standing;
    const char *needs; /* the kind of motion that it goes with, if that is absent */
} candidate;

typedef struct walk {
    void (*visit)(const candidate *found, void *context);
    void *context;
} walk;

static const char *join(char path[RB_KEY_PATH_SIZE], const char *parent, const char *key)
{
    snprintf(path, RB_KEY_PATH_SIZE, "%.90s%s%.30s", parent, *parent ? "." : "", key);
    return path;
}

static void offer(const walk *walker, const char *parent, const char *key, standing rank,
                  const char *needs)
{
    candidate found = {.key = key, .standing = rank, .needs = needs};
    join(found.path, parent, key);
    walker->visit(&found, walker->context);
}

static void offer_all(const walk *walker, const char *parent, const char *const *keys,
                      standing rank)
{
    for (; *keys; keys++)
        offer(walker, parent, *keys, rank, NULL);
}

static bool has_any(const rb_node *map, const char *const *keys)
{
    for (; *keys; keys++)
        if (rb_node_get(map, *keys))
            return true;
    return false;
}

/* `unused` is the standing of the keys that this motion has no use for yet. */
static void walk_motion(const walk *walker, const char *path, const rb_node *motion,
                        standing unused)
{
    for (const char *const *kind = rb_motion_kind_keys; *kind; kind++)
        offer(walker, path, *kind, unused == UNUSED || rb_node_get(motion, *kind) ? USUAL : unused,
              NULL);
    for (const char *const *key = rb_motion_keys; *key; key++) {
        const char *owner = rb_motion_key_owner(*key);
        bool used =
            owner ? rb_node_get(motion, owner) != NULL : has_any(motion, rb_motion_kind_keys);
        used |= strcmp(*key, "loop") == 0 && rb_node_get(motion, "path");
        standing rank = strcmp(*key, "rate") == 0 ? FAVOURED : USUAL;
        offer(walker, path, *key, used ? rank : unused, used ? NULL : owner);
    }
    char follow[RB_KEY_PATH_SIZE];
    offer_all(walker, join(follow, path, "follow"), rb_follow_keys,
              rb_node_get(motion, "follow") ? USUAL : unused);
}

static void walk_axis(const walk *walker, const char *path, const rb_node *motion, const char *axis,
                      standing rank)
{
    char inner[RB_KEY_PATH_SIZE];
    offer(walker, path, axis, rank, NULL);
    walk_motion(walker, join(inner, path, axis), rb_node_get(motion, axis), ON_AN_AXIS);
}

/* The keys of the mask's own source, starting with its name. */
static const char *const *own_keys(const rb_node *mask, const char *buffer[RB_MAX_SHAPE_KEYS])
{
    const rb_designed_source *source = rb_designed_source_of(mask);
    if (source && source->keys)
        return source->keys;
    if (rb_node_get(mask, "matrix"))
        return rb_matrix_keys;
    const rb_node *shape = rb_node_get(mask, "shape");
    int kind = shape ? rb_find_word(shape->text, rb_shape_names) : -1;
    buffer[0] = NULL;
    if (kind >= 0)
        rb_shape_keys(kind, buffer);
    return buffer;
}

static void walk_mask(const walk *walker, const char *path, const rb_node *mask,
                      const char *const *own)
{
    for (const char *const *source = rb_mask_source_keys; *source; source++)
        offer(walker, path, *source, rb_node_get(mask, *source) ? USUAL : UNUSED, NULL);
    if (*own)
        offer_all(walker, path, own + 1, USUAL);
    /* A designed mask's rate is only what its `taps` were counted at. */
    bool is_designed = rb_node_get(mask, "shape") || rb_find_word("taps", own) >= 0;
    for (const char *const *key = rb_common_mask_keys; *key; key++)
        if (strcmp(*key, "rate") != 0 || !is_designed || rb_node_get(mask, "taps"))
            offer(walker, path, *key, USUAL, NULL);
}

static void walk_stage(const walk *walker, const char *path, const rb_node *stage)
{
    const rb_node *mask = rb_node_get(stage, "mask");
    const rb_node *motion = rb_node_get(stage, "motion");
    const char *buffer[RB_MAX_SHAPE_KEYS];
    const char *const *own = own_keys(mask, buffer);
    char inner[RB_KEY_PATH_SIZE];
    offer_all(walker, path, rb_stage_keys, USUAL);
    walk_mask(walker, join(inner, path, "mask"), mask, own);
    walk_motion(walker, join(inner, path, "motion"), motion, UNUSED);
    offer(walker, inner, "path", USUAL, NULL);
    walk_axis(walker, inner, motion, "mix", UNUSED);
    for (size_t i = 1; own == buffer && *own && own[i]; i++)
        walk_axis(walker, inner, motion, own[i], UNUSED);

    /* A head's elevation is a key of the mask too, which serves unless the motion has its own. */
    const char *const *axes =
        rb_node_get(mask, "sofa") || rb_node_get(mask, "layout") ? rb_sofa_axes : rb_at_axes;
    bool has_places = axes == rb_sofa_axes || rb_node_get(mask, "at");
    for (; *axes; axes++) {
        standing rank = has_places && rb_find_word(*axes, own) < 0 ? USUAL : UNUSED;
        walk_axis(walker, inner, motion, *axes, rb_node_get(motion, *axes) ? FAVOURED : rank);
    }
}

static void walk_preset(const walk *walker, const rb_node *root)
{
    const rb_node *stages = rb_node_get(root, "stages");
    offer_all(walker, "", rb_preset_keys, USUAL);
    if (!stages) {
        walk_stage(walker, "", root);
        return;
    }
    offer_all(walker, "", rb_stage_keys, UNUSED);
    for (size_t i = 0; i < rb_min(rb_node_length(stages), RB_MAX_STAGES); i++) {
        char path[RB_KEY_PATH_SIZE];
        snprintf(path, sizeof path, "stages.%zu", i);
        walk_stage(walker, path, rb_node_item(stages, i));
    }
}

/* Whether the parts of `typed` are among those of `path`, in order, and both end alike. */
static bool abbreviates(const char *typed, const char *path)
{
    for (;;) {
        size_t length = strcspn(path, ".");
        if (path[length] == '\0')
            return strcmp(typed, path) == 0;
        if (strncmp(typed, path, length + 1) == 0)
            typed += length + 1;
        path += length + 1;
    }
}

typedef struct search {
    const char *typed;
    const char *const *beside; /* or NULL */
    size_t count;              /* of the paths that stand as well as `best` */
    unsigned rank;             /* of those; the least wins */
    candidate best;
    char list[RB_ADVICE_SIZE];
} search;

/* As `q.rate` takes one of the two paths that `rate` could mean. */
static bool is_taken(const search *state, const char *path)
{
    for (const char *const *key = state->beside; key && *key; key++)
        if (strlen(*key) > strlen(state->typed) && abbreviates(*key, path))
            return true;
    return false;
}

static void consider(const candidate *found, void *context)
{
    search *state = context;
    if (!abbreviates(state->typed, found->path))
        return;
    standing stands = strcmp(state->typed, found->path) == 0 ? EXACT : found->standing;
    unsigned rank = 2 * stands + is_taken(state, found->path);
    if (state->count && rank > state->rank)
        return;
    if (state->count == 0 || rank < state->rank) {
        *state =
            (search){.typed = state->typed, .beside = state->beside, .rank = rank, .best = *found};
        state->best.standing = stands;
    }
    size_t used = strlen(state->list);
    snprintf(state->list + used, sizeof state->list - used, "%s%s", state->count++ ? ", " : "",
             found->path);
}

static search find_paths(const rb_node *root, const char *typed, const char *const *beside)
{
    search state = {.typed = typed, .beside = beside};
    walk_preset(&(walk){consider, &state}, root);
    return state;
}

enum {
    MOST_WORDS = 127
};

/* The last parts of the paths, once each: of the usual ones, and of all. */
typedef struct vocabulary {
    const char *usual[MOST_WORDS + 1], *all[MOST_WORDS + 1];
} vocabulary;

static void add_word(const char **words, const char *word)
{
    size_t place = 0;
    while (words[place] && strcmp(words[place], word) != 0)
        place++;
    if (place < MOST_WORDS)
        words[place] = word;
}

/* Nobody needs these on one line. */
static bool is_structure(const char *key)
{
    static const char *const keys[] = {"rowband", "about", "stages", "mask", "motion", NULL};
    return rb_find_word(key, keys) >= 0;
}

static void learn(const candidate *found, void *context)
{
    vocabulary *words = context;
    add_word(words->all, found->key);
    if (found->standing <= USUAL && !is_structure(found->key))
        add_word(words->usual, found->key);
}

static bool fail_unknown(const rb_node *root, const char *key, rowband_error *error)
{
    const char *dot = strrchr(key, '.');
    const char *last = dot ? dot + 1 : key;
    vocabulary words = {0};
    walk_preset(&(walk){learn, &words}, root);
    if (rb_find_word(last, words.all) >= 0)
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "unknown key '%s'; this preset has no '%.*s' that takes '%s'", key,
                       (int)(last - key - 1), key, last);
    const char *meant = rb_find_synonym(last, words.all, NULL);
    if (!meant)
        meant = rb_nearest_word(last, words.usual, words.all);
    char advice[RB_ADVICE_SIZE];
    if (meant)
        return rb_fail(error, ROWBAND_ERROR_INVALID, "unknown key '%s'; did you mean '%.*s%s'?",
                       key, (int)(last - key), key, meant);
    return rb_fail(error, ROWBAND_ERROR_INVALID, "unknown key '%s'; %s", key,
                   rb_advise_word(last, words.usual, NULL, advice));
}

/* A path that goes on into a list, such as cutoff.1, ends here for our purpose. */
static size_t length_before_index(const char *key)
{
    size_t length = strlen(key);
    for (const char *dot = memrchr(key, '.', length); dot && rb_is_digit(dot[1]);
         dot = memrchr(key, '.', length))
        length = (size_t)(dot - key);
    return length;
}

static bool starts_at_the_top(const char *key)
{
    return rb_skip_word(&key, "mask.") || rb_skip_word(&key, "motion.") ||
           rb_skip_word(&key, "stages.");
}

bool rb_resolve_key(const rb_node *root, const char *key, const char *const *beside,
                    char path[RB_KEY_PATH_SIZE], rowband_error *error)
{
    char typed[RB_KEY_PATH_SIZE];
    size_t length = length_before_index(key);
    snprintf(typed, sizeof typed, "%.*s", (int)length, key);
    search found = find_paths(root, typed, beside);
    if (found.count == 0 && !starts_at_the_top(key))
        return fail_unknown(root, key, error);
    if (found.count == 0) { /* the readers will judge it */
        snprintf(path, RB_KEY_PATH_SIZE, "%s", key);
        return true;
    }
    if (found.best.needs && found.best.standing != EXACT) {
        int before = (int)(length - strlen(found.best.key));
        return rb_fail(error, ROWBAND_ERROR_INVALID, "'%s' goes with '%s'; add %.*s%s=%s",
                       found.best.key, found.best.needs, before, key, found.best.needs,
                       strcmp(found.best.needs, "lfo") == 0 ? "sine" : "...");
    }
    if (found.count > 1)
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "'%s' could mean any of %s; write the one you mean", typed, found.list);
    snprintf(path, RB_KEY_PATH_SIZE, "%.90s%.30s", found.best.path, key + length);
    return true;
}

typedef struct listing {
    const rb_node *root;
    void (*take)(const char *key, void *context);
    void *context;
} listing;

static void list_key(const candidate *found, void *context)
{
    const listing *list = context;
    if (found->standing > USUAL || is_structure(found->key))
        return;
    search alike = find_paths(list->root, found->key, NULL);
    bool is_clear = alike.count == 1 && strcmp(alike.best.path, found->path) == 0;
    list->take(is_clear ? found->key : found->path, list->context);
}

void rb_list_short_keys(const rb_node *root, void (*take)(const char *key, void *context),
                        void *context)
{
    walk_preset(&(walk){list_key, &(listing){root, take, context}}, root);
}
