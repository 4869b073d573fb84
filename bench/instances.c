/* Many instances of the plug-in in one process, opened as a host opens a session. */
#include "base/numbers.h"
#include "bench.h"
#include "plugin/ports.h"

#include <lv2/atom/atom.h>
#include <lv2/state/state.h>
#include <lv2/urid/urid.h>

#include <dlfcn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    INSTANCES = 64,
    BLOCK = 256
};

static LV2_URID map_uri(LV2_URID_Map_Handle handle, const char *uri)
{
    (void)handle;
    static const char *known[64];
    LV2_URID id = 0;
    while (known[id] && strcmp(known[id], uri) != 0)
        if (++id == RB_COUNT(known))
            give_up("the plug-in maps too many URIs");
    known[id] = uri;
    return id + 1;
}

static const void *saved_preset(LV2_State_Handle preset, uint32_t key, size_t *size, uint32_t *type,
                                uint32_t *flags)
{
    *size = strlen(preset) + 1;
    *type = map_uri(NULL, LV2_ATOM__String);
    *flags = LV2_STATE_IS_POD;
    return key == map_uri(NULL, RB_LV2_PRESET) ? preset : NULL;
}

static LV2_Handle open_instance(const LV2_Descriptor *plugin, char *preset)
{
    static LV2_URID_Map map = {NULL, map_uri};
    const LV2_Feature *const features[] = {&(LV2_Feature){LV2_URID__map, &map}, NULL};
    const LV2_State_Interface *state = plugin->extension_data(LV2_STATE__interface);
    LV2_Handle instance = plugin->instantiate(plugin, RATE, "", features);
    if (!instance || state->restore(instance, saved_preset, preset, 0, features) != 0)
        give_up("the plug-in does not load the preset");
    plugin->activate(instance);
    return instance;
}

static void play_a_second(const LV2_Descriptor *plugin, LV2_Handle instance, uint32_t channels)
{
    static float sound[2][BLOCK], position;
    plugin->connect_port(instance, RB_PORT_POSITION, &position);
    for (uint32_t port = 0; port < 2 * channels; port++)
        plugin->connect_port(instance, RB_PORT_AUDIO + port, sound[port / 2]);
    for (size_t frame = 0; frame < RATE; frame += BLOCK) {
        memcpy(sound, noise() + frame, sizeof sound);
        plugin->run(instance, BLOCK);
    }
}

static double peak_resident_bytes(void)
{
    FILE *status = fopen("/proc/self/status", "r");
    char line[256] = "";
    while (status && fgets(line, sizeof line, status) && strncmp(line, "VmHWM:", 6) != 0)
        ;
    if (!status || fclose(status) != 0)
        give_up("cannot read /proc/self/status");
    return 1024 * strtod(line + 6, NULL);
}

static void measure(char *preset, uint32_t channels)
{
    noise();
    double before = peak_resident_bytes(), opening = 0, first = 0;
    void *library = dlopen(BENCH_PLUGIN, RTLD_NOW);
    void *symbol = library ? dlsym(library, "lv2_descriptor") : NULL;
    if (!symbol)
        give_up(dlerror());
    LV2_Descriptor_Function describe;
    memcpy(&describe, &symbol, sizeof describe);
    const LV2_Descriptor *plugin = describe(channels - 1);
    for (size_t i = 0; i < INSTANCES; i++) {
        double start = cpu_seconds();
        LV2_Handle instance = open_instance(plugin, preset);
        opening += cpu_seconds() - start;
        play_a_second(plugin, instance, channels);
        if (i == 0)
            first = peak_resident_bytes() - before;
    }
    printf("%-8s%-8s%12.1f%12.1f%12.2f\n", preset, channels == 1 ? "mono" : "stereo", first / 1e6,
           (peak_resident_bytes() - before) / 1e6, opening);
}

void bench_instances(void)
{
    printf("\n%-16s%12s%12s%12s\n", "peak resident", "MB of 1", "MB of 64", "s to open");
    for (uint32_t channels = 1; channels <= 2; channels++) {
        pid_t child = fork(); /* for a peak of its own */
        if (child == 0) {
            measure("wah", channels);
            _exit(0);
        }
        int status;
        if (child < 0 || waitpid(child, &status, 0) < 0 || status != 0)
            give_up("the instances did not run");
    }
}
