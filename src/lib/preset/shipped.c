/* Finding the shipped presets, wherever the build or the installation has been moved to. */
#include "preset/shipped.h"

#include "preset/document.h"
#include "preset/key_tables.h"
#include "preset/message.h"
#include "text/words.h"

#include <dlfcn.h>
#include <limits.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define FOLDER "/share/rowband/presets"
#define LEVELS 4 /* PREFIX/lib/lv2/rowband.lv2 is the deepest place that holds our code */

static bool is_folder(const char *path)
{
    struct stat status;
    return stat(path, &status) == 0 && S_ISDIR(status.st_mode);
}

/* The shared library, plug-in or program that this code is part of. */
static const char *own_file(void)
{
    static const char landmark = 1;
    Dl_info info;
    void *object = NULL;
    const struct link_map *map =
        dladdr1(&landmark, &info, &object, RTLD_DL_LINKMAP) ? object : NULL;
    return map && *map->l_name ? map->l_name : "/proc/self/exe";
}

rowband_status rowband_preset_directory(char *path, size_t size, rowband_error *error)
{
    char folder[PATH_MAX + sizeof FOLDER];
    if (!realpath(own_file(), folder))
        folder[0] = '\0';
    for (int level = 0; level < LEVELS && strchr(folder, '/'); level++) {
        char *end = strrchr(folder, '/');
        memcpy(end, FOLDER, sizeof FOLDER);
        if (is_folder(folder)) {
            if (path && (size_t)snprintf(path, size, "%s", folder) < size)
                return ROWBAND_OK;
            rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                    "the presets' folder needs a buffer of %zu bytes", strlen(folder) + 1);
            return ROWBAND_ERROR_ARGUMENT;
        }
        *end = '\0';
    }
    rb_fail(error, ROWBAND_ERROR_FILE,
            "the shipped presets are not installed (PREFIX" FOLDER "); install rowband again, or "
            "give the path of a preset file");
    return ROWBAND_ERROR_FILE;
}

static int is_preset(const struct dirent *entry)
{
    const char *extension = strrchr(entry->d_name, '.');
    return entry->d_name[0] != '.' && extension && strcmp(extension, RB_PRESET_EXTENSION) == 0;
}

bool rb_preset_names_read(rb_preset_names *names, const char *folder)
{
    *names = (rb_preset_names){0};
    int count = scandir(folder, &names->entries, is_preset, alphasort);
    names->count = count > 0 ? (size_t)count : 0;
    for (size_t i = 0; i < names->count; i++)
        *strrchr(names->entries[i]->d_name, '.') = '\0';
    return count >= 0;
}

void rb_preset_names_release(rb_preset_names *names)
{
    for (size_t i = 0; i < names->count; i++)
        free(names->entries[i]);
    free(names->entries);
}

/* Writes the shipped name nearest to `typed`; of equally near ones, the first in the alphabet. */
static size_t find_nearest(const char *folder, const char *typed, char nearest[NAME_MAX + 1])
{
    size_t least = SIZE_MAX;
    rb_preset_names names;
    rb_preset_names_read(&names, folder);
    for (size_t i = 0; i < names.count; i++) {
        size_t distance = rb_typing_distance(typed, names.entries[i]->d_name);
        if (distance < least) {
            least = distance;
            snprintf(nearest, NAME_MAX + 1, "%s", names.entries[i]->d_name);
        }
    }
    rb_preset_names_release(&names);
    return least;
}

bool rb_find_preset(const char *name_or_path, char path[RB_PATH_SIZE], rowband_error *error)
{
    if ((size_t)snprintf(path, RB_PATH_SIZE, "%s", name_or_path) >= RB_PATH_SIZE)
        return rb_fail(error, ROWBAND_ERROR_FILE, "the preset's path is too long");
    struct stat status;
    bool exists = stat(path, &status) == 0 && !S_ISDIR(status.st_mode);
    if (strchr(path, '/') || (exists && strchr(path, '.')))
        return true;

    char folder[RB_PATH_SIZE - NAME_MAX - sizeof RB_PRESET_EXTENSION - 1];
    if (rowband_preset_directory(folder, sizeof folder, error) != ROWBAND_OK)
        return exists || strchr(path, '.');
    char nearest[NAME_MAX + 1] = "";
    char stem[NAME_MAX + 1];
    snprintf(stem, sizeof stem, "%.*s", (int)strcspn(name_or_path, "."), name_or_path);
    size_t distance = find_nearest(folder, stem, nearest);
    if (distance == 0 && !strchr(path, '.')) {
        snprintf(path, RB_PATH_SIZE, "%s/%s" RB_PRESET_EXTENSION, folder, nearest);
        return true;
    }
    if (exists)
        return true;
    const char *shape = rb_nearest_word(stem, rb_shape_names, NULL);
    if (shape && rb_typing_distance(stem, shape) < distance)
        rb_fail(error, ROWBAND_ERROR_FILE, "no such preset or file; did you mean '%s'?", shape);
    else if (distance == SIZE_MAX)
        rb_fail(error, ROWBAND_ERROR_FILE,
                "no such preset or file; 'rowband presets' lists the shipped ones");
    else
        rb_fail(error, ROWBAND_ERROR_FILE, "no such preset or file; did you mean '%s'?", nearest);
    return rb_fail_in_file(error, name_or_path);
}
