/* Checking the keys of a map. For a key that is not known where it stands, the error guesses what
 * was meant: a slip in YAML's syntax, a key at the wrong depth, another tool's word, or a typo. */
#include "base/numbers.h"
#include "preset/document.h"
#include "preset/message.h"
#include "preset/readers.h"
#include "text/words.h"

#include <stdio.h>
#include <string.h>

const char *const rb_stage_keys[] = {"form", "boundary", "mask", "motion", "mix", "gain", NULL};
const char *const rb_preset_keys[] = {"rowband", "about", "stages", "tail", "tempo", NULL};
const char *const rb_matrix_keys[] = {"matrix", "at", "align", NULL};
const char *const rb_common_mask_keys[] = {"origin", "interpolation", "edge", "rate", NULL};

/* The tables of readers in preset.c and motion_kinds.c follow the order of these two. */
const char *const rb_mask_source_keys[] = {"matrix",   "bands", "terms", "impulses", "shape",
                                           "response", "image", "sofa",  "curves",   NULL};
const char *const rb_motion_kind_keys[] = {"position", "lfo",     "points", "formula",
                                           "follow",   "control", NULL};

/* In the order of rb_shape_kind. */
const char *const rb_shape_names[] = {"lowpass",  "highpass",    "bandpass", "notch", "peak",
                                      "lowshelf", "highshelf",   "tilt",     "delay", "phaser",
                                      "vowel",    "attenuation", NULL};

/* Between braces, YAML takes whatever follows a comma as the next key. */
static const char *advise_on_syntax(const rb_node *entry)
{
    if (entry->kind != RB_NODE_SCALAR || *entry->text)
        return NULL;
    if (strchr(entry->key, ')'))
        return "a formula with a comma in it needs quotes";
    if (rb_is_digit(*entry->key))
        return "if this follows a decimal comma, write a point";
    return strchr(entry->key, ':') ? "put a space after the colon" : NULL;
}

const char *rb_find_synonym(const char *key, const char *const *known,
                            const char *const *also_known)
{
    static const char *const synonyms[][2] = {
        {"freq", "cutoff"}, {"frequency", "cutoff"}, {"centre", "cutoff"},    {"center", "cutoff"},
        {"resonance", "q"}, {"delay", "time"},       {"length", "taps"},      {"speed", "rate"},
        {"freq", "rate"},   {"frequency", "rate"},   {"depth", "range"},      {"wet", "mix"},
        {"volume", "gain"}, {"level", "gain"},       {"description", "about"}};
    for (size_t i = 0; i < RB_COUNT(synonyms); i++)
        if (strcmp(key, synonyms[i][0]) == 0 && (rb_find_word(synonyms[i][1], known) >= 0 ||
                                                 rb_find_word(synonyms[i][1], also_known) >= 0))
            return synonyms[i][1];
    return NULL;
}

/* Where in a stage this key belongs, such as "motion.follow"; NULL if nowhere. */
static const char *find_home(const char *key)
{
    static const char *const of_mask[] = {
        "cutoff", "q",        "slope",     "time",          "notches", "feedback",
        "vowel",  "taps",     "origin",    "interpolation", "edge",    "normalize",
        "trim",   "predelay", "elevation", "frequencies",   NULL};
    static const char *const of_motion[] = {"rate", "beats", "path",  "spread", "seed",
                                            "loop", "range", "glide", NULL};
    static const char *const of_follow[] = {"attack", "release", "floor", "ceiling",
                                            "input",  "band",    NULL};
    if (rb_find_word(key, rb_mask_source_keys) >= 0 || rb_find_word(key, of_mask) >= 0)
        return "mask";
    if (rb_find_word(key, rb_motion_kind_keys) >= 0 || rb_find_word(key, of_motion) >= 0)
        return "motion";
    return rb_find_word(key, of_follow) >= 0 ? "motion.follow" : NULL;
}

static const char *advise_on_place(const rb_reader *reader, const rb_node *map,
                                   const rb_node *entry, char advice[RB_ADVICE_SIZE])
{
    static const char *const of_stage[] = {"motion", "form", "boundary", "mix", "gain", NULL};
    const char *home = find_home(entry->key);
    if (!home)
        return rb_find_word(entry->key, of_stage) >= 0
                   ? "it belongs beside 'mask', so check the indentation"
                   : NULL;
    if (map->key && strcmp(map->key, home) == 0)
        snprintf(advice, RB_ADVICE_SIZE, "this kind of %s has none%s", home,
                 entry->key_mark.source->is_override ? "" : ", so remove it");
    else if (entry->key_mark.source->is_override)
        snprintf(advice, RB_ADVICE_SIZE, "did you mean '%s%s.%s'?",
                 rb_node_get(reader->preset->root, "stages") ? "stages.0." : "", home, entry->key);
    else
        snprintf(advice, RB_ADVICE_SIZE, "it belongs under '%s', so check the indentation", home);
    return advice;
}

static bool fail_unknown_key(const rb_reader *reader, const rb_node *map, const rb_node *entry,
                             const char *const *known, const char *const *also_known)
{
    char buffer[RB_ADVICE_SIZE];
    const char *advice = advise_on_syntax(entry);
    if (!advice)
        advice = advise_on_place(reader, map, entry, buffer);
    if (!advice) {
        const char *synonym = rb_find_synonym(entry->key, known, also_known);
        advice = rb_advise_word(synonym ? synonym : entry->key, known, also_known, buffer);
    }
    return rb_fail_at(reader->error, ROWBAND_ERROR_INVALID, entry->key_mark,
                      "unknown key '%.60s'; %s", entry->key, advice);
}

bool rb_check_keys(const rb_reader *reader, const rb_node *map, const char *const *known,
                   const char *const *also_known)
{
    if (map->kind != RB_NODE_MAP)
        return rb_fail_expected(reader, map, "keys, each as 'key: value'");
    for (size_t i = 0; i < map->count; i++) {
        const rb_node *entry = map->items[i];
        if (rb_find_word(entry->key, known) < 0 && rb_find_word(entry->key, also_known) < 0)
            return fail_unknown_key(reader, map, entry, known, also_known);
    }
    return true;
}

bool rb_find_one_key(const rb_reader *reader, const rb_node *map, const char *const *keys,
                     int *index)
{
    const rb_node *found = NULL;
    for (size_t i = 0; map && map->kind == RB_NODE_MAP && i < map->count; i++) {
        const rb_node *entry = map->items[i];
        int place = rb_find_word(entry->key, keys);
        if (place < 0)
            continue;
        if (found)
            return rb_fail_at(reader->error, ROWBAND_ERROR_INVALID, entry->key_mark,
                              "'%s' cannot go with '%s'; keep one of them", entry->key, found->key);
        found = entry;
        *index = place;
    }
    return true;
}
