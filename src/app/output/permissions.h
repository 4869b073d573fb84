/* Who may read and write a file. */
#ifndef RB_OUTPUT_PERMISSIONS_H
#define RB_OUTPUT_PERMISSIONS_H

#include <sys/stat.h>

/* Gives an open file the owner, mode and access lists of the file at `path`, whose status is
 * `old`. What cannot be copied is withheld, so that nobody gains access. Some file systems have
 * none of these, which is no reason to fail. */
void rb_copy_permissions(int descriptor, const char *path, const struct stat *old);

#endif
