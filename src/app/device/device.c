#include "device/device.h"

#include <alsa/asoundlib.h>
#include <fcntl.h>
#include <portaudio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* Absent where PortAudio was built without JACK. */
extern PaError PaJack_SetClientName(const char *name) __attribute__((weak));

static const char *const direction_names[] = {"input", "output"};

int rb_hush_begin(void)
{
    int saved = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0);
    int nowhere = open("/dev/null", O_WRONLY | O_CLOEXEC);
    if (saved >= 0 && nowhere >= 0)
        dup2(nowhere, STDERR_FILENO);
    if (nowhere >= 0)
        close(nowhere);
    return saved;
}

void rb_hush_end(int saved)
{
    if (saved < 0)
        return;
    dup2(saved, STDERR_FILENO);
    close(saved);
}

static void ignore_alsa_message(const char *file, int line, const char *function, int code,
                                const char *format, ...)
{
    (void)file, (void)line, (void)function, (void)code, (void)format;
}

void rb_devices_open(void)
{
    snd_lib_error_set_handler(ignore_alsa_message);
    if (PaJack_SetClientName)
        PaJack_SetClientName("rowband");
    int saved = rb_hush_begin();
    /* PortAudio aborts if ALSA's configuration is missing, or names no device at all. */
    if (snd_config_update() >= 0 && snd_config && snd_config_search(snd_config, "pcm", NULL) == 0)
        Pa_Initialize();
    rb_hush_end(saved);
}

void rb_devices_close(void)
{
    int saved = rb_hush_begin();
    Pa_Terminate();
    snd_config_update_free_global();
    rb_hush_end(saved);
}

int rb_device_count(void)
{
    int count = Pa_GetDeviceCount();
    return count > 0 ? count : 0;
}

rb_device rb_device_at(int number)
{
    const PaDeviceInfo *info = Pa_GetDeviceInfo(number);
    return (rb_device){
        .number = number,
        .name = info->name,
        .system = Pa_GetHostApiInfo(info->hostApi)->name,
        .channels = {(size_t)info->maxInputChannels, (size_t)info->maxOutputChannels},
        .is_default = {number == Pa_GetDefaultInputDevice(), number == Pa_GetDefaultOutputDevice()},
        .latency = {info->defaultLowInputLatency, info->defaultLowOutputLatency},
        .rate = info->defaultSampleRate,
    };
}

bool rb_has_device(rb_direction direction)
{
    for (int number = 0; number < rb_device_count(); number++)
        if (rb_device_at(number).channels[direction] > 0)
            return true;
    return false;
}

/* 0 if the device will not do; else the higher, the better. */
static int suitability(const rb_device *device, const char *wanted, rb_direction direction,
                       const rb_device *partner)
{
    if (device->channels[direction] == 0)
        return 0;
    int score = partner && strcmp(device->system, partner->system) == 0 ? 5 : 1;
    if (!wanted) {
        const PaHostApiInfo *system = Pa_GetHostApiInfo(Pa_GetDeviceInfo(device->number)->hostApi);
        int its_default =
            direction == RB_INPUT ? system->defaultInputDevice : system->defaultOutputDevice;
        return score + device->is_default[direction] + (device->number == its_default);
    }
    char *end = NULL;
    long number = strtol(wanted, &end, 10);
    if (end != wanted && *end == '\0')
        return number == device->number;
    if (!strcasestr(device->name, wanted))
        return 0;
    return score + (strcasecmp(device->name, wanted) == 0);
}

bool rb_device_choose(const char *wanted, rb_direction direction, const rb_device *partner,
                      rb_device *chosen, rowband_error *error)
{
    const char *kind = direction_names[direction];
    const char *rival = NULL;
    int best = 0;
    for (int number = 0; number < rb_device_count(); number++) {
        rb_device device = rb_device_at(number);
        int score = suitability(&device, wanted, direction, partner);
        if (score > best) {
            best = score;
            *chosen = device;
            rival = NULL;
        } else if (score == best) {
            rival = device.name;
        }
    }
    if (!best && !wanted)
        return rb_fail(error, ROWBAND_ERROR_FILE,
                       "no sound %s device found; connect one, or start the sound server", kind);
    if (!best)
        return rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                       "no %s device matches \"%s\"; `rowband devices` lists them", kind, wanted);
    if (wanted && rival)
        return rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                       "--%s \"%s\" matches both \"%s\" and \"%s\"; give its number from "
                       "`rowband devices`",
                       kind, wanted, chosen->name, rival);
    return true;
}
