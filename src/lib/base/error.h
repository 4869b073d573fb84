/* Filling in a rowband_error. */
#ifndef RB_BASE_ERROR_H
#define RB_BASE_ERROR_H

#include <rowband/rowband.h>

#include <stdbool.h>

#define RB_PRINTF(format_index) __attribute__((format(printf, format_index, (format_index) + 1)))

/* Both return false, so that a failing function can end with `return rb_fail(...)`. `error` may be
 * NULL. The message goes through rb_escape(). */
bool rb_fail(rowband_error *error, rowband_status status, const char *format, ...) RB_PRINTF(3);
bool rb_fail_memory(rowband_error *error);

typedef enum rb_escaping {
    RB_FOR_TERMINAL, /* one line, but for the quoted lines of a file under it */
    RB_FOR_JSON      /* which has its own way to write the characters below a space */
} rb_escaping;

/* Copies as much as fits, with \xNN for each byte of broken UTF-8 or of a control character, so
 * that names which differ still do. Escaping twice changes nothing more. */
void rb_escape(char *escaped, size_t size, const char *text, rb_escaping purpose);

/* Replaces in place whatever a terminal could take as a command. */
void rb_make_printable(char *text);

#endif
