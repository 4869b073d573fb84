#include "screen/screen.h"

#include "device/clock.h"
#include "screen/dashboard.h"
#include "screen/graph.h"

#include <curses.h>
#include <stdlib.h>
#include <string.h>

#define MIN_COLUMNS 60
#define MIN_ROWS 16
#define LOADED_SECONDS 3.0
#define NOTE_SECONDS 10.0
#define ESCAPE 27

typedef struct note {
    char text[sizeof(rowband_error)];
    double until;
} note;

struct rb_screen {
    const char *command;
    rb_analysis analysis;
    bool recording, helping;
    char error[sizeof(rowband_error)];
    note news, warning;
};

rb_screen *rb_screen_open(const char *command, bool recording, bool colour)
{
    rb_screen *screen = calloc(1, sizeof *screen);
    if (!screen)
        return NULL;
    screen->command = command;
    screen->recording = recording;
    if (rb_analysis_init(&screen->analysis) && rb_terminal_open(colour))
        return screen;
    rb_analysis_release(&screen->analysis);
    free(screen);
    return NULL;
}

void rb_screen_close(rb_screen *screen)
{
    if (!screen)
        return;
    rb_terminal_close();
    rb_analysis_release(&screen->analysis);
    free(screen);
}

void rb_screen_notify(rb_screen *screen, rb_notice notice, const char *text)
{
    if (notice == RB_NOTICE_ERROR) {
        snprintf(screen->error, sizeof screen->error, "%s", text);
        screen->news.until = 0;
        screen->helping = false; /* the help would hide it */
        return;
    }
    if (notice == RB_NOTICE_LOADED) {
        screen->error[0] = '\0';
        screen->warning.until = 0;
    }
    bool warns = notice == RB_NOTICE_WARNING;
    note *shown = warns ? &screen->warning : &screen->news;
    snprintf(shown->text, sizeof shown->text, "%s", text);
    shown->until =
        rb_clock_seconds() + (notice == RB_NOTICE_LOADED ? LOADED_SECONDS : NOTE_SECONDS);
}

bool rb_screen_read_keys(rb_screen *screen, rb_player *player)
{
    for (int key = getch(); key != ERR; key = getch()) {
        if (key == 'q')
            return false;
        if (key == '?' || key == 'h' || key == ESCAPE)
            screen->helping = key != ESCAPE && !screen->helping;
        else if (key == '\f')
            clearok(curscr, TRUE);
        else
            rb_press_key(player, key);
    }
    return true;
}

static void draw_about(int column, const char *about)
{
    bool too_long = column + (int)strcspn(about, "\n") > COLS;
    if (rb_put(0, column, RB_STYLE_FAINT, "%s", about) == COLS && too_long)
        rb_put(0, COLS - 3, RB_STYLE_FAINT, "...");
}

static void draw_title(const rb_screen *screen, const rb_player_state *state)
{
    int column = rb_put(0, 0, RB_STYLE_MARKED, " rowband %s ", screen->command);
    column = rb_put(0, column + 1, RB_STYLE_STRONG, "%s", basename(state->preset));
    if (state->loading)
        rb_put(0, column + 2, RB_STYLE_MASK, "loading %s", basename(state->loading));
    else
        draw_about(column + 2, state->about);
}

/* Covers the graph, and on a small screen the dashboard too. */
static void draw_help(int top, int graph_rows, const rb_stream_figures *figures)
{
    int count = 0;
    for (; rb_key_helps[count].keys; count++) {
        rb_put(top + count, 0, RB_STYLE_PLAIN, "%*s", COLS, "");
        rb_put(top + count, 2, RB_STYLE_STRONG, "%s", rb_key_helps[count].keys);
        rb_put(top + count, 14, RB_STYLE_PLAIN, "%s", rb_key_helps[count].meaning);
    }
    if (!figures->realtime) {
        char text[200];
        snprintf(text, sizeof text, "For real time, %s.", figures->backend->realtime_advice);
        count += rb_put_wrapped(top + count, 2, RB_STYLE_MASK, text);
    }
    if (count > graph_rows && move(top + count, 0) == OK)
        clrtobot();
}

static void draw_notices(const rb_screen *screen, int top, int rows, double now)
{
    int taken = 0;
    if (screen->error[0]) {
        taken = rb_put_wrapped(top, rows - 1, RB_STYLE_BAD, screen->error);
        taken += rb_put_wrapped(top + taken, 1, RB_STYLE_PLAIN, "The last good mask plays on.");
    }
    if (now < screen->news.until)
        taken += rb_put_wrapped(top + taken, rows - taken, RB_STYLE_GOOD, screen->news.text);
    if (now < screen->warning.until)
        rb_put_wrapped(top + taken, rows - taken, RB_STYLE_MASK, screen->warning.text);
}

void rb_screen_draw(rb_screen *screen, const rb_player *player, const rb_stream_figures *figures)
{
    double now = rb_clock_seconds();
    rb_analysis_update(&screen->analysis, player, now);
    erase();
    draw_title(screen, rb_player_state_of(player));
    if (COLS < MIN_COLUMNS || LINES < MIN_ROWS) {
        rb_draw_settings(1, player);
        rb_put(2, 0, RB_STYLE_FAINT, "The screen needs %d x %d. Keys still work; q quits.",
               MIN_COLUMNS, MIN_ROWS);
        draw_notices(screen, 3, LINES - 3, now);
    } else {
        int rows = LINES - rb_dashboard_rows(player) - 1;
        rb_draw_dashboard(1 + rows, &screen->analysis, player, figures, screen->recording, now);
        if (screen->helping) {
            draw_help(1, rows, figures);
        } else {
            rb_draw_graph(&screen->analysis, player, 2, rows - 1, COLS);
            draw_notices(screen, 1, rows, now);
        }
    }
    refresh();
}
