#include "cli/equipment.h"

#include "base/numbers.h"

#define DEFAULT_BLOCK 256
#define DEFAULT_RATE 48000
#define STEREO 2

static bool choose_devices(rb_device *devices, const rb_options *options, bool needs_input,
                           rowband_error *error)
{
    if (!needs_input)
        return rb_device_choose(options->output, RB_OUTPUT, NULL, &devices[RB_OUTPUT], error);

    /* The device that the user named goes first, and the other is picked to suit it. */
    const char *wanted[] = {[RB_INPUT] = options->input, [RB_OUTPUT] = options->output};
    rb_direction first = options->output ? RB_OUTPUT : RB_INPUT;
    rb_direction second = options->output ? RB_INPUT : RB_OUTPUT;
    return rb_device_choose(wanted[first], first, NULL, &devices[first], error) &&
           rb_device_choose(wanted[second], second, &devices[first], &devices[second], error);
}

bool rb_equipment_choose(rb_equipment *equipment, const rb_options *options, bool needs_input,
                         rowband_error *error)
{
    *equipment = (rb_equipment){
        .has_output = needs_input || options->output || rb_has_device(RB_OUTPUT),
        .format = {.rate = DEFAULT_RATE,
                   .block = options->block ? options->block : DEFAULT_BLOCK,
                   .inputs = STEREO},
    };
    rb_format *format = &equipment->format;
    if (equipment->has_output) {
        if (!choose_devices(equipment->devices, options, needs_input, error))
            return false;
        format->rate = equipment->devices[RB_OUTPUT].rate;
        format->inputs = rb_min(STEREO, equipment->devices[RB_OUTPUT].channels[RB_OUTPUT]);
    } else if (!options->record || options->seconds == 0) {
        return rb_fail(error, ROWBAND_ERROR_FILE,
                       "no sound output device found; add --record FILE --seconds S to write the "
                       "sound to a file");
    }
    if (options->rate > 0)
        format->rate = options->rate;
    if (options->channels)
        format->inputs = options->channels;
    if (needs_input)
        format->microphones =
            rb_min(format->inputs, equipment->devices[RB_INPUT].channels[RB_INPUT]);
    return true;
}

bool rb_equipment_fit(rb_equipment *equipment, size_t channels, rowband_error *error)
{
    const rb_device *device = &equipment->devices[RB_OUTPUT];
    equipment->format.outputs = channels;
    if (!equipment->has_output)
        return true;
    if (channels > device->channels[RB_OUTPUT])
        return rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                       "the sound has %zu channels, but \"%s\" plays %zu; change --channels or "
                       "--output",
                       channels, device->name, device->channels[RB_OUTPUT]);
    /* Mono is heard on both sides. */
    equipment->format.outputs = rb_max(channels, rb_min(STEREO, device->channels[RB_OUTPUT]));
    return true;
}
