#include "cli/commands.h"
#include "cli/json.h"
#include "cli/report.h"
#include "device/device.h"

static int print_json(void)
{
    cJSON *result = cJSON_CreateObject();
    cJSON *list = cJSON_AddArrayToObject(result, "devices");
    for (int number = 0; number < rb_device_count(); number++) {
        rb_device device = rb_device_at(number);
        cJSON *entry = cJSON_CreateObject();
        cJSON_AddNumberToObject(entry, "number", number);
        rb_json_add_text(entry, "name", device.name);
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

static int print_table(void)
{
    if (rb_device_count() == 0) {
        rb_report_error("no sound device found; connect one, or start the sound server");
        return RB_EXIT_FAILED;
    }
    printf("  #    in   out    rate  system  name\n");
    for (int number = 0; number < rb_device_count(); number++) {
        rb_device device = rb_device_at(number);
        char name[256];
        snprintf(name, sizeof name, "%s", device.name);
        rb_make_printable(name);
        printf("%3d  %4zu%c %4zu%c %6.0f  %-6.4s  %s\n", number, device.channels[RB_INPUT],
               device.is_default[RB_INPUT] ? '*' : ' ', device.channels[RB_OUTPUT],
               device.is_default[RB_OUTPUT] ? '*' : ' ', device.rate, device.system, name);
    }
    return RB_EXIT_DONE;
}

static int run(const rb_options *options)
{
    rb_devices_open();
    int status = options->json ? print_json() : print_table();
    rb_devices_close();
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
