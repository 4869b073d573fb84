/* PortAudio, for ALSA, JACK and PulseAudio. It lists devices once and cannot reopen a stream that
 * has failed, so a session is one Pa_Initialize(), and devices are found again by name.
 *
 * Input and output share a stream, but for an input that comes through a sound server's ALSA
 * plug-in. There a shared stream spins on a whole core, and after each dropout stays later for
 * ever. Such an input, like a side chain, gets a stream of its own and a slip ring. */
#include "device/backend.h"

#include "base/numbers.h"
#include "device/clock.h"
#include "device/hush.h"
#include "device/server_rate.h"
#include "device/slip_ring.h"

#include <alsa/asoundlib.h>
#include <poll.h>
#include <portaudio.h>
#include <stdlib.h>
#include <string.h>

/* Absent where PortAudio was built without JACK, or without ALSA. */
extern PaError PaJack_SetClientName(const char *name) __attribute__((weak));
extern void PaAlsa_EnableRealtimeScheduling(PaStream *stream, int enable) __attribute__((weak));

#define DROPOUT_FLAGS (paInputUnderflow | paInputOverflow | paOutputUnderflow | paOutputOverflow)
#define MAX_LATENCY_SECONDS 100.0 /* over JACK ports that state none, PortAudio's count wraps */
#define LATENCY_WINDOW_SECONDS 0.5
#define SETTLING_SECONDS 0.25 /* in which a slip ring finds its margin */

/* An input with a stream of its own. */
typedef struct capture {
    PaStream *stream;
    rb_slip_ring ring;
    float *block; /* for the reader; NULL if there is no such input */
    _Atomic double latency;
    atomic_bool overflowed;
} capture;

typedef struct session {
    const rb_stream_request *request;
    rb_callback *callback;
    PaStream *stream;
    capture microphone, side;
    bool is_jack, is_served, has_failed;
    atomic_bool is_in_callback, is_abandoned;

    /* The device's buffers fill and empty, so the latency is the mean over a window. */
    _Atomic double latency;
    double latency_sum, window_frames;
    _Atomic uint64_t calls;
    _Atomic size_t block;
} session;

static void ignore_alsa_message(const char *file, int line, const char *function, int code,
                                const char *format, ...)
{
    (void)file, (void)line, (void)function, (void)code, (void)format;
}

static const PaHostApiInfo *system_of(PaDeviceIndex number)
{
    return Pa_GetHostApiInfo(Pa_GetDeviceInfo(number)->hostApi);
}

static void list_devices(rb_devices *devices)
{
    double server_rate = NAN;
    for (PaDeviceIndex number = 0; number < Pa_GetDeviceCount(); number++) {
        const PaDeviceInfo *info = Pa_GetDeviceInfo(number);
        const PaHostApiInfo *system = system_of(number);
        rb_device device = {
            .system = system->name,
            .channels = {(size_t)info->maxInputChannels, (size_t)info->maxOutputChannels},
            .is_default = {number == Pa_GetDefaultInputDevice(),
                           number == Pa_GetDefaultOutputDevice()},
            .is_system_default = {number == system->defaultInputDevice,
                                  number == system->defaultOutputDevice},
            .rate = info->defaultSampleRate,
        };
        snprintf(device.name, sizeof device.name, "%s", info->name);
        snprintf(device.title, sizeof device.title, "%s", info->name);
        if (system->type == paALSA && rb_is_served(info->name)) {
            server_rate = isnan(server_rate) ? rb_server_rate() : server_rate;
            device.rate = server_rate > 0 ? server_rate : device.rate;
        }
        rb_devices_add(devices, &device);
    }
}

static void *connect_session(rb_devices *devices)
{
    rb_hush_libraries();
    snd_lib_error_set_handler(ignore_alsa_message);
    if (PaJack_SetClientName)
        PaJack_SetClientName("rowband");
    session *self = calloc(1, sizeof *self);
    /* PortAudio aborts if ALSA's configuration is missing, or names no device at all. */
    if (self && snd_config_update() >= 0 && snd_config &&
        snd_config_search(snd_config, "pcm", NULL) == 0 && Pa_Initialize() == paNoError) {
        list_devices(devices);
        return self;
    }
    free(self);
    snd_config_update_free_global();
    return NULL;
}

/* When its server dies, libpulse may deadlock under ALSA's plug-in, and closing would hang too. The
 * streams are then left where they are, and PortAudio stays up; the names of a server's devices do
 * not change, so there is no need to list them again. */
static void abandon(session *self)
{
    self->is_abandoned = true;
    while (self->is_in_callback)
        poll(NULL, 0, 1);
}

static void disconnect_session(void *argument)
{
    session *self = argument;
    if (self->is_served && self->has_failed) {
        abandon(self);
        return;
    }
    PaStream *streams[] = {self->stream, self->microphone.stream, self->side.stream};
    for (size_t i = 0; i < RB_COUNT(streams); i++) {
        if (!streams[i])
            continue;
        Pa_StopStream(streams[i]);
        Pa_CloseStream(streams[i]);
    }
    Pa_Terminate();
    snd_config_update_free_global();
    rb_slip_ring_release(&self->microphone.ring);
    rb_slip_ring_release(&self->side.ring);
    free(self->microphone.block);
    free(self->side.block);
    free(self);
}

static void measure_latency(session *self, double seconds, double frames)
{
    self->latency_sum += frames * seconds;
    self->window_frames += frames;
    if (self->window_frames < LATENCY_WINDOW_SECONDS * self->request->rate)
        return;
    double latency = self->latency_sum / self->window_frames;
    self->latency_sum = self->window_frames = 0;
    if (latency > 0 && latency < MAX_LATENCY_SECONDS)
        self->latency = latency;
}

static void run_block(session *self, const float *in, float *out, size_t frames,
                      const PaStreamCallbackTimeInfo *time, bool dropped)
{
    double rate = self->request->rate;
    double entered = in ? time->inputBufferAdcTime : time->currentTime;
    capture *microphone = &self->microphone;
    if (microphone->block) {
        bool whole = rb_slip_ring_read(&microphone->ring, microphone->block);
        whole &= !atomic_exchange(&microphone->overflowed, false);
        dropped |= !whole && (double)microphone->ring.read > SETTLING_SECONDS * rate;
        entered -= microphone->latency + (double)rb_slip_ring_fill(&microphone->ring) / rate;
        in = microphone->block;
    }
    if (self->side.block)
        rb_slip_ring_read(&self->side.ring, self->side.block);
    if (dropped)
        rb_callback_count_dropout(self->callback);
    /* Ports that are only software state no delay, but no sound leaves in the block it came in. */
    double trip = time->outputBufferDacTime - entered;
    measure_latency(self, fmax(trip, (double)frames / rate), (double)frames);
    self->block = frames;
    rb_callback_run(self->callback, in, self->side.block, out, frames);
}

static int on_block(const void *in, void *out, unsigned long frames,
                    const PaStreamCallbackTimeInfo *time, PaStreamCallbackFlags flags,
                    void *context)
{
    session *self = context;
    /* Reading the count first orders this thread after the one that started the stream. */
    bool first = self->calls++ == 0;
    self->is_in_callback = true;
    bool wanted = !self->is_abandoned;
    if (wanted)
        run_block(self, in, out, frames, time, (flags & DROPOUT_FLAGS) && !first);
    self->is_in_callback = false;
    return wanted ? paContinue : paAbort;
}

static int on_capture(const void *in, void *out, unsigned long frames,
                      const PaStreamCallbackTimeInfo *time, PaStreamCallbackFlags flags,
                      void *context)
{
    (void)out, (void)frames;
    capture *input = context;
    input->latency = time->currentTime - time->inputBufferAdcTime;
    if (flags & DROPOUT_FLAGS)
        input->overflowed = true;
    rb_slip_ring_write(&input->ring, in);
    return paContinue;
}

/* A card that is plugged in again may get another number, as in "USB Audio: - (hw:2,0)". */
static bool is_same_name(const char *a, const char *b)
{
    const char *card = strstr(a, " (hw:");
    const char *other = strstr(b, " (hw:");
    return card && other && card - a == other - b && strncmp(a, b, (size_t)(card - a)) == 0 &&
           strcmp(strchrnul(card, ','), strchrnul(other, ',')) == 0;
}

static PaDeviceIndex find(const rb_device *device)
{
    PaDeviceIndex found = paNoDevice;
    for (PaDeviceIndex number = 0; number < Pa_GetDeviceCount(); number++) {
        const char *name = Pa_GetDeviceInfo(number)->name;
        if (strcmp(system_of(number)->name, device->system) != 0)
            continue;
        if (strncmp(name, device->name, sizeof device->name - 1) == 0)
            return number;
        if (is_same_name(name, device->name))
            found = number;
    }
    return found;
}

static PaStreamParameters parameters_for(const rb_end *end, rb_direction direction)
{
    PaStreamParameters parameters = {.device = find(&end->device),
                                     .channelCount = (int)end->channels,
                                     .sampleFormat = paFloat32};
    const PaDeviceInfo *info = Pa_GetDeviceInfo(parameters.device);
    if (info)
        parameters.suggestedLatency =
            direction == RB_INPUT ? info->defaultLowInputLatency : info->defaultLowOutputLatency;
    return parameters;
}

static bool explain(const rb_end *in, const rb_end *out, double rate, PaError code,
                    rowband_error *error)
{
    const char *cause = Pa_GetErrorText(code);
    const char *advice = "`rowband devices` lists the others";
    if (code == paUnanticipatedHostError && Pa_GetLastHostErrorInfo()->errorText)
        cause = Pa_GetLastHostErrorInfo()->errorText;
    if (code == paInvalidSampleRate)
        advice = "choose another with --rate";
    if (code == paDeviceUnavailable)
        advice = "another program may be holding it";
    if (code == paBadIODeviceCombination)
        advice = "choose --input and --output from one sound system";
    bool final = code == paInvalidSampleRate || code == paBadIODeviceCombination;
    const char *first = (in ? in : out)->device.name;
    bool two = in && out && strcmp(first, out->device.name) != 0;
    return rb_fail(error, final ? ROWBAND_ERROR_ARGUMENT : ROWBAND_ERROR_FILE,
                   "cannot open \"%s%s%s\" at %g Hz: %s; %s", first, two ? "\" with \"" : "",
                   two ? out->device.name : "", rate, cause, advice);
}

/* The output, with an input or none; or else an input `alone`. */
static bool start_stream(session *self, capture *alone, const rb_end *in, const rb_end *out,
                         rowband_error *error)
{
    const rb_stream_request *request = self->request;
    PaStream **stream = alone ? &alone->stream : &self->stream;
    PaStreamParameters input = in ? parameters_for(in, RB_INPUT) : (PaStreamParameters){0};
    PaStreamParameters output = out ? parameters_for(out, RB_OUTPUT) : (PaStreamParameters){0};
    PaHostApiTypeId system = system_of(out ? output.device : input.device)->type;
    /* JACK has a block of its own, and to ask for one costs a block of delay. A ring needs one. */
    bool any_block = system == paJACK && !self->side.block;
    unsigned long block = any_block ? paFramesPerBufferUnspecified : request->block;
    PaError code =
        Pa_OpenStream(stream, in ? &input : NULL, out ? &output : NULL, request->rate, block,
                      paNoFlag, alone ? on_capture : on_block, alone ? (void *)alone : self);
    if (code != paNoError) {
        *stream = NULL;
        return explain(in, out, request->rate, code, error);
    }
    self->is_jack |= system == paJACK;
    self->is_served |= system == paALSA && rb_is_served((out ? out : in)->device.name);
    if (PaAlsa_EnableRealtimeScheduling && system == paALSA)
        PaAlsa_EnableRealtimeScheduling(*stream, 1);
    self->calls = 0;
    code = Pa_StartStream(*stream);
    return code == paNoError || explain(in, out, request->rate, code, error);
}

static bool start_capture(session *self, capture *input, const rb_end *end, rowband_error *error)
{
    size_t block = self->request->block;
    input->block = calloc(block * end->channels, sizeof *input->block);
    if (!input->block ||
        !rb_slip_ring_init(&input->ring, end->channels, block, self->request->rate))
        return rb_fail_memory(error);
    input->latency = 0; /* orders its thread after this one */
    return start_stream(self, input, end, NULL, error);
}

static bool start_session(void *argument, const rb_stream_request *request, rb_callback *callback,
                          rowband_error *error)
{
    session *self = argument;
    const rb_end *in = &request->ends[RB_INPUT];
    const rb_end *side = &request->ends[RB_SIDE];
    bool apart =
        in->channels && strcmp(in->device.system, "ALSA") == 0 && rb_is_served(in->device.name);
    self->request = request;
    self->callback = callback;
    return (!side->channels || start_capture(self, &self->side, side, error)) &&
           (!apart || start_capture(self, &self->microphone, in, error)) &&
           start_stream(self, NULL, in->channels && !apart ? in : NULL, &request->ends[RB_OUTPUT],
                        error);
}

/* Until it has been measured, it is what the device states. */
static double latency_of(const session *self)
{
    const PaStreamInfo *info = Pa_GetStreamInfo(self->stream);
    double stated = info->inputLatency + info->outputLatency;
    if (self->microphone.stream)
        stated += Pa_GetStreamInfo(self->microphone.stream)->inputLatency;
    return self->latency > 0 ? self->latency : stated < MAX_LATENCY_SECONDS ? stated : 0;
}

static bool has_ended(PaStream *stream)
{
    return stream && Pa_IsStreamActive(stream) != 1;
}

static void attend_session(void *argument, bool stalled, rb_session_status *status)
{
    session *self = argument;
    bool ended = has_ended(self->stream) || has_ended(self->microphone.stream) ||
                 has_ended(self->side.stream);
    self->has_failed = ended || (stalled && self->calls > 0 && !self->is_jack);
    if (self->has_failed) {
        /* Once a JACK server has gone, PortAudio waits for it in every call that would let go. */
        status->health = self->is_jack ? RB_DEAD : RB_BROKEN;
        strcpy(status->trouble, "it was unplugged, or its server has stopped");
        return;
    }
    status->health = RB_WELL;
    status->latency = latency_of(self);
    status->block = self->block;
}

const rb_backend rb_portaudio_backend = {
    .name = "portaudio",
    .realtime_advice = "give your user an rtprio limit in /etc/security/limits.d, and log in again",
    .connect = connect_session,
    .start = start_session,
    .attend = attend_session,
    .disconnect = disconnect_session,
};
