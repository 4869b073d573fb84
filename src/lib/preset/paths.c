/* The files that a preset names. */
#include "preset/document.h"
#include "preset/message.h"
#include "text/decode.h"
#include "text/words.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* A path that is too long becomes "", which names no file. */
static bool join(const char *folder, const char *separator, const char *name,
                 char path[RB_PATH_SIZE])
{
    if ((size_t)snprintf(path, RB_PATH_SIZE, "%s%s%s", folder, separator, name) >= RB_PATH_SIZE)
        path[0] = '\0';
    return access(path, F_OK) == 0;
}

/* For a preset that was loaded through a symbolic link. */
static bool find_beside_target(const rowband_preset *preset, const char *name,
                               char path[RB_PATH_SIZE])
{
    char target[PATH_MAX];
    if (!preset->path || !realpath(preset->path, target))
        return false;
    *strrchr(target, '/') = '\0';
    return join(target, "/", name, path);
}

/* Writes where the file is or, if it is nowhere, where it was expected. */
static bool find_file(const rowband_preset *preset, const rb_node *node, char path[RB_PATH_SIZE])
{
    const char *name = node->text;
    const char *home = strncmp(name, "~/", 2) == 0 ? getenv("HOME") : NULL;
    if (home)
        return join(home, "", name + 1, path);
    if (*name == '/')
        return join("", "", name, path);
    /* A path typed on the command line is first of all one from the working directory. */
    if (node->mark.source->is_override && join("", "", name, path))
        return true;
    if (join(preset->directory, "", name, path) || find_beside_target(preset, name, path))
        return true;
    char shipped[RB_PATH_SIZE];
    if (rowband_preset_directory(shipped, sizeof shipped, NULL) == ROWBAND_OK &&
        join(shipped, "/", name, path))
        return true;
    return join(node->mark.source->is_override ? "" : preset->directory, "", name, path);
}

bool rb_read_path(const rb_reader *reader, const rb_node *node, char path[RB_PATH_SIZE])
{
    if (!node)
        return true;
    if (*node->text == '\0')
        return rb_node_fail(reader, node, "expected the name of a file");
    struct stat status;
    if (!find_file(reader->preset, node, path) && errno == ENOENT)
        rb_fail(reader->error, ROWBAND_ERROR_FILE, "the file is missing%s",
                *node->text == '/' || node->mark.source->is_override
                    ? ""
                    : "; paths are relative to the preset's folder");
    else if (stat(path, &status) != 0 || access(path, R_OK) != 0)
        rb_fail_errno(reader->error, "cannot be read");
    else if (!S_ISREG(status.st_mode))
        rb_fail(reader->error, ROWBAND_ERROR_FILE, "expected a file, not a %s",
                S_ISDIR(status.st_mode) ? "folder" : "pipe or a device");
    else
        return true;
    rb_fail_in_file(reader->error, *path ? path : node->text);
    return rb_node_locate(reader, node);
}

#define MAX_LISTED_FILES 4096

static bool add_path(rowband_preset *preset, const char *path, rowband_error *error)
{
    size_t count = preset->file_count;
    for (size_t i = 0; i < count; i++)
        if (strcmp(preset->files[i], path) == 0)
            return true;
    if ((count & (count - 1)) == 0) { /* the list is full at each power of two */
        const char **files = rb_arena_take(&preset->arena, (2 * count + 1) * sizeof *files, error);
        if (!files)
            return false;
        for (size_t i = 0; i < count; i++)
            files[i] = preset->files[i];
        preset->files = files;
    }
    preset->files[count] = rb_arena_copy(&preset->arena, path, error);
    return preset->files[preset->file_count++] != NULL;
}

/* 01.wav could pass for a number with a wrong unit. */
static bool names_a_file(const rb_node *node)
{
    const char *dot = strrchr(node->text, '.');
    return *node->text && ((dot && rb_is_letter(dot[1])) || !rb_node_is_number(node, RB_UNIT_NONE));
}

/* `budget` is how many more names may be looked up. */
static bool add_file(rowband_preset *preset, const rb_node *node, size_t *budget,
                     rowband_error *error)
{
    if (!node || !names_a_file(node))
        return true;
    if (*budget == 0)
        return rb_fail_at(error, ROWBAND_ERROR_LIMIT, node->mark,
                          "the preset is past the limit of %d named files", MAX_LISTED_FILES);
    --*budget;
    char path[RB_PATH_SIZE];
    bool is_keyword =
        node->key && strcmp(node->key, "sofa") == 0 && rb_same_word(node->text, "default");
    find_file(preset, node, path);
    return is_keyword || *path == '\0' || add_path(preset, path, error);
}

/* The plain motion's, and then each axis's. */
static bool add_motion_files(rowband_preset *preset, const rb_node *motion, size_t *budget,
                             rowband_error *error)
{
    bool added = add_file(preset, rb_node_get(motion, "points"), budget, error) &&
                 add_file(preset, rb_node_get(motion, "path"), budget, error);
    for (size_t i = 0; added && motion && i < motion->count; i++)
        added = add_file(preset, rb_node_get(motion->items[i], "points"), budget, error);
    return added;
}

static bool add_stage_files(rowband_preset *preset, const rb_node *stage, size_t *budget,
                            rowband_error *error)
{
    const rb_node *mask = rb_node_get(stage, "mask");
    const rb_node *bands = rb_node_get(mask, "bands");
    const rb_node *impulses = rb_node_get(mask, "impulses");
    const rb_node *curves = rb_node_get(mask, "curves");
    const rb_node *terms = rb_node_get(mask, "terms");
    bool added = add_file(preset, rb_node_get(mask, "matrix"), budget, error) &&
                 add_file(preset, bands, budget, error) &&
                 add_file(preset, rb_node_get(mask, "image"), budget, error) &&
                 add_file(preset, rb_node_get(mask, "at"), budget, error) &&
                 add_file(preset, rb_node_get(mask, "sofa"), budget, error);
    for (size_t i = 0; added && bands && bands->kind == RB_NODE_MAP && i < bands->count; i++)
        added = add_file(preset, bands->items[i], budget, error);
    for (size_t i = 0; added && i < rb_node_length(impulses); i++)
        added = add_file(preset, rb_node_item(impulses, i), budget, error);
    for (size_t i = 0; added && i < rb_node_length(curves); i++)
        added = add_file(preset, rb_node_item(curves, i), budget, error);
    for (size_t i = 0; added && i < rb_node_length(terms); i++)
        added = add_file(preset, rb_node_get(rb_node_item(terms, i), "mask"), budget, error) &&
                add_file(preset, rb_node_get(rb_node_item(terms, i), "gain"), budget, error);
    return added && add_motion_files(preset, rb_node_get(stage, "motion"), budget, error);
}

bool rb_list_files(rowband_preset *preset, rowband_error *error)
{
    preset->files = NULL;
    preset->file_count = 0;
    size_t budget = MAX_LISTED_FILES;
    const rb_node *stages = rb_node_get(preset->root, "stages");
    bool added = (!preset->path || add_path(preset, preset->path, error)) &&
                 add_stage_files(preset, preset->root, &budget, error);
    for (size_t i = 0; added && i < rb_node_length(stages); i++)
        added = add_stage_files(preset, rb_node_item(stages, i), &budget, error);
    return added;
}
