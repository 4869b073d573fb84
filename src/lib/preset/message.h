/* Messages that point into a preset, as a compiler's do. */
#ifndef RB_PRESET_MESSAGE_H
#define RB_PRESET_MESSAGE_H

#include "preset/node.h"

/* Fails with "file:line:column: text", then the line, and a caret under the column. */
bool rb_fail_at(rowband_error *error, rowband_status status, rb_mark mark, const char *format, ...)
    RB_PRINTF(4);

/* Puts the name of a file before the error that reading it left. Returns false. */
bool rb_fail_in_file(rowband_error *error, const char *path);

#define RB_ADVICE_SIZE 400

/* Writes "did you mean 'x'?", or else "expected one of: x, y". Each list ends with NULL, and
 * `more_words` may be NULL. Returns `advice`. */
const char *rb_advise_word(const char *typed, const char *const *words,
                           const char *const *more_words, char advice[RB_ADVICE_SIZE]);

/* The known key that other tools call `key`; NULL if there is none. */
const char *rb_find_synonym(const char *key, const char *const *known,
                            const char *const *also_known);

#endif
