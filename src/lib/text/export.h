/* What the text files of measuring and filter programs have in common, beyond CSV. */
#ifndef RB_TEXT_EXPORT_H
#define RB_TEXT_EXPORT_H

#include "text/csv_dialect.h"

/* What a file's remarks say of its taps. Each is 0 if they do not. */
typedef struct rb_export_facts {
    double rate;
    double length; /* in taps */
    double start;  /* the time of the first tap, in seconds */
    bool is_impulse;
    bool is_in_db;                    /* as Audacity writes samples, unless told otherwise */
    char last_words[2 * RB_CSV_CELL]; /* the line above the numbers, in lower case */
} rb_export_facts;

/* Reads the remarks, which start with *, //, % or ; and turns them into # comments. Then finds the
 * dialect of what is left. `csv` comes with its `cells` filled in. */
bool rb_export_open(char *text, rb_csv_dialect *csv, rb_export_facts *facts, rowband_error *error);

/* The rate that a step of time stands for, though it was written with few digits. */
double rb_rate_of_interval(double seconds);

#endif
