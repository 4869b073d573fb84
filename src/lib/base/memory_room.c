#include "base/memory_room.h"

#include <fcntl.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define TEXT_SIZE 4096
#define MB 1048576.0
#define LEAST_CHECKED (64 * MB) /* below this, a forecast is mostly its own error */

/* A file that cannot be read is empty. */
static void read_text(const char *folder, const char *name, char text[TEXT_SIZE])
{
    char path[PATH_MAX];
    int file = -1;
    if ((size_t)snprintf(path, sizeof path, "%s/%s", folder, name) < sizeof path)
        file = open(path, O_RDONLY | O_CLOEXEC);
    ssize_t size = file < 0 ? 0 : read(file, text, TEXT_SIZE - 1);
    text[size > 0 ? size : 0] = '\0';
    if (file >= 0)
        close(file);
}

/* The number that follows `label`, or NaN. */
static double number_after(const char *text, const char *label)
{
    const char *start = strstr(text, label);
    if (!start)
        return NAN;
    start += strlen(label);
    char *end;
    unsigned long long number = strtoull(start, &end, 10);
    return end > start ? (double)number : NAN;
}

static double bytes_after(const char *text, const char *label)
{
    return 1024 * number_after(text, label);
}

/* NaN changes nothing. */
static void lower(rb_memory_room *room, double bytes, const char *cause)
{
    if (bytes < room->bytes)
        *room = (rb_memory_room){fmax(bytes, 0), cause};
}

/* The least of the limits on our group and on those above it. In /proc/self/cgroup, our group's
 * path follows `label`. */
static double group_limit(const char *root, const char *groups, const char *label,
                          const char *mount, const char *name)
{
    const char *group = strstr(groups, label);
    if (!group)
        return NAN;
    group += strlen(label);
    char folder[PATH_MAX], text[TEXT_SIZE];
    snprintf(folder, sizeof folder, "%s%s%.*s/", root, mount, (int)strcspn(group, "\n"), group);
    double least = NAN;
    for (char *end; (end = strrchr(folder, '/')) && end >= folder + strlen(root) + strlen(mount);) {
        *end = '\0';
        read_text(folder, name, text);
        least = fmin(least, number_after(text, ""));
    }
    return least;
}

rb_memory_room rb_memory_room_now(const char *root)
{
    rb_memory_room room = {INFINITY, ""};
    char text[TEXT_SIZE], own[TEXT_SIZE];
    read_text(root, "proc/meminfo", text);
    double swap = fmax(bytes_after(text, "SwapFree:"), 0);
    lower(&room, bytes_after(text, "MemAvailable:") + swap, "which is what this machine has free");

    read_text(root, "proc/self/status", own);
    read_text(root, "proc/self/cgroup", text);
    double group =
        fmin(group_limit(root, text, "0::", "/sys/fs/cgroup", "memory.max"),
             group_limit(root, text, ":memory:", "/sys/fs/cgroup/memory", "memory.limit_in_bytes"));
    lower(&room, group + swap - bytes_after(own, "RssAnon:"),
          "which is what this container or service has left");
    struct rlimit limit;
    if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        lower(&room, (double)limit.rlim_cur - bytes_after(own, "VmSize:"),
              "which is what 'ulimit -v' leaves");
    if (getrlimit(RLIMIT_DATA, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
        lower(&room, (double)limit.rlim_cur - bytes_after(own, "VmData:"),
              "which is what 'ulimit -d' leaves");
    return room;
}

bool rb_check_room(const char *subject, double needs, double holds, rowband_error *error)
{
    if (needs < LEAST_CHECKED)
        return true;
    rb_memory_room room = rb_memory_room_now("");
    return needs <= room.bytes ||
           rb_fail(
               error, ROWBAND_ERROR_LIMIT,
               "%s needs about %.0f MB of memory, and the limit is %.0f MB, %s; use fewer taps, "
               "columns, stages or channels",
               subject, ceil((needs + holds) / MB), floor((room.bytes + holds) / MB), room.cause);
}
