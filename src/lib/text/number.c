#include "text/number.h"

#include "base/numbers.h"
#include "text/words.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define MAX_DIGITS 40 /* far more than a double holds */
#define MAX_EXPONENT 100000

static const struct suffix {
    rb_unit unit;
    const char *name;
    double times, over; /* 20 / 1000 is the double nearest to 0.02, and 20 * 0.001 need not be */
} suffixes[] = {
    {RB_UNIT_HERTZ, "hz", 1, 1},        {RB_UNIT_HERTZ, "khz", 1000, 1},
    {RB_UNIT_HERTZ, "k", 1000, 1},      {RB_UNIT_SECONDS, "s", 1, 1},
    {RB_UNIT_SECONDS, "sec", 1, 1},     {RB_UNIT_SECONDS, "ms", 1, 1000},
    {RB_UNIT_SECONDS, "us", 1, 1e6},    {RB_UNIT_SECONDS, "µs", 1, 1e6},
    {RB_UNIT_SECONDS, "μs", 1, 1e6},    {RB_UNIT_SECONDS, "min", 60, 1},
    {RB_UNIT_DB, "db", 1, 1},           {RB_UNIT_DB, "dbfs", 1, 1},
    {RB_UNIT_SHARE, "%", 1, 100},       {RB_UNIT_DEGREES, "deg", 1, 1},
    {RB_UNIT_DEGREES, "°", 1, 1},       {RB_UNIT_CYCLES, "deg", 1, 360},
    {RB_UNIT_CYCLES, "°", 1, 360},      {RB_UNIT_CYCLES, "%", 1, 100},
    {RB_UNIT_SLOPE, "db", 1, 1},        {RB_UNIT_SLOPE, "db/oct", 1, 1},
    {RB_UNIT_SLOPE, "db/octave", 1, 1}, {RB_UNIT_HERTZ, "bpm", 1, 60},
    {RB_UNIT_TEMPO, "bpm", 1, 1},       {RB_UNIT_DEGREES, "rad", 180, RB_PI},
    {RB_UNIT_METRES, "m", 1, 1},        {RB_UNIT_METRES, "cm", 1, 100},
    {RB_UNIT_METRES, "mm", 1, 1000},
};

/* 1 or -1, or 0 if there is no sign. Word processors and web pages have their own minus signs. */
static int scan_sign(const char **at)
{
    if (**at == '+' || **at == '-')
        return *(*at)++ == '+' ? 1 : -1;
    return **at == '\xe2' && (rb_skip_word(at, "−") || rb_skip_word(at, "–")) ? -1 : 0;
}

static long scan_exponent(const char **at)
{
    if (rb_lower(**at) != 'e')
        return 0;
    const char *next = *at + 1;
    int sign = scan_sign(&next);
    if (!rb_is_digit(*next))
        return 0;
    long exponent = 0;
    for (; rb_is_digit(*next); next++)
        if (exponent < MAX_EXPONENT)
            exponent = exponent * 10 + (*next - '0');
    *at = next;
    return sign < 0 ? -exponent : exponent;
}

static bool scan_not_finite(const char **at)
{
    const char *next = *at + (**at == '.');
    if (!rb_skip_word(&next, "nan") && !rb_skip_word(&next, "infinity") &&
        !rb_skip_word(&next, "inf"))
        return false;
    if (rb_is_letter(*next) && rb_lower(*next) != 'j')
        return false;
    *at = next;
    return true;
}

/* Reads an unsigned decimal. strtod() rounds correctly, but takes its decimal point from the
 * locale, so it is given the digits and an exponent, and no point. */
static bool scan_decimal(const char **at, double *value)
{
    if (scan_not_finite(at)) {
        *value = NAN;
        return true;
    }
    char digits[MAX_DIGITS + 32] = "0";
    size_t count = 1;
    long exponent = 0;
    bool past_point = false;
    const char *next = *at;
    if (!rb_is_digit(next[*next == '.']))
        return false;
    for (; rb_is_digit(*next) || (*next == '.' && !past_point); next++) {
        if (*next == '.') {
            past_point = true;
            continue;
        }
        exponent -= past_point;
        if (count > MAX_DIGITS)
            exponent++;
        else if (count > 1 || *next != '0')
            digits[count++] = *next;
    }
    exponent += scan_exponent(&next);
    snprintf(digits + count, sizeof digits - count, "e%ld", exponent);
    *value = strtod(digits, NULL);
    *at = next;
    return true;
}

static bool at_comma(const char *at)
{
    return *at == ',' && rb_is_digit(*rb_skip_blanks(at + 1));
}

static bool apply_suffix(const char *text, rb_unit unit, double *value)
{
    for (size_t i = 0; i < RB_COUNT(suffixes); i++) {
        const char *rest = text;
        if (suffixes[i].unit == unit && rb_skip_word(&rest, suffixes[i].name) &&
            *rb_skip_blanks(rest) == '\0') {
            *value = *value * suffixes[i].times / suffixes[i].over;
            return true;
        }
    }
    return false;
}

/* Tells "3 volts" and "50%" from a formula such as "3 * p". */
static bool could_be_suffix(const char *text)
{
    while (rb_is_letter(*text) || *text == '%' || (unsigned char)*text >= 0x80 ||
           (*text == '/' && rb_lower(text[1]) == 'o'))
        text++;
    return *rb_skip_blanks(text) == '\0';
}

rb_number_fault rb_parse_number(const char *text, rb_unit unit, double *value)
{
    const char *at = rb_skip_blanks(text);
    int sign = scan_sign(&at);
    double number = 0;
    if (!scan_decimal(&at, &number))
        return RB_NUMBER_SYNTAX;
    if (at_comma(at))
        return RB_NUMBER_COMMA;
    at = rb_skip_blanks(at);
    if (*at && !apply_suffix(at, unit, &number))
        return could_be_suffix(at) ? RB_NUMBER_UNIT : RB_NUMBER_SYNTAX;
    if (!isfinite(number))
        return RB_NUMBER_NOT_FINITE;
    *value = sign < 0 ? -number : number;
    return RB_NUMBER_OK;
}

/* Reads 3, 3i, 3*j, 3im or i, and says which part of a complex number it is. */
static bool scan_part(const char **at, double *value, bool *imaginary)
{
    *value = 1;
    bool has_digits = scan_decimal(at, value);
    const char *next = rb_skip_blanks(*at);
    if (has_digits && *next == '*')
        next = rb_skip_blanks(next + 1);
    *imaginary = rb_skip_word(&next, "im") || rb_skip_word(&next, "i") || rb_skip_word(&next, "j");
    if (*imaginary)
        *at = next;
    return has_digits || *imaginary;
}

rb_number_fault rb_parse_complex(const char *text, double value[2])
{
    const char *at = rb_skip_blanks(text);
    bool bracketed = rb_skip_word(&at, "(");
    double parts[2] = {0, 0};
    bool seen[2] = {false, false};
    for (int i = 0; i < 2; i++) {
        at = rb_skip_blanks(at);
        int sign = scan_sign(&at);
        if (i > 0 && sign == 0)
            break;
        at = rb_skip_blanks(at);
        if (sign > 0 && *at == '-') /* older NumPy writes 1+-2j */
            sign = scan_sign(&at);
        double part = 0;
        bool imaginary = false;
        if (!scan_part(&at, &part, &imaginary))
            return RB_NUMBER_SYNTAX;
        if (at_comma(at))
            return RB_NUMBER_COMMA;
        if (seen[imaginary])
            return RB_NUMBER_SYNTAX;
        seen[imaginary] = true;
        parts[imaginary] = sign < 0 ? -part : part;
    }
    at = rb_skip_blanks(at);
    /* NumPy brackets complex numbers, but (0.25) is how a spreadsheet writes -0.25. */
    if ((bracketed && (!seen[1] || !rb_skip_word(&at, ")"))) || *rb_skip_blanks(at))
        return RB_NUMBER_SYNTAX;
    if (!isfinite(parts[0]) || !isfinite(parts[1]))
        return RB_NUMBER_NOT_FINITE;
    memcpy(value, parts, sizeof parts);
    return RB_NUMBER_OK;
}

static const struct {
    const char *symbol, *wrong;
} units[] = {
    [RB_UNIT_NONE] = {"", "is not a plain number; it takes no unit"},
    [RB_UNIT_HERTZ] = {" Hz", "has the wrong unit; expected Hz or kHz"},
    [RB_UNIT_SECONDS] = {" s", "has the wrong unit; expected s, ms, us or min"},
    [RB_UNIT_DB] = {" dB", "has the wrong unit; expected dB"},
    [RB_UNIT_SHARE] = {"", "has the wrong unit; expected a plain number or a percentage"},
    [RB_UNIT_DEGREES] = {" degrees", "has the wrong unit; expected deg"},
    [RB_UNIT_METRES] = {" metres", "has the wrong unit; expected m, cm or mm"},
    [RB_UNIT_TEMPO] = {" bpm", "has the wrong unit; expected bpm"},
    [RB_UNIT_CYCLES] = {" cycles", "has the wrong unit; expected cycles (no unit), deg or %"},
    [RB_UNIT_SLOPE] = {" dB/oct", "has the wrong unit; expected dB/oct"},
};

const char *rb_number_fault_text(rb_number_fault fault, rb_unit unit)
{
    switch (fault) {
    case RB_NUMBER_COMMA:
        return "has a decimal comma or a thousands separator; write numbers like 0.5 and 1000, "
               "and a list in [brackets]";
    case RB_NUMBER_NOT_FINITE:
        return "is NaN or infinite; expected a finite number";
    case RB_NUMBER_UNIT:
        return units[unit].wrong;
    default:
        return "is not a number";
    }
}

const char *rb_unit_symbol(rb_unit unit)
{
    return units[unit].symbol;
}
