#include "plugin/host.h"

#include "plugin/ports.h"
#include "support/heap_calls.h"
#include "support/suite.h"

#include <lv2/atom/forge.h>
#include <lv2/atom/util.h>
#include <lv2/log/log.h>
#include <lv2/patch/patch.h>
#include <lv2/presets/presets.h>
#include <lv2/state/state.h>
#include <lv2/time/time.h>
#include <lv2/worker/worker.h>

#include <limits.h>
#include <malloc.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_URIS = 256,
    MOST_JOBS = 8,
    BUFFER_BYTES = 8192
};

typedef union atom_buffer {
    LV2_Atom_Sequence sequence;
    uint64_t aligned[BUFFER_BYTES / sizeof(uint64_t)];
} atom_buffer;

typedef struct queue {
    size_t count;
    uint32_t sizes[MOST_JOBS];
    char data[MOST_JOBS][BUFFER_BYTES];
} queue;

struct host {
    LilvWorld *world;
    const LilvPlugin *plugin;
    LilvInstance *instance;
    double bytes;
    char *uris[MOST_URIS];
    LV2_URID_Map map;
    LV2_URID_Unmap unmap;
    LV2_Worker_Schedule schedule;
    LV2_Log_Log log;
    LV2_Atom_Forge forge;
    float controls[RB_PORT_COUNT];
    atom_buffer control, notify;
    queue jobs, answers;
    char announced[PATH_MAX];
    char logged[BUFFER_BYTES];
};

static LV2_URID map_uri(void *handle, const char *uri)
{
    host *self = handle;
    LV2_URID id = 1;
    while (self->uris[id] && strcmp(self->uris[id], uri) != 0)
        if (++id == MOST_URIS)
            ck_abort_msg("too many URIs");
    if (!self->uris[id])
        self->uris[id] = strdup(uri);
    return id;
}

static const char *unmap_uri(void *handle, LV2_URID id)
{
    return ((host *)handle)->uris[id];
}

static LV2_Worker_Status push(void *handle, uint32_t size, const void *data)
{
    queue *line = handle;
    if (line->count == MOST_JOBS || size > BUFFER_BYTES)
        return LV2_WORKER_ERR_NO_SPACE;
    memcpy(line->data[line->count], data, size);
    line->sizes[line->count++] = size;
    return LV2_WORKER_SUCCESS;
}

static int log_list(void *handle, LV2_URID type, const char *format, va_list arguments)
{
    (void)type;
    host *self = handle;
    size_t used = strlen(self->logged);
    return vsnprintf(self->logged + used, sizeof self->logged - used, format, arguments);
}

static int log_arguments(void *handle, LV2_URID type, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    int length = log_list(handle, type, format, arguments);
    va_end(arguments);
    return length;
}

static uint32_t port_index(host *self, const char *symbol)
{
    LilvNode *name = lilv_new_string(self->world, symbol);
    const LilvPort *port = lilv_plugin_get_port_by_symbol(self->plugin, name);
    lilv_node_free(name);
    ck_assert_msg(port, "no port %s", symbol);
    return lilv_port_get_index(self->plugin, port);
}

static double heap_bytes(void)
{
    struct mallinfo2 heap = mallinfo2();
    return (double)(heap.uordblks + heap.hblkhd);
}

double host_bytes(const host *self)
{
    return self->bytes;
}

host *host_new(const char *plugin_uri)
{
    host *self = calloc(1, sizeof *self);
    ck_assert_ptr_nonnull(self);
    ck_assert(heap_calls > 0 || !HEAP_CALLS_COUNTED);
    self->map = (LV2_URID_Map){self, map_uri};
    self->unmap = (LV2_URID_Unmap){self, unmap_uri};
    self->schedule = (LV2_Worker_Schedule){&self->jobs, push};
    self->log = (LV2_Log_Log){self, log_arguments, log_list};
    lv2_atom_forge_init(&self->forge, &self->map);

    self->world = lilv_world_new();
    LilvNode *bundle = lilv_new_file_uri(self->world, NULL, TEST_LV2_PATH "/rowband.lv2/");
    lilv_world_load_bundle(self->world, bundle);
    lilv_node_free(bundle);
    LilvNode *uri = lilv_new_uri(self->world, plugin_uri);
    self->plugin = lilv_plugins_get_by_uri(lilv_world_get_all_plugins(self->world), uri);
    lilv_node_free(uri);
    ck_assert_ptr_nonnull(self->plugin);

    const LV2_Feature *features[] = {&(LV2_Feature){LV2_URID__map, &self->map},
                                     &(LV2_Feature){LV2_WORKER__schedule, &self->schedule},
                                     &(LV2_Feature){LV2_LOG__log, &self->log}, NULL};
    double before = heap_bytes();
    self->instance = lilv_plugin_instantiate(self->plugin, HOST_RATE, features);
    self->bytes = heap_bytes() - before;
    ck_assert_msg(self->instance, "%s", self->logged);
    lilv_plugin_get_port_ranges_float(self->plugin, NULL, NULL, self->controls);
    /* The optional ones stay unconnected until a test asks for them. */
    for (uint32_t port = RB_PORT_MANUAL; port < RB_PORT_AUDIO; port++)
        lilv_instance_connect_port(self->instance, port, &self->controls[port]);
    lilv_instance_connect_port(self->instance, port_index(self, "control"), &self->control);
    lilv_instance_connect_port(self->instance, port_index(self, "notify"), &self->notify);
    self->control.sequence.atom.type = self->forge.Sequence;
    lv2_atom_sequence_clear(&self->control.sequence);
    lilv_instance_activate(self->instance);
    return self;
}

void host_free(host *self)
{
    lilv_instance_deactivate(self->instance);
    lilv_instance_free(self->instance);
    lilv_world_free(self->world);
    for (size_t i = 0; i < MOST_URIS; i++)
        free(self->uris[i]);
    free(self);
}

float *host_port(host *self, const char *symbol)
{
    uint32_t port = port_index(self, symbol);
    lilv_instance_connect_port(self->instance, port, &self->controls[port]);
    return &self->controls[port];
}

void host_connect(host *self, const char *symbol, float *sound)
{
    lilv_instance_connect_port(self->instance, port_index(self, symbol), sound);
}

static void run_worker(host *self)
{
    const LV2_Worker_Interface *worker =
        lilv_instance_get_extension_data(self->instance, LV2_WORKER__interface);
    LV2_Handle plugin = lilv_instance_get_handle(self->instance);
    for (size_t i = 0; i < self->jobs.count; i++)
        worker->work(plugin, push, &self->answers, self->jobs.sizes[i], self->jobs.data[i]);
    for (size_t i = 0; i < self->answers.count; i++)
        worker->work_response(plugin, self->answers.sizes[i], self->answers.data[i]);
    self->jobs.count = self->answers.count = 0;
}

void host_run(host *self, float *left, float *right, size_t frames)
{
    for (uint32_t port = 0; port < (right ? 4 : 2); port++)
        lilv_instance_connect_port(self->instance, RB_PORT_AUDIO + port, port < 2 ? left : right);
    self->notify.sequence.atom = (LV2_Atom){BUFFER_BYTES - sizeof(LV2_Atom), self->forge.Chunk};
    size_t heap_calls_before = heap_calls;
    lilv_instance_run(self->instance, (uint32_t)frames);
    if (heap_calls != heap_calls_before)
        ck_abort_msg("the plug-in allocated or freed in its audio thread");
    lv2_atom_sequence_clear(&self->control.sequence);

    LV2_ATOM_SEQUENCE_FOREACH (&self->notify.sequence, event) {
        const LV2_Atom *value = NULL;
        lv2_atom_object_get((const LV2_Atom_Object *)&event->body, map_uri(self, LV2_PATCH__value),
                            &value, 0);
        if (value && value->type == self->forge.Path)
            snprintf(self->announced, sizeof self->announced, "%s",
                     (const char *)LV2_ATOM_BODY_CONST(value));
    }
    run_worker(self);
}

void host_choose(host *self, const char *path)
{
    LV2_Atom_Forge *forge = &self->forge;
    LV2_Atom_Forge_Frame sequence;
    LV2_Atom_Forge_Frame message;
    lv2_atom_forge_set_buffer(forge, (uint8_t *)&self->control, sizeof self->control);
    lv2_atom_forge_sequence_head(forge, &sequence, 0);
    lv2_atom_forge_frame_time(forge, 0);
    lv2_atom_forge_object(forge, &message, 0, map_uri(self, LV2_PATCH__Set));
    lv2_atom_forge_key(forge, map_uri(self, LV2_PATCH__property));
    lv2_atom_forge_urid(forge, map_uri(self, RB_LV2_PRESET));
    lv2_atom_forge_key(forge, map_uri(self, LV2_PATCH__value));
    lv2_atom_forge_path(forge, path, (uint32_t)strlen(path));
    lv2_atom_forge_pop(forge, &message);
    lv2_atom_forge_pop(forge, &sequence);
}

void host_tell(host *self, uint32_t at, host_song song)
{
    LV2_Atom_Forge *forge = &self->forge;
    LV2_Atom_Forge_Frame sequence;
    LV2_Atom_Forge_Frame message;
    lv2_atom_forge_set_buffer(forge, (uint8_t *)&self->control, sizeof self->control);
    lv2_atom_forge_sequence_head(forge, &sequence, 0);
    lv2_atom_forge_frame_time(forge, at);
    lv2_atom_forge_object(forge, &message, 0, map_uri(self, LV2_TIME__Position));
    lv2_atom_forge_key(forge, map_uri(self, LV2_TIME__frame));
    lv2_atom_forge_long(forge, song.frame);
    lv2_atom_forge_key(forge, map_uri(self, LV2_TIME__speed));
    lv2_atom_forge_float(forge, song.speed);
    lv2_atom_forge_key(forge, map_uri(self, LV2_TIME__bar));
    lv2_atom_forge_long(forge, (int64_t)(song.beat / 4));
    lv2_atom_forge_key(forge, map_uri(self, LV2_TIME__barBeat));
    lv2_atom_forge_float(forge, (float)(floor(fmod(song.beat, 4) * 1920) / 1920));
    lv2_atom_forge_key(forge, map_uri(self, LV2_TIME__beatsPerBar));
    lv2_atom_forge_float(forge, 4);
    lv2_atom_forge_key(forge, map_uri(self, LV2_TIME__beatUnit));
    lv2_atom_forge_int(forge, song.beat_unit);
    lv2_atom_forge_key(forge, map_uri(self, LV2_TIME__beatsPerMinute));
    lv2_atom_forge_float(forge, song.tempo);
    lv2_atom_forge_pop(forge, &message);
    lv2_atom_forge_pop(forge, &sequence);
}

const char *host_announced(const host *self)
{
    return self->announced;
}

const char *host_log(const host *self)
{
    return self->logged;
}

void host_save(host *self, const char *folder)
{
    LilvState *state =
        lilv_state_new_from_instance(self->plugin, self->instance, &self->map, NULL, folder, folder,
                                     folder, NULL, NULL, LV2_STATE_IS_POD, NULL);
    ck_assert_int_eq(
        lilv_state_save(self->world, &self->map, &self->unmap, state, NULL, folder, "state.ttl"),
        0);
    lilv_state_free(state);
}

static void apply(host *self, LilvState *state)
{
    ck_assert_ptr_nonnull(state);
    lilv_state_restore(state, self->instance, NULL, NULL, 0, NULL);
    lilv_state_free(state);
}

void host_restore(host *self, const char *folder)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/state.ttl", folder);
    apply(self, lilv_state_new_from_file(self->world, &self->map, NULL, path));
}

static const void *retrieve_nothing(LV2_State_Handle state, uint32_t key, size_t *size,
                                    uint32_t *type, uint32_t *flags)
{
    (void)state;
    (void)key;
    *size = *type = *flags = 0;
    return NULL;
}

void host_restore_nothing(host *self)
{
    const LV2_State_Interface *state =
        lilv_instance_get_extension_data(self->instance, LV2_STATE__interface);
    ck_assert_int_eq(state->restore(lilv_instance_get_handle(self->instance), retrieve_nothing,
                                    NULL, 0, (const LV2_Feature *[]){NULL}),
                     LV2_STATE_SUCCESS);
}

void host_pick(host *self, const char *label)
{
    LilvNode *kind = lilv_new_uri(self->world, LV2_PRESETS__Preset);
    LilvNodes *entries = lilv_plugin_get_related(self->plugin, kind);
    LilvState *picked = NULL;
    LILV_FOREACH (nodes, at, entries) {
        LilvState *state =
            lilv_state_new_from_world(self->world, &self->map, lilv_nodes_get(entries, at));
        if (strcmp(lilv_state_get_label(state), label) == 0)
            picked = state;
        else
            lilv_state_free(state);
    }
    lilv_nodes_free(entries);
    lilv_node_free(kind);
    apply(self, picked);
}
