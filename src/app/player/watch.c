#include "player/watch.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define LOOK_SECONDS 0.01
/* An editor may take several steps over one save. A file that is gone or empty is between two. */
#define QUIET_SECONDS 0.025
#define MID_SAVE_SECONDS 0.15

typedef struct stamp {
    int64_t inode, size, seconds, nanoseconds;
} stamp;

typedef struct rb_watched_file {
    char *path;
    stamp seen;
    double quiet_at; /* seconds */
} watched_file;

static stamp stamp_of(const char *path)
{
    struct stat status;
    if (stat(path, &status) != 0)
        return (stamp){0};
    return (stamp){(int64_t)status.st_ino, status.st_size, status.st_ctim.tv_sec,
                   status.st_ctim.tv_nsec};
}

static const watched_file *find(const rb_watch *watch, const char *path)
{
    for (size_t i = 0; i < watch->count; i++)
        if (strcmp(watch->files[i].path, path) == 0)
            return &watch->files[i];
    return NULL;
}

static void add(rb_watch *watch, const char *path, stamp seen)
{
    watched_file *files = realloc(watch->files, (watch->count + 1) * sizeof *files);
    if (!files)
        return;
    watch->files = files;
    files[watch->count] = (watched_file){.path = strdup(path), .seen = seen};
    if (files[watch->count].path)
        watch->count++;
}

void rb_watch_preset(rb_watch *watch, const rowband_preset *preset, bool only)
{
    rb_watch dropped = {0};
    if (only) {
        dropped = *watch;
        watch->files = NULL;
        watch->count = 0;
    }
    for (size_t i = 0; rowband_preset_file(preset, i); i++) {
        const char *path = rowband_preset_file(preset, i);
        const watched_file *known = find(&dropped, path);
        if (!find(watch, path))
            add(watch, path, known ? known->seen : stamp_of(path));
    }
    rb_watch_release(&dropped);
}

bool rb_watch_poll(rb_watch *watch, double now)
{
    if (now - watch->last_look < LOOK_SECONDS)
        return false;
    watch->last_look = now;
    bool quiet = true;
    for (size_t i = 0; i < watch->count; i++) {
        stamp current = stamp_of(watch->files[i].path);
        if (memcmp(&current, &watch->files[i].seen, sizeof current) != 0) {
            watch->files[i].seen = current;
            watch->files[i].quiet_at = now + (current.size ? QUIET_SECONDS : MID_SAVE_SECONDS);
            watch->changed = true;
        }
        quiet &= now >= watch->files[i].quiet_at;
    }
    if (!watch->changed || !quiet)
        return false;
    watch->changed = false;
    return true;
}

const char *rb_watch_find_pipe(const rb_watch *watch)
{
    struct stat status;
    for (size_t i = 0; i < watch->count; i++)
        if (stat(watch->files[i].path, &status) == 0 && !S_ISREG(status.st_mode) &&
            !S_ISDIR(status.st_mode))
            return watch->files[i].path;
    return NULL;
}

void rb_watch_release(rb_watch *watch)
{
    for (size_t i = 0; i < watch->count; i++)
        free(watch->files[i].path);
    free(watch->files);
    *watch = (rb_watch){0};
}
