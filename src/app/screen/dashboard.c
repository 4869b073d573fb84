#include "screen/dashboard.h"

#include "base/numbers.h"
#include "screen/axes.h"
#include "screen/graph.h"

#include <rowband/inspect.h>

#include <curses.h>
#include <string.h>

#define METER_RANGE_DB 60.0
#define BAND_RANGE_DB 100.0

/* The rows under the axes, from the first. A side chain adds one, after the input's. */
enum {
    BANDS_ROW,
    BAND_LEVELS_ROW,
    INPUT_ROW,
    OUTPUT_ROW,
    SETTINGS_ROW,
    FIGURES_ROW,
    DEVICE_ROW,
    KEYS_ROW,
    MORE_KEYS_ROW,
    ROWS
};

int rb_dashboard_rows(const rb_player *player)
{
    return rb_axes_rows(player) + ROWS + (rb_player_format(player)->sides > 0);
}

static bool is_heard(rb_voicing voicing, int band)
{
    if (voicing.mode == RB_BANDS_SOLO)
        return band == voicing.band;
    if (voicing.mode == RB_BANDS_REST)
        return band > voicing.band;
    return voicing.band == RB_EVERY_BAND || band <= voicing.band;
}

static void draw_bands(int row, const double *shares, rb_voicing voicing)
{
    int width = (COLS - RB_LABEL_WIDTH) / RB_KEY_BANDS;
    rb_put(row, 0, RB_STYLE_FAINT, "bands");
    rb_put(row + 1, 0, RB_STYLE_FAINT, "  dB");
    for (int k = 0; k < RB_KEY_BANDS; k++) {
        int column = RB_LABEL_WIDTH + k * width;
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
    int span = (COLS - RB_LABEL_WIDTH) / RB_METERS;
    int width = span - 11;
    rb_put(row, 0, RB_STYLE_FAINT, "%s", label);
    for (int i = 0; i < RB_METERS; i++) {
        int column = RB_LABEL_WIDTH + i * span;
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
    if (voicing.band == RB_EVERY_BAND)
        snprintf(text, size, "all");
    else if (voicing.mode == RB_BANDS_SOLO)
        snprintf(text, size, "solo %d", voicing.band);
    else
        snprintf(text, size, voicing.mode == RB_BANDS_REST ? "above %d" : "0-%d", voicing.band);
}

void rb_draw_settings(int row, const rb_player *player)
{
    const rb_player_state *state = rb_player_state_of(player);
    const rowband_engine *engine = rb_player_engine(player);
    double form = rowband_stage_get(engine, 0, ROWBAND_STAGE_FORM);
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
    snprintf(text, sizeof text, "%g", rowband_engine_get(engine, ROWBAND_TEMPO));
    if (rowband_engine_get(engine, ROWBAND_USES_TEMPO) == 1)
        column = put_field(row, column, "tempo", RB_STYLE_STRONG, text);
    put_field(row, column, "source", RB_STYLE_STRONG, basename(state->source));
}

static int draw_delay(int row, int column, const rb_player *player, double device_seconds)
{
    const rb_format *format = rb_player_format(player);
    double own = (double)rowband_engine_latency(rb_player_engine(player)) / format->rate;
    char text[64];
    snprintf(text, sizeof text, device_seconds > 0 ? "%.1f ms" : "%.1f ms + device",
             1000 * (own + device_seconds));
    return put_field(row, column, format->microphones ? "round trip" : "latency", RB_STYLE_PLAIN,
                     text);
}

static void draw_figures(int row, bool recording, const rb_player *player,
                         const rb_stream_figures *figures)
{
    double rate = rb_player_format(player)->rate;
    long seconds = (long)((double)rb_tape_end(rb_deck_output(rb_player_deck(player))) / rate);
    char text[64];
    int column = rb_put(row, 0, recording ? RB_STYLE_BAD : RB_STYLE_PLAIN, "%s%ld:%02ld",
                        recording ? "REC " : "", seconds / 60, seconds % 60);
    snprintf(text, sizeof text, "%.0f%%", 100 * figures->load);
    column = put_field(row, column + 2, "load", RB_STYLE_PLAIN, text);
    snprintf(text, sizeof text, figures->dropouts ? "%llu (%s)" : "%llu",
             (unsigned long long)figures->dropouts,
             rb_dropout_cause_name(rb_main_dropout_cause(figures)));
    column =
        put_field(row, column, "dropouts", figures->dropouts ? RB_STYLE_BAD : RB_STYLE_PLAIN, text);
    draw_delay(row, column, player, figures->status.latency);
}

static void draw_device(int row, const rb_player *player, const rb_stream_figures *figures)
{
    const rb_session_status *status = &figures->status;
    if (figures->state != RB_STREAM_PLAYING) {
        rb_put(row, 0, RB_STYLE_BAD, "waiting for the sound device");
        return;
    }
    int column = rb_put(row, 0, RB_STYLE_FAINT, "%s", figures->backend->name);
    column = rb_put(row, column + 1, RB_STYLE_PLAIN, "%g kHz / %zu",
                    rb_player_format(player)->rate / 1000, status->block);
    column = rb_put(row, column + 2, figures->realtime ? RB_STYLE_PLAIN : RB_STYLE_MASK,
                    figures->realtime ? "real-time" : "not real-time (?)");
    /* Each name gets its share of what is left. */
    const char *input = status->titles[RB_INPUT];
    int room = COLS - column - 6 - (int)strlen(status->titles[RB_OUTPUT]);
    int half = (COLS - column - 6) / 2;
    column += 2;
    if (*input)
        column = rb_put(row, column, RB_STYLE_FAINT, "%.*s -> ", room > half ? room : half, input);
    rb_put(row, column, RB_STYLE_FAINT, "%s", status->titles[RB_OUTPUT]);
}

static void draw_hints(int row, const rb_key_help *hints, size_t count)
{
    int column = 0;
    for (size_t i = 0; i < count; i++) {
        if (!hints[i].meaning)
            continue;
        if (column + (int)(strlen(hints[i].keys) + strlen(hints[i].meaning)) >= COLS)
            break;
        column = rb_put(row, column, RB_STYLE_STRONG, "%s", hints[i].keys);
        column = rb_put(row, column + 1, RB_STYLE_FAINT, "%s", hints[i].meaning) + 2;
    }
}

void rb_draw_dashboard(int top, const rb_analysis *analysis, const rb_player *player,
                       const rb_stream_figures *figures, bool recording, double now)
{
    static const rb_key_help sound_hints[] = {{"b", "bypass"},     {"c", "form"},  {"0-9", "bands"},
                                              {"s", "solo"},       {"r", "rest"},  {"a", "all"},
                                              {"Space", "freeze"}, {"m", "motion"}};
    const char *axis = rb_player_selected_axis(player);
    char arrows[64];
    snprintf(arrows, sizeof arrows, "%s, gain", axis ? axis : "position");
    bool is_tracked = !isnan(rb_player_held_axis(player, "yaw"));
    const rb_key_help other_hints[] = {
        {"?", "help"},      {"q", "quit"},  {"z", is_tracked ? "recentre" : NULL},
        {"arrows", arrows}, {", .", "mix"}, {"n p", "preset"},
        {"Tab", "source"}};
    rb_draw_axes(top, player);
    top += rb_axes_rows(player);
    draw_bands(top + BANDS_ROW, analysis->band_share, rb_player_state_of(player)->voicing);
    draw_meters(top + INPUT_ROW, "in", &analysis->input, now);
    if (rb_player_format(player)->sides > 0)
        draw_meters(++top + INPUT_ROW, "side", &analysis->side, now);
    draw_meters(top + OUTPUT_ROW, "out", &analysis->output, now);
    rb_draw_settings(top + SETTINGS_ROW, player);
    draw_figures(top + FIGURES_ROW, recording, player, figures);
    draw_device(top + DEVICE_ROW, player, figures);
    draw_hints(top + KEYS_ROW, sound_hints, RB_COUNT(sound_hints));
    draw_hints(top + MORE_KEYS_ROW, other_hints, RB_COUNT(other_hints));
}
