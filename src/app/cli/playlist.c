#include "cli/playlist.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

bool rb_playlist_make(rb_playlist *playlist, const char *named, rowband_error *error)
{
    *playlist = (rb_playlist){0};
    char folder[PATH_MAX];
    if (rowband_preset_directory(folder, sizeof folder, NULL) == ROWBAND_OK)
        rb_preset_names_read(&playlist->shipped, folder);
    size_t count = playlist->shipped.count;
    playlist->names = calloc(count + 1, sizeof *playlist->names);
    if (!playlist->names)
        return rb_fail_memory(error);

    playlist->first = count;
    for (size_t i = 0; i < count; i++) {
        playlist->names[i] = playlist->shipped.entries[i]->d_name;
        if (strcmp(playlist->names[i], named) == 0)
            playlist->first = i;
    }
    playlist->names[playlist->first] = named;
    playlist->count = count + (playlist->first == count);
    return true;
}

void rb_playlist_release(rb_playlist *playlist)
{
    rb_preset_names_release(&playlist->shipped);
    free(playlist->names);
}
