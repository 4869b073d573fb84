/* Filling in a rowband_error. */
#ifndef RB_BASE_ERROR_H
#define RB_BASE_ERROR_H

#include <rowband/rowband.h>

#include <stdbool.h>

#define RB_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

/* Both return false, so that a failing function can end with `return rb_fail(...)`. `error` may be
 * NULL. Control characters but newline, and broken UTF-8, become '?'. */
bool rb_fail(rowband_error *error, rowband_status status, const char *format, ...) RB_PRINTF(3);
bool rb_fail_memory(rowband_error *error);

/* Replaces in place whatever a terminal could take as a command. */
void rb_make_printable(char *text);

#endif
