/* Any call that ends or begins a session may hang, if the server is stuck. So once a stream is
 * open, those calls are made by a thread of their own, the porter, which has the session to itself
 * until it says that it is done. The control thread only watches the clock, and gives up. */
#include "device/stream.h"

#include "device/clock.h"

#include <math.h>
#include <poll.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#define START_TRIES 4
#define RETRY_MILLISECONDS 100
#define STALL_SECONDS 2.0
#define ABSENCE_SECONDS                                                                            \
    6.5 /* the five that are promised, and time for a server to find its feet                      \
         */
#define CLOSING_SECONDS 0.6
#define LONGEST_STEP_SECONDS 0.25

struct rb_stream {
    rb_stream_request request;
    rb_callback callback;
    rb_sound_system system;
    rb_stream_figures figures;

    uint64_t calls_seen;
    double last_look;
    double silence; /* seconds since the last callback */

    pthread_t porter;
    bool porter_is_out;
    atomic_bool porter_is_done, closing;
};

static bool start_session(rb_stream *stream, rowband_error *error)
{
    rb_sound_system *system = &stream->system;
    if (!system->session)
        system->session = system->backend->connect(&system->devices);
    if (system->session
            ? system->backend->start(system->session, &stream->request, &stream->callback, error)
            : rb_fail(error, ROWBAND_ERROR_FILE, "the sound server does not answer"))
        return true;
    rb_sound_system_close(system);
    return false;
}

rb_stream *rb_stream_open(rb_sound_system *system, const rb_stream_request *request,
                          rowband_error *error)
{
    rb_stream *stream = calloc(1, sizeof *stream);
    if (!stream) {
        rb_fail_memory(error);
        return NULL;
    }
    stream->request = *request;
    stream->callback.process = request->process;
    stream->callback.context = request->context;
    stream->callback.rate = request->rate;
    stream->callback.outputs = request->ends[RB_OUTPUT].channels;
    stream->system = *system;
    *system = (rb_sound_system){.backend = system->backend};
    stream->figures.backend = system->backend;
    for (int end = 0; end < RB_END_COUNT; end++)
        memcpy(stream->figures.status.titles[end], request->ends[end].device.title,
               RB_DEVICE_NAME_SIZE);

    for (int tries = 1; !start_session(stream, error); tries++) {
        if (tries == START_TRIES || error->status == ROWBAND_ERROR_ARGUMENT) {
            free(stream);
            return NULL;
        }
        poll(NULL, 0, RETRY_MILLISECONDS);
    }
    stream->last_look = rb_clock_seconds();
    return stream;
}

void rb_stream_play(rb_stream *stream)
{
    stream->callback.playing = true;
}

/* Future pages are left out, since past the limit they could not be had at all. */
void rb_stream_lock_memory(rb_stream *stream)
{
    stream->figures.memory_is_locked = mlockall(MCL_CURRENT | MCL_ONFAULT) == 0;
}

/* Ends the session, and then tries for a new one unless the stream is closing. */
static void *run_porter(void *argument)
{
    rb_stream *stream = argument;
    rowband_error error;
    rb_sound_system_close(&stream->system);
    while (!stream->closing && !start_session(stream, &error))
        poll(NULL, 0, RETRY_MILLISECONDS);
    stream->porter_is_done = true;
    return NULL;
}

static void send_porter(rb_stream *stream)
{
    stream->porter_is_done = false;
    stream->porter_is_out = pthread_create(&stream->porter, NULL, run_porter, stream) == 0;
}

static bool porter_is_back(rb_stream *stream)
{
    if (stream->porter_is_out && stream->porter_is_done) {
        pthread_join(stream->porter, NULL);
        stream->porter_is_out = false;
    }
    return !stream->porter_is_out;
}

static void gather_figures(rb_stream *stream)
{
    rb_stream_figures *figures = &stream->figures;
    figures->dropouts = 0;
    for (size_t cause = 0; cause < RB_CAUSE_COUNT; cause++)
        figures->dropouts += figures->dropouts_by_cause[cause] = stream->callback.dropouts[cause];
    figures->load = stream->callback.load;
    figures->peak_load = stream->callback.peak_load;
}

/* True if there has been a callback since the last look. */
static bool look_at_clock(rb_stream *stream)
{
    /* A long gap between looks means that we were suspended, not that the device was. */
    double now = rb_clock_seconds();
    double step = fmin(now - stream->last_look, LONGEST_STEP_SECONDS);
    uint64_t calls = stream->callback.calls;
    bool called = calls != stream->calls_seen;
    stream->silence = called ? 0 : stream->silence + step;
    stream->calls_seen = calls;
    stream->last_look = now;
    return called;
}

static rb_stream_state next_state(rb_stream *stream)
{
    rb_session_status *status = &stream->figures.status;
    rb_stream_state state = stream->figures.state;
    bool has_session = porter_is_back(stream);
    bool called = look_at_clock(stream);
    double silence = stream->silence - 2 * (double)stream->request.block / stream->request.rate;
    if (has_session)
        stream->system.backend->attend(stream->system.session, silence > STALL_SECONDS, status);
    if (status->health == RB_DEAD || silence > ABSENCE_SECONDS)
        return RB_STREAM_LOST;

    if (has_session && status->health == RB_BROKEN)
        send_porter(stream);
    bool well = status->health == RB_WELL;
    if (well && called) {
        stream->figures.realtime = rb_callback_is_realtime(&stream->callback);
        return RB_STREAM_PLAYING;
    }
    if (state != RB_STREAM_PLAYING || (well && silence < STALL_SECONDS))
        return state;
    stream->callback.dropouts[RB_CAUSE_DEVICE]++;
    return RB_STREAM_AWAY;
}

rb_stream_state rb_stream_attend(rb_stream *stream)
{
    rb_session_status *status = &stream->figures.status;
    if (stream->figures.state != RB_STREAM_LOST)
        stream->figures.state = next_state(stream);
    if (status->health == RB_WELL)
        strcpy(status->trouble, "it has stalled");
    gather_figures(stream);
    return stream->figures.state;
}

const rb_stream_figures *rb_stream_figures_of(const rb_stream *stream)
{
    static const rb_stream_figures none;
    return stream ? &stream->figures : &none;
}

rb_dropout_cause rb_main_dropout_cause(const rb_stream_figures *figures)
{
    rb_dropout_cause most = 0;
    for (rb_dropout_cause cause = 1; cause < RB_CAUSE_COUNT; cause++)
        if (figures->dropouts_by_cause[cause] > figures->dropouts_by_cause[most])
            most = cause;
    return most;
}

const char *rb_dropout_cause_name(rb_dropout_cause cause)
{
    static const char *const names[] = {"preset", "system", "device"};
    return names[cause];
}

bool rb_stream_close(rb_stream *stream)
{
    if (!stream)
        return true;
    if (stream->figures.status.health == RB_DEAD)
        return false;
    stream->closing = true;
    double deadline = rb_clock_seconds() + CLOSING_SECONDS;
    while (!porter_is_back(stream) || stream->system.session) {
        if (!stream->porter_is_out)
            send_porter(stream);
        if (rb_clock_seconds() > deadline)
            return false;
        poll(NULL, 0, 2);
    }
    free(stream);
    return true;
}
