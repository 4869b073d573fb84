#include "screen/terminal.h"

#include "base/numbers.h"
#include "device/hush.h"
#include "sound/descriptor.h"

#define NCURSES_WIDECHAR 1
#include <curses.h>
#include <langinfo.h>
#include <locale.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <termios.h>
#include <unistd.h>

static const int fatal_signals[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT};

static const struct {
    attr_t attributes;
    short colour;
} styles[] = {
    [RB_STYLE_PLAIN] = {A_NORMAL, -1},
    [RB_STYLE_FAINT] = {A_DIM, -1},
    [RB_STYLE_STRONG] = {A_BOLD, -1},
    [RB_STYLE_MARKED] = {A_REVERSE, -1},
    [RB_STYLE_SOUND] = {A_NORMAL, COLOR_CYAN},
    [RB_STYLE_MASK] = {A_BOLD, COLOR_YELLOW},
    [RB_STYLE_GOOD] = {A_NORMAL, COLOR_GREEN},
    [RB_STYLE_BAD] = {A_BOLD, COLOR_RED},
    [RB_STYLE_IN_SOUND] = {A_REVERSE, COLOR_CYAN},
};

/* There is one terminal, and a signal handler must reach it. */
static struct {
    SCREEN *screen;
    bool colour, unicode;
    struct termios modes;
    char farewell[256];
    struct sigaction actions[RB_COUNT(fatal_signals)];
} terminal;

static void restore_actions(void)
{
    for (size_t i = 0; i < RB_COUNT(fatal_signals); i++)
        sigaction(fatal_signals[i], &terminal.actions[i], NULL);
}

static void on_crash(int number)
{
    tcsetattr(STDIN_FILENO, TCSANOW, &terminal.modes);
    rb_write_all(STDERR_FILENO, terminal.farewell, strlen(terminal.farewell));
    restore_actions();
    raise(number);
}

static void prepare_for_crash(void)
{
    static const char *const capabilities[] = {"sgr0", "cnorm", "rmkx", "rmcup"};
    size_t length = 0;
    for (size_t i = 0; i < RB_COUNT(capabilities); i++) {
        const char *code = tigetstr(capabilities[i]);
        if (code && length + strlen(code) < sizeof terminal.farewell)
            length += (size_t)snprintf(terminal.farewell + length,
                                       sizeof terminal.farewell - length, "%s", code);
    }
    for (size_t i = 0; i < RB_COUNT(fatal_signals); i++)
        sigaction(fatal_signals[i], &(struct sigaction){.sa_handler = on_crash},
                  &terminal.actions[i]);
}

bool rb_terminal_open(bool colour)
{
    if (!isatty(STDERR_FILENO) || tcgetpgrp(STDIN_FILENO) != getpgrp() ||
        tcgetattr(STDIN_FILENO, &terminal.modes) != 0)
        return false;
    setlocale(LC_CTYPE, "");
    terminal.unicode = strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
    terminal.screen = newterm(NULL, rb_standard_error(), stdin);
    if (!terminal.screen)
        return false;
    prepare_for_crash();
    if (!tigetstr("cup")) {
        rb_terminal_close();
        return false;
    }
    cbreak();
    noecho();
    nodelay(stdscr, TRUE);
    keypad(stdscr, TRUE);
    set_escdelay(25);
    curs_set(0);
    terminal.colour = colour && has_colors() && start_color() == OK && use_default_colors() == OK;
    for (size_t style = 1; terminal.colour && style < RB_COUNT(styles); style++)
        init_pair((short)style, styles[style].colour, -1);
    return true;
}

void rb_terminal_close(void)
{
    endwin();
    delscreen(terminal.screen);
    restore_actions();
}

static void put_cell(int row, int column, rb_style style, wchar_t glyph)
{
    attr_set(styles[style].attributes, (short)(terminal.colour ? style : 0), NULL);
    mvaddnwstr(row, column, &glyph, 1);
}

void rb_put_glyph(int row, int column, rb_style style, wchar_t glyph, char plain)
{
    put_cell(row, column, style, terminal.unicode ? glyph : (wchar_t)btowc(plain));
}

/* Moves `text` past what fits. Whatever cannot be shown as a character becomes '?'. */
static int put_line(int row, int column, rb_style style, const char **text)
{
    while (**text && **text != '\n') {
        wchar_t glyph = 0;
        size_t size = mbrtowc(&glyph, *text, strnlen(*text, MB_CUR_MAX), &(mbstate_t){0});
        bool decoded = size <= MB_CUR_MAX;
        if (!decoded || wcwidth(glyph) < 0)
            glyph = L'?';
        if (column + wcwidth(glyph) > COLS)
            break;
        put_cell(row, column, style, glyph);
        column += wcwidth(glyph);
        *text += decoded ? size : 1;
    }
    return column;
}

int rb_put(int row, int column, rb_style style, const char *format, ...)
{
    char line[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    const char *text = line;
    return put_line(row, column, style, &text);
}

int rb_put_wrapped(int row, int rows, rb_style style, const char *text)
{
    int taken = 0;
    for (; *text && taken < rows; taken++) {
        move(row + taken, 0);
        clrtoeol();
        put_line(row + taken, 0, style, &text);
        text += *text == '\n';
    }
    return taken;
}
