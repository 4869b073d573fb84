#include "cli/equipment.h"

#include "base/limits.h"
#include "base/numbers.h"

#define DEFAULT_BLOCK 256
#define DEFAULT_RATE 48000
#define STEREO 2

static const char *const option_names[RB_END_COUNT] = {"input", "output", "side"};

static rb_end virtual_end(const char *name, double rate)
{
    rb_end end = {.attachment = RB_VIRTUAL,
                  .device = {.system = "PipeWire",
                             .channels = {RB_MAX_CHANNELS, RB_MAX_CHANNELS},
                             .rate = rate}};
    snprintf(end.device.name, sizeof end.device.name, "%s", name);
    snprintf(end.device.title, sizeof end.device.title, "%s", name);
    return end;
}

static bool choose_devices(rb_equipment *equipment, const rb_options *options,
                           const char *const wanted[RB_END_COUNT], rowband_error *error)
{
    const rb_devices *devices = &equipment->system.devices;
    const char *made[RB_END_COUNT] = {options->virtual_speakers, options->virtual_mic};
    bool used[RB_END_COUNT] = {equipment->needs_input, true, wanted[RB_SIDE] != NULL};
    /* The device that the user named goes first, and the others are picked to suit it. */
    int order[] = {options->output ? RB_OUTPUT : RB_INPUT, options->output ? RB_INPUT : RB_OUTPUT,
                   RB_SIDE};
    const rb_device *partner = NULL;
    for (size_t i = 0; i < RB_COUNT(order); i++) {
        int which = order[i];
        rb_end *end = &equipment->ends[which];
        if (made[which]) {
            *end = virtual_end(made[which], devices->count ? devices->list->rate : DEFAULT_RATE);
        } else if (used[which]) {
            end->attachment = wanted[which] ? RB_FIXED : RB_FOLLOWING;
            if (!rb_device_choose(devices, option_names[which], wanted[which],
                                  rb_direction_of(which), partner, &end->device, error))
                return false;
            partner = &end->device;
        }
    }
    return true;
}

static bool open_system(rb_equipment *equipment, const rb_options *options,
                        const char *const wanted[RB_END_COUNT], rowband_error *error)
{
    if (!options->virtual_mic && !options->virtual_speakers)
        return rb_sound_system_open(&equipment->system, options->backend, wanted, error);
    return rb_sound_system_open(&equipment->system, RB_BACKEND_PIPEWIRE, wanted, NULL) ||
           rb_fail(error, ROWBAND_ERROR_FILE, "--virtual-%s needs PipeWire, %s",
                   options->virtual_mic ? "mic" : "speakers", rb_pipewire_absence());
}

static size_t usual_inputs(const rb_equipment *equipment)
{
    const rb_end *in = &equipment->ends[RB_INPUT];
    const rb_end *out = &equipment->ends[RB_OUTPUT];
    if (!equipment->has_output)
        return STEREO;
    return rb_min(STEREO, out->attachment == RB_VIRTUAL ? in->device.channels[RB_INPUT]
                                                        : out->device.channels[RB_OUTPUT]);
}

bool rb_equipment_choose(rb_equipment *equipment, const rb_options *options, size_t inputs,
                         rowband_error *error)
{
    const char *wanted[RB_END_COUNT] = {options->input, options->output,
                                        equipment->side_is_device ? options->side : NULL};
    rb_end *ends = equipment->ends;
    if (!open_system(equipment, options, wanted, error))
        return false;
    equipment->has_output = equipment->needs_input || options->output ||
                            rb_devices_have(&equipment->system.devices, RB_OUTPUT);
    if (equipment->has_output && !choose_devices(equipment, options, wanted, error))
        return false;
    if (!equipment->has_output && (!options->record || options->seconds == 0))
        return rb_fail(error, ROWBAND_ERROR_FILE,
                       "no sound output device found; add --record FILE --seconds S to write the "
                       "sound to a file");
    rb_format *format = &equipment->format;
    format->rate = options->rate > 0       ? options->rate
                   : equipment->has_output ? ends[RB_OUTPUT].device.rate
                                           : DEFAULT_RATE;
    format->block = options->block ? options->block : DEFAULT_BLOCK;
    format->inputs = options->channels ? options->channels
                     : inputs          ? inputs
                                       : usual_inputs(equipment);
    format->surround = !options->channels && inputs > STEREO;
    format->microphones = rb_min(format->inputs, ends[RB_INPUT].device.channels[RB_INPUT]);
    format->sides = rb_min(STEREO, ends[RB_SIDE].device.channels[RB_INPUT]);
    ends[RB_INPUT].channels = format->microphones;
    ends[RB_SIDE].channels = format->sides;
    return true;
}

bool rb_equipment_fit(rb_equipment *equipment, size_t channels, rowband_error *error)
{
    rb_end *end = &equipment->ends[RB_OUTPUT];
    size_t room = end->device.channels[RB_OUTPUT];
    if (equipment->has_output && channels > room)
        return rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                       "the sound has %zu channels, but \"%s\" plays %zu; change --channels or "
                       "--output",
                       channels, end->device.title, room);
    /* From speakers, mono is heard on both sides. */
    end->channels =
        end->attachment == RB_VIRTUAL ? channels : rb_max(channels, rb_min(STEREO, room));
    equipment->format.outputs = end->channels;
    return true;
}
