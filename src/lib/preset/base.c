#include "preset/base.h"

#include "base/numbers.h"
#include "preset/document.h"
#include "preset/key_tables.h"
#include "preset/message.h"
#include "preset/tree.h"
#include "text/curve.h"
#include "text/decode.h"
#include "text/words.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool has_extension(const char *path, const char *const *extensions)
{
    const char *dot = strrchr(path, '.');
    return dot && rb_find_word(dot + 1, extensions) >= 0;
}

/* Whether `word` is there as a key of YAML or JSON. */
static bool has_key(const char *text, const char *word)
{
    for (const char *at = text; *at; at++) {
        const char *after = at;
        if ((at == text || strchr("\n\t {\"',", at[-1])) && rb_skip_word(&after, word) &&
            after[strspn(after, "\"' ")] == ':')
            return true;
    }
    return false;
}

/* NULL for a preset. Text with no numbers counts as one, and so gets the preset reader's error. */
static const char *source_of_text(const char *text)
{
    if (has_key(text, "rowband") || has_key(text, "mask") || has_key(text, "stages") ||
        !strpbrk(text, "0123456789"))
        return NULL;
    return rb_text_is_curve(text) ? "curves" : "impulses";
}

/* As many whole lines as a preset can hold, since a table may be longer. NULL if it is no text. */
static char *read_first_lines(FILE *file)
{
    char *bytes = malloc(RB_MAX_PRESET_BYTES);
    size_t size = bytes ? fread(bytes, 1, RB_MAX_PRESET_BYTES, file) : 0;
    char *text = bytes ? rb_decode_text(bytes, size, NULL) : NULL;
    char *cut = text && size == RB_MAX_PRESET_BYTES ? strrchr(text, '\n') : NULL;
    if (cut)
        *cut = '\0';
    free(bytes);
    return text;
}

static void identify_contents(FILE *file, rb_base *base)
{
    static const struct {
        const char *magic, *source;
    } formats[] = {{"\x89PNG", "image"}, {"\x89HDF", "sofa"}, {"\x93NUM", "impulses"}};
    char start[4] = {0};
    size_t size = fread(start, 1, sizeof start, file);
    for (size_t i = 0; i < RB_COUNT(formats); i++) {
        if (size == sizeof start && memcmp(start, formats[i].magic, size) == 0) {
            base->kind = RB_BASE_DATA;
            base->source = formats[i].source;
            return;
        }
    }
    rewind(file);
    char *text = read_first_lines(file);
    base->source = text ? source_of_text(text) : "impulses";
    if (base->source)
        base->kind = text ? RB_BASE_DATA : RB_BASE_SOUND;
    free(text);
}

/* A pipe can be read only once, so it is a preset. */
static void identify_file(rb_base *base)
{
    static const char *const of_presets[] = {"yaml", "yml", "json", NULL};
    struct stat status;
    if (has_extension(base->name, of_presets) || stat(base->name, &status) != 0 ||
        !S_ISREG(status.st_mode))
        return;
    FILE *file = fopen(base->name, "rbe");
    if (file) {
        identify_contents(file, base);
        fclose(file);
    }
}

/* A shipped preset or a file comes before a shape of the same name. */
static bool find_named(const char *text, size_t length, rb_base *base, rowband_error *error)
{
    char name[RB_PATH_SIZE];
    snprintf(name, sizeof name, "%.*s", (int)length, text);
    *base = (rb_base){.kind = RB_BASE_PRESET, .settings = text[length] ? text + length + 1 : NULL};
    if (rb_find_preset(name, base->name, error))
        return true;
    int shape = rb_find_word(name, rb_shape_names);
    if (shape < 0)
        return false;
    base->kind = RB_BASE_SHAPE;
    base->source = "shape";
    snprintf(base->name, sizeof base->name, "%s", rb_shape_names[shape]);
    return true;
}

/* Where the name would end, had it been found: at the last colon before the first '='. */
static size_t guess_length(const char *text)
{
    const char *equals = strchr(text, '=');
    const char *colon = equals ? memrchr(text, ':', (size_t)(equals - text)) : NULL;
    return colon && colon > text ? (size_t)(colon - text) : strlen(text);
}

bool rb_find_base(const char *text, rb_base *base, rowband_error *error)
{
    /* The longest name first, so that a file with a colon in its name is still that file. */
    for (size_t length = rb_min(strlen(text), RB_PATH_SIZE - 1); length > 0; length--) {
        if ((text[length] != ':' && text[length] != '\0') || !find_named(text, length, base, NULL))
            continue;
        if (base->kind == RB_BASE_SHAPE)
            return true;
        if (access(base->name, F_OK) == 0) {
            identify_file(base);
            return true;
        }
    }
    size_t length = guess_length(text);
    if (length >= RB_PATH_SIZE)
        return rb_fail(error, ROWBAND_ERROR_FILE, "the preset's path is too long");
    if (!memchr(text, '=', length) || strchr(text, '/'))
        return find_named(text, length, base, error);
    rb_fail(error, ROWBAND_ERROR_FILE,
            "no such preset or file; to set keys, write NAME:KEY=VALUE,KEY=VALUE, as in "
            "lowpass:cutoff=2k,q=4");
    return rb_fail_in_file(error, text);
}
