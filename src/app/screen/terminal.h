/* Taking the terminal over, writing on it, and giving it back. */
#ifndef RB_SCREEN_TERMINAL_H
#define RB_SCREEN_TERMINAL_H

#include "base/error.h"

#include <wchar.h>

typedef enum rb_style {
    RB_STYLE_PLAIN,
    RB_STYLE_FAINT,
    RB_STYLE_STRONG,
    RB_STYLE_MARKED,
    RB_STYLE_SOUND,
    RB_STYLE_IN_SOUND,
    RB_STYLE_MASK,
    RB_STYLE_GOOD,
    RB_STYLE_BAD
} rb_style;

/* Starts ncurses on standard input and standard error. False unless both are a terminal that can
 * show a screen, with the program in the foreground. A crash gives the terminal back too. */
bool rb_terminal_open(bool colour);
void rb_terminal_close(void);

/* Writes text as far as the right edge or a newline, and returns the column after it. */
int rb_put(int row, int column, rb_style style, const char *format, ...) RB_PRINTF(4);

/* Writes one cell, with `plain` standing in where there is no Unicode. */
void rb_put_glyph(int row, int column, rb_style style, wchar_t glyph, char plain);

/* Writes text over `rows` at most, broken at newlines and the edge; returns the rows taken. */
int rb_put_wrapped(int row, int rows, rb_style style, const char *text);

#endif
