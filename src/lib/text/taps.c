/* Several numbers on a line may be one filter's taps in turn, as SoX has them, or a frame of
 * several channels. They are channels if they have headings or a column of times, or are pairs.
 * Otherwise they are one filter. Where only the table's shape decides, there is a warning. */
#include "text/taps.h"

#include "base/limits.h"
#include "base/numbers.h"
#include "text/csv.h"
#include "text/curve.h"
#include "text/export.h"
#include "text/words.h"

#include <string.h>

#define SURE_RAMP 8           /* rows; fewer may rise evenly by chance */
#define LONGEST_INTERVAL 1e-3 /* seconds, of times with no heading */

typedef struct line_census {
    size_t lines;
    size_t first_uneven;  /* the number of the first line unlike the first, or 0 */
    size_t first_resumed; /* the same of the first that a comment parts from the line before */
    bool only_last_is_short;
} line_census;

/* A list from Python or JSON. */
static void drop_brackets(char *text)
{
    char *open = text + strspn(text, " \t\n");
    char *close = strrchr(open, ']');
    if (*open == '[' && close && close[1 + strspn(close + 1, " \t\n;")] == '\0' &&
        !strchr(open + 1, '[')) {
        *open = ' ';
        *close = '\0';
    }
}

static line_census count_lines(const rb_csv_dialect *csv)
{
    line_census census = {0};
    rb_csv_line row = csv->first;
    const char *gap = row.start;
    do {
        if (!census.first_resumed && memchr(gap, '#', (size_t)(row.start - gap)))
            census.first_resumed = row.number;
        gap = row.next;
        size_t numbers = rb_csv_numbers_in(csv, row);
        census.lines++;
        census.only_last_is_short = !census.first_uneven && numbers < csv->columns;
        if (numbers != csv->columns && !census.first_uneven)
            census.first_uneven = row.number;
    } while (rb_csv_next_line(&row));
    return census;
}

static bool is_headed(const rb_csv_dialect *csv)
{
    return csv->columns > 1 && csv->headings == csv->margin + csv->columns;
}

/* Seconds for each unit of a column with this heading: 0 if it counts taps, and -1 if it is
 * neither. */
static double unit_of_time(const char *heading)
{
    static const struct {
        const char *word;
        double seconds;
    } names[] = {{"samples", 0}, {"ms", 1e-3},  {"msec", 1e-3}, {"us", 1e-6}, {"µs", 1e-6},
                 {"time", 1},    {"t", 1},      {"s", 1},       {"sec", 1},   {"seconds", 1},
                 {"index", 0},   {"sample", 0}, {"tap", 0},     {"lag", 0},   {"n", 0},
                 {"k", 0},       {"frame", 0}};
    for (size_t i = 0; i < RB_COUNT(names); i++)
        if (rb_csv_has_word(heading, names[i].word))
            return names[i].seconds;
    return -1;
}

/* How much a column rises in each row; 0 unless it does so evenly. */
static double even_step(const rb_table *table, size_t column)
{
    const double *times = table->real + column;
    if (table->rows < 2)
        return 0;
    double step =
        (times[(table->rows - 1) * table->columns] - times[0]) / (double)(table->rows - 1);
    for (size_t row = 0; row < table->rows; row++)
        if (!(fabs(times[row * table->columns] - times[0] - (double)row * step) < step / 4))
            return 0;
    return step;
}

static void drop_column(rb_table *table, size_t column)
{
    size_t kept = 0;
    for (size_t i = 0; i < table->rows * table->columns; i++)
        if (i % table->columns != column)
            table->real[kept++] = table->real[i];
    table->columns--;
}

/* The column that may hold times or frequencies, with its heading: the first, unless another is
 * headed so. */
static size_t find_scale(const rb_csv_dialect *csv, const rb_table *table,
                         char heading[2 * RB_CSV_CELL])
{
    *heading = '\0';
    for (size_t column = rb_min(table->columns, RB_MAX_CHANNELS + 1);
         is_headed(csv) && column-- > 0;) {
        rb_csv_heading(csv, csv->margin + column, heading);
        if (strstr(heading, "freq") || (unit_of_time(heading) >= 0 && even_step(table, column) > 0))
            return column;
    }
    return 0;
}

static bool fail_curve(rowband_error *error)
{
    return rb_fail(
        error, ROWBAND_ERROR_INVALID,
        "a column holds frequencies, so these are not taps; put the file under 'curves'");
}

/* Takes off a column that gives each tap's time or number. `dropped` says if there was one.
 */
static bool take_times(const rb_csv_dialect *csv, rb_text_taps *taps, bool *dropped,
                       rb_warnings *warnings, rowband_error *error)
{
    rb_table *table = &taps->table;
    char heading[2 * RB_CSV_CELL];
    size_t column = find_scale(csv, table, heading);
    double unit = unit_of_time(heading);
    double step = even_step(table, column);
    if (strstr(heading, "freq") || rb_csv_has_word(heading, "hz") ||
        (unit < 0 && rb_table_is_curve(table)))
        return fail_curve(error);
    if (unit >= 0 && table->rows > 1 && (step == 0 || (unit == 0 && step != 1)))
        return rb_fail(
            error, ROWBAND_ERROR_INVALID,
            "the column headed '%.40s' does not rise in even steps; give every tap, in order",
            heading);
    bool is_plain = step == 1 || step <= LONGEST_INTERVAL;
    bool is_stated = taps->rate > 0 && fabs(step * taps->rate - 1) < 0.1;
    bool is_guessed =
        unit < 0 && !is_stated && step > 0 && table->rows >= (is_plain ? 3 : SURE_RAMP);
    *dropped = unit >= 0 || is_stated || is_guessed;
    if (!*dropped)
        return true;
    if (is_guessed)
        rb_warn(warnings,
                "the first column rises evenly, so it was read as %s and not as taps; head it '%s'",
                step == 1 ? "a count" : "times", step == 1 ? "index" : "time");
    if (unit < 0)
        unit = step <= LONGEST_INTERVAL;
    /* A bare "time" that would mean a rate under 1 kHz is as likely in ms or samples. */
    bool is_doubtful = unit == 1 && step > LONGEST_INTERVAL && !rb_csv_has_word(heading, "s") &&
                       !strstr(heading, "sec");
    if (taps->rate == 0 && unit * step > 0 && !is_doubtful)
        taps->rate = rb_rate_of_interval(unit * step);
    taps->start = is_doubtful ? 0 : unit * table->real[column];
    drop_column(table, column);
    return true;
}

/* Channels are in the order of their columns, unless the headings say right and then left. */
static void put_left_first(const rb_csv_dialect *csv, rb_table *table)
{
    if (table->columns != 2 || !is_headed(csv))
        return;
    bool right_is_first = false;
    for (size_t cell = csv->headings; cell-- > csv->margin;) {
        char heading[2 * RB_CSV_CELL];
        rb_csv_heading(csv, cell, heading);
        if (strstr(heading, "left") || rb_csv_has_word(heading, "l"))
            right_is_first = false;
        else if (strstr(heading, "right") || rb_csv_has_word(heading, "r"))
            right_is_first = true;
    }
    for (double *frame = table->real; right_is_first && frame < table->real + 2 * table->rows;
         frame += 2) {
        double right = frame[0];
        frame[0] = frame[1];
        frame[1] = right;
    }
}

static bool arrange(const rb_csv_dialect *csv, rb_text_taps *taps, rb_warnings *warnings,
                    rowband_error *error)
{
    rb_table *table = &taps->table;
    bool had_times = false;
    if (table->columns == 1)
        return true;
    if (!take_times(csv, taps, &had_times, warnings, error))
        return false;
    put_left_first(csv, table);
    if (had_times || (is_headed(csv) && (csv->separator != ' ' || table->columns == 2)))
        return true;
    if (table->columns == 2 && table->rows > 2) {
        rb_warn(warnings,
                "its two columns were read as two channels; head them 'left' and 'right', or "
                "write one filter as one column");
        return true;
    }
    if (table->rows > table->columns || table->columns > RB_MOST_TAPS_ON_A_LINE ||
        table->columns == 2)
        rb_warn(warnings,
                "its %zu lines of %zu numbers were read in turn, as one filter; for channels, "
                "write a column for each, with commas and a header",
                table->rows, table->columns);
    table->rows *= table->columns;
    table->columns = 1;
    return true;
}

/* Pairs of whole numbers such as "1,5" and "-0,25" are far more often decimals than frames. */
static bool check_pairs(const rb_csv_dialect *csv, rowband_error *error)
{
    if (csv->separator != ',' || csv->columns != 2 || is_headed(csv) ||
        strchr(csv->first.start, '.') || strstr(csv->first.start, ", "))
        return true;
    const char *comma = strchr(csv->first.start, ',');
    return !rb_is_digit(comma[1]) ||
           rb_fail(error, ROWBAND_ERROR_INVALID,
                   "line %zu: this could be one column with decimal commas, or two columns; write "
                   "decimal points, or give the columns a header",
                   csv->first.number);
}

/* A heading such as "60 dB low-pass" is a title, and gives no unit. */
static bool check_linear(const rb_csv_dialect *csv, const rb_export_facts *facts,
                         rowband_error *error)
{
    bool is_in_db = facts->is_in_db;
    for (size_t cell = 0; cell < rb_min(csv->headings, RB_MAX_CHANNELS); cell++) {
        char heading[2 * RB_CSV_CELL];
        rb_csv_heading(csv, cell, heading);
        if (strstr(heading, "freq") || rb_csv_has_word(heading, "hz"))
            return true; /* it is refused as a curve */
        if (rb_csv_has_word(heading, "imag") || strstr(heading, "imaginary"))
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "it is complex; expected taps, and not their spectrum");
        is_in_db |= (rb_csv_has_word(heading, "db") || rb_csv_has_word(heading, "dbfs")) &&
                    strcspn(csv->header.start, "0123456789") >=
                        (size_t)(csv->header.end - csv->header.start);
    }
    return !is_in_db ||
           rb_fail(error, ROWBAND_ERROR_INVALID,
                   "its numbers are in dB, which has no sign; export them on a linear scale");
}

/* A recursive filter is written as a line of b and one of a, or as sections of three of each. Its
 * first a is 1. */
static bool looks_recursive(const rb_table *taps, size_t lines, size_t width)
{
    if (lines == 2 && width > 1 && taps->rows > width &&
        (taps->real[width] == 1 || (taps->real[0] == 1 && taps->rows == 2 * width)))
        return true;
    bool is_sections = width == 6 && taps->rows == 6 * lines;
    for (size_t line = 0; is_sections && line < lines; line++)
        is_sections = taps->real[6 * line + 3] == 1;
    return is_sections;
}

static void warn_of_joining(const rb_csv_dialect *csv, const line_census *census,
                            const rb_table *taps, rb_warnings *warnings)
{
    if (looks_recursive(taps, census->lines, csv->columns))
        rb_warn(warnings,
                "its numbers look like the b and a of an IIR filter, but were read in turn as "
                "taps; give its impulse response, or write the taps as one column");
    else if (census->first_resumed)
        rb_warn(warnings,
                "the numbers go on at line %zu after a comment, and all were read as one filter; "
                "give an IIR filter's impulse response and not its b and a, or remove the comment",
                census->first_resumed);
}

static bool read_numbers(rb_csv_dialect *csv, rb_text_taps *taps, rb_warnings *warnings,
                         rowband_error *error)
{
    line_census census = count_lines(csv);
    bool is_table = (is_headed(csv) && csv->separator != ' ') || csv->margin > 0 ||
                    (csv->columns <= 2 && csv->separator != ' ');
    csv->flows = census.first_uneven
                     ? !is_table
                     : census.lines == 1 && (!is_headed(csv) || csv->separator == ' ');
    if (!check_pairs(csv, error) || !rb_csv_read(csv, &taps->table, error))
        return false;
    rb_csv_warn_of_losses(csv, &taps->table, warnings);
    if (csv->margin > 0 && census.lines == 1 && !csv->header.start)
        rb_warn(warnings,
                "line %zu starts with an empty cell, which was passed over; write 0 for zero",
                csv->first.number);
    if (census.first_uneven && (!census.only_last_is_short || csv->columns <= 2))
        rb_warn(warnings,
                "line %zu is not as long as the first, and all the numbers were read in turn, "
                "as one filter; check that none is missing",
                census.first_uneven);
    size_t count = taps->table.rows * taps->table.columns;
    if (!arrange(csv, taps, warnings, error))
        return false;
    if (taps->table.rows == count)
        warn_of_joining(csv, &census, &taps->table, warnings);
    return true;
}

bool rb_taps_parse(char *text, rb_text_taps *taps, rb_warnings *warnings, rowband_error *error)
{
    *taps = (rb_text_taps){0};
    if (strstr(text, "GraphicEQ:"))
        return fail_curve(error);
    drop_brackets(text);
    rb_csv_dialect csv = {.cells = RB_CELLS_REAL};
    rb_export_facts facts;
    if (!rb_export_open(text, &csv, &facts, error) || !check_linear(&csv, &facts, error))
        return false;
    taps->rate = facts.rate;
    taps->start = facts.start;
    bool read = read_numbers(&csv, taps, warnings, error);
    if (read && taps->rate != 0 && !(taps->rate >= RB_MIN_RATE && taps->rate <= RB_MAX_RATE))
        read = rb_fail(error, ROWBAND_ERROR_INVALID,
                       "its times mean a rate of %g Hz; expected %g to %.0f", taps->rate,
                       RB_MIN_RATE, RB_MAX_RATE);
    if (!read) {
        rb_table_clear(&taps->table);
        return false;
    }
    double count = (double)taps->table.rows;
    if (taps->table.columns == 1 && count > 3 && taps->table.real[0] == count - 1)
        rb_warn(warnings,
                "its first number, %.0f, was read as a tap; remove it if it counts the others",
                count - 1);
    if (facts.length > count)
        rb_warn(warnings, "it is cut short; it was read as far as it goes, %.0f of its %.0f taps",
                count, facts.length);
    else if (facts.length > 0 && facts.length < count)
        rb_warn(warnings, "it has %.0f taps, but its header says %.0f; all were read", count,
                facts.length);
    return true;
}
