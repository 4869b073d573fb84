/* Noticing that a preset's files have been saved. Paths are polled, which works alike for editors
 * that write in place or by renaming, for links, and on network disks. */
#ifndef RB_PLAYER_WATCH_H
#define RB_PLAYER_WATCH_H

#include <rowband/rowband.h>

#include <stdbool.h>

typedef struct rb_watch {
    struct rb_watched_file *files;
    size_t count;
    bool changed;
    double last_look; /* seconds */
} rb_watch;

/* Adds the preset's files. With `only`, drops all others. A file that was watched before keeps its
 * record, so that a save made while the preset was loading is not missed. */
void rb_watch_preset(rb_watch *watch, const rowband_preset *preset, bool only);

/* True once for each save, when the files have stopped changing. */
bool rb_watch_poll(rb_watch *watch, double now);

/* The path of one that has become a pipe or a device, which reading could wait on for ever; or
 * NULL. */
const char *rb_watch_find_pipe(const rb_watch *watch);

void rb_watch_release(rb_watch *watch);

#endif
