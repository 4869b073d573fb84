/* What `live` and `audition` share. It opens the devices, the player and the recorder; then, while
 * the device's own thread makes the sound, it ticks a hundred times a second to read keys and OSC,
 * poll the player and draw. With no device it drives the player itself, into the recording. */
#include "cli/play.h"

#include "base/numbers.h"
#include "cli/commands.h"
#include "cli/equipment.h"
#include "cli/headroom.h"
#include "cli/loading.h"
#include "cli/play_report.h"
#include "cli/playlist.h"
#include "cli/report.h"
#include "device/clock.h"
#include "output/output_file.h"
#include "player/osc.h"
#include "player/recorder.h"
#include "screen/screen.h"

#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define TICK_MILLISECONDS 10
#define DRAW_SECONDS 0.05
#define OSC_COMPLAINT_SECONDS 1.0

typedef struct performance {
    const char *command;
    const rb_options *options;
    rb_playlist playlist;
    rb_equipment equipment;
    bool built_in_sound; /* at the start */
    int64_t limit;       /* frames */
    int osc;
    rb_player *player;
    rb_stream *stream;
    rb_recorder *recorder;
    rb_screen *screen;

    bool device_is_lost, told_of_loss, told_of_failure;
    double next_draw, next_osc_complaint;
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
    } else if (notice == RB_NOTICE_LOADED) {
        rb_report_note("%s", text);
    } else if (notice == RB_NOTICE_WARNING) {
        rb_report_warning("%s", text);
        rb_warn(&show->early, "%s", text);
    } else {
        rb_report_error("%s", text);
        rb_report_note("the last good mask plays on");
    }
}

/* --set applies only to the preset named on the command line. That preset also keeps its gain if
 * the user chose the sound or set its keys; any other is turned down if it would clip. */
static void load(void *context, const char *name, rb_loaded *result)
{
    const performance *show = context;
    const rb_format *format = &show->equipment.format;
    bool named = name == show->options->arguments[0];
    bool keeps_gain = named && (!show->built_in_sound || show->options->setting_count > 0);
    result->preset = named ? rb_load_preset(name, show->options, &result->error)
                           : rowband_preset_load(name, &result->error);
    rb_options plain = *show->options;
    plain.form = RB_OWN_FORM; /* the player applies --form, so that a key can undo it */
    rb_engine_options options = rb_engine_options_from(&plain, format->block, -1);
    if (result->preset)
        result->engine = rowband_engine_new(result->preset, format->rate, format->inputs,
                                            options.list, &result->error);
    if (result->engine && !keeps_gain &&
        !rb_headroom_needed(result->engine, format, &result->cut_db, &result->error)) {
        rowband_engine_free(result->engine);
        result->engine = NULL;
    }
}

static bool recording_is_safe(const char *recording, const char *file, const rowband_preset *preset,
                              rowband_error *error)
{
    if (recording && file && rb_same_file(file, recording))
        return rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                       "'%s' is the sound being looped; choose another name", recording);
    return !recording || rb_spares_preset(preset, recording, error);
}

static bool make_player(performance *show, const char *file, const char *source,
                        rowband_error *error)
{
    const rb_options *options = show->options;
    rb_loaded first = {0};
    load(show, options->arguments[0], &first);
    *error = first.error;
    if (!first.engine || !recording_is_safe(options->record, file, first.preset, error) ||
        !rb_equipment_fit(&show->equipment, rowband_engine_output_channels(first.engine), error)) {
        rb_loaded_release(&first);
        return false;
    }
    rb_player_setup setup = {
        .format = show->equipment.format,
        .voicing = {options->form, options->bands, RB_BANDS_UP_TO},
        .presets = show->playlist.names,
        .preset_count = show->playlist.count,
        .first_preset = show->playlist.first,
        .file = file,
        .source = source,
        .load = load,
        .notify = notify,
        .context = show,
    };
    show->player = rb_player_new(&setup, &first, error);
    return show->player != NULL;
}

static void process(void *deck, const float *in, float *out, size_t frames)
{
    rb_deck_process(deck, in, out, frames);
}

static bool open_stream(performance *show, rowband_error *error)
{
    const rb_equipment *equipment = &show->equipment;
    rb_stream_request request = {
        .devices = {equipment->devices[RB_INPUT], equipment->devices[RB_OUTPUT]},
        .channels = {equipment->format.microphones, equipment->format.outputs},
        .rate = equipment->format.rate,
        .block = equipment->format.block,
        .process = process,
        .context = rb_player_deck(show->player),
    };
    show->stream = rb_stream_open(&request, error);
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
    show->built_in_sound = source && strcmp(source, "mic") != 0;
    bool needs_input = options->input || (source && !show->built_in_sound);
    if (!rb_equipment_choose(&show->equipment, options, needs_input, error) ||
        !rb_playlist_make(&show->playlist, options->arguments[0], error) ||
        !make_player(show, file, source, error))
        return false;
    double rate = show->equipment.format.rate;
    show->limit = options->seconds > 0 ? llround(options->seconds * rate) : INT64_MAX;
    if (options->osc_port && (show->osc = rb_osc_listen((uint16_t)options->osc_port, error)) < 0)
        return false;
    if (show->equipment.has_output && !open_stream(show, error))
        return false;
    if (options->record)
        show->recorder = rb_recorder_start(options->record, rate, heard(show), show->limit, error);
    return show->recorder || !options->record;
}

static void on_osc(void *player, rowband_control control, double value)
{
    rb_player_set(player, control, value);
}

static void receive_osc(performance *show, double now)
{
    rowband_error error;
    if (show->osc < 0 || rb_osc_receive(show->osc, on_osc, show->player, &error) ||
        now < show->next_osc_complaint)
        return;
    show->next_osc_complaint = now + OSC_COMPLAINT_SECONDS;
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

/* False when it is time to stop. */
static bool tick(performance *show)
{
    struct pollfd waiting[] = {{show->screen ? STDIN_FILENO : -1, POLLIN, 0},
                               {show->osc, POLLIN, 0}};
    poll(waiting, RB_COUNT(waiting), TICK_MILLISECONDS);
    if (waiting[0].revents & ~POLLIN)
        return false; /* the terminal has gone */
    if (show->screen && !rb_screen_read_keys(show->screen, show->player))
        return false;

    double now = rb_clock_seconds();
    receive_osc(show, now);
    rb_player_poll(show->player, now);
    check_recorder(show);
    rb_stream_figures figures = rb_stream_figures_of(show->stream);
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
    rb_report_note("%s -> %s -> %s, at %g Hz; Ctrl-C stops",
                   microphone ? equipment->devices[RB_INPUT].name : state->source, state->preset,
                   equipment->devices[RB_OUTPUT].name, equipment->format.rate);
}

static bool play_on_device(performance *show, rowband_error *error)
{
    if (!rb_stream_start(show->stream, error))
        return false;
    announce(show);
    show->screen = rb_screen_open(show->command, show->recorder != NULL, rb_wants_colour(stderr));
    for (size_t i = 0; show->screen && i < show->early.count; i++)
        rb_screen_notify(show->screen, RB_NOTICE_WARNING, show->early.text[i]);

    bool alive = true;
    while (alive && tick(show))
        alive = rb_stream_is_alive(show->stream);
    rb_deck *deck = rb_player_deck(show->player);
    rb_deck_fade_out(deck);
    while (alive && !rb_deck_has_faded(deck)) {
        poll(NULL, 0, TICK_MILLISECONDS);
        alive = rb_stream_is_alive(show->stream);
    }
    rb_screen_close(show->screen);
    show->screen = NULL;
    rb_report_status("");
    show->device_is_lost = !alive;
    return alive || rb_fail(error, ROWBAND_ERROR_FILE,
                            "lost the sound device: it was unplugged, or its server has stopped");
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
    rb_stream_figures figures =
        show->stream ? rb_stream_figures_of(show->stream) : (rb_stream_figures){0};
    int status = rb_play_report_summary(show->player, end < show->limit ? end : show->limit,
                                        figures, show->options->json);
    return played && recorded ? status : RB_EXIT_FAILED;
}

int rb_play(const char *command, const rb_options *options, const char *file, const char *source)
{
    if (options->json && options->record && strcmp(options->record, "-") == 0)
        return rb_report_usage(command, "--json and --record - cannot share standard output");

    performance show = {.command = command, .options = options, .osc = -1};
    rowband_error error;
    rb_devices_open();
    int status = prepare(&show, file, source, &error) ? perform(&show) : rb_report_failure(&error);
    if (show.device_is_lost) {
        fflush(stdout);
        _exit(status); /* PortAudio would hang on any attempt to tidy up */
    }
    rb_stream_close(show.stream);
    rb_recorder_free(show.recorder);
    rb_player_free(show.player);
    rb_playlist_release(&show.playlist);
    if (show.osc >= 0)
        close(show.osc);
    rb_devices_close();
    return status;
}
