/* PipeWire: one node, with a port for each channel of each end, so that input becomes output
 * within one cycle of the graph. Such a node has no resampler; it holds the graph to our rate,
 * and takes whatever block the graph runs at. */
#include "device/pipewire_patch.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "device/clock.h"

#include <stdlib.h>
#include <string.h>

#define CHUNK_FRAMES 8192   /* the longest cycle that PipeWire allows unless it is told otherwise */
#define MOVING_SECONDS 0.75 /* relinking for less than this is a move, and no absence */

typedef struct session {
    rb_pw_graph graph;
    const rb_stream_request *request;
    rb_callback *callback;
    struct pw_filter *filter;
    struct spa_hook filter_listener;
    rb_pw_patch patches[RB_END_COUNT];
    void *ports[RB_END_COUNT][RB_MAX_CHANNELS];
    float *frames[RB_END_COUNT]; /* interleaved; NULL for an end that is absent */
    double last_patched;         /* by the clock */

    atomic_bool patched; /* the sound has somewhere to come from and to go */
    _Atomic uint32_t graph_rate, graph_block;

    /* The audio thread's own: the cycle that it expects next. */
    bool expects;
    struct spa_io_clock expected;
} session;

static void disconnect_session(void *argument)
{
    session *self = argument;
    if (self->filter) {
        self->patched = false;
        pw_thread_loop_lock(self->graph.loop);
        for (int end = 0; end < RB_END_COUNT; end++)
            rb_pw_patch_release(&self->patches[end]);
        pw_filter_destroy(self->filter);
        pw_thread_loop_unlock(self->graph.loop);
    }
    rb_pw_graph_disconnect(&self->graph);
    for (int end = 0; end < RB_END_COUNT; end++)
        free(self->frames[end]);
    free(self);
}

static void *connect_session(rb_devices *devices)
{
    session *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    if (!rb_pw_graph_connect(&self->graph)) {
        disconnect_session(self);
        return NULL;
    }
    pw_thread_loop_lock(self->graph.loop);
    rb_pw_graph_list(&self->graph, devices);
    pw_thread_loop_unlock(self->graph.loop);
    return self;
}

/* PipeWire tells a client nothing of dropouts, but they show in its clock: a cycle that we were
 * not called for, or one that began a whole block late. A new driver or block is a new clock. */
static void watch_clock(session *self, const struct spa_io_clock *clock)
{
    const struct spa_io_clock *expected = &self->expected;
    double late = 1e-9 * (double)(int64_t)(clock->nsec - expected->next_nsec) * self->request->rate;
    if (self->expects && clock->id == expected->id && clock->duration == expected->duration &&
        (clock->position != expected->position || late > (double)clock->duration))
        rb_callback_count_dropout(self->callback);
    self->expects = true;
    self->expected = *clock;
    self->expected.position += clock->duration;
}

/* A port that is not linked has no buffer. */
static void interleave(float *const *buffers, size_t channels, size_t first, size_t frames,
                       float *interleaved)
{
    for (size_t c = 0; c < channels; c++)
        for (size_t i = 0; i < frames; i++)
            interleaved[i * channels + c] = buffers[c] ? buffers[c][first + i] : 0;
}

static void deinterleave(const float *interleaved, size_t channels, size_t first, size_t frames,
                         float *const *buffers)
{
    for (size_t c = 0; c < channels; c++)
        for (size_t i = 0; buffers[c] && i < frames; i++)
            buffers[c][first + i] = interleaved ? interleaved[i * channels + c] : 0;
}

static void on_cycle(void *argument, struct spa_io_position *position)
{
    session *self = argument;
    bool patched = self->patched; /* reading it first orders this thread after the start */
    if (!position)
        return;
    const rb_end *ends = self->request->ends;
    struct spa_io_clock clock = position->clock;
    float *buffers[RB_END_COUNT][RB_MAX_CHANNELS] = {0};
    for (int end = 0; end < RB_END_COUNT; end++)
        for (size_t c = 0; c < ends[end].channels; c++)
            buffers[end][c] =
                pw_filter_get_dsp_buffer(self->ports[end][c], (uint32_t)clock.duration);
    self->graph_rate = clock.rate.denom;
    self->graph_block = (uint32_t)clock.duration;
    if (!patched || clock.rate.denom != self->request->rate) {
        deinterleave(NULL, ends[RB_OUTPUT].channels, 0, clock.duration, buffers[RB_OUTPUT]);
        self->expects = false;
        return;
    }
    watch_clock(self, &clock);
    for (size_t first = 0; first < clock.duration; first += CHUNK_FRAMES) {
        size_t frames = rb_min(CHUNK_FRAMES, clock.duration - first);
        float *const *sound = self->frames;
        interleave(buffers[RB_INPUT], ends[RB_INPUT].channels, first, frames, sound[RB_INPUT]);
        interleave(buffers[RB_SIDE], ends[RB_SIDE].channels, first, frames, sound[RB_SIDE]);
        rb_callback_run(self->callback, sound[RB_INPUT], sound[RB_SIDE], sound[RB_OUTPUT], frames);
        deinterleave(sound[RB_OUTPUT], ends[RB_OUTPUT].channels, first, frames, buffers[RB_OUTPUT]);
    }
    /* If the next cycle has begun, this one's output was not in time for it. */
    if (*(volatile const uint64_t *)&position->clock.position != clock.position) {
        rb_callback_count_dropout(self->callback);
        self->expects = false;
    }
}

static bool add_ports(session *self, int end)
{
    static const char *const prefixes[RB_END_COUNT] = {"input", "output", "side"};
    size_t channels = self->request->ends[end].channels;
    for (size_t c = 0; c < channels; c++) {
        char channel[16];
        char name[32];
        rb_pw_channel_name(channel, c, channels);
        snprintf(name, sizeof name, "%s_%s", prefixes[end], channel);
        self->ports[end][c] = pw_filter_add_port(
            self->filter, end == RB_OUTPUT ? PW_DIRECTION_OUTPUT : PW_DIRECTION_INPUT,
            PW_FILTER_PORT_FLAG_MAP_BUFFERS, 0,
            pw_properties_new(PW_KEY_FORMAT_DSP, "32 bit float mono audio", PW_KEY_PORT_NAME, name,
                              PW_KEY_AUDIO_CHANNEL, channel, NULL),
            NULL, 0);
        if (!self->ports[end][c])
            return false;
    }
    self->frames[end] = rb_aligned_calloc(CHUNK_FRAMES * channels, sizeof(float));
    return self->frames[end] != NULL;
}

static struct pw_filter *make_filter(const session *self)
{
    struct pw_properties *properties = pw_properties_new(
        PW_KEY_NODE_NAME, "rowband", PW_KEY_NODE_DESCRIPTION, "rowband", PW_KEY_MEDIA_TYPE, "Audio",
        PW_KEY_MEDIA_CATEGORY, "Filter", PW_KEY_MEDIA_ROLE, "DSP", NULL);
    if (!properties)
        return NULL;
    long rate = lround(self->request->rate);
    pw_properties_setf(properties, PW_KEY_NODE_LATENCY, "%zu/%ld", self->request->block, rate);
    pw_properties_setf(properties, PW_KEY_NODE_RATE, "1/%ld", rate);
    pw_properties_setf(properties, "node.force-rate", "%ld", rate);
    return pw_filter_new(self->graph.core, "rowband", properties);
}

static bool make_node(session *self, rowband_error *error)
{
    static const struct pw_filter_events events = {PW_VERSION_FILTER_EVENTS, .process = on_cycle};
    self->filter = make_filter(self);
    if (!self->filter)
        return rb_fail_memory(error);
    pw_filter_add_listener(self->filter, &self->filter_listener, &events, self);
    for (int end = 0; end < RB_END_COUNT; end++) {
        const rb_end *wanted = &self->request->ends[end];
        if (wanted->channels == 0)
            continue;
        if (!add_ports(self, end))
            return rb_fail_memory(error);
        if (!rb_pw_patch_init(&self->patches[end], &self->graph, wanted, rb_direction_of(end),
                              error))
            return false;
    }
    self->patched = false;
    int code = pw_filter_connect(self->filter, PW_FILTER_FLAG_RT_PROCESS, NULL, 0);
    return code >= 0 ||
           rb_fail(error, ROWBAND_ERROR_FILE, "PipeWire refused our node: %s", strerror(-code));
}

static bool start_session(void *argument, const rb_stream_request *request, rb_callback *callback,
                          rowband_error *error)
{
    session *self = argument;
    self->request = request;
    self->callback = callback;
    pw_thread_loop_lock(self->graph.loop);
    double forced = self->graph.forced_rate;
    bool started = (forced > 0 && forced != request->rate) || request->rate != floor(request->rate)
                       ? rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                                 "PipeWire cannot run at %g Hz as it is set up; leave out --rate, "
                                 "or add --backend portaudio",
                                 request->rate)
                       : make_node(self, error);
    pw_thread_loop_unlock(self->graph.loop);
    return started;
}

/* Returns the first end that carries no sound, or NULL. */
static const rb_pw_patch *attend_patches(session *self)
{
    const rb_end *ends = self->request->ends;
    const rb_pw_patch *unready = NULL;
    for (int end = 0; end < RB_END_COUNT; end++) {
        if (ends[end].channels == 0)
            continue;
        /* Among our input ports, the side chain's come last. */
        rb_pw_port ports[2 * RB_MAX_CHANNELS];
        size_t first = end == RB_SIDE ? ends[RB_INPUT].channels : 0;
        size_t count = rb_pw_ports_of(&self->graph, pw_filter_get_node_id(self->filter),
                                      end == RB_OUTPUT, ports, RB_COUNT(ports));
        uint32_t own =
            rb_pw_patch_own_node(&self->patches[end == RB_OUTPUT ? RB_INPUT : RB_OUTPUT]);
        bool ready = count >= first + ends[end].channels &&
                     rb_pw_patch_attend(&self->patches[end], ports + first, own);
        if (!ready && !unready)
            unready = &self->patches[end];
    }
    return unready;
}

/* Devices state their own delays. Those that are only software state none, but no sound can leave
 * in the cycle in which it came. */
static double latency_frames(const session *self, double block)
{
    double rate = self->request->rate;
    return fmax(block, rb_pw_patch_latency_frames(&self->patches[RB_INPUT], block, rate) +
                           rb_pw_patch_latency_frames(&self->patches[RB_OUTPUT], block, rate));
}

static void examine(session *self, rb_session_status *status)
{
    const rb_pw_patch *unready = attend_patches(self);
    double now = rb_clock_seconds();
    double rate = self->request->rate;
    uint32_t graph_rate = self->graph_rate;
    if (!unready)
        self->last_patched = now;
    self->patched = now - self->last_patched < MOVING_SECONDS;
    status->health = RB_WAITING;
    if (unready && !self->patched) {
        snprintf(status->trouble, sizeof status->trouble, "\"%s\" %s", unready->title,
                 unready->link_count ? "does not start" : "is not there");
    } else if (graph_rate && graph_rate != rate) {
        snprintf(status->trouble, sizeof status->trouble, "PipeWire runs at %u Hz, and we at %g Hz",
                 graph_rate, rate);
    } else {
        status->health = RB_WELL;
        status->block = self->graph_block;
        status->latency = latency_frames(self, (double)status->block) / rate;
        for (int end = 0; !unready && end < RB_END_COUNT; end++)
            memcpy(status->titles[end], self->patches[end].title, RB_DEVICE_NAME_SIZE);
    }
}

static void attend_session(void *argument, bool stalled, rb_session_status *status)
{
    (void)stalled; /* a server that is still there may go on */
    session *self = argument;
    pw_thread_loop_lock(self->graph.loop);
    if (self->graph.broken ||
        pw_filter_get_state(self->filter, NULL) < PW_FILTER_STATE_CONNECTING) {
        status->health = RB_BROKEN;
        strcpy(status->trouble, "PipeWire has stopped");
    } else {
        examine(self, status);
    }
    pw_thread_loop_unlock(self->graph.loop);
}

const rb_backend rb_pipewire_backend = {
    .name = "pipewire",
    .realtime_advice = "install rtkit, or join the group pipewire, and log in again",
    .connect = connect_session,
    .start = start_session,
    .attend = attend_session,
    .disconnect = disconnect_session,
};
