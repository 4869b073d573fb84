#include "cli/playlist.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

static int is_preset(const struct dirent *entry)
{
    const char *extension = strrchr(entry->d_name, '.');
    return extension && strcmp(extension, ".yaml") == 0;
}

bool rb_playlist_make(rb_playlist *playlist, const char *named, rowband_error *error)
{
    *playlist = (rb_playlist){0};
    char folder[PATH_MAX];
    int found = rowband_preset_directory(folder, sizeof folder, NULL) == ROWBAND_OK
                    ? scandir(folder, &playlist->entries, is_preset, alphasort)
                    : 0;
    size_t count = playlist->entry_count = found > 0 ? (size_t)found : 0;
    playlist->names = calloc(count + 1, sizeof *playlist->names);
    if (!playlist->names)
        return rb_fail_memory(error);

    playlist->first = count;
    for (size_t i = 0; i < count; i++) {
        playlist->names[i] = playlist->entries[i]->d_name;
        *strrchr(playlist->entries[i]->d_name, '.') = '\0';
        if (strcmp(playlist->names[i], named) == 0)
            playlist->first = i;
    }
    playlist->names[playlist->first] = named;
    playlist->count = count + (playlist->first == count);
    return true;
}

void rb_playlist_release(rb_playlist *playlist)
{
    for (size_t i = 0; i < playlist->entry_count; i++)
        free(playlist->entries[i]);
    free(playlist->entries);
    free(playlist->names);
}
