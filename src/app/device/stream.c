#include "device/stream.h"

#include "device/clock.h"

#include <math.h>
#include <portaudio.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

/* Absent where PortAudio was built without ALSA. */
extern void PaAlsa_EnableRealtimeScheduling(PaStream *stream, int enable) __attribute__((weak));

#define STALL_SECONDS 2.0
#define FIRST_STALL_SECONDS 6.0 /* wireless devices are slow to wake */
#define MAX_LATENCY_SECONDS 100.0
#define LOAD_SECONDS 0.5
#define DROPOUT_FLAGS (paInputUnderflow | paInputOverflow | paOutputUnderflow | paOutputOverflow)

struct rb_stream {
    rb_stream_request request;
    PaStream *handle;
    double latency;
    _Atomic uint64_t callbacks, dropouts;
    _Atomic double load, peak_load;
    uint64_t callbacks_seen;
    double last_check, stalled;
};

static int on_block(const void *in, void *out, unsigned long frames,
                    const PaStreamCallbackTimeInfo *time, PaStreamCallbackFlags flags,
                    void *context)
{
    (void)time;
    rb_stream *stream = context;
    /* Reading the count first orders this thread after the one that started the stream. */
    bool first = stream->callbacks == 0;
    double start = rb_clock_seconds();
    stream->request.process(stream->request.context, in, out, frames);

    double duration = (double)frames / stream->request.rate;
    double load = (rb_clock_seconds() - start) / duration;
    stream->load = stream->load + fmin(1, duration / LOAD_SECONDS) * (load - stream->load);
    stream->peak_load = fmax(stream->peak_load, load);
    if ((flags & DROPOUT_FLAGS) && !first)
        stream->dropouts++;
    stream->callbacks++;
    return paContinue;
}

static bool explain(const rb_stream_request *request, PaError code, rowband_error *error)
{
    const rb_device *in = request->channels[RB_INPUT] ? &request->devices[RB_INPUT] : NULL;
    const rb_device *out = &request->devices[RB_OUTPUT];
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
    bool two = in && in->number != out->number;
    return rb_fail(error, ROWBAND_ERROR_FILE, "cannot open \"%s%s%s\" at %g Hz: %s; %s",
                   two ? in->name : "", two ? "\" with \"" : "", out->name, request->rate, cause,
                   advice);
}

static PaStreamParameters parameters_for(const rb_stream_request *request, rb_direction direction)
{
    return (PaStreamParameters){.device = request->devices[direction].number,
                                .channelCount = (int)request->channels[direction],
                                .sampleFormat = paFloat32,
                                .suggestedLatency = request->devices[direction].latency[direction]};
}

rb_stream *rb_stream_open(const rb_stream_request *request, rowband_error *error)
{
    rb_stream *stream = calloc(1, sizeof *stream);
    if (!stream) {
        rb_fail_memory(error);
        return NULL;
    }
    stream->request = *request;
    PaStreamParameters in = parameters_for(request, RB_INPUT);
    PaStreamParameters out = parameters_for(request, RB_OUTPUT);
    int saved = rb_hush_begin();
    PaError code = Pa_OpenStream(&stream->handle, in.channelCount ? &in : NULL, &out, request->rate,
                                 request->block, paNoFlag, on_block, stream);
    rb_hush_end(saved);
    if (code != paNoError) {
        explain(request, code, error);
        free(stream);
        return NULL;
    }
    const PaStreamInfo *info = Pa_GetStreamInfo(stream->handle);
    /* Over JACK ports that state no latency, PortAudio's unsigned count wraps round. */
    double latency = info->inputLatency + info->outputLatency;
    stream->latency = latency < MAX_LATENCY_SECONDS ? latency : 0;
    if (PaAlsa_EnableRealtimeScheduling && strcmp(request->devices[RB_OUTPUT].system, "ALSA") == 0)
        PaAlsa_EnableRealtimeScheduling(stream->handle, 1);
    return stream;
}

bool rb_stream_start(rb_stream *stream, rowband_error *error)
{
    stream->callbacks = 0;
    int saved = rb_hush_begin();
    PaError code = Pa_StartStream(stream->handle);
    rb_hush_end(saved);
    return code == paNoError || explain(&stream->request, code, error);
}

bool rb_stream_is_alive(rb_stream *stream)
{
    /* A long gap between checks means that we were suspended, not that the device was. */
    double now = rb_clock_seconds();
    uint64_t callbacks = stream->callbacks;
    stream->stalled += fmin(now - stream->last_check, 0.25);
    if (callbacks != stream->callbacks_seen)
        stream->stalled = 0;
    stream->callbacks_seen = callbacks;
    stream->last_check = now;

    double patience = (callbacks ? STALL_SECONDS : FIRST_STALL_SECONDS) +
                      2 * (double)stream->request.block / stream->request.rate;
    return Pa_IsStreamActive(stream->handle) == 1 && stream->stalled < patience;
}

rb_stream_figures rb_stream_figures_of(const rb_stream *stream)
{
    return (rb_stream_figures){stream->dropouts, stream->load, stream->peak_load, stream->latency};
}

void rb_stream_close(rb_stream *stream)
{
    if (!stream)
        return;
    int saved = rb_hush_begin();
    Pa_StopStream(stream->handle);
    Pa_CloseStream(stream->handle);
    rb_hush_end(saved);
    free(stream);
}
