#include "base/warnings.h"

#include <stdarg.h>
#include <stdio.h>

void rb_warn(rb_warnings *warnings, const char *format, ...)
{
    if (!warnings || warnings->count == RB_MAX_WARNINGS)
        return;
    char *text = warnings->text[warnings->count++];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof warnings->text[0], format, arguments);
    va_end(arguments);
    rb_make_printable(text);
}
