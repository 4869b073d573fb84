#include "cli/commands.h"
#include "cli/json.h"
#include "cli/report.h"
#include "device/system.h"

#include <stdlib.h>
#include <string.h>

static int print_json(const rb_devices *devices)
{
    cJSON *result = cJSON_CreateObject();
    cJSON *list = cJSON_AddArrayToObject(result, "devices");
    for (size_t i = 0; i < devices->count; i++) {
        rb_device device = devices->list[i];
        cJSON *entry = cJSON_CreateObject();
        cJSON_AddNumberToObject(entry, "number", device.number);
        rb_json_add_text(entry, "name", device.name);
        rb_json_add_text(entry, "description", device.title);
        rb_json_add_text(entry, "system", device.system);
        cJSON_AddNumberToObject(entry, "inputs", (double)device.channels[RB_INPUT]);
        cJSON_AddNumberToObject(entry, "outputs", (double)device.channels[RB_OUTPUT]);
        cJSON_AddNumberToObject(entry, "rate", device.rate);
        cJSON_AddBoolToObject(entry, "default_input", device.is_default[RB_INPUT]);
        cJSON_AddBoolToObject(entry, "default_output", device.is_default[RB_OUTPUT]);
        cJSON_AddItemToArray(list, entry);
    }
    return rb_json_print(result, stdout);
}

static int print_table(const rb_devices *devices)
{
    if (devices->count == 0) {
        rb_report_error("no sound device found; connect one, or start the sound server");
        return RB_EXIT_FAILED;
    }
    printf("  #    in   out    rate  system    name\n");
    for (size_t i = 0; i < devices->count; i++) {
        rb_device device = devices->list[i];
        char name[2 * RB_DEVICE_NAME_SIZE + 4];
        snprintf(name, sizeof name, strcmp(device.title, device.name) == 0 ? "%s" : "%s (%s)",
                 device.title, device.name);
        rb_make_printable(name);
        printf("%3d  %4zu%c %4zu%c %6.0f  %-8.*s  %s\n", device.number, device.channels[RB_INPUT],
               device.is_default[RB_INPUT] ? '*' : ' ', device.channels[RB_OUTPUT],
               device.is_default[RB_OUTPUT] ? '*' : ' ', device.rate,
               (int)strcspn(device.system, " "), device.system, name);
    }
    return RB_EXIT_DONE;
}

static int run(const rb_options *options)
{
    rb_devices devices;
    rowband_error error;
    int status = !rb_list_devices(options->backend, &devices, &error) ? rb_report_failure(&error)
                 : options->json                                      ? print_json(&devices)
                                                                      : print_table(&devices);
    free(devices.list);
    return status;
}

const rb_command rb_devices_command = {
    .name = "devices",
    .bit = RB_DEVICES,
    .arguments = "",
    .summary = "list the sound devices",
    .about = "Lists the sound devices, with their channels and rates; * marks the defaults.\n"
             "--input and --output take a device's number, or a part of its name.\n",
    .examples = "  rowband devices\n"
                "  rowband devices --json\n",
    .run = run,
};
