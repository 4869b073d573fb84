#include "preset/message.h"

#include "text/words.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define TEXT_SIZE 600
#define PLACE_SIZE 240
#define LONGEST_NAME 200
#define SHOWN_BEFORE 60 /* characters of a long line, before the column and in all */
#define SHOWN 90

static const char *skip_characters(const char *text, size_t count)
{
    for (; count > 0 && *text && *text != '\n'; count--)
        do
            text++;
        while ((*text & 0xc0) == 0x80);
    return text;
}

/* The end of a long path says most. */
static const char *shorten(const char *name)
{
    size_t length = strlen(name);
    return length > LONGEST_NAME ? name + length - LONGEST_NAME : name;
}

static void keep_to_one_line(char *text)
{
    for (char *at = strchr(text, '\n'); at; at = strchr(at, '\n'))
        *at = ' ';
}

static void write_place(rb_mark mark, char place[PLACE_SIZE])
{
    if (mark.source->is_override)
        snprintf(place, PLACE_SIZE, "%.120s", mark.source->name);
    else
        snprintf(place, PLACE_SIZE, "%s:%u:%u", shorten(mark.source->name), mark.line + 1,
                 mark.column + 1);
    keep_to_one_line(place);
}

/* A file that is a preset by itself is named once. */
static const char *skip_place(const char *text, const char *place)
{
    size_t named = strlen(place);
    return strncmp(text, place, named) == 0 && strncmp(text + named, ": ", 2) == 0
               ? text + named + 2
               : text;
}

static bool fail_with_text(rowband_error *error, rowband_status status, rb_mark mark, char *whole)
{
    char place[PLACE_SIZE];
    write_place(mark, place);
    keep_to_one_line(whole);
    const char *text = skip_place(whole, place);
    const char *line = mark.source->text;
    for (uint32_t i = 0; i < mark.line && *line; i++) {
        line = strchrnul(line, '\n');
        line += *line == '\n';
    }
    if (mark.source->is_override || *line == '\0')
        return rb_fail(error, status, "%s: %s", place, text);
    uint32_t hidden = mark.column > SHOWN_BEFORE ? mark.column - SHOWN_BEFORE : 0;
    const char *start = skip_characters(line, hidden);
    const char *end = skip_characters(start, SHOWN);
    const char *lead = hidden ? "..." : "";
    return rb_fail(error, status, "%s: %s\n%5u | %s%.*s%s\n      | %*s", place, text, mark.line + 1,
                   lead, (int)(end - start), start, *end && *end != '\n' ? "..." : "",
                   (int)(strlen(lead) + mark.column - hidden + 1), "^");
}

bool rb_fail_at(rowband_error *error, rowband_status status, rb_mark mark, const char *format, ...)
{
    char text[TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    return fail_with_text(error, status, mark, text);
}

bool rb_node_fail(const rb_reader *reader, const rb_node *node, const char *format, ...)
{
    char text[TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (!node)
        return rb_fail(reader->error, ROWBAND_ERROR_INVALID, "%s", text);
    return fail_with_text(reader->error, ROWBAND_ERROR_INVALID, node->mark, text);
}

bool rb_node_locate(const rb_reader *reader, const rb_node *node)
{
    rowband_error *error = reader->error;
    if (!node || error->status == ROWBAND_ERROR_MEMORY)
        return false;
    return rb_fail_at(error, error->status, node->mark, "%s", error->message);
}

void rb_node_warn(const rb_reader *reader, const rb_node *node, const char *format, ...)
{
    char text[TEXT_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    keep_to_one_line(text);
    char place[PLACE_SIZE] = "preset";
    if (node)
        write_place(node->mark, place);
    rb_warn(reader->warnings, "%s: %s", place, skip_place(text, place));
}

bool rb_fail_in_file(rowband_error *error, const char *path)
{
    if (!error || error->status == ROWBAND_ERROR_MEMORY)
        return false;
    rb_fail(error, error->status, "%s: %s", shorten(path), error->message);
    keep_to_one_line(error->message);
    return false;
}

const char *rb_advise_word(const char *typed, const char *const *words,
                           const char *const *more_words, char advice[RB_ADVICE_SIZE])
{
    const char *nearest = rb_nearest_word(typed, words, more_words);
    if (nearest) {
        snprintf(advice, RB_ADVICE_SIZE, "did you mean '%s'?", nearest);
        return advice;
    }
    snprintf(advice, RB_ADVICE_SIZE, "expected one of");
    const char *separator = ": ";
    const char *const *lists[] = {words, more_words};
    for (size_t list = 0; list < 2; list++) {
        for (const char *const *word = lists[list]; word && *word; word++, separator = ", ") {
            size_t used = strlen(advice);
            snprintf(advice + used, RB_ADVICE_SIZE - used, "%s%s", separator, *word);
        }
    }
    return advice;
}
