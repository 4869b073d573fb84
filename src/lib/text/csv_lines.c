#include "text/csv_lines.h"

#include "base/numbers.h"
#include "text/number.h"
#include "text/words.h"

#include <string.h>

/* #N/A, #DIV/0! and the like are a spreadsheet's broken cells, and must not pass for comments. */
static bool is_broken_cell(const char *text)
{
    size_t length = *text == '#' ? strspn(text + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0") : 0;
    return length >= 3 && (text[length + 1] == '!' || text[length + 1] == '?' || text[2] == '/');
}

static bool is_comment(const char *text)
{
    return (*text == '#' && !is_broken_cell(text)) || (*text == '`' && text[1] == '`');
}

bool rb_csv_next_line(rb_csv_line *row)
{
    row->blank_above = 0;
    while (*row->next) {
        row->start = row->next;
        const char *line_end = strchrnul(row->start, '\n');
        row->next = line_end + (*line_end == '\n');
        row->number++;
        const char *content = row->start + strspn(row->start, " \t,;|\"");
        if (content == line_end) {
            row->blank_above = row->number;
            row->blank_is_cell = *row->start == '"';
        }
        if (content == line_end || is_comment(content))
            continue;
        const char *comment = memmem(content, (size_t)(line_end - content), " # ", 3);
        row->end = comment ? comment : line_end;
        return true;
    }
    return false;
}

bool rb_csv_next_cell(rb_csv_line *row, char separator, char cell[RB_CSV_CELL])
{
    const char *at = row->start;
    while (at < row->end && (*at == ' ' || (*at == '\t' && separator != '\t')))
        at++;
    if (at >= row->end)
        return false;
    size_t length = 0;
    for (bool quoted = false; at < row->end; at++) {
        if (!quoted && (*at == separator || (*at == '\t' && separator == ' ')))
            break;
        if (*at == '"')
            quoted = !quoted;
        else if (length < RB_CSV_CELL - 1)
            cell[length++] = *at;
        else
            cell[length - 1] = '?'; /* a number that is cut short must not be read */
    }
    while (length > 0 && (cell[length - 1] == ' ' || cell[length - 1] == '\t'))
        length--;
    cell[length] = '\0';
    row->start = at < row->end ? at + 1 : at;
    return true;
}

/* What people put before a number that they are unsure of, or a spreadsheet before a formula. */
static const char *skip_hedge(const char *text)
{
    static const char *const hedges[] = {"about",   "around", "approximately",
                                         "approx.", "approx", "roughly",
                                         "circa",   "ca.",    "~",
                                         "≈",       "±",      "<",
                                         ">",       "=",      "'",
                                         "$"};
    for (size_t i = 0; i < RB_COUNT(hedges); i++) {
        const char *rest = text;
        if (rb_skip_word(&rest, hedges[i]) && rb_is_digit(rest[strspn(rest, " =+-.")]))
            return rest + strspn(rest, " =");
    }
    return text;
}

bool rb_csv_starts_like_number(const char *text)
{
    static const char *const missing[] = {"n/a",   "na", "null", "none", "true",
                                          "false", "-",  "?",    NULL};
    text = skip_hedge(text + strspn(text, " \t,;|\"("));
    bool is_wide_digit = strncmp(text, "０", 3) >= 0 && strncmp(text, "９", 3) <= 0;
    if (is_broken_cell(text) || is_wide_digit)
        return true;
    char word[RB_CSV_CELL] = "";
    memcpy(word, text, rb_min(strcspn(text, " \t\n,;|\")"), sizeof word - 1));
    double value[2];
    return rb_is_digit(word[strspn(word, "+-.−")]) || rb_find_word(word, missing) >= 0 ||
           rb_parse_complex(word, value) != RB_NUMBER_SYNTAX;
}

rb_csv_census rb_csv_count_cells(rb_csv_line row, char separator)
{
    rb_csv_census count = {0};
    char cell[RB_CSV_CELL];
    for (size_t i = 0; rb_csv_next_cell(&row, separator, cell); i++) {
        if (*cell == '\0')
            continue;
        if (count.width == 0)
            count.margin = i;
        count.width = i + 1;
    }
    return count;
}

bool rb_csv_has_number(rb_csv_line row, char separator)
{
    char cell[RB_CSV_CELL];
    while (rb_csv_next_cell(&row, separator, cell))
        if (rb_csv_starts_like_number(cell))
            return true;
    return false;
}
