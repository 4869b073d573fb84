#include "device/system.h"

#include <stdlib.h>

#ifdef RB_HAVE_PIPEWIRE
static const rb_backend *const pipewire = &rb_pipewire_backend;
#else
static const rb_backend *const pipewire = NULL;
#endif

static rb_sound_system connect_to(const rb_backend *backend)
{
    rb_sound_system system = {.backend = backend};
    if (backend)
        system.session = backend->connect(&system.devices);
    return system;
}

void rb_sound_system_close(rb_sound_system *system)
{
    if (system->session)
        system->backend->disconnect(system->session);
    free(system->devices.list);
    *system = (rb_sound_system){.backend = system->backend};
}

const char *rb_pipewire_absence(void)
{
    return pipewire ? "whose server does not answer" : "and this rowband was built without it";
}

static bool fail_for_pipewire(rowband_error *error)
{
    return rb_fail(error, ROWBAND_ERROR_FILE, "--backend asks for PipeWire, %s",
                   rb_pipewire_absence());
}

static void number_after(rb_devices *devices, const rb_devices *earlier)
{
    for (size_t i = 0; i < devices->count; i++)
        devices->list[i].number = (int)(earlier->count + i);
}

bool rb_list_devices(rb_backend_choice choice, rb_devices *devices, rowband_error *error)
{
    rb_sound_system native = connect_to(choice == RB_BACKEND_PORTAUDIO ? NULL : pipewire);
    rb_sound_system portable = connect_to(&rb_portaudio_backend);
    size_t hidden = choice == RB_BACKEND_PIPEWIRE ? portable.devices.count : 0;
    *devices = (rb_devices){0};
    for (size_t i = hidden; i < portable.devices.count; i++) {
        rb_device device = portable.devices.list[i];
        if (native.devices.count) /* only the defaults that would be used are marked */
            device.is_default[RB_INPUT] = device.is_default[RB_OUTPUT] = false;
        rb_devices_add(devices, &device);
    }
    for (size_t i = 0; i < native.devices.count; i++)
        rb_devices_add(devices, &native.devices.list[i]);
    for (size_t i = 0; i < devices->count; i++)
        devices->list[i].number += (int)hidden;
    bool answered = native.session || choice != RB_BACKEND_PIPEWIRE;
    rb_sound_system_close(&portable);
    rb_sound_system_close(&native);
    return answered || fail_for_pipewire(error);
}

/* Whether a device is asked for that `devices` lacks, and that `others` has, if they are given. */
static bool lacks_one(const rb_devices *devices, const rb_devices *others,
                      const char *const wanted[RB_END_COUNT])
{
    for (int end = 0; end < RB_END_COUNT; end++)
        if (wanted[end] && !rb_device_exists(devices, wanted[end], rb_direction_of(end)) &&
            (!others || rb_device_exists(others, wanted[end], rb_direction_of(end))))
            return true;
    return false;
}

bool rb_sound_system_open(rb_sound_system *system, rb_backend_choice choice,
                          const char *const wanted[RB_END_COUNT], rowband_error *error)
{
    *system = connect_to(choice == RB_BACKEND_PORTAUDIO ? NULL : pipewire);
    if (!system->session && choice == RB_BACKEND_PIPEWIRE)
        return fail_for_pipewire(error);

    /* PortAudio is slow to start, and disturbs devices as it probes them, so it is asked only if
     * it may be needed. A PipeWire with no devices is one that runs for video alone. */
    bool automatic = choice != RB_BACKEND_PIPEWIRE;
    bool useless = automatic && system->devices.count == 0;
    bool numbered = false;
    for (int end = 0; end < RB_END_COUNT; end++)
        numbered |= wanted[end] && rb_device_is_numbered(wanted[end]);
    if (!useless && !numbered && !(automatic && lacks_one(&system->devices, NULL, wanted)))
        return true;

    rb_sound_system other = connect_to(&rb_portaudio_backend);
    number_after(&system->devices, &other.devices);
    if (useless || (automatic && lacks_one(&system->devices, &other.devices, wanted))) {
        rb_sound_system_close(system);
        *system = other;
    } else {
        rb_sound_system_close(&other);
    }
    return true;
}
