/* Text files, however they were saved. Messages do not name the file. */
#ifndef RB_TEXT_DECODE_H
#define RB_TEXT_DECODE_H

#include "base/error.h"

#include <stdio.h>

/* Turns UTF-8, UTF-16, UTF-32 or Windows-1252 (and so Latin-1) into a UTF-8 string with no
 * byte-order mark, plain spaces, and \n between lines. The caller frees it. NULL on failure. */
char *rb_decode_text(const void *bytes, size_t size, rowband_error *error);

/* The same for a whole file or pipe, which is refused if it holds more than `limit` bytes. */
char *rb_read_text_file(FILE *file, size_t limit, rowband_error *error);

/* Fails with the reason that errno gives. */
bool rb_fail_errno(rowband_error *error, const char *what);

#endif
