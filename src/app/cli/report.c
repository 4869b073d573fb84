#include "cli/report.h"

#include "cli/commands.h"
#include "device/hush.h"

#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define CLEAR_LINE "\r\033[K"
#define RED "\033[1;31m"
#define YELLOW "\033[1;33m"
#define PLAIN "\033[0m"

enum {
    MESSAGE_BYTES = 2048
};

/* Guarded by the lock of standard error; atomic because ThreadSanitizer cannot see that lock. */
static _Atomic bool status_is_shown;

bool rb_is_terminal(FILE *stream)
{
    const char *terminal = getenv("TERM");
    return isatty(fileno(stream)) && !(terminal && strcmp(terminal, "dumb") == 0);
}

bool rb_wants_colour(FILE *stream)
{
    const char *no_colour = getenv("NO_COLOR");
    return rb_is_terminal(stream) && !(no_colour && *no_colour);
}

__attribute__((format(printf, 3, 0))) static void report(const char *colour, const char *label,
                                                         const char *format, va_list arguments)
{
    char raw[MESSAGE_BYTES], text[MESSAGE_BYTES];
    vsnprintf(raw, sizeof raw, format, arguments);
    rb_escape(text, sizeof text, raw, RB_FOR_TERMINAL);
    bool coloured = *label && rb_wants_colour(rb_standard_error());
    flockfile(rb_standard_error());
    fprintf(rb_standard_error(), "%srowband: %s%s%s%s\n", status_is_shown ? CLEAR_LINE : "",
            coloured ? colour : "", label, coloured ? PLAIN : "", text);
    status_is_shown = false;
    funlockfile(rb_standard_error());
}

void rb_report_note(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report("", "", format, arguments);
    va_end(arguments);
}

void rb_report_warning(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(YELLOW, "warning: ", format, arguments);
    va_end(arguments);
}

void rb_report_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    report(RED, "error: ", format, arguments);
    va_end(arguments);
}

int rb_report_failure(const rowband_error *error)
{
    rb_report_error("%s", error->message);
    return RB_EXIT_FAILED;
}

int rb_report_usage(const char *command, const char *format, ...)
{
    char text[MESSAGE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    rb_report_error("%s; see 'rowband %s%s--help'", text, command ? command : "",
                    command ? " " : "");
    return RB_EXIT_USAGE;
}

void rb_report_engine_warnings(const rowband_engine *engine)
{
    for (size_t i = 0; rowband_engine_warning(engine, i); i++)
        rb_report_warning("%s", rowband_engine_warning(engine, i));
}

void rb_report_status(const char *line)
{
    if (!rb_is_terminal(rb_standard_error()))
        return;
    flockfile(rb_standard_error());
    if (*line || status_is_shown)
        fprintf(rb_standard_error(), CLEAR_LINE "%s", line);
    status_is_shown = *line != '\0';
    funlockfile(rb_standard_error());
}
