/* PortAudio, for ALSA, JACK and PulseAudio. It lists devices once and cannot reopen a stream that
 * has failed, so a session is one Pa_Initialize(), and devices are found again by name. */
#include "device/backend.h"

#include "base/numbers.h"
#include "device/clock.h"
#include "device/hush.h"
#include "device/server_rate.h"
#include "device/slip_ring.h"

#include <alsa/asoundlib.h>
#include <portaudio.h>
#include <stdlib.h>
#include <string.h>

/* Absent where PortAudio was built without JACK, or without ALSA. */
extern PaError PaJack_SetClientName(const char *name) __attribute__((weak));
extern void PaAlsa_EnableRealtimeScheduling(PaStream *stream, int enable) __attribute__((weak));

#define DROPOUT_FLAGS (paInputUnderflow | paInputOverflow | paOutputUnderflow | paOutputOverflow)
#define MAX_LATENCY_SECONDS 100.0 /* over JACK ports that state none, PortAudio's count wraps */
#define LATENCY_WINDOW_SECONDS 0.5
#define CREEP_SECONDS 0.03
#define SIDE_SLACK_SECONDS 0.04

typedef struct session {
    const rb_stream_request *request;
    rb_callback *callback;
    PaStream *stream, *side_stream;
    bool is_jack;
    rb_slip_ring side_ring;
    float *side;

    /* The device's buffers fill and empty, so the latency is the mean over a window. */
    _Atomic double latency, least_latency;
    double latency_sum, window_frames;
    _Atomic uint64_t calls;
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

static void disconnect_session(void *argument)
{
    session *self = argument;
    PaStream *streams[] = {self->stream, self->side_stream};
    for (size_t i = 0; i < RB_COUNT(streams); i++) {
        if (!streams[i])
            continue;
        Pa_StopStream(streams[i]);
        Pa_CloseStream(streams[i]);
    }
    Pa_Terminate();
    snd_config_update_free_global();
    free((void *)self->side_ring.samples);
    free(self->side);
    free(self);
}

static void measure_latency(session *self, const PaStreamCallbackTimeInfo *time, bool has_input,
                            double frames)
{
    double from = has_input ? time->inputBufferAdcTime : time->currentTime;
    self->latency_sum += frames * (time->outputBufferDacTime - from);
    self->window_frames += frames;
    if (self->window_frames < LATENCY_WINDOW_SECONDS * self->request->rate)
        return;
    double latency = self->latency_sum / self->window_frames;
    self->latency_sum = self->window_frames = 0;
    if (!(latency > 0 && latency < MAX_LATENCY_SECONDS))
        return;
    self->least_latency = fmin(self->least_latency, latency);
    self->latency = latency;
}

static int on_block(const void *in, void *out, unsigned long frames,
                    const PaStreamCallbackTimeInfo *time, PaStreamCallbackFlags flags,
                    void *context)
{
    session *self = context;
    /* Reading the count first orders this thread after the one that started the stream. */
    if (self->calls++ > 0 && (flags & DROPOUT_FLAGS))
        rb_callback_count_dropout(self->callback);
    measure_latency(self, time, in != NULL, (double)frames);
    if (self->side)
        rb_slip_ring_read(&self->side_ring, self->side, frames);
    rb_callback_run(self->callback, in, self->side, out, frames);
    return paContinue;
}

static int on_side_block(const void *in, void *out, unsigned long frames,
                         const PaStreamCallbackTimeInfo *time, PaStreamCallbackFlags flags,
                         void *context)
{
    (void)out, (void)time, (void)flags;
    session *self = context;
    if (self->calls > 0)
        rb_slip_ring_write(&self->side_ring, in, frames);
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

/* Either end may be NULL. */
static bool start_stream(session *self, PaStream **stream, const rb_end *in, const rb_end *out,
                         rowband_error *error)
{
    const rb_stream_request *request = self->request;
    PaStreamParameters input = in ? parameters_for(in, RB_INPUT) : (PaStreamParameters){0};
    PaStreamParameters output = out ? parameters_for(out, RB_OUTPUT) : (PaStreamParameters){0};
    PaError code = Pa_OpenStream(stream, in ? &input : NULL, out ? &output : NULL, request->rate,
                                 request->block, paNoFlag, out ? on_block : on_side_block, self);
    if (code != paNoError) {
        *stream = NULL;
        return explain(in, out, request->rate, code, error);
    }
    PaHostApiTypeId system = system_of(out ? output.device : input.device)->type;
    self->is_jack |= system == paJACK;
    if (PaAlsa_EnableRealtimeScheduling && system == paALSA)
        PaAlsa_EnableRealtimeScheduling(*stream, 1);
    self->calls = 0;
    code = Pa_StartStream(*stream);
    return code == paNoError || explain(in, out, request->rate, code, error);
}

/* A PortAudio stream has one input device, so a side chain takes a second stream. */
static bool start_side(session *self, const rb_end *side, rowband_error *error)
{
    size_t block = self->request->block;
    size_t slack = 2 * block + (size_t)(SIDE_SLACK_SECONDS * self->request->rate);
    self->side = calloc(block * side->channels, sizeof *self->side);
    if (!self->side || !rb_slip_ring_init(&self->side_ring, side->channels, slack))
        return rb_fail_memory(error);
    return start_stream(self, &self->side_stream, side, NULL, error);
}

static bool start_session(void *argument, const rb_stream_request *request, rb_callback *callback,
                          rowband_error *error)
{
    session *self = argument;
    const rb_end *ends = request->ends;
    self->request = request;
    self->callback = callback;
    self->least_latency = INFINITY;
    return (!ends[RB_SIDE].channels || start_side(self, &ends[RB_SIDE], error)) &&
           start_stream(self, &self->stream, ends[RB_INPUT].channels ? &ends[RB_INPUT] : NULL,
                        &ends[RB_OUTPUT], error);
}

/* Until it has been measured, it is what the device states. */
static double latency_of(const session *self)
{
    const PaStreamInfo *info = Pa_GetStreamInfo(self->stream);
    double stated = info->inputLatency + info->outputLatency;
    return self->latency > 0 ? self->latency : stated < MAX_LATENCY_SECONDS ? stated : 0;
}

static void attend_session(void *argument, rb_session_status *status)
{
    session *self = argument;
    if (Pa_IsStreamActive(self->stream) != 1 ||
        (self->side_stream && Pa_IsStreamActive(self->side_stream) != 1)) {
        /* Once a JACK server has gone, PortAudio waits for it in every call that would let go. */
        status->health = self->is_jack ? RB_DEAD : RB_BROKEN;
        strcpy(status->trouble, "it was unplugged, or its server has stopped");
        return;
    }
    /* After a dropout a sound server keeps the input that we missed, and we stay that much behind
     * for ever. Only opening the device again drops it. */
    bool crept = !self->is_jack && self->latency > self->least_latency + CREEP_SECONDS;
    status->health = crept ? RB_STALE : RB_WELL;
    status->latency = latency_of(self);
    status->block = self->request->block;
}

const rb_backend rb_portaudio_backend = {
    .name = "portaudio",
    .realtime_advice = "give your user an rtprio limit in /etc/security/limits.d, and log in again",
    .connect = connect_session,
    .start = start_session,
    .attend = attend_session,
    .disconnect = disconnect_session,
};
