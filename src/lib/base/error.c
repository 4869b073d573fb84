#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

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

/* As in "   12 | mask:", or the line under that which points to a column. */
static bool is_quoted_line(const char *line)
{
    size_t margin = strspn(line, " 0123456789");
    return margin > 5 && line[margin] == '|';
}

void rb_escape(char *escaped, size_t size, const char *text, rb_escaping purpose)
{
    size_t used = 0;
    for (size_t length; *text; text += length ? length : 1) {
        unsigned char byte = (unsigned char)*text;
        length = printable_length((const unsigned char *)text);
        char piece[8] = "";
        if (length == 0 && !(purpose == RB_FOR_JSON && byte < ' '))
            snprintf(piece, sizeof piece, byte == '\t' ? " " : "\\x%02x", byte);
        else if (purpose == RB_FOR_TERMINAL && byte == '\n' && !is_quoted_line(text + 1))
            snprintf(piece, sizeof piece, "\\n");
        else
            memcpy(piece, text, length ? length : 1);
        if (used + strlen(piece) >= size)
            break;
        for (const char *at = piece; *at; at++)
            escaped[used++] = *at;
    }
    escaped[used] = '\0';
}

bool rb_fail(rowband_error *error, rowband_status status, const char *format, ...)
{
    if (!error)
        return false;
    /* The arguments may quote the message that this one replaces. */
    char text[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    *error = (rowband_error){.status = status};
    rb_escape(error->message, sizeof error->message, text, RB_FOR_TERMINAL);
    return false;
}

bool rb_fail_memory(rowband_error *error)
{
    return rb_fail(error, ROWBAND_ERROR_MEMORY, "out of memory");
}
