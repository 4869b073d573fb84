#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

/* The length of the well-formed, printable UTF-8 character at `text`, or 0. */
static size_t printable_length(const unsigned char *text)
{
    if (text[0] < 0x80)
        return text[0] == '\n' || (text[0] >= ' ' && text[0] != 0x7f);
    if (text[0] < 0xc2 || text[0] > 0xf4)
        return 0;
    size_t length = 2 + (size_t)(text[0] >= 0xe0) + (size_t)(text[0] >= 0xf0);
    uint32_t code = text[0] & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3fU);
    }
    static const uint32_t least[] = {0xa0, 0x800, 0x10000};
    bool surrogate = code >= 0xd800 && code < 0xe000;
    return code < least[length - 2] || code > 0x10ffff || surrogate ? 0 : length;
}

void rb_make_printable(char *text)
{
    while (*text) {
        size_t length = printable_length((const unsigned char *)text);
        if (length == 0)
            *text = *text == '\t' ? ' ' : '?';
        text += length ? length : 1;
    }
}

bool rb_fail(rowband_error *error, rowband_status status, const char *format, ...)
{
    if (!error)
        return false;
    /* The arguments may quote the message that this one replaces. */
    rowband_error made = {.status = status};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(made.message, sizeof made.message, format, arguments);
    va_end(arguments);
    rb_make_printable(made.message);
    *error = made;
    return false;
}

bool rb_fail_memory(rowband_error *error)
{
    return rb_fail(error, ROWBAND_ERROR_MEMORY, "out of memory");
}
