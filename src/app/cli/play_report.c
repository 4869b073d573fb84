#include "cli/play_report.h"

#include "base/numbers.h"
#include "cli/commands.h"
#include "cli/json.h"
#include "cli/play_news.h"
#include "cli/report.h"
#include "device/hush.h"

#include <math.h>
#include <unistd.h>

#define STATUS_SECONDS 0.25
#define LOGGED_STATUS_SECONDS 10.0

static double peak_db(const rb_tape *tape, int64_t first, int64_t end)
{
    float peak = 0;
    for (size_t c = 0; c < tape->channels; c++)
        peak = fmaxf(peak, rb_tape_peak(tape, c, first, end));
    return rb_to_db(peak);
}

/* The first axis that is held, so that a tracker is seen to work; or else the position. */
static void describe_place(const rb_player *player, char *text, size_t size)
{
    const rowband_engine *engine = rb_player_engine(player);
    const char *axis;
    for (size_t i = 0; (axis = rowband_axis_name(engine, i)); i++)
        if (!isnan(rb_player_held_axis(player, axis)))
            break;
    snprintf(text, size, "%s %.2f", axis ? axis : "position",
             axis ? rowband_axis_get(engine, axis, ROWBAND_AXIS_VALUE)
                  : rowband_engine_get(engine, ROWBAND_POSITION));
}

void rb_play_report_status(rb_play_status *status, const rb_player *player,
                           const rb_stream_figures *figures, double now)
{
    if (now < status->due)
        return;
    bool terminal = rb_is_terminal(rb_standard_error()) && tcgetpgrp(STDERR_FILENO) == getpgrp();
    bool first = status->due == 0;
    status->due = now + (terminal ? STATUS_SECONDS : LOGGED_STATUS_SECONDS);
    if (first)
        return;
    const rb_tape *heard = rb_deck_output(rb_player_deck(player));
    double rate = rb_player_format(player)->rate;
    int64_t end = rb_tape_end(heard);
    int64_t start = (int64_t)fmax((double)status->shown_frames, (double)end - rate);
    long seconds = (long)((double)end / rate);
    status->shown_frames = end;

    char place[64], line[200];
    describe_place(player, place, sizeof place);
    snprintf(line, sizeof line,
             "%ld:%02ld  in %.0f dB  out %.0f dB  %s  load %.0f%%  dropouts %llu", seconds / 60,
             seconds % 60, peak_db(rb_deck_input(rb_player_deck(player)), start, end),
             peak_db(heard, start, end), place, 100 * figures->load,
             (unsigned long long)figures->dropouts);
    if (terminal)
        rb_report_status(line);
    else
        rb_report_note("%s", line);
}

static void describe_device(cJSON *result, const rb_player *player,
                            const rb_stream_figures *figures)
{
    double own = (double)rowband_engine_latency(rb_player_engine(player));
    double device = round(figures->status.latency * rb_player_format(player)->rate);
    bool is_known = device > 0 || !figures->backend;
    cJSON_AddStringToObject(result, "backend", figures->backend ? figures->backend->name : "none");
    cJSON_AddItemToObject(result, "round_trip_frames",
                          is_known ? cJSON_CreateNumber(own + device) : cJSON_CreateNull());
    cJSON_AddBoolToObject(result, "realtime", figures->realtime);
    cJSON_AddBoolToObject(result, "memory_locked", figures->memory_is_locked);
    cJSON *causes = cJSON_AddObjectToObject(result, "dropout_causes");
    for (rb_dropout_cause cause = 0; cause < RB_CAUSE_COUNT; cause++)
        cJSON_AddNumberToObject(causes, rb_dropout_cause_name(cause),
                                (double)figures->dropouts_by_cause[cause]);
}

static void describe_axes(cJSON *list, const rb_player *player)
{
    const rowband_engine *engine = rb_player_engine(player);
    const char *axis;
    for (size_t i = 0; list && (axis = rowband_axis_name(engine, i)); i++) {
        cJSON *object = cJSON_CreateObject();
        cJSON_AddStringToObject(object, "name", axis);
        cJSON_AddStringToObject(object, "unit", rowband_axis_unit(engine, axis));
        cJSON_AddNumberToObject(object, "value",
                                rowband_axis_get(engine, axis, ROWBAND_AXIS_VALUE) + 0.0);
        cJSON_AddBoolToObject(object, "held", !isnan(rb_player_held_axis(player, axis)));
        cJSON_AddItemToArray(list, object);
    }
}

int rb_play_report_summary(const rb_player *player, int64_t frames,
                           const rb_stream_figures *figures, bool as_json)
{
    const rb_format *format = rb_player_format(player);
    double clipped = (double)rb_deck_clipped(rb_player_deck(player));
    if (clipped > 0)
        rb_report_warning("%.0f samples were held at full scale; lower the gain", clipped);
    if (figures->dropouts && !as_json) {
        char text[400];
        rb_explain_dropouts(figures, text, sizeof text);
        rb_report_warning("%s", text);
    }
    if (!as_json)
        return RB_EXIT_DONE;

    cJSON *result = cJSON_CreateObject();
    cJSON_AddNumberToObject(result, "frames", (double)frames);
    cJSON_AddNumberToObject(result, "channels", (double)format->outputs);
    cJSON_AddNumberToObject(result, "rate", format->rate);
    cJSON_AddNumberToObject(result, "clipped", clipped);
    cJSON_AddNumberToObject(result, "dropouts", (double)figures->dropouts);
    cJSON_AddNumberToObject(result, "latency_frames",
                            (double)rowband_engine_latency(rb_player_engine(player)));
    cJSON_AddNumberToObject(result, "peak_load", figures->peak_load);
    describe_device(result, player, figures);
    describe_axes(cJSON_AddArrayToObject(result, "axes"), player);
    return rb_json_print(result, stdout);
}
