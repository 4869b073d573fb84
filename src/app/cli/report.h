/* Messages for the user, on standard error. Any thread may call these. Each adds its own newline,
 * and makes the text safe for a terminal. */
#ifndef RB_CLI_REPORT_H
#define RB_CLI_REPORT_H

#include "base/error.h"

#include <stdio.h>

void rb_report_note(const char *format, ...) RB_PRINTF(1);
void rb_report_warning(const char *format, ...) RB_PRINTF(1);
void rb_report_error(const char *format, ...) RB_PRINTF(1);

/* Reports the error's message, and returns the exit status of a failure. */
int rb_report_failure(const rowband_error *error);

/* Reports wrong usage, points to the help of `command` (NULL for the program's), and returns the
 * exit status of wrong usage. */
int rb_report_usage(const char *command, const char *format, ...) RB_PRINTF(2);

/* Reports each rowband_engine_warning(). */
void rb_report_engine_warnings(const rowband_engine *engine);

/* Shows a line that the next message or status replaces; "" clears it. Only on a terminal. */
void rb_report_status(const char *line);

bool rb_is_terminal(FILE *stream);
bool rb_wants_colour(FILE *stream);

#endif
