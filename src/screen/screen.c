#include "screen/screen.h"

#include "audio/clock.h"
#include "base/numbers.h"
#include "screen/graph.h"

#include <rowband/inspect.h>

#include <curses.h>
#include <stdlib.h>
#include <string.h>

#define MIN_COLUMNS 60
#define MIN_ROWS 16
#define LABEL_WIDTH 10
#define METER_RANGE_DB 60.0
#define BAND_RANGE_DB 100.0
#define NOTE_SECONDS 3.0
#define WARNING_SECONDS 10.0
#define ESCAPE 27

/* The rows under the graph, from the first. */
enum {
    POSITION_ROW,
    BANDS_ROW,
    BAND_LEVELS_ROW,
    INPUT_ROW,
    OUTPUT_ROW,
    SETTINGS_ROW,
    FIGURES_ROW,
    KEYS_ROW,
    MORE_KEYS_ROW,
    PANEL_ROWS
};

struct rb_screen {
    const char *command;
    rb_analysis analysis;
    bool recording, helping;
    char error[sizeof(rowband_error)], note[sizeof(rowband_error)];
    rb_style note_style;
    double note_until;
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
        screen->note_until = 0;
        return;
    }
    bool loaded = notice == RB_NOTICE_LOADED;
    if (loaded)
        screen->error[0] = '\0';
    snprintf(screen->note, sizeof screen->note, "%s", text);
    screen->note_style = loaded ? RB_STYLE_GOOD : RB_STYLE_MASK;
    screen->note_until = rb_clock_seconds() + (loaded ? NOTE_SECONDS : WARNING_SECONDS);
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

static const char *last_part(const char *path)
{
    const char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static void draw_title(const rb_screen *screen, const rb_player_state *state)
{
    int column = rb_put(0, 0, RB_STYLE_MARKED, " rowband %s ", screen->command);
    column = rb_put(0, column + 1, RB_STYLE_STRONG, "%s", last_part(state->preset));
    if (state->loading)
        rb_put(0, column + 2, RB_STYLE_MASK, "loading %s", last_part(state->loading));
    else
        rb_put(0, column + 2, RB_STYLE_FAINT, "%s", state->about);
}

static void draw_help(int top, int rows)
{
    for (int i = 0; i < rows && rb_key_helps[i].keys; i++) {
        rb_put(top + i, 2, RB_STYLE_STRONG, "%s", rb_key_helps[i].keys);
        rb_put(top + i, 14, RB_STYLE_PLAIN, "%s", rb_key_helps[i].meaning);
    }
}

static void draw_notices(const rb_screen *screen, int top, int rows, double now)
{
    int taken = 0;
    if (screen->error[0]) {
        taken = rb_put_wrapped(top, rows - 1, RB_STYLE_BAD, screen->error);
        taken += rb_put_wrapped(top + taken, 1, RB_STYLE_PLAIN, "The last good mask plays on.");
    }
    if (now < screen->note_until)
        rb_put_wrapped(top + taken, rows - taken, screen->note_style, screen->note);
}

static void draw_position(int row, const rb_player *player)
{
    bool held = !isnan(rb_player_state_of(player)->position);
    double position = rowband_engine_get(rb_player_engine(player), ROWBAND_POSITION);
    int width = COLS - LABEL_WIDTH - 15;
    int knob = (int)lround(rb_clamp(position, 0, 1) * (width - 1));
    rb_put(row, 0, RB_STYLE_FAINT, "position");
    for (int x = 0; x < width; x++)
        rb_put_glyph(row, LABEL_WIDTH + x, RB_STYLE_FAINT, 0x2500, '-');
    rb_put_glyph(row, LABEL_WIDTH + knob, RB_STYLE_MASK, 0x25cf, 'O');
    int column = rb_put(row, LABEL_WIDTH + width + 2, RB_STYLE_PLAIN, "%.2f ", position);
    rb_put(row, column, held ? RB_STYLE_MARKED : RB_STYLE_FAINT, held ? " held " : "motion");
}

static bool is_heard(rb_voicing voicing, int band)
{
    if (voicing.mode == RB_BANDS_SOLO)
        return band == voicing.band;
    if (voicing.mode == RB_BANDS_REST)
        return band > voicing.band;
    return voicing.band == RB_ALL_BANDS || band <= voicing.band;
}

static void draw_bands(int row, const double *shares, rb_voicing voicing)
{
    int width = (COLS - LABEL_WIDTH) / RB_KEY_BANDS;
    rb_put(row, 0, RB_STYLE_FAINT, "bands");
    rb_put(row + 1, 0, RB_STYLE_FAINT, "  dB");
    for (int k = 0; k < RB_KEY_BANDS; k++) {
        int column = LABEL_WIDTH + k * width;
        double db = 10 * log10(shares[k] + 1e-30);
        bool heard = is_heard(voicing, k);
        rb_put(row, column, heard ? RB_STYLE_STRONG : RB_STYLE_FAINT, "f%d", k);
        for (int x = 2; x < width - 1; x++)
            rb_draw_column_cell(row, column + x, heard ? RB_STYLE_MASK : RB_STYLE_FAINT,
                                1 + db / BAND_RANGE_DB);
        rb_style style = heard ? RB_STYLE_PLAIN : RB_STYLE_FAINT;
        if (db > -BAND_RANGE_DB)
            rb_put(row + 1, column, style, "%ld", lround(db));
        else
            rb_put(row + 1, column, style, ".");
    }
}

static void draw_meters(int row, const char *label, const rb_meter *meter, double now)
{
    int span = (COLS - LABEL_WIDTH) / RB_METERS;
    int width = span - 11;
    rb_put(row, 0, RB_STYLE_FAINT, "%s", label);
    for (int i = 0; i < RB_METERS; i++) {
        int column = LABEL_WIDTH + i * span;
        double db = meter->db[i];
        for (int x = 0; x < width; x++) {
            double threshold = METER_RANGE_DB * ((double)x / width - 1);
            if (db <= threshold)
                rb_put_glyph(row, column + x, RB_STYLE_FAINT, 0xb7, '.');
            else
                rb_put_glyph(row, column + x, threshold < -9 ? RB_STYLE_GOOD : RB_STYLE_MASK,
                             0x25a0, '=');
        }
        if (db > -99)
            rb_put(row, column + width + 1, RB_STYLE_PLAIN, "%3ld", lround(db));
        if (now < meter->clipped_until[i])
            rb_put(row, column + width + 5, RB_STYLE_BAD, "CLIP");
    }
}

static int put_field(int row, int column, const char *label, rb_style style, const char *value)
{
    column = rb_put(row, column, RB_STYLE_FAINT, "%s ", label);
    return rb_put(row, column, style, "%s", value) + 2;
}

static void describe_bands(char *text, size_t size, rb_voicing voicing)
{
    if (voicing.band == RB_ALL_BANDS)
        snprintf(text, size, "all");
    else if (voicing.mode == RB_BANDS_SOLO)
        snprintf(text, size, "solo %d", voicing.band);
    else
        snprintf(text, size, voicing.mode == RB_BANDS_REST ? "above %d" : "0-%d", voicing.band);
}

static void draw_settings(int row, const rb_player *player)
{
    const rb_player_state *state = rb_player_state_of(player);
    double form = rowband_stage_get(rb_player_engine(player), 0, ROWBAND_STAGE_FORM);
    char text[64];
    int column = state->bypass ? rb_put(row, 0, RB_STYLE_MARKED, " BYPASS ") + 2 : 0;
    column =
        put_field(row, column, "form", RB_STYLE_STRONG, form == ROWBAND_COMB ? "comb" : "conv");
    describe_bands(text, sizeof text, state->voicing);
    column = put_field(row, column, "bands", RB_STYLE_STRONG, text);
    snprintf(text, sizeof text, "%.0f%%", 100 * state->mix);
    column = put_field(row, column, "mix", RB_STYLE_STRONG, text);
    snprintf(text, sizeof text, "%+.1f dB", state->gain_db);
    column = put_field(row, column, "gain", RB_STYLE_STRONG, text);
    put_field(row, column, "source", RB_STYLE_STRONG, last_part(state->source));
}

static void draw_figures(int row, const rb_screen *screen, const rb_player *player,
                         rb_stream_figures figures)
{
    double rate = rb_player_format(player)->rate;
    double own_latency = (double)rowband_engine_latency(rb_player_engine(player)) / rate;
    long seconds = (long)((double)rb_tape_end(rb_deck_output(rb_player_deck(player))) / rate);
    char text[64];
    snprintf(text, sizeof text, "%.0f%%", 100 * figures.load);
    int column = put_field(row, 0, "load", RB_STYLE_PLAIN, text);
    snprintf(text, sizeof text, "%llu", (unsigned long long)figures.dropouts);
    column =
        put_field(row, column, "dropouts", figures.dropouts ? RB_STYLE_BAD : RB_STYLE_PLAIN, text);
    snprintf(text, sizeof text, figures.latency > 0 ? "%.1f ms + device %.1f ms" : "%.1f ms",
             1000 * own_latency, 1000 * figures.latency);
    column = put_field(row, column, "latency", RB_STYLE_PLAIN, text);
    column = rb_put(row, column, RB_STYLE_PLAIN, "%g kHz", rate / 1000) + 2;
    rb_put(row, column, screen->recording ? RB_STYLE_BAD : RB_STYLE_PLAIN, "%s%ld:%02ld",
           screen->recording ? "REC " : "", seconds / 60, seconds % 60);
}

static void draw_hints(int row, const rb_key_help *hints, size_t count)
{
    int column = 0;
    for (size_t i = 0; i < count; i++) {
        if (column + (int)(strlen(hints[i].keys) + strlen(hints[i].meaning)) >= COLS)
            break;
        column = rb_put(row, column, RB_STYLE_STRONG, "%s", hints[i].keys);
        column = rb_put(row, column + 1, RB_STYLE_FAINT, "%s", hints[i].meaning) + 2;
    }
}

static void draw_panel(int top, const rb_screen *screen, const rb_player *player,
                       rb_stream_figures figures, double now)
{
    static const rb_key_help sound_hints[] = {{"b", "bypass"},     {"c", "form"},  {"0-9", "bands"},
                                              {"s", "solo"},       {"r", "rest"},  {"a", "all"},
                                              {"Space", "freeze"}, {"m", "motion"}};
    static const rb_key_help other_hints[] = {
        {"?", "help"},  {"q", "quit"},     {"arrows", "position, gain"},
        {", .", "mix"}, {"n p", "preset"}, {"Tab", "source"}};
    const rb_analysis *analysis = &screen->analysis;
    draw_position(top + POSITION_ROW, player);
    draw_bands(top + BANDS_ROW, analysis->band_share, rb_player_state_of(player)->voicing);
    draw_meters(top + INPUT_ROW, "in", &analysis->input, now);
    draw_meters(top + OUTPUT_ROW, "out", &analysis->output, now);
    draw_settings(top + SETTINGS_ROW, player);
    draw_figures(top + FIGURES_ROW, screen, player, figures);
    draw_hints(top + KEYS_ROW, sound_hints, RB_COUNT(sound_hints));
    draw_hints(top + MORE_KEYS_ROW, other_hints, RB_COUNT(other_hints));
}

void rb_screen_draw(rb_screen *screen, const rb_player *player, rb_stream_figures figures)
{
    double now = rb_clock_seconds();
    rb_analysis_update(&screen->analysis, player, now);
    erase();
    draw_title(screen, rb_player_state_of(player));
    if (COLS < MIN_COLUMNS || LINES < MIN_ROWS) {
        draw_settings(1, player);
        rb_put(2, 0, RB_STYLE_FAINT, "The screen needs %d x %d. Keys still work; q quits.",
               MIN_COLUMNS, MIN_ROWS);
        draw_notices(screen, 3, LINES - 3, now);
    } else {
        int rows = LINES - PANEL_ROWS - 1;
        if (screen->helping) {
            draw_help(1, rows);
        } else {
            rb_draw_graph(&screen->analysis, rb_player_format(player)->rate, 2, rows - 1, COLS);
            draw_notices(screen, 1, rows, now);
        }
        draw_panel(1 + rows, screen, player, figures, now);
    }
    refresh();
}
