#include "text/words.h"

#include "base/numbers.h"

#include <string.h>

#define LONGEST_WORD 40

void rb_lower_all(char *text)
{
    for (; *text; text++)
        *text = rb_lower(*text);
}

bool rb_skip_word(const char **text, const char *word)
{
    const char *at = *text;
    for (; *word; word++, at++)
        if (rb_lower(*at) != rb_lower(*word))
            return false;
    *text = at;
    return true;
}

bool rb_same_word(const char *text, const char *word)
{
    return rb_skip_word(&text, word) && *text == '\0';
}

int rb_find_word(const char *text, const char *const *words)
{
    for (int i = 0; words && words[i]; i++)
        if (rb_same_word(text, words[i]))
            return i;
    return -1;
}

/* The optimal string alignment distance. */
size_t rb_typing_distance(const char *typed, const char *word)
{
    size_t rows = strlen(typed);
    size_t columns = strlen(word);
    if (rows > LONGEST_WORD || columns > LONGEST_WORD)
        return SIZE_MAX;
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (size_t i = 0; i <= rows; i++) {
        for (size_t j = 0; j <= columns; j++) {
            if (i == 0 || j == 0) {
                cost[i][j] = i + j;
                continue;
            }
            char letter = rb_lower(typed[i - 1]);
            size_t best = rb_min(rb_min(cost[i - 1][j], cost[i][j - 1]) + 1,
                                 cost[i - 1][j - 1] + (letter != word[j - 1]));
            if (i > 1 && j > 1 && letter == word[j - 2] && rb_lower(typed[i - 2]) == word[j - 1])
                best = rb_min(best, cost[i - 2][j - 2] + 1);
            cost[i][j] = best;
        }
    }
    size_t distance = cost[rows][columns];
    size_t shorter = rb_min(rows, columns);
    size_t longer = rb_max(rows, columns);
    bool is_part = shorter >= 3 && distance == longer - shorter && distance <= 2 * shorter;
    return is_part || distance <= (longer + 1) / 3 ? distance : SIZE_MAX;
}

const char *rb_nearest_word(const char *typed, const char *const *words,
                            const char *const *more_words)
{
    const char *nearest = NULL;
    size_t least = SIZE_MAX;
    const char *const *lists[] = {words, more_words};
    for (size_t list = 0; list < RB_COUNT(lists); list++) {
        for (const char *const *word = lists[list]; word && *word; word++) {
            size_t distance = rb_typing_distance(typed, *word);
            if (distance < least) {
                least = distance;
                nearest = *word;
            }
        }
    }
    return nearest;
}
