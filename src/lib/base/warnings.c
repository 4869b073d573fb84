#include "base/warnings.h"

#include <stdarg.h>
#include <stdio.h>

void rb_warn(rb_warnings *warnings, const char *format, ...)
{
    if (!warnings || warnings->count == RB_MAX_WARNINGS)
        return;
    char text[sizeof warnings->text[0]];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    rb_escape(warnings->text[warnings->count++], sizeof text, text, RB_FOR_TERMINAL);
}
