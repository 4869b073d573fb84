#include "device/device.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const direction_names[] = {"input", "output"};

void rb_devices_add(rb_devices *devices, const rb_device *device)
{
    rb_device *list = realloc(devices->list, (devices->count + 1) * sizeof *list);
    if (!list)
        return;
    devices->list = list;
    list[devices->count] = *device;
    list[devices->count].number = (int)devices->count;
    devices->count++;
}

bool rb_devices_have(const rb_devices *devices, rb_direction direction)
{
    return rb_device_exists(devices, NULL, direction);
}

bool rb_device_is_numbered(const char *wanted)
{
    char *end = NULL;
    strtol(wanted, &end, 10);
    return end != wanted && *end == '\0';
}

/* The device as it serves `wanted`, and in `part` what is to be looked for in its names. */
static rb_device offer(const rb_device *device, const char *wanted, char part[RB_DEVICE_NAME_SIZE])
{
    rb_device offered = *device;
    snprintf(part, RB_DEVICE_NAME_SIZE, "%s", wanted ? wanted : "");
    char *suffix = strrchr(part, '.');
    if (device->monitor_channels && suffix && strcmp(suffix, ".monitor") == 0) {
        *suffix = '\0';
        offered.channels[RB_INPUT] = device->monitor_channels;
        offered.channels[RB_OUTPUT] = 0;
    }
    return offered;
}

/* 0 if the device will not do; else the higher, the better. */
static int suitability(const rb_device *device, const char *wanted, rb_direction direction,
                       const rb_device *partner)
{
    char part[RB_DEVICE_NAME_SIZE];
    if (offer(device, wanted, part).channels[direction] == 0)
        return 0;
    int score = partner && strcmp(device->system, partner->system) == 0 ? 5 : 1;
    if (!wanted)
        return score + device->is_default[direction] + device->is_system_default[direction];
    if (rb_device_is_numbered(wanted))
        return strtol(wanted, NULL, 10) == device->number;
    if (!strcasestr(device->name, part) && !strcasestr(device->title, part))
        return 0;
    return score + (strcasecmp(device->name, part) == 0 ? 2 : strcasecmp(device->title, part) == 0);
}

bool rb_device_exists(const rb_devices *devices, const char *wanted, rb_direction direction)
{
    for (size_t i = 0; i < devices->count; i++)
        if (suitability(&devices->list[i], wanted, direction, NULL))
            return true;
    return false;
}

bool rb_device_choose(const rb_devices *devices, const char *option, const char *wanted,
                      rb_direction direction, const rb_device *partner, rb_device *chosen,
                      rowband_error *error)
{
    const char *kind = direction_names[direction];
    const char *rival = NULL;
    char part[RB_DEVICE_NAME_SIZE];
    int best = 0;
    for (size_t i = 0; i < devices->count; i++) {
        const rb_device *device = &devices->list[i];
        int score = suitability(device, wanted, direction, partner);
        if (score > best) {
            best = score;
            *chosen = offer(device, wanted, part);
            rival = NULL;
        } else if (score == best) {
            rival = device->title;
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
                       option, wanted, chosen->title, rival);
    return true;
}
