#include "device/server_rate.h"

#include "device/clock.h"

#include <alsa/asoundlib.h>
#include <string.h>

bool rb_is_served(const char *alsa_name)
{
    snd_config_t *definition = NULL;
    snd_config_t *key = NULL;
    const char *type = "";
    if (snd_config_search_definition(snd_config, "pcm", alsa_name, &definition) < 0)
        return false;
    if (snd_config_search(definition, "type", &key) == 0)
        snd_config_get_string(key, &type);
    bool served = strcmp(type, "pulse") == 0 || strcmp(type, "pipewire") == 0;
    snd_config_delete(definition);
    return served;
}

#ifdef RB_HAVE_PULSE
#include <pulse/pulseaudio.h>

#define PATIENCE_SECONDS 2.0
#define STEP_MICROSECONDS 50000

typedef struct inquiry {
    double rate;
    bool over;
} inquiry;

static void on_sink(pa_context *context, const pa_sink_info *sink, int is_last, void *argument)
{
    (void)context;
    inquiry *asked = argument;
    if (sink)
        asked->rate = sink->sample_spec.rate;
    asked->over = is_last != 0;
}

static void on_state(pa_context *context, void *argument)
{
    inquiry *asked = argument;
    pa_context_state_t state = pa_context_get_state(context);
    pa_operation *question = NULL;
    if (state == PA_CONTEXT_READY)
        question = pa_context_get_sink_info_by_name(context, "@DEFAULT_SINK@", on_sink, asked);
    if (question)
        pa_operation_unref(question);
    asked->over |= !PA_CONTEXT_IS_GOOD(state);
}

double rb_server_rate(void)
{
    inquiry asked = {0};
    pa_mainloop *loop = pa_mainloop_new();
    pa_context *context = loop ? pa_context_new(pa_mainloop_get_api(loop), "rowband") : NULL;
    if (context) {
        double deadline = rb_clock_seconds() + PATIENCE_SECONDS;
        pa_context_set_state_callback(context, on_state, &asked);
        asked.over |= pa_context_connect(context, NULL, PA_CONTEXT_NOAUTOSPAWN, NULL) < 0;
        while (!asked.over && rb_clock_seconds() < deadline &&
               pa_mainloop_prepare(loop, STEP_MICROSECONDS) >= 0 && pa_mainloop_poll(loop) >= 0)
            pa_mainloop_dispatch(loop);
        pa_context_disconnect(context);
        pa_context_unref(context);
    }
    if (loop)
        pa_mainloop_free(loop);
    return asked.rate;
}
#else
double rb_server_rate(void)
{
    return 0;
}
#endif
