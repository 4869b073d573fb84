/* What the user should hear of, though it stops nothing. */
#ifndef RB_BASE_WARNINGS_H
#define RB_BASE_WARNINGS_H

#include "base/error.h"

#define RB_MAX_WARNINGS 8

typedef struct rb_warnings {
    size_t count;
    char text[RB_MAX_WARNINGS][400];
} rb_warnings;

/* Adds one line, unless `warnings` is NULL or full. */
void rb_warn(rb_warnings *warnings, const char *format, ...) RB_PRINTF(2);

#endif
