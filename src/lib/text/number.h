/* Numbers as people type them, read the same way in every locale. */
#ifndef RB_TEXT_NUMBER_H
#define RB_TEXT_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

/* What a number measures, and so which suffixes it may have. A bare number is in the base unit. */
typedef enum rb_unit {
    RB_UNIT_NONE,
    RB_UNIT_HERTZ,   /* Hz, kHz, k, bpm */
    RB_UNIT_SECONDS, /* s, ms, us, min */
    RB_UNIT_DB,      /* dB */
    RB_UNIT_SHARE,   /* 50% is 0.5 */
    RB_UNIT_DEGREES, /* deg, °, rad */
    RB_UNIT_METRES,  /* m, cm, mm */
    RB_UNIT_TEMPO,   /* bpm */
    RB_UNIT_CYCLES,  /* 90 deg and 25% are 0.25 */
    RB_UNIT_SLOPE    /* dB/oct, dB/octave, dB */
} rb_unit;

typedef enum rb_number_fault {
    RB_NUMBER_OK,
    RB_NUMBER_SYNTAX,
    RB_NUMBER_COMMA,      /* 0,5 or 1,000 */
    RB_NUMBER_NOT_FINITE, /* NaN, infinity, or too large for a double */
    RB_NUMBER_UNIT        /* a number, and then something that is not its unit */
} rb_number_fault;

/* Both read the whole of `text`, less the blanks around it. */
rb_number_fault rb_parse_number(const char *text, rb_unit unit, double *value);
/* 2+3i, -i, 1-4j, (1+2j), 3: the real part in value[0] and the imaginary in value[1]. */
rb_number_fault rb_parse_complex(const char *text, double value[2]);

/* The words that follow the quoted text in a message: "'0,5' has a comma; ...". */
const char *rb_number_fault_text(rb_number_fault fault, rb_unit unit);

/* The base unit as it follows a number in a message: " Hz", or "". */
const char *rb_unit_symbol(rb_unit unit);

#endif
