#include "output/permissions.h"

#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <sys/xattr.h>
#include <unistd.h>

#define LONGEST_ATTRIBUTE 65536

/* If the old file has no such attribute, the new one loses what its folder handed down. */
static bool copy_attribute(int descriptor, const char *path, const char *name)
{
    char *value = malloc(LONGEST_ATTRIBUTE);
    if (!value)
        return false;
    ssize_t size = getxattr(path, name, value, LONGEST_ATTRIBUTE);
    bool copied = size >= 0 ? fsetxattr(descriptor, name, value, (size_t)size, 0) == 0
                            : errno == ENODATA || errno == ENOTSUP;
    if (size < 0)
        (void)fremovexattr(descriptor, name);
    free(value);
    return copied;
}

void rb_copy_permissions(int descriptor, const char *path, const struct stat *old)
{
    bool same_group = fchown(descriptor, old->st_uid, old->st_gid) == 0 ||
                      fchown(descriptor, (uid_t)-1, old->st_gid) == 0;
    bool same_list = copy_attribute(descriptor, path, "system.posix_acl_access");

    /* With an access list, the mode's group bits are the most that anyone on the list may do. */
    mode_t mode = old->st_mode & (S_IRWXU | S_IRWXG | S_IRWXO);
    if (!same_group || !same_list)
        mode &= ~(mode_t)S_IRWXG | (mode & S_IRWXO) << 3;
    (void)fchmod(descriptor, mode);

    /* After the mode, since on NFS setting that rewrites the list. */
    (void)copy_attribute(descriptor, path, "system.nfs4_acl");
}
