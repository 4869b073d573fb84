/* What `live` and `audition` share. It opens the devices, the player and the recorder; then, while
 * the device's own thread makes the sound, it ticks a hundred times a second to read keys and OSC,
 * poll the player and draw. With no device it drives the player itself, into the recording. */
#include "cli/play.h"

#include "base/numbers.h"
#include "cli/commands.h"
#include "cli/loading.h"
#include "cli/play_loading.h"
#include "cli/play_news.h"
#include "cli/play_report.h"
#include "cli/playlist.h"
#include "cli/report.h"
#include "cli/side.h"
#include "device/clock.h"
#include "device/hush.h"
#include "output/output_file.h"
#include "player/recorder.h"
#include "player/remote.h"
#include "preset/preset.h"
#include "screen/screen.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define TICK_MILLISECONDS 10
#define DRAW_SECONDS 0.05
#define OSC_COMPLAINT_SECONDS 1.0
#define OSC_REPEAT_SECONDS 30.0 /* of the same complaint */
#define FADE_OUT_SECONDS 0.25   /* and two blocks: how long a stalled device is waited for */

typedef struct performance {
    const char *command;
    const rb_options *options;
    rb_playlist playlist;
    rb_equipment equipment;
    rb_play_loading loading;
    int64_t limit; /* frames */
    int osc;
    rb_remote remote;
    rb_player *player;
    rb_stream *stream;
    rb_recorder *recorder;
    rb_screen *screen;

    bool told_of_loss, told_of_failure;
    bool has_more_work, was_changing;
    double next_draw, last_osc_complaint;
    rowband_error osc_complaint;
    rb_play_news news;
    rb_play_status status;
    rb_warnings early; /* given before there was a screen to show them */
} performance;

static atomic_bool stop_is_wanted;

static void on_stop_signal(int number)
{
    (void)number;
    stop_is_wanted = true;
}

static void set_stop_action(void (*handler)(int))
{
    static const int numbers[] = {SIGINT, SIGTERM, SIGQUIT, SIGHUP};
    struct sigaction hangup;
    sigaction(SIGHUP, NULL, &hangup);
    for (size_t i = 0; i < RB_COUNT(numbers); i++)
        if (numbers[i] != SIGHUP || hangup.sa_handler != SIG_IGN) /* under nohup, play on */
            sigaction(numbers[i],
                      &(struct sigaction){.sa_handler = handler, .sa_flags = SA_RESTART}, NULL);
}

static void notify(void *context, rb_notice notice, const char *text)
{
    performance *show = context;
    if (show->screen) {
        rb_screen_notify(show->screen, notice, text);
    } else if (notice == RB_NOTICE_LOADED || notice == RB_NOTICE_NEWS) {
        rb_report_note("%s", text);
    } else if (notice == RB_NOTICE_WARNING) {
        rb_report_warning("%s", text);
        rb_warn(&show->early, "%s", text);
    } else {
        rb_report_error("%s", text);
        rb_report_note("the last good mask plays on");
    }
}

static void load(void *context, const char *name, rb_loaded *result)
{
    const performance *show = context;
    rb_load_for_playing(&show->loading, name, result);
}

static bool recording_is_safe(const char *recording, const rb_player_setup *setup,
                              const rowband_preset *preset, rowband_error *error)
{
    if (!recording)
        return true;
    bool is_looped = setup->file && rb_same_file(setup->file, recording);
    if (is_looped || (setup->side_file && rb_same_file(setup->side_file, recording)))
        return rb_fail(error, ROWBAND_ERROR_ARGUMENT, "'%s' is the %s; choose another name",
                       recording, is_looped ? "sound being looped" : "side chain");
    return rb_spares_preset(preset, recording, error);
}

/* The preset is read first, for it may say how many channels it takes. */
static bool load_first(performance *show, rb_loaded *first, rowband_error *error)
{
    const rb_options *options = show->options;
    first->preset = rb_load_preset(options->arguments[0], options, error);
    if (!first->preset || !rb_equipment_choose(&show->equipment, options,
                                               rb_preset_input_channels(first->preset), error))
        return false;
    load(show, options->arguments[0], first);
    *error = first->error;
    return first->engine && rb_side_check(first->engine, options->side, "", error) &&
           rb_equipment_fit(&show->equipment, rowband_engine_output_channels(first->engine), error);
}

static bool make_player(performance *show, const char *file, const char *source,
                        rowband_error *error)
{
    const rb_options *options = show->options;
    rb_player_setup setup = {
        .voicing = {options->form, options->bands, RB_BANDS_UP_TO},
        .presets = show->playlist.names,
        .preset_count = show->playlist.count,
        .first_preset = show->playlist.first,
        .file = file,
        .source = source,
        .side_file = show->equipment.side_is_device ? NULL : options->side,
        .may_feed_back = !options->virtual_speakers && !options->virtual_mic,
        .load = load,
        .notify = notify,
        .context = show,
    };
    rb_loaded first = {0};
    if (!load_first(show, &first, error) ||
        !recording_is_safe(options->record, &setup, first.preset, error)) {
        rb_loaded_release(&first);
        return false;
    }
    setup.format = show->equipment.format;
    show->player = show->remote.player = rb_player_new(&setup, &first, error);
    return show->player != NULL;
}

static void process(void *deck, const float *in, const float *side, float *out, size_t frames)
{
    rb_deck_cue(deck, rb_clock_seconds(), side);
    rb_deck_process(deck, in, out, frames);
}

static bool open_stream(performance *show, rowband_error *error)
{
    rb_equipment *equipment = &show->equipment;
    rb_stream_request request = {
        .rate = equipment->format.rate,
        .block = equipment->format.block,
        .process = process,
        .context = rb_player_deck(show->player),
    };
    memcpy(request.ends, equipment->ends, sizeof request.ends);
    show->stream = rb_stream_open(&equipment->system, &request, error);
    return show->stream != NULL;
}

static const rb_tape *heard(const performance *show)
{
    return rb_deck_output(rb_player_deck(show->player));
}

/* The recording comes last, so that a failure elsewhere does not overwrite an existing file. */
static bool prepare(performance *show, const char *file, const char *source, rowband_error *error)
{
    const rb_options *options = show->options;
    bool built_in_sound = source && strcmp(source, "mic") != 0;
    show->equipment.needs_input = options->input || (source && !built_in_sound);
    show->equipment.side_is_device = strcmp(show->command, "live") == 0;
    show->loading = (rb_play_loading){options, &show->equipment, built_in_sound};
    if (!rb_playlist_make(&show->playlist, options->arguments[0], error) ||
        !make_player(show, file, source, error))
        return false;
    double rate = show->equipment.format.rate;
    show->limit = options->seconds > 0 ? llround(options->seconds * rate) : INT64_MAX;
    const char *address = options->osc_address[0] ? options->osc_address : NULL;
    if (options->osc_port &&
        (show->osc = rb_osc_listen(address, (uint16_t)options->osc_port, error)) < 0)
        return false;
    if (show->equipment.has_output && !open_stream(show, error))
        return false;
    if (options->record)
        show->recorder = rb_recorder_start(options->record, rate, heard(show), show->limit, error);
    return show->recorder || !options->record;
}

static void receive_osc(performance *show, double now)
{
    rowband_error error;
    if (show->osc < 0 || rb_osc_receive(show->osc, rb_remote_obey, &show->remote, &error))
        return;
    bool is_new = strcmp(error.message, show->osc_complaint.message) != 0;
    if (now - show->last_osc_complaint < (is_new ? OSC_COMPLAINT_SECONDS : OSC_REPEAT_SECONDS))
        return;
    show->last_osc_complaint = now;
    show->osc_complaint = error;
    notify(show, RB_NOTICE_WARNING, error.message);
}

static void check_recorder(performance *show)
{
    if (!show->recorder)
        return;
    rb_recorder_progress progress = rb_recorder_check(show->recorder);
    if (progress.lost && !show->told_of_loss)
        notify(show, RB_NOTICE_WARNING, "the disk is too slow; the recording has a gap");
    if (progress.failure && !show->told_of_failure)
        notify(show, RB_NOTICE_WARNING, "the recording has stopped; the sound plays on");
    show->told_of_loss = progress.lost > 0;
    show->told_of_failure = progress.failure != NULL;
}

static void attend_player(performance *show, double now)
{
    show->has_more_work = rb_player_poll(show->player, now);
    bool changing = rb_player_is_changing(show->player);
    if (show->was_changing && !changing)
        rb_stream_lock_memory(show->stream); /* the new engine's */
    show->was_changing = changing;
}

/* False once the device is lost. */
static bool attend_stream(performance *show, double now)
{
    rb_stream_state state = rb_stream_attend(show->stream);
    if (state == RB_STREAM_AWAY)
        rb_deck_fade_in(rb_player_deck(show->player));
    rb_play_news_tell(&show->news, rb_stream_figures_of(show->stream), show->screen != NULL, now);
    return state != RB_STREAM_LOST;
}

/* False when it is time to stop. */
static bool tick(performance *show)
{
    struct pollfd waiting[] = {{show->screen ? STDIN_FILENO : -1, POLLIN, 0},
                               {show->osc, POLLIN, 0}};
    poll(waiting, RB_COUNT(waiting), show->has_more_work ? 0 : TICK_MILLISECONDS);
    if (waiting[0].revents & ~POLLIN)
        return false; /* the terminal has gone */
    if (show->screen && !rb_screen_read_keys(show->screen, show->player))
        return false;

    double now = rb_clock_seconds();
    receive_osc(show, now);
    attend_player(show, now);
    check_recorder(show);
    if (!attend_stream(show, now))
        return false;
    const rb_stream_figures *figures = rb_stream_figures_of(show->stream);
    if (!show->screen) {
        rb_play_report_status(&show->status, show->player, figures, now);
    } else if (now >= show->next_draw) {
        show->next_draw = now + DRAW_SECONDS;
        rb_screen_draw(show->screen, show->player, figures);
    }
    return !stop_is_wanted && rb_tape_end(heard(show)) < show->limit;
}

static void announce(const performance *show)
{
    const rb_equipment *equipment = &show->equipment;
    const rb_player_state *state = rb_player_state_of(show->player);
    bool microphone = equipment->format.microphones && strcmp(state->source, "mic") == 0;
    const rb_end *in = &equipment->ends[RB_INPUT];
    const rb_end *out = &equipment->ends[RB_OUTPUT];
    rb_report_note("%s -> %s -> %s, at %g Hz; Ctrl-C stops",
                   microphone ? in->device.title : state->source, state->preset, out->device.title,
                   equipment->format.rate);
}

static void say_how_to_use(performance *show, const char *name, const char *kind)
{
    char text[400];
    if (!name)
        return;
    snprintf(text, sizeof text, "choose \"%s\" as the %s, in a program or in the sound settings",
             name, kind);
    notify(show, RB_NOTICE_NEWS, text);
}

static void fade_out(performance *show)
{
    const rb_format *format = &show->equipment.format;
    rb_deck *deck = rb_player_deck(show->player);
    double deadline =
        rb_clock_seconds() + FADE_OUT_SECONDS + 2 * (double)format->block / format->rate;
    rb_deck_fade_out(deck);
    while (!rb_deck_has_faded(deck) && rb_clock_seconds() < deadline &&
           rb_stream_figures_of(show->stream)->state == RB_STREAM_PLAYING)
        poll(NULL, 0, TICK_MILLISECONDS);
}

static bool play_on_device(performance *show, rowband_error *error)
{
    rb_stream_lock_memory(show->stream);
    rb_deck_fade_in(rb_player_deck(show->player));
    rb_stream_play(show->stream);
    announce(show);
    show->screen =
        rb_screen_open(show->command, show->recorder != NULL, rb_wants_colour(rb_standard_error()));
    say_how_to_use(show, show->options->virtual_mic, "microphone");
    say_how_to_use(show, show->options->virtual_speakers, "output");
    for (size_t i = 0; show->screen && i < show->early.count; i++)
        rb_screen_notify(show->screen, RB_NOTICE_WARNING, show->early.text[i]);

    while (tick(show))
        continue;
    fade_out(show);
    rb_screen_close(show->screen);
    show->screen = NULL;
    rb_report_status("");
    const rb_stream_figures *figures = rb_stream_figures_of(show->stream);
    return figures->state != RB_STREAM_LOST ||
           rb_fail(error, ROWBAND_ERROR_FILE, "lost the sound device: %s", figures->status.trouble);
}

/* With no device to set the pace, the disk does. */
static bool play_to_file(performance *show, rowband_error *error)
{
    const rb_format *format = &show->equipment.format;
    const rb_tape *tape = heard(show);
    size_t stretch = tape->capacity / 2 / format->block * format->block;
    float *out = calloc(stretch * format->outputs, sizeof *out);
    if (!out)
        return rb_fail_memory(error);
    rb_report_note("no sound device; only writing %s", show->options->record);
    while (!stop_is_wanted && rb_tape_end(tape) < show->limit &&
           !rb_recorder_check(show->recorder).failure) {
        rb_deck_process(rb_player_deck(show->player), NULL, out,
                        rb_min(stretch, (size_t)(show->limit - rb_tape_end(tape))));
        rb_recorder_wait(show->recorder);
    }
    free(out);
    return true;
}

static bool finish_recording(const performance *show)
{
    if (!show->recorder)
        return true;
    rb_recorder_finish(show->recorder);
    rb_recorder_progress progress = rb_recorder_check(show->recorder);
    if (progress.lost)
        rb_report_warning("the disk was too slow: %.1f s are missing from %s",
                          (double)progress.lost / show->equipment.format.rate,
                          show->options->record);
    if (progress.failure)
        rb_report_error("%s", progress.failure);
    return !progress.failure;
}

static int perform(performance *show)
{
    rowband_error error;
    set_stop_action(on_stop_signal);
    bool played = show->stream ? play_on_device(show, &error) : play_to_file(show, &error);
    /* Should the disk or the device hang from here on, a second Ctrl-C ends the program. */
    set_stop_action(SIG_DFL);
    if (!played)
        rb_report_failure(&error);
    bool recorded = finish_recording(show);
    /* The device plays on while the recording is closed. */
    int64_t end = show->recorder && recorded ? rb_recorder_check(show->recorder).done
                                             : rb_tape_end(heard(show));
    int status = rb_play_report_summary(show->player, end < show->limit ? end : show->limit,
                                        rb_stream_figures_of(show->stream), show->options->json);
    return played && recorded ? status : RB_EXIT_FAILED;
}

int rb_play(const char *command, const rb_options *options, const char *file, const char *source)
{
    if (options->json && options->record && strcmp(options->record, "-") == 0)
        return rb_report_usage(command, "--json and --record - cannot share standard output");

    performance show = {.command = command,
                        .options = options,
                        .osc = -1,
                        .remote = {.tracker = options->tracker},
                        .news = {.notify = notify, .context = &show}};
    if (!options->osc_port && rb_tracker_is_described(&options->tracker))
        return rb_report_usage(command, "a head tracker needs --osc PORT");
    rowband_error error;
    int status = prepare(&show, file, source, &error) ? perform(&show) : rb_report_failure(&error);
    /* Neither a sound system that hangs nor a preset that is still loading is waited for. */
    if (!rb_stream_close(show.stream) || rb_player_is_loading(show.player))
        _exit(fflush(stdout) == 0 ? status : RB_EXIT_FAILED);
    rb_recorder_free(show.recorder);
    rb_player_free(show.player);
    rb_playlist_release(&show.playlist);
    if (show.osc >= 0)
        close(show.osc);
    rb_sound_system_close(&show.equipment.system);
    return status;
}
