#include "text/export.h"

#include "base/limits.h"
#include "base/numbers.h"
#include "text/number.h"
#include "text/words.h"

#include <stdio.h>
#include <string.h>

#define LEAST_STATED_RATE 1000 /* a lower "fs" is a loudspeaker's resonance */

double rb_rate_of_interval(double seconds)
{
    static const double usual[] = {8000,  11025, 16000, 22050,  24000,  32000,  44100,
                                   48000, 88200, 96000, 176400, 192000, 352800, 384000};
    double rate = 1 / seconds;
    if (fabs(rate - round(rate)) < 1e-9 * rate)
        return round(rate);
    for (size_t i = 0; i < RB_COUNT(usual); i++)
        if (fabs(rate / usual[i] - 1) < 0.01)
            return usual[i];
    return rate;
}

/* The number that `text` starts with, which may have a decimal comma; NaN if there is none. */
static double leading_number(const char *text, const char **rest)
{
    char number[RB_CSV_CELL] = "";
    size_t length = rb_min(strspn(text, "0123456789.,eE+-"), sizeof number - 1);
    *rest = text + length;
    while (length > 0 && text[length - 1] == ',')
        length--;
    memcpy(number, text, length);
    char *comma = strchr(number, ',');
    if (comma)
        *comma = '.';
    double value = NAN;
    rb_parse_number(number, RB_UNIT_NONE, &value);
    return value;
}

/* Such as "Sample Rate 48000" or "fs = 44.1 kHz". */
static void read_stated_rate(const char *line, rb_export_facts *facts)
{
    static const char *const names[] = {
        "sample rate",      "samplerate",         "sample_rate", "sampling rate",
        "sample frequency", "sampling frequency", "fs",          "rate"};
    for (size_t i = 0; i < RB_COUNT(names) && facts->rate == 0; i++) {
        const char *at = strstr(line, names[i]);
        if (!at || (at > line && rb_is_letter(at[-1])))
            continue;
        at += strlen(names[i]);
        double rate = leading_number(at + strspn(at, " \t:=,;\"()hz"), &at);
        if (*rb_skip_blanks(at) == 'k')
            rate = round(rate * 1000);
        if (rate >= LEAST_STATED_RATE && rate <= RB_MAX_RATE)
            facts->rate = rate;
    }
}

/* Room EQ Wizard's header has lines of "NUMBER // what it is". False if this is not one. */
static bool read_labelled_number(const char *line, rb_export_facts *facts)
{
    const char *label = strstr(line, "//");
    if (!label)
        return false;
    const char *rest = NULL;
    double value = leading_number(line + strspn(line, " \t\",;"), &rest);
    if (rest + strspn(rest, " \t\",;") != label)
        value = NAN;
    if (strstr(label, "sample interval"))
        facts->rate = value > 0 ? rb_rate_of_interval(value) : 0;
    else if (strstr(label, "response length"))
        facts->length = value > 0 ? value : 0;
    else if (strstr(label, "start time"))
        facts->start = isfinite(value) ? value : 0;
    else if (!strstr(label, "peak value") && !strstr(label, "peak index") &&
             !strstr(label, "data offset"))
        return false;
    facts->is_impulse = true;
    return true;
}

static bool is_remark(const char *line)
{
    line += strspn(line, " \t\"");
    if (*line == ';') /* or else an empty cell */
        return line[1] == ' ' && !rb_csv_starts_like_number(line);
    return *line == '*' || *line == '%' || (line[0] == '/' && line[1] == '/');
}

/* `in_header` is whether all lines up to here come before the numbers. */
static void clean_line(char *line, char *end, bool in_header, rb_export_facts *facts)
{
    size_t length = (size_t)(end - line);
    char *comment = memmem(line, length, "//", 2);
    bool hidden = is_remark(line);
    if (in_header) {
        char lower[2 * RB_CSV_CELL] = "";
        memcpy(lower, line, rb_min(length, sizeof lower - 1));
        rb_lower_all(lower);
        hidden |= read_labelled_number(lower, facts);
        read_stated_rate(lower, facts);
        facts->is_in_db |= strstr(lower, "values on db scale") != NULL;
        if (*rb_skip_blanks(lower) && !rb_csv_starts_like_number(line))
            memcpy(facts->last_words, lower, sizeof lower);
    }
    if (hidden && length > 0) {
        memset(line, ' ', length);
        *line = '#';
    } else if (comment) {
        memset(comment, ' ', (size_t)(end - comment));
    }
}

static void read_remarks(char *text, rb_export_facts *facts)
{
    const char *data = strstr(text, "* Data start");
    bool in_header = true;
    for (char *line = text, *end; *line; line = end + (*end == '\n')) {
        end = strchrnul(line, '\n');
        bool before_data = data && line < data;
        clean_line(line, end, in_header || before_data, facts);
        if (before_data && line < end)
            memset(line, '#', rb_min((size_t)(end - line), 2));
        in_header = in_header && !rb_csv_starts_like_number(line);
    }
}

/* "20,5 73,3" has decimal commas. "20,5, 73,3" is then refused, and not read as four numbers. */
static bool has_decimal_commas(const rb_csv_line *row)
{
    bool has_inner_comma = false;
    bool has_gap = false;
    for (const char *at = rb_skip_blanks(row->start) + 1; at + 1 < row->end; at++) {
        if (*at == '.')
            return false;
        has_inner_comma |= *at == ',' && rb_is_digit(at[-1]) && rb_is_digit(at[1]);
        has_gap |= *at == ' ' && rb_is_digit(at[1 + (at[1] == '-')]);
    }
    return has_inner_comma && has_gap;
}

bool rb_export_open(char *text, rb_csv_dialect *csv, rb_export_facts *facts, rowband_error *error)
{
    *facts = (rb_export_facts){0};
    read_remarks(text, facts);
    if (!rb_csv_find_dialect(text, csv, error))
        return false;
    if (csv->separator != ',' || !(facts->is_impulse || has_decimal_commas(&csv->first)))
        return true;
    /* Room EQ Wizard writes one tap to a line, so a comma between digits is a decimal one. */
    const char *comma = strchr(csv->first.start, ',');
    if (!rb_is_digit(comma[1]) || comma == csv->first.start)
        return true;
    *csv = (rb_csv_dialect){.cells = csv->cells, .separator = ' '};
    return rb_csv_find_dialect(text, csv, error);
}
