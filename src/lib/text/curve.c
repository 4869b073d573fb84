#include "text/curve.h"

#include "base/limits.h"
#include "base/numbers.h"
#include "text/csv.h"
#include "text/export.h"
#include "text/words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define LEAST_TOP_HZ 100 /* a curve that ends lower is more likely something else, or in kHz */
#define MOST_COLUMNS 64  /* that are searched for a heading */

static bool has_any_word(const char *heading, const char *const *words)
{
    for (; *words; words++)
        if (rb_csv_has_word(heading, *words))
            return true;
    return false;
}

static bool names_frequency(const char *heading)
{
    static const char *const words[] = {"hz", "khz", "f", NULL};
    return strstr(heading, "freq") || has_any_word(heading, words);
}

/* Columns that come with a curve, and that nobody takes for it. */
static bool names_no_gain(const char *heading)
{
    static const char *const words[] = {"deg",       "degrees", "rad",   "angle",   "delay",
                                        "coherence", "index",   "n",     "id",      "no",
                                        "label",     "note",    "notes", "comment", NULL};
    return strstr(heading, "phase") || has_any_word(heading, words);
}

/* AutoEq's "GraphicEQ: 20 -1.5; 21 -1.4; ..." becomes a point to a line. */
static void unfold_graphic_eq(char *text)
{
    static const char mark[] = "GraphicEQ:";
    char *at = strstr(text, mark);
    if (!at || (at > text && at[-1] != '\n'))
        return;
    memset(at, ' ', strlen(mark));
    for (; *at && *at != '\n'; at++)
        if (*at == ';')
            *at = '\n';
}

/* Between spaces, "Freq (Hz) SPL (dB)" has more words than columns, and tells little. */
static bool is_headed(const rb_csv_dialect *csv)
{
    size_t width = csv->margin + csv->columns;
    return csv->separator == ' ' ? csv->headings == width : csv->headings >= width;
}

static bool could_be_gain(const rb_csv_dialect *csv, size_t cell, char heading[2 * RB_CSV_CELL])
{
    rb_csv_heading(csv, cell, heading);
    return cell != csv->picked[0] && *heading && !names_no_gain(heading);
}

/* Writes the headings that could be gains, with commas between them, and counts them. */
static size_t list_gains(const rb_csv_dialect *csv, char *list, size_t size)
{
    size_t count = 0;
    char heading[2 * RB_CSV_CELL];
    *list = '\0';
    for (size_t i = csv->margin; is_headed(csv) && i < rb_min(csv->headings, MOST_COLUMNS); i++)
        if (could_be_gain(csv, i, heading))
            snprintf(list + strlen(list), size - strlen(list), "%s%.40s", count++ ? ", " : "",
                     heading);
    return count;
}

/* "raw" is not "raw_smoothed", and "spl" is "spl (db)". */
static bool is_called(const char *heading, const char *wanted)
{
    return rb_skip_word(&heading, wanted) && (*heading == '\0' || strchr(" ([", *heading));
}

static size_t find_frequencies(const rb_csv_dialect *csv)
{
    char heading[2 * RB_CSV_CELL];
    for (size_t i = csv->margin; is_headed(csv) && i < rb_min(csv->headings, MOST_COLUMNS); i++) {
        rb_csv_heading(csv, i, heading);
        if (names_frequency(heading))
            return i;
    }
    return SIZE_MAX;
}

static size_t find_gains(const rb_csv_dialect *csv, const char *wanted)
{
    char heading[2 * RB_CSV_CELL];
    size_t found = SIZE_MAX;
    for (size_t i = csv->margin; is_headed(csv) && i < rb_min(csv->headings, MOST_COLUMNS); i++) {
        if (!could_be_gain(csv, i, heading))
            continue;
        if (wanted ? rb_same_word(heading, wanted) : rb_csv_has_word(heading, "db"))
            return i;
        if (found == SIZE_MAX && (!wanted || is_called(heading, wanted)))
            found = i;
    }
    return found;
}

static bool pick_columns(rb_csv_dialect *csv, const char *wanted, rb_warnings *warnings,
                         rowband_error *error)
{
    size_t frequencies = find_frequencies(csv);
    csv->picked[0] = frequencies == SIZE_MAX ? csv->margin : frequencies;
    /* AutoEq's CSV starts with the headphone's own response, which would double its faults. */
    csv->picked[1] = find_gains(csv, wanted ? wanted : "equalization");
    if (!wanted && csv->picked[1] == SIZE_MAX)
        csv->picked[1] = find_gains(csv, NULL);
    char gains[200];
    size_t choices = list_gains(csv, gains, sizeof gains);
    if (wanted && csv->picked[1] == SIZE_MAX)
        return rb_fail(error, ROWBAND_ERROR_INVALID, "no column is headed '%.40s'; %s%s", wanted,
                       choices ? "there are " : "leave out 'column'", gains);
    if (is_headed(csv) && frequencies != SIZE_MAX && choices == 0 && csv->headings > 2)
        return rb_fail(error, ROWBAND_ERROR_INVALID, "no column is headed as a gain in dB");
    if (csv->picked[1] == SIZE_MAX)
        csv->picked[1] = csv->margin + (csv->picked[0] == csv->margin);
    char heading[2 * RB_CSV_CELL];
    rb_csv_heading(csv, csv->picked[1], heading);
    if (!wanted && choices > 1)
        rb_warn(warnings, "the column '%.40s' was used; 'column' chooses among %s", heading, gains);
    else if (!is_headed(csv) && csv->columns > 3)
        rb_warn(warnings,
                "of %zu columns, the first two were read as Hz and dB; head them, and "
                "choose with 'column'",
                csv->columns);
    return true;
}

/* The words about one of the two columns: its own heading, or else the whole header. */
static void words_about(const rb_csv_dialect *csv, size_t column, char words[2 * RB_CSV_CELL])
{
    *words = '\0';
    if (is_headed(csv))
        rb_csv_heading(csv, csv->picked[column], words);
    else if (csv->separator == ' ' && csv->header.start) {
        size_t length = rb_min((size_t)(csv->header.end - csv->header.start), RB_CSV_CELL);
        snprintf(words, RB_CSV_CELL + 1, "%.*s", (int)length, csv->header.start);
        rb_lower_all(words);
    }
}

static bool read_units(rb_csv_dialect *csv, rb_warnings *warnings, rowband_error *error)
{
    static const char *const times[] = {"time", "seconds", "ms", "tap", "lag", NULL};
    static const char *const not_db[] = {"linear", "lin", "ohm", "ohms",  "impedance",
                                         "real",   "re",  "pa",  "volts", NULL};
    char words[2 * RB_CSV_CELL];
    words_about(csv, 0, words);
    if (is_headed(csv) && !names_frequency(words) && has_any_word(words, times))
        return rb_fail(
            error, ROWBAND_ERROR_INVALID,
            "the first column is headed '%.40s', and not as a frequency; taps go under 'impulses'",
            words);
    /* In a title, as in "0 dB at 1 kHz", it is no heading. */
    const char *khz = strstr(words, "khz");
    if (khz && (is_headed(csv) || strstr(words, "freq")) &&
        strcspn(words, "0123456789") > (size_t)(khz - words))
        csv->units[0] = "kHz";
    words_about(csv, 1, words);
    if (!strstr(words, "db") && has_any_word(words, not_db))
        rb_warn(warnings, "the column under '%.40s' was read as dB; convert it if it is not",
                words);
    return true;
}

/* A "magnitude" with no unit, never negative and never far above 1, is more likely a ratio. */
static void warn_if_linear(const rb_csv_dialect *csv, const rb_table *curve, rb_warnings *warnings)
{
    static const char *const names[] = {"magnitude", "mag", "amplitude", "abs", "gain", NULL};
    char words[2 * RB_CSV_CELL];
    words_about(csv, 1, words);
    if (strstr(words, "db") || strstr(words, "lin") || !has_any_word(words, names))
        return;
    double most = 0;
    for (size_t row = 0; row < curve->rows; row++) {
        if (curve->real[2 * row + 1] < 0)
            return;
        most = fmax(most, curve->real[2 * row + 1]);
    }
    if (most > 0 && most <= 2)
        rb_warn(warnings,
                "the column under '%.40s' looks like ratios, but was read as dB; convert it, or "
                "head it 'dB'",
                words);
}

/* A loss may be written with either sign, and only positive numbers come out wrong. */
static void warn_if_loss(const rb_csv_dialect *csv, const rb_export_facts *facts,
                         const rb_table *curve, rb_warnings *warnings)
{
    static const char *const names[] = {"att",       "attn",      "loss",      "losses",
                                        "cut",       "reduction", "rejection", "suppression",
                                        "isolation", "damping",   NULL};
    char words[2 * RB_CSV_CELL];
    words_about(csv, 1, words);
    const char *heading = is_headed(csv) ? words : facts->last_words;
    if (!strstr(heading, "atten") && !has_any_word(heading, names))
        return;
    double most = 0;
    for (size_t row = 0; row < curve->rows; row++)
        most = fmax(most, curve->real[2 * row + 1]);
    if (most > 0)
        rb_warn(warnings,
                "the column under '%.40s' was read as gain, so it boosts by up to %g dB; write a "
                "cut with a minus sign, and head it 'gain (dB)'",
                heading, most);
}

static void reverse(rb_table *curve)
{
    for (size_t low = 0, high = curve->rows - 1; low < high; low++, high--) {
        double point[2];
        memcpy(point, curve->real + 2 * low, sizeof point);
        memcpy(curve->real + 2 * low, curve->real + 2 * high, sizeof point);
        memcpy(curve->real + 2 * high, point, sizeof point);
    }
}

static bool check_frequencies(const rb_csv_dialect *csv, rb_table *curve, rowband_error *error)
{
    const double *points = curve->real;
    double direction = points[2 * curve->rows - 2] - points[0];
    rb_csv_line line = csv->first;
    for (size_t row = 0; row < curve->rows; row++, rb_csv_next_line(&line)) {
        double hz = points[2 * row];
        if (hz < 0 || hz > RB_MAX_RATE)
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "line %zu: %g is not a frequency; expected Hz and then dB, or put taps "
                           "under 'impulses'",
                           line.number, hz);
        if (row > 0 && (hz - points[2 * row - 2]) * direction < 0)
            return rb_fail(
                error, ROWBAND_ERROR_INVALID,
                "line %zu: %g Hz comes after %g Hz; expected Hz and then dB, in order of frequency",
                line.number, hz, points[2 * row - 2]);
    }
    if (direction == 0)
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "a curve needs two frequencies or more, each on a line with its dB");
    if (direction < 0)
        reverse(curve);
    return true;
}

static bool find_layout(char *text, const char *heading, rb_csv_dialect *csv,
                        rb_export_facts *facts, rb_warnings *warnings, rowband_error *error)
{
    bool lists_filters = strstr(text, "Filter") && strstr(text, " Fc ");
    unfold_graphic_eq(text);
    if (!rb_export_open(text, csv, facts, error))
        return lists_filters &&
               rb_fail(
                   error, ROWBAND_ERROR_INVALID,
                   "this is a list of filters, not a curve; use the GraphicEQ or CSV export, or a "
                   "stage with a 'shape' for each filter");
    if (facts->is_impulse || csv->columns < 2)
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "line %zu: expected a frequency and a gain in dB; taps go under 'impulses'",
                       csv->first.number);
    return pick_columns(csv, heading, warnings, error) && read_units(csv, warnings, error);
}

bool rb_curve_parse(char *text, const char *heading, rb_table *curve, rb_warnings *warnings,
                    rowband_error *error)
{
    rb_csv_dialect csv = {.cells = RB_CELLS_CURVE};
    *curve = (rb_table){0};
    rb_export_facts facts;
    if (!find_layout(text, heading, &csv, &facts, warnings, error))
        return false;
    rb_csv_dialect as_found = csv;
    if (!is_headed(&csv)) {
        csv.headings = csv.margin + csv.columns;
        csv.header = (rb_csv_line){0};
    }
    csv.by_name = true;
    csv.columns = 2;
    if (!rb_csv_read(&csv, curve, error) || !check_frequencies(&csv, curve, error)) {
        rb_table_clear(curve);
        return false;
    }
    rb_csv_warn_of_losses(&as_found, curve, warnings);
    warn_if_linear(&as_found, curve, warnings);
    warn_if_loss(&as_found, &facts, curve, warnings);
    double top = curve->real[2 * curve->rows - 2];
    if (top < LEAST_TOP_HZ && find_frequencies(&as_found) == SIZE_MAX)
        rb_warn(
            warnings,
            "the curve ends at %g Hz; if its first column is not in Hz, head it 'frequency (kHz)'",
            top);
    return true;
}

bool rb_table_is_curve(const rb_table *table)
{
    if (table->rows < 2 || table->columns < 2)
        return false;
    double first = table->real[0];
    double last = table->real[(table->rows - 1) * table->columns];
    for (size_t row = 1; row < table->rows; row++) {
        double step = table->real[row * table->columns] - table->real[(row - 1) * table->columns];
        if (step * (last - first) < 0)
            return false;
    }
    bool counts_rows = last - first == (double)(table->rows - 1);
    return !counts_rows && first != last && fmin(first, last) >= 0 &&
           fmax(first, last) >= LEAST_TOP_HZ;
}

bool rb_text_is_curve(const char *text)
{
    char *copy = strdup(text);
    rb_table curve = {0};
    bool is_curve = copy && rb_curve_parse(copy, NULL, &curve, NULL, &(rowband_error){0}) &&
                    rb_table_is_curve(&curve);
    rb_table_clear(&curve);
    free(copy);
    return is_curve;
}
