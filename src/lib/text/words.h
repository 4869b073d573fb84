/* Matching ASCII words. Unlike <ctype.h> and strcasecmp(), none of it depends on the locale. */
#ifndef RB_TEXT_WORDS_H
#define RB_TEXT_WORDS_H

#include <stdbool.h>
#include <stddef.h>

static inline bool rb_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static inline char rb_lower(char c)
{
    return (char)(c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c);
}

static inline bool rb_is_letter(char c)
{
    return rb_lower(c) >= 'a' && rb_lower(c) <= 'z';
}

static inline const char *rb_skip_blanks(const char *text)
{
    while (*text == ' ' || *text == '\t')
        text++;
    return text;
}

void rb_lower_all(char *text);

/* Moves *text past `word`, if it starts with that in any case. */
bool rb_skip_word(const char **text, const char *word);
bool rb_same_word(const char *text, const char *word);

/* The place of `text` among `words`, which ends with NULL or is NULL; -1 if it is not there. */
int rb_find_word(const char *text, const char *const *words);

/* How many letters must be added, dropped, changed or swapped to turn what was typed into `word`.
 * SIZE_MAX if that is too many for a slip of the hand. */
size_t rb_typing_distance(const char *typed, const char *word);

/* The word of two such lists that is nearest to what was typed; NULL if none is near. */
const char *rb_nearest_word(const char *typed, const char *const *words,
                            const char *const *more_words);

#endif
