#include "output/output_file.h"

#include "output/litter.h"
#include "output/permissions.h"
#include "sound/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    NEW_FILE_MODE = 0666,
    PRIVATE_MODE = 0600,
    MAX_LINKS = 40,
    NAME_TRIES = 100
};

struct rb_output_file {
    int descriptor;
    bool seeks;
    bool replaces;
    bool pending;             /* it is yet to be renamed to `target` */
    char name[PATH_MAX];      /* for messages */
    char target[PATH_MAX];    /* with links followed */
    char temporary[PATH_MAX]; /* "" while the file has no name at all */
};

static int folder_length(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? (int)(slash - path) + 1 : 0;
}

static bool join(char joined[PATH_MAX], const char *beside, const char *name)
{
    int folder = name[0] == '/' ? 0 : folder_length(beside);
    if (snprintf(joined, PATH_MAX, "%.*s%s", folder, beside, name) < PATH_MAX)
        return true;
    errno = ENAMETOOLONG;
    return false;
}

/* Unlike realpath(), this follows a link to a file that is yet to be made. */
static bool follow_links(char path[PATH_MAX])
{
    for (int i = 0; i < MAX_LINKS; i++) {
        char link[PATH_MAX] = "";
        char joined[PATH_MAX];
        if (readlink(path, link, sizeof link - 1) < 0)
            return true;
        if (!join(joined, path, link))
            return false;
        memcpy(path, joined, PATH_MAX);
    }
    errno = ELOOP;
    return false;
}

static void path_of_descriptor(char path[PATH_MAX], int descriptor)
{
    snprintf(path, PATH_MAX, "/proc/self/fd/%d", descriptor);
}

/* A replacement is private until it has the old file's permissions. */
static mode_t first_mode(const rb_output_file *file)
{
    return file->replaces ? PRIVATE_MODE : NEW_FILE_MODE;
}

static bool create_temporary(rb_output_file *file)
{
    file->descriptor =
        open(file->temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, first_mode(file));
    return file->descriptor >= 0;
}

static bool link_temporary(rb_output_file *file)
{
    char source[PATH_MAX];
    path_of_descriptor(source, file->descriptor);
    return linkat(AT_FDCWD, source, AT_FDCWD, file->temporary, AT_SYMLINK_FOLLOW) == 0;
}

/* Tries hidden names beside the target until `make` succeeds with one. */
static bool name_temporary(rb_output_file *file, bool (*make)(rb_output_file *))
{
    static atomic_uint serial;
    for (int i = 0; i < NAME_TRIES; i++) {
        char name[NAME_MAX];
        snprintf(name, sizeof name, ".rowband-%ld-%u.part", (long)getpid(), serial++);
        if (join(file->temporary, file->target, name) && make(file)) {
            rb_litter_add(file->temporary);
            return true;
        }
        if (errno != EEXIST)
            break;
    }
    file->temporary[0] = '\0';
    return false;
}

/* A file with no name cannot be left behind, even by SIGKILL. Not every file system has them. */
static bool create_nameless(rb_output_file *file)
{
#ifdef O_TMPFILE
    char path[PATH_MAX];
    if (!join(path, file->target, "."))
        return false;
    file->descriptor = open(path, O_RDWR | O_TMPFILE | O_CLOEXEC, first_mode(file));
    if (file->descriptor < 0)
        return false;
    path_of_descriptor(path, file->descriptor);
    if (access(path, F_OK) == 0)
        return true;
    close(file->descriptor);
#endif
    file->descriptor = -1;
    return false;
}

static bool create_replacement(rb_output_file *file, const struct stat *old)
{
    if (!follow_links(file->target) || (old && access(file->target, W_OK) != 0))
        return false;
    file->replaces = old != NULL;
    if (!create_nameless(file) && !name_temporary(file, create_temporary))
        return false;
    file->pending = true;
    if (old)
        rb_copy_permissions(file->descriptor, file->target, old);
    return true;
}

bool rb_is_standard_output(const char *path)
{
    return strcmp(path, "-") == 0 || strcmp(path, "/dev/stdout") == 0;
}

bool rb_output_is_stream(const char *path)
{
    struct stat status;
    return rb_is_standard_output(path) || (stat(path, &status) == 0 && !S_ISREG(status.st_mode));
}

static bool open_descriptor(rb_output_file *file, const char *path, bool in_place)
{
    struct stat old;
    if (rb_is_standard_output(path)) {
        snprintf(file->name, sizeof file->name, "standard output");
        file->descriptor = fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0);
        return file->descriptor >= 0;
    }
    snprintf(file->name, sizeof file->name, "'%s'", path);
    bool exists = stat(path, &old) == 0;
    if ((!exists && errno != ENOENT) || !join(file->target, "", path))
        return false;
    file->seeks = !exists || S_ISREG(old.st_mode);
    if (file->seeks && !in_place)
        return create_replacement(file, exists ? &old : NULL);
    int flags = file->seeks ? O_RDWR | O_CREAT | O_TRUNC : O_WRONLY | O_NOCTTY;
    file->descriptor = open(path, flags | O_CLOEXEC, NEW_FILE_MODE);
    return file->descriptor >= 0;
}

static rb_output_file *open_file(const char *path, bool in_place, rowband_error *error)
{
    rb_output_file *file = calloc(1, sizeof *file);
    if (!file) {
        rb_fail_memory(error);
        return NULL;
    }
    file->descriptor = -1;
    if (open_descriptor(file, path, in_place))
        return file;
    if (errno == ENOENT)
        rb_fail(error, ROWBAND_ERROR_FILE, "cannot write %s: its folder does not exist",
                file->name);
    else
        rb_output_file_fail(file, errno, error);
    rb_output_file_free(file);
    return NULL;
}

rb_output_file *rb_output_file_open(const char *path, rowband_error *error)
{
    return open_file(path, false, error);
}

rb_output_file *rb_output_file_open_in_place(const char *path, rowband_error *error)
{
    return open_file(path, true, error);
}

const char *rb_output_file_name(const rb_output_file *file)
{
    return file->name;
}

int rb_output_file_descriptor(const rb_output_file *file)
{
    return file->descriptor;
}

bool rb_output_file_seeks(const rb_output_file *file)
{
    return file->seeks;
}

bool rb_output_file_fail(const rb_output_file *file, int cause, rowband_error *error)
{
    return rb_fail(error, ROWBAND_ERROR_FILE, "cannot write %s: %s", file->name, strerror(cause));
}

bool rb_output_file_write(rb_output_file *file, const void *bytes, size_t size,
                          rowband_error *error)
{
    return rb_write_all(file->descriptor, bytes, size) || rb_output_file_fail(file, errno, error);
}

bool rb_output_file_commit(rb_output_file *file, rowband_error *error)
{
    /* Otherwise a power cut could lose both the old file and the new. */
    if (file->replaces && fsync(file->descriptor) != 0 && errno != EINVAL)
        return rb_output_file_fail(file, errno, error);
    if (file->pending && !file->temporary[0] && !name_temporary(file, link_temporary))
        return rb_output_file_fail(file, errno, error);
    /* A network file system may tell of a full disk only now. */
    int closed = close(file->descriptor);
    file->descriptor = -1;
    if (closed != 0 || (file->pending && rename(file->temporary, file->target) != 0))
        return rb_output_file_fail(file, errno, error);
    file->pending = false;
    return true;
}

void rb_output_file_free(rb_output_file *file)
{
    if (!file)
        return;
    if (file->descriptor >= 0)
        close(file->descriptor);
    if (file->temporary[0]) {
        if (file->pending)
            unlink(file->temporary);
        rb_litter_forget(file->temporary);
    }
    free(file);
}

static bool identify(const char *path, int standard_stream, struct stat *status)
{
    int result = strcmp(path, "-") == 0 ? fstat(standard_stream, status) : stat(path, status);
    return result == 0 && S_ISREG(status->st_mode);
}

bool rb_same_file(const char *input, const char *output)
{
    struct stat in;
    struct stat out;
    return identify(input, STDIN_FILENO, &in) && identify(output, STDOUT_FILENO, &out) &&
           in.st_dev == out.st_dev && in.st_ino == out.st_ino;
}
