#include "preset/document.h"

#include "preset/message.h"
#include "preset/sources.h"
#include "preset/tree.h"
#include "text/decode.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The version is checked first: a newer preset's keys would only be reported as unknown. */
static bool check_root(const rb_node *root, rowband_error *error)
{
    const rb_reader reader = {.error = error};
    if (root->kind == RB_NODE_SCALAR && *root->text == '\0')
        return rb_node_fail(&reader, root, "the preset is empty; it needs at least a 'mask'");
    if (root->kind != RB_NODE_MAP)
        return rb_node_fail(&reader, root,
                            "this is not a preset; expected keys such as 'mask:', each with a "
                            "space or a new line after its colon");
    const rb_node *node = rb_node_get(root, "rowband");
    double version = RB_PRESET_VERSION;
    if (!rb_read_number(&reader, node, RB_UNIT_NONE, 1, INFINITY, &version))
        return false;
    return version <= RB_PRESET_VERSION ||
           rb_node_fail(&reader, node,
                        "the preset is in format version %.20s, and this rowband reads version %d; "
                        "get a newer rowband",
                        node->text, RB_PRESET_VERSION);
}

static bool set_directory(rowband_preset *preset, const char *directory, size_t length,
                          rowband_error *error)
{
    char *copy = rb_arena_take(&preset->arena, length + 2, error);
    if (!copy)
        return false;
    memcpy(copy, directory, length);
    if (length > 0 && copy[length - 1] != '/')
        copy[length] = '/';
    preset->directory = copy;
    return true;
}

/* With a `path`, the directory is the one that it is in. */
static bool fill(rowband_preset *preset, const char *text, const char *path, const char *directory,
                 rowband_error *error)
{
    const rb_source *source =
        rb_source_new(&preset->arena, path ? path : "preset", text, false, error);
    if (!source)
        return false;
    preset->path = path ? source->name : NULL;
    const char *slash = path ? strrchr(path, '/') : NULL;
    if (!(slash ? set_directory(preset, path, (size_t)(slash + 1 - path), error)
                : set_directory(preset, directory, strlen(directory), error)))
        return false;
    preset->root = rb_tree_parse(&preset->arena, source, error);
    return preset->root && check_root(preset->root, error) && rb_list_files(preset, error);
}

rowband_preset *rb_preset_new(rowband_error *error)
{
    rowband_preset *preset = calloc(1, sizeof *preset);
    if (preset)
        preset->directory = "";
    else
        rb_fail_memory(error);
    return preset;
}

static rowband_preset *from_text(const char *text, const char *path, const char *directory,
                                 rowband_error *error)
{
    rowband_preset *preset = rb_preset_new(error);
    if (preset && fill(preset, text, path, directory, error))
        return preset;
    rowband_preset_free(preset);
    return NULL;
}

rowband_preset *rb_preset_read(const char *path, rowband_error *error)
{
    FILE *file = fopen(path, "rbe");
    char *text = NULL;
    if (file) {
        text = rb_read_text_file(file, RB_MAX_PRESET_BYTES, error);
        fclose(file);
    } else {
        rb_fail_errno(error, "cannot be read");
    }
    if (!text) {
        if (error && error->status != ROWBAND_ERROR_FILE && error->status != ROWBAND_ERROR_MEMORY)
            rb_fail(error, error->status, "%s; expected a preset, in YAML", error->message);
        rb_fail_in_file(error, path);
        return NULL;
    }
    rowband_preset *preset = from_text(text, path, "", error);
    free(text);
    return preset;
}

rowband_preset *rowband_preset_parse(const char *text, size_t size, const char *directory,
                                     rowband_error *error)
{
    if (!text) {
        rb_fail(error, ROWBAND_ERROR_ARGUMENT, "the preset's text is NULL");
        return NULL;
    }
    if (size > RB_MAX_PRESET_BYTES) {
        rb_fail(error, ROWBAND_ERROR_LIMIT, "the preset is larger than the limit of %zu MB",
                RB_MAX_PRESET_BYTES >> 20);
        return NULL;
    }
    char *decoded = rb_decode_text(text, size, error);
    rowband_preset *preset =
        decoded ? from_text(decoded, NULL, directory ? directory : "", error) : NULL;
    free(decoded);
    return preset;
}

/* A loop with no exit, so that it is vectorised. */
static bool are_usable(const float *taps, size_t count)
{
    int unusable = 0;
    for (size_t tap = 0; tap < count; tap++)
        unusable |= !(fabsf(taps[tap]) <= (float)RB_MAX_TAP_VALUE);
    return !unusable;
}

static bool check_taps(const rb_bank *bank, rowband_error *error)
{
    if (are_usable(bank->values, bank->columns * bank->channels * bank->taps))
        return true;
    size_t place = 0;
    while (are_usable(bank->values + place, 1))
        place++;
    return rb_fail(error, ROWBAND_ERROR_INVALID,
                   "tap %zu of column %zu is NaN, infinite or past the limit of %g",
                   place % bank->taps, place / bank->taps / bank->channels, RB_MAX_TAP_VALUE);
}

rowband_preset *rowband_preset_borrow_bank(const float *values, size_t taps, size_t columns,
                                           size_t channels, rowband_error *error)
{
    if (!values) {
        rb_fail(error, ROWBAND_ERROR_ARGUMENT, "the bank's values are NULL");
        return NULL;
    }
    rowband_preset *preset = from_text("mask: {matrix: []}", NULL, "", error);
    if (!preset)
        return NULL;
    preset->bank_node = rb_node_get(rb_node_get(preset->root, "mask"), "matrix");
    preset->bank = rb_bank_borrow(values, taps, columns, channels, error);
    if (preset->bank && check_taps(preset->bank, error))
        return preset;
    rowband_preset_free(preset);
    return NULL;
}

rowband_preset *rowband_preset_from_bank(const float *values, size_t taps, size_t columns,
                                         size_t channels, rowband_error *error)
{
    rowband_preset *preset = rowband_preset_borrow_bank(values, taps, columns, channels, error);
    if (!preset)
        return NULL;
    rb_bank *borrowed = preset->bank;
    preset->bank = rb_copy_given_bank(borrowed, error);
    rb_bank_free(borrowed);
    if (preset->bank)
        return preset;
    rowband_preset_free(preset);
    return NULL;
}

bool rb_preset_change(rowband_preset *preset, const char *name, const char *key, const char *value,
                      rowband_error *error)
{
    rowband_preset before = *preset;
    preset->root = rb_override(&preset->arena, before.root, name, key, value, error);
    if (preset->root && check_root(preset->root, error) && rb_list_files(preset, error))
        return true;
    before.arena = preset->arena;
    *preset = before;
    return false;
}

rowband_status rowband_preset_set(rowband_preset *preset, const char *key, const char *value,
                                  rowband_error *error)
{
    rowband_error unread;
    if (!error)
        error = &unread;
    if (!preset || !key || !value) {
        rb_fail(error, ROWBAND_ERROR_ARGUMENT, "the preset, the key or the value is NULL");
        return error->status;
    }
    char name[128];
    snprintf(name, sizeof name, "%.60s=%.60s", key, value);
    return rb_preset_change(preset, name, key, value, error) ? ROWBAND_OK : error->status;
}

const char *rowband_preset_about(const rowband_preset *preset)
{
    const rb_node *about = rb_node_get(preset->root, "about");
    return about ? about->text : "";
}

const char *rowband_preset_file(const rowband_preset *preset, size_t index)
{
    return index < preset->file_count ? preset->files[index] : NULL;
}

void rowband_preset_free(rowband_preset *preset)
{
    if (!preset)
        return;
    rb_bank_free(preset->bank);
    rb_arena_clear(&preset->arena);
    free(preset);
}
