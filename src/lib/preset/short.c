/* Loading a preset by name: BASE, or BASE:KEY=VALUE,KEY=VALUE.
 *
 * The base gives a tree, and each setting is an override of it, so the readers that check and
 * design YAML do so here too. Only the spelling is this file's. */
#include "preset/short.h"

#include "preset/base.h"
#include "preset/document.h"
#include "preset/key_paths.h"
#include "preset/key_tables.h"
#include "preset/message.h"
#include "preset/tree.h"
#include "text/words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_SETTINGS = 256,
    LONGEST_KEY = 80
};

typedef struct setting {
    const char *text; /* KEY=VALUE, as typed */
    char key[LONGEST_KEY + 1];
    const char *value;
    char path[RB_KEY_PATH_SIZE];
} setting;

/* The first `mark` that is outside all brackets and quotes; else the end of the text. */
static char *find_outside(char *text, const char *mark)
{
    size_t depth = 0;
    char quote = '\0';
    char *at = text;
    for (; *at && (depth || quote || strncmp(at, mark, strlen(mark)) != 0); at++) {
        if (quote == '"' && *at == '\\' && at[1])
            at++;
        else if (quote)
            quote = (char)(*at == quote ? '\0' : quote);
        else if (strchr("\"'", *at) && (at == text || strchr("=[{,: '", at[-1])))
            quote = *at;
        else if (strchr("([{", *at))
            depth++;
        else if (strchr(")]}", *at) && depth)
            depth--;
    }
    return at;
}

static size_t key_length(const char *text)
{
    size_t length = 0;
    while (rb_is_letter(text[length]) || rb_is_digit(text[length]) || text[length] == '.')
        length++;
    return length;
}

/* `previous` is the setting before this text, or NULL. */
static bool fail_no_key(const char *text, const setting *previous, rowband_error *error)
{
    if (previous && (rb_is_digit(*text) || *text == '-'))
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "%.60s,%.60s: a comma ends a value; write a list as %.60s..%.60s, and a "
                       "decimal with a point",
                       previous->text, text, previous->value, text);
    if (rb_same_word(text, "follow"))
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "follow: expected KEY=VALUE; write follow={}, or one of its keys, such as "
                       "attack=5ms");
    return rb_fail(error, ROWBAND_ERROR_INVALID,
                   "%.60s: expected KEY=VALUE after the colon, such as mix=30%% or cutoff=200..8k",
                   text);
}

/* Other programs join their settings with these. */
static bool check_joints(const setting *made, rowband_error *error)
{
    if (strchr("[{\"'", *made->value))
        return true;
    for (const char *at = strpbrk(made->value, ":; &"); at; at = strpbrk(at + 1, ":; &")) {
        const char *after = at + 1 + key_length(at + 1);
        if (rb_is_letter(at[1]) && after[0] == '=' && after[1] != '=')
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "%.120s: put a comma between settings, not '%c'", made->text, *at);
    }
    return true;
}

static bool read_setting(const char *text, const setting *previous, setting *made,
                         rowband_error *error)
{
    size_t length = strcspn(text, "=");
    if (length == 0 || text[length] != '=')
        return fail_no_key(text, previous, error);
    *made = (setting){.text = text, .value = rb_skip_blanks(text + length + 1)};
    while (length > 1 && text[length - 1] == ' ')
        length--;
    snprintf(made->key, sizeof made->key, "%.*s", (int)length, text);
    rb_lower_all(made->key);
    return check_joints(made, error);
}

/* Cuts `text` up. There is room for MOST_SETTINGS. */
static bool split_settings(char *text, setting *settings, size_t *count, rowband_error *error)
{
    for (bool more = true; more;) {
        char *end = find_outside(text, ",");
        more = *end != '\0';
        *end = '\0';
        const char *start = rb_skip_blanks(text);
        text = end + 1;
        if (*start == '\0')
            continue;
        if (*count == MOST_SETTINGS)
            return rb_fail(error, ROWBAND_ERROR_LIMIT,
                           "a short preset takes at most %d settings; write a preset file",
                           MOST_SETTINGS);
        if (!read_setting(start, *count ? &settings[*count - 1] : NULL, &settings[*count], error))
            return false;
        ++*count;
    }
    return true;
}

/* The next ".." that joins two values, and is not a folder in a path. */
static const char *find_dots(const char *value)
{
    const char *dots = strstr(value, "..");
    while (dots && dots[2] == '/' && (dots == value || dots[-1] == '/'))
        dots = strstr(dots + 2, "..");
    return dots;
}

/* The value as an override takes it: A..B becomes ['A', 'B']. NULL on failure. */
static const char *spell_value(rb_arena *arena, const setting *given, rowband_error *error)
{
    const char *item = given->value;
    if (strchr("[{\"'", *item) || !find_dots(item))
        return item;
    char *list = rb_arena_take(arena, 2 * strlen(item) + sizeof "['']", error);
    char *out = list;
    for (const char *dots = item; list && dots; item = dots ? dots + 2 : NULL) {
        dots = find_dots(item);
        const char *end = dots ? dots : strchr(item, '\0');
        if (end == item || (dots && dots[2] == '.' && !strchr(dots, '/'))) {
            rb_fail(error, ROWBAND_ERROR_INVALID,
                    "%.120s: a list is values with two dots between them, as in 200..8k or 0..0.5",
                    given->text);
            return NULL;
        }
        out = stpcpy(out, out == list ? "['" : ", '");
        for (; item < end; item++)
            out = *item == '\'' ? stpcpy(out, "''") : mempcpy(out, item, 1);
        out = stpcpy(out, dots ? "'" : "']");
    }
    return list;
}

/* What is set in one round settles what the keys of later rounds mean. */
typedef enum setting_round {
    MASK_KIND,
    MASK_AXES,
    MOTION_KIND,
    OTHER_KEYS
} setting_round;

static setting_round round_of(const setting *given)
{
    static const char *const of_mask[] = {"mask", "taps", "stages", NULL};
    static const char *const of_axes[] = {"layout", "at", NULL};
    const char *dot = strrchr(given->key, '.');
    const char *last = dot ? dot + 1 : given->key;
    if (rb_find_word(last, rb_mask_source_keys) >= 0 || rb_find_word(last, of_mask) >= 0)
        return MASK_KIND;
    if (rb_find_word(last, of_axes) >= 0)
        return MASK_AXES;
    bool is_choice = strchr("{", *given->value) || rb_find_word(last, rb_motion_kind_keys) >= 0 ||
                     strcmp(last, "path") == 0;
    return is_choice ? MOTION_KIND : OTHER_KEYS;
}

/* After a shape's name, `gain` is the shape's own if it has one. */
static bool resolve(const rb_base *base, const rb_node *root, const char *const *all_keys,
                    setting *given, rowband_error *error)
{
    const char *keys[RB_MAX_SHAPE_KEYS] = {NULL};
    if (base->kind == RB_BASE_SHAPE && rb_find_word(given->key, rb_stage_keys) >= 0)
        rb_shape_keys(rb_find_word(base->name, rb_shape_names), keys);
    if (rb_find_word(given->key, keys) >= 0)
        snprintf(given->path, sizeof given->path, "mask.%s", given->key);
    else if (!rb_resolve_key(root, given->key, all_keys, given->path, error))
        return rb_fail_in_file(error, given->text);
    /* A head's own elevation is one number, so a list is meant for the axis. */
    if (strcmp(given->key, "elevation") == 0 && strcmp(given->path, "mask.elevation") == 0 &&
        (*given->value == '[' || find_dots(given->value)))
        snprintf(given->path, sizeof given->path, "motion.elevation");
    return true;
}

static const rb_node *find_path(const rb_node *node, const char *dotted)
{
    char path[RB_KEY_PATH_SIZE];
    snprintf(path, sizeof path, "%s", dotted);
    for (char *rest = path; rest && node;) {
        const char *part = strsep(&rest, ".");
        size_t index = strtoul(part, NULL, 10);
        node = node->kind == RB_NODE_LIST && index < node->count ? node->items[index]
                                                                 : rb_node_get(node, part);
    }
    return node;
}

/* An override drops its rivals, as `points` does `lfo`. On one line, that would lose a setting. */
static bool check_none_lost(const rb_node *root, const setting *settings, size_t count,
                            const setting *latest, rowband_error *error)
{
    for (const setting *given = settings; given < settings + count; given++)
        if (*given->path && *given->value && !find_path(root, given->path))
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "%.60s cannot go with %.60s; keep one of them", given->text,
                           latest->text);
    return true;
}

static bool check_once(const setting *settings, size_t place, rowband_error *error)
{
    for (size_t i = 0; i < place; i++)
        if (strcmp(settings[i].path, settings[place].path) == 0)
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "%.60s and %.60s both set %s; keep one of them", settings[i].text,
                           settings[place].text, settings[i].path);
    return true;
}

/* The choices come first, so that the order of the settings does not matter. */
static bool apply_settings(rowband_preset *preset, const rb_base *base, setting *settings,
                           size_t count, rowband_error *error)
{
    const char *keys[MOST_SETTINGS + 1] = {NULL};
    for (size_t i = 0; i < count; i++)
        keys[i] = settings[i].key;
    for (setting_round now = MASK_KIND; now <= OTHER_KEYS; now++) {
        const rb_node *root = preset->root;
        for (size_t i = 0; i < count; i++) {
            setting *given = &settings[i];
            if (round_of(given) != now)
                continue;
            const char *value = spell_value(&preset->arena, given, error);
            if (!value || !resolve(base, root, keys, given, error) ||
                !check_once(settings, i, error) ||
                !rb_preset_change(preset, given->text, given->path, value, error) ||
                !check_none_lost(preset->root, settings, count, given, error))
                return false;
        }
    }
    return true;
}

static bool read_settings(rowband_preset *preset, const rb_base *base, rowband_error *error)
{
    setting *settings = calloc(MOST_SETTINGS, sizeof *settings);
    if (!settings)
        return rb_fail_memory(error);
    char *text = rb_arena_copy(&preset->arena, base->settings, error);
    size_t count = 0;
    bool read = text && split_settings(text, settings, &count, error) &&
                apply_settings(preset, base, settings, count, error);
    free(settings);
    return read;
}

/* Text that was typed in place of YAML, and is named as `name` in messages. */
static rb_node *parse_typed(rowband_preset *preset, const char *name, const char *text,
                            rowband_error *error)
{
    const rb_source *source = rb_source_new(&preset->arena, name, text, true, error);
    return source ? rb_tree_parse(&preset->arena, source, error) : NULL;
}

static bool make_bare_mask(rowband_preset *preset, const rb_base *base, rowband_error *error)
{
    char text[64];
    snprintf(text, sizeof text, "{rowband: 1, mask: {%s: }}", base->source);
    rb_node *root = parse_typed(preset, base->name, text, error);
    if (!root)
        return false;
    /* A file's name may hold any bytes, so it does not go through the parser. */
    root->items[1]->items[0]->text = root->mark.source->name;
    preset->root = root;
    preset->travel = parse_typed(preset, "with no motion, the mask travels over the input",
                                 "{points: [[0, 0], [100%, 1]]}", error);
    preset->by_hand = parse_typed(preset, base->name, "{control: 0.5}", error);
    return preset->travel && preset->by_hand && rb_list_files(preset, error);
}

rowband_preset *rowband_preset_load(const char *name_or_path, rowband_error *error)
{
    if (!name_or_path || *name_or_path == '\0') {
        rb_fail(error, ROWBAND_ERROR_ARGUMENT, "expected the name or the path of a preset");
        return NULL;
    }
    rb_base base;
    if (!rb_find_base(name_or_path, &base, error))
        return NULL;
    rowband_preset *preset = base.source ? rb_preset_new(error) : rb_preset_read(base.name, error);
    if (preset && (!base.source || make_bare_mask(preset, &base, error)) &&
        (!base.settings || read_settings(preset, &base, error)))
        return preset;
    rowband_preset_free(preset);
    return NULL;
}

const rb_node *rb_implied_motion(const rowband_preset *preset, const rb_bank *bank, double duration)
{
    /* Only these have columns that are sure to be a sequence. A file's may be unrelated places. */
    const rb_node *mask = rb_node_get(preset->root, "mask");
    bool has_a_course = rb_node_get(mask, "shape") || rb_node_get(mask, "image");
    if (!has_a_course || bank->columns == 1 || rb_node_get(preset->root, "boundary"))
        return NULL;
    return rb_lists_travel(preset, duration) ? preset->travel : preset->by_hand;
}

void rb_preset_set_rendered(rowband_preset *preset, bool rendered)
{
    preset->use = rendered ? RB_USE_RENDER : RB_USE_BY_HAND;
}
