#include "text/csv.h"

#include "base/numbers.h"
#include "text/number.h"
#include "text/words.h"

#include <stdio.h>
#include <string.h>

#define CELL_SIZE 128
#define FRAMES "frames" /* a unit of time that no file can convert */

/* A line that holds something, less any comment. */
typedef struct line {
    const char *start, *end;
    const char *next;
    size_t number;
    size_t blank_above; /* the number of a blank line since the last row, or 0 */
} line;

/* How this file is laid out. */
typedef struct dialect {
    rb_cells cells;
    char separator;  /* a space stands for any run of blanks */
    size_t margin;   /* cells before the numbers in each row */
    bool has_labels; /* the margin is a column of row names, and not empty */
    size_t columns;
    /* Points under a header that names their two columns may have them in any order, among others.
     */
    bool by_name;
    size_t headings, time_cell, position_cell;
    const char *units[2]; /* of bare times and positions; NULL if the header gives none */
    line header;          /* the line above the numbers, if there is one */
    line first;           /* of the numbers */
} dialect;

/* What the cells so far tell of the meaning of a comma inside one. */
typedef struct commas {
    size_t first_line; /* 0 if there has been none */
    bool has_point, surely_decimal;
} commas;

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

static bool next_line(line *row)
{
    row->blank_above = 0;
    while (*row->next) {
        row->start = row->next;
        const char *line_end = strchrnul(row->start, '\n');
        row->next = line_end + (*line_end == '\n');
        row->number++;
        const char *content = row->start + strspn(row->start, " \t,;|\"");
        if (content == line_end)
            row->blank_above = row->number;
        if (content == line_end || is_comment(content))
            continue;
        const char *comment = memmem(content, (size_t)(line_end - content), " # ", 3);
        row->end = comment ? comment : line_end;
        return true;
    }
    return false;
}

/* Copies the next cell, without quotes or the blanks around it. False at the end of the line. */
static bool next_cell(line *row, char separator, char cell[CELL_SIZE])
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
        else if (length < CELL_SIZE - 1)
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

/* True for what stands where a number should, too, so that it is reported and not passed over. */
static bool starts_like_number(const char *text)
{
    static const char *const missing[] = {"n/a",   "na", "null", "none", "true",
                                          "false", "-",  "?",    NULL};
    text = skip_hedge(text + strspn(text, " \t,;|\"("));
    bool is_wide_digit = strncmp(text, "０", 3) >= 0 && strncmp(text, "９", 3) <= 0;
    if (is_broken_cell(text) || is_wide_digit)
        return true;
    char word[CELL_SIZE] = "";
    memcpy(word, text, rb_min(strcspn(text, " \t\n,;|\")"), sizeof word - 1));
    double value[2];
    return rb_is_digit(word[strspn(word, "+-.−")]) || rb_find_word(word, missing) >= 0 ||
           rb_parse_complex(word, value) != RB_NUMBER_SYNTAX;
}

typedef struct census {
    size_t margin; /* empty cells at the start */
    size_t width;  /* cells up to the last that is not empty */
} census;

static census count_cells(line row, char separator)
{
    census count = {0};
    char cell[CELL_SIZE];
    for (size_t i = 0; next_cell(&row, separator, cell); i++) {
        if (*cell == '\0')
            continue;
        if (count.width == 0)
            count.margin = i;
        count.width = i + 1;
    }
    return count;
}

static bool has_number(line row, char separator)
{
    char cell[CELL_SIZE];
    while (next_cell(&row, separator, cell))
        if (starts_like_number(cell))
            return true;
    return false;
}

/* Commas come last, since with any other separator they may be decimal. */
static char find_separator(const line *row)
{
    const char *start = rb_skip_blanks(row->start);
    const char *end = row->end;
    while (end > start && (end[-1] == ' ' || end[-1] == '\t'))
        end--;
    for (const char *candidate = ";|\t,"; *candidate; candidate++) {
        const char *found = memchr(start, *candidate, (size_t)(end - start));
        bool only_pads = found && *found == '\t' && found[-1] == ',';
        if (found && !only_pads)
            return *candidate;
    }
    return ' ';
}

/* The table's column for a line's cell; past the last if it has none. */
static size_t column_of(const dialect *csv, size_t cell)
{
    if (!csv->by_name)
        return cell < csv->margin ? SIZE_MAX : cell - csv->margin;
    if (cell == csv->time_cell)
        return 0;
    return cell == csv->position_cell ? 1 : SIZE_MAX;
}

static bool has_word(const char *heading, const char *word)
{
    size_t length = strlen(word);
    for (const char *at = strstr(heading, word); at; at = strstr(at + 1, word))
        if ((at == heading || !rb_is_letter(at[-1])) && !rb_is_letter(at[length]))
            return true;
    return false;
}

/* The unit that a heading such as "time (ms)" gives to bare numbers, or NULL. */
static const char *unit_in(const char *heading)
{
    static const char *const units[][2] = {
        {"ms", "ms"},       {"msec", "ms"},    {"millis", "ms"},       {"milliseconds", "ms"},
        {"us", "us"},       {"µs", "us"},      {"microseconds", "us"}, {"min", "min"},
        {"minutes", "min"}, {"percent", "%"},  {"sample", FRAMES},     {"samples", FRAMES},
        {"frame", FRAMES},  {"frames", FRAMES}};
    for (size_t i = 0; i < RB_COUNT(units); i++)
        if (has_word(heading, units[i][0]))
            return units[i][1];
    return strchr(heading, '%') ? "%" : NULL;
}

static void read_point_units(line header, dialect *csv)
{
    bool of_position = false;
    char cell[CELL_SIZE];
    for (size_t i = 0; next_cell(&header, csv->separator, cell); i++) {
        rb_lower_all(cell);
        const char *unit = unit_in(cell);
        /* Between spaces, a unit is a cell of its own, after its name. */
        if (csv->separator == ' ') {
            of_position = i == csv->position_cell || (of_position && i != csv->time_cell);
            if (unit)
                csv->units[of_position] = unit;
        } else if (column_of(csv, i) < 2) {
            csv->units[column_of(csv, i)] = unit;
        }
    }
    if (csv->units[1] && *csv->units[1] != '%')
        csv->units[1] = NULL;
}

static void read_point_headings(line header, dialect *csv)
{
    csv->time_cell = csv->position_cell = SIZE_MAX;
    char cell[CELL_SIZE];
    line rest = header;
    for (size_t i = 0; next_cell(&rest, csv->separator, cell); i++) {
        rb_lower_all(cell);
        bool is_time = has_word(cell, "ms") || strstr(cell, "millis") || strstr(cell, "time") ||
                       strstr(cell, "sec") || has_word(cell, "t");
        bool is_position = strstr(cell, "pos") || has_word(cell, "p") || has_word(cell, "value");
        if (is_time && csv->time_cell == SIZE_MAX)
            csv->time_cell = i;
        else if (is_position && csv->position_cell == SIZE_MAX)
            csv->position_cell = i;
    }
    /* Of two columns, one that is named tells what the other is. */
    if (csv->headings == 2 && csv->margin == 0 && csv->separator != ' ' && csv->time_cell == 1)
        csv->position_cell = 0;
    /* Between spaces, a heading of two words would be counted as two. */
    csv->by_name = csv->time_cell != SIZE_MAX && csv->position_cell != SIZE_MAX &&
                   (csv->separator != ' ' || csv->time_cell + csv->position_cell == 1);
    read_point_units(header, csv);
}

static bool find_dialect(const char *text, dialect *csv, rowband_error *error)
{
    line row = {.next = text};
    line header = {0};
    for (;; header = row) {
        if (!next_line(&row))
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "no line starts with a number; expected rows of numbers, with no "
                           "column of names");
        if (starts_like_number(row.start))
            break;
    }
    csv->header = header;
    csv->first = row;
    csv->separator = find_separator(&row);
    census numbers = count_cells(row, csv->separator);
    csv->margin = numbers.margin;
    if (header.start) {
        census names = count_cells(header, csv->separator);
        csv->headings = names.width;
        bool fits = names.width == numbers.width;
        if (fits && csv->separator != ' ' && has_number(header, csv->separator) &&
            names.margin == numbers.margin)
            csv->first = header; /* a row with a slip in it, which must not vanish as a header */
        /* Pandas and R write row names under an empty heading. */
        csv->has_labels = fits && names.margin == 1 && numbers.margin == 0;
        csv->margin += csv->has_labels;
        if (csv->cells == RB_CELLS_POINTS && names.width >= numbers.width)
            read_point_headings(header, csv);
    }
    csv->columns = csv->by_name ? 2 : numbers.width - csv->margin;
    return true;
}

/* Lines like "0,5" and "0,025" are two columns to us, and one to a German spreadsheet. */
static bool check_not_one_column(const dialect *csv, rowband_error *error)
{
    if (csv->separator != ',' || csv->columns != 2 || csv->margin > 0 ||
        csv->cells == RB_CELLS_POINTS)
        return true;
    bool all_below_one = true;
    bool padded = false;
    line row = csv->first;
    do {
        const char *whole = row.start + (*row.start == '-');
        const char *comma = whole + strspn(whole, "0123456789");
        if (comma == row.end) {
            padded = true;
            continue;
        }
        if (*comma != ',' || !rb_is_digit(comma[1]) ||
            comma + 1 + strspn(comma + 1, "0123456789eE-") != row.end)
            return true;
        all_below_one &= *whole == '0';
        padded |=
            (comma[1] == '0' && rb_is_digit(comma[2])) || (whole > row.start && *whole == '0');
    } while (next_line(&row));
    if (!all_below_one && !padded)
        return true;
    return rb_fail(error, ROWBAND_ERROR_INVALID,
                   "line %zu: this could be one column with decimal commas, or two columns; write "
                   "decimal points, or put a space after each comma",
                   csv->first.number);
}

static void accept_decimal_comma(char *cell, size_t line_number, const dialect *csv, commas *seen)
{
    seen->has_point |= strchr(cell, '.') != NULL;
    for (char *comma = strchr(cell, ','); comma; comma = strchr(comma, ',')) {
        bool could_group = strspn(comma + 1, "0123456789") == 3 && cell[strspn(cell, "+-")] != '0';
        seen->surely_decimal |= csv->separator == ';' || !could_group;
        if (seen->first_line == 0)
            seen->first_line = line_number;
        *comma = '.';
    }
}

static bool check_commas(const commas *seen, rowband_error *error)
{
    if (seen->first_line == 0 || (seen->surely_decimal && !seen->has_point))
        return true;
    return rb_fail(error, ROWBAND_ERROR_INVALID,
                   "line %zu: a comma in a number could be a decimal comma or a thousands "
                   "separator here; write numbers like 0.5 and 1000",
                   seen->first_line);
}

static bool read_cell(const dialect *csv, const char *cell, size_t index, rb_table *table,
                      rowband_error *error)
{
    if (*cell == '\0')
        return rb_fail(error, ROWBAND_ERROR_INVALID, "the cell is empty; write 0 for zero");
    const char *unit =
        csv->cells == RB_CELLS_POINTS && csv->columns == 2 ? csv->units[index % 2] : NULL;
    double bare = 0;
    if (!unit || rb_parse_number(cell, RB_UNIT_NONE, &bare) != RB_NUMBER_OK)
        return rb_table_parse_cell(table, index, cell, csv->cells, error);
    if (strcmp(unit, FRAMES) == 0)
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "the header counts time in samples or frames; divide by their rate, and "
                       "head the column 'time'");
    char with_unit[2 * CELL_SIZE];
    snprintf(with_unit, sizeof with_unit, "%s %s", cell, unit);
    return rb_table_parse_cell(table, index, with_unit, csv->cells, error);
}

static bool check_width(const dialect *csv, const line *row, rowband_error *error)
{
    census count = count_cells(*row, csv->separator);
    if (csv->by_name)
        return (count.width > rb_max(csv->time_cell, csv->position_cell) &&
                count.width <= csv->headings) ||
               rb_fail(error, ROWBAND_ERROR_INVALID,
                       "line %zu has %zu cell%s, but the header has %zu", row->number, count.width,
                       count.width == 1 ? "" : "s", csv->headings);
    if (count.margin < csv->margin && !csv->has_labels)
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "line %zu starts with an empty cell, and line %zu does not; write 0 for "
                       "zero, and save the table without an index column",
                       csv->first.number, row->number);
    return count.width == csv->margin + csv->columns ||
           rb_fail(error, ROWBAND_ERROR_INVALID,
                   "line %zu has %zu cell%s, but line %zu has %zu; every row must be as long",
                   row->number, count.width, count.width == 1 ? "" : "s", csv->first.number,
                   csv->margin + csv->columns);
}

static bool read_row(const dialect *csv, line row, size_t index, rb_table *table, commas *seen,
                     rowband_error *error)
{
    if (!check_width(csv, &row, error))
        return false;
    char cell[CELL_SIZE];
    for (size_t i = 0; next_cell(&row, csv->separator, cell); i++) {
        size_t column = column_of(csv, i);
        if (column >= csv->columns)
            continue;
        accept_decimal_comma(cell, row.number, csv, seen);
        if (seen->has_point && !check_commas(seen, error))
            return false;
        if (!read_cell(csv, cell, index * csv->columns + column, table, error))
            return rb_fail(error, error->status, "line %zu, column %zu: %s", row.number, i + 1,
                           error->message);
    }
    return true;
}

static bool read_rows(const dialect *csv, rb_table *table, rowband_error *error)
{
    commas seen = {0};
    line row = csv->first;
    for (size_t i = 0; i < table->rows; i++, next_line(&row))
        if (!read_row(csv, row, i, table, &seen, error))
            return false;
    return check_commas(&seen, error);
}

static bool has_decimals(const line *row)
{
    for (const char *at = row->start; at < row->end; at++)
        if (*at == '.' && rb_is_digit(at[1]))
            return true;
    return false;
}

/* Among spaces, or in one column, "Room 2" is a header and "say 2" or "O.5" a slip. */
static void warn_of_header(const dialect *csv, rb_warnings *warnings)
{
    const line *header = &csv->header;
    if (header->start && csv->separator == ' ' && !csv->by_name &&
        csv->headings <= csv->columns + 1 && (has_number(*header, ' ') || has_decimals(header)))
        rb_warn(
            warnings, "line %zu, '%.*s', was passed over as a header; start it with # if it is one",
            header->number, (int)rb_min((size_t)(header->end - header->start), 40), header->start);
}

/* Measuring programs put each tap's number or time before it. */
static void warn_of_index(const dialect *csv, rb_warnings *warnings)
{
    static const char *const names[] = {"index", "tap", "lag", "sample", "row",
                                        "time",  "n",   "k",   "t",      NULL};
    line header = csv->header;
    char cell[CELL_SIZE];
    if (csv->cells == RB_CELLS_POINTS || csv->columns < 2 || csv->margin > 0 || !header.start ||
        !next_cell(&header, csv->separator, cell))
        return;
    cell[strcspn(cell, "([")] = '\0';
    const char *rest = cell;
    for (const char *const *name = names; *name; name++, rest = cell)
        if (rb_skip_word(&rest, *name) && *rb_skip_blanks(rest) == '\0' &&
            csv->headings == csv->columns)
            rb_warn(warnings,
                    "the column headed '%s' was read as numbers like the rest; remove it if it "
                    "only counts the rows",
                    *name);
}

/* In one column, an empty cell is a blank row. A file that is double-spaced throughout has none. */
static void warn_of_gap(const dialect *csv, size_t rows, rb_warnings *warnings)
{
    size_t gaps = 0;
    size_t first_gap = 0;
    for (line row = csv->first; csv->columns == 1 && next_line(&row);)
        if (row.blank_above && gaps++ == 0)
            first_gap = row.blank_above;
    if (gaps > 0 && (gaps < rows - 1 || rows == 2))
        rb_warn(warnings,
                "line %zu is empty and was passed over, so the numbers below it move up; write 0 "
                "for zero, or remove the line",
                first_gap);
}

static bool measure(const char *text, rb_cells cells, dialect *csv, rb_table *size,
                    rowband_error *error)
{
    *size = (rb_table){0};
    *csv = (dialect){.cells = cells, .first = {.start = "", .end = "", .next = ""}};
    if (!find_dialect(text, csv, error))
        return false;
    size_t rows = 1;
    for (line row = csv->first; next_line(&row);)
        rows++;
    return rb_table_set_size(size, rows, csv->columns, error);
}

bool rb_csv_measure(const char *text, rb_cells cells, rb_table *size, rowband_error *error)
{
    dialect csv;
    return measure(text, cells, &csv, size, error);
}

bool rb_csv_parse(const char *text, rb_cells cells, rb_table *table, rb_warnings *warnings,
                  rowband_error *error)
{
    dialect csv;
    if (!measure(text, cells, &csv, table, error) || !check_not_one_column(&csv, error) ||
        !rb_table_init(table, table->rows, table->columns, error) ||
        !read_rows(&csv, table, error)) {
        rb_table_clear(table);
        return false;
    }
    warn_of_header(&csv, warnings);
    warn_of_index(&csv, warnings);
    warn_of_gap(&csv, table->rows, warnings);
    return true;
}
