/* Whole reads and writes on a file descriptor, through short counts and signals. */
#ifndef RB_SOUND_DESCRIPTOR_H
#define RB_SOUND_DESCRIPTOR_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/* The bytes read, fewer than `size` only at the end; or -1, with errno set. */
ssize_t rb_read_all(int descriptor, void *bytes, size_t size);

/* On failure errno is set. */
bool rb_write_all(int descriptor, const void *bytes, size_t size);

/* A nameless file in $TMPDIR or /var/tmp, which goes when it is closed; or -1, with errno set. */
int rb_open_scratch(void);

#endif
