/* A file is kept as a path, for the host to move with the session, and any other preset as its
 * name. Release 1.0 saved nothing else, and its sessions are known by that. */
#include "plugin/state.h"

#include "plugin/choice.h"

#include <lv2/core/lv2_util.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define PORTABLE (LV2_STATE_IS_POD | LV2_STATE_IS_PORTABLE)

static void free_path(const LV2_Feature *const *features, char *path)
{
    const LV2_State_Free_Path *host = lv2_features_data(features, LV2_STATE__freePath);
    if (host && path)
        host->free_path(host->handle, path);
    else
        free(path);
}

/* A short preset such as /rooms/hall.wav:mix=30% is not a path: the host would find no file. */
static bool is_path(const char *name)
{
    const char *colon = strrchr(name, ':');
    return name[0] == '/' && (!colon || !strchr(colon, '=') || access(name, F_OK) == 0);
}

static LV2_State_Status save(LV2_Handle handle, LV2_State_Store_Function store,
                             LV2_State_Handle state, uint32_t flags,
                             const LV2_Feature *const *features)
{
    (void)flags;
    rb_choice *choice = handle;
    if (!choice->uris.preset)
        return LV2_STATE_ERR_NO_FEATURE;
    rb_chosen chosen = rb_choice_current(choice);
    const LV2_Atom_Forge *types = &choice->forge;
    const int32_t version = 2;
    if (!choice->as_in_1_0)
        store(state, choice->uris.version, &version, sizeof version, types->Int, PORTABLE);
    if (chosen.trim != 0)
        store(state, choice->uris.trim, &chosen.trim, sizeof chosen.trim, types->Float, PORTABLE);
    if (!is_path(chosen.name))
        return store(state, choice->uris.preset, chosen.name, strlen(chosen.name) + 1,
                     types->String, PORTABLE);

    const LV2_State_Map_Path *paths = lv2_features_data(features, LV2_STATE__mapPath);
    char *mapped = paths ? paths->abstract_path(paths->handle, chosen.name) : NULL;
    const char *path = mapped ? mapped : chosen.name;
    LV2_State_Status status =
        store(state, choice->uris.preset, path, strlen(path) + 1, types->Path, LV2_STATE_IS_POD);
    free_path(features, mapped);
    return status;
}

static LV2_State_Status restore(LV2_Handle handle, LV2_State_Retrieve_Function retrieve,
                                LV2_State_Handle state, uint32_t flags,
                                const LV2_Feature *const *features)
{
    rb_choice *choice = handle;
    if (!choice->uris.preset)
        return LV2_STATE_ERR_NO_FEATURE;
    rb_chosen chosen = {0};
    size_t size = 0;
    uint32_t type = 0;
    const float *trim = retrieve(state, choice->uris.trim, &size, &type, &flags);
    if (trim && type == choice->forge.Float && isfinite(*trim))
        chosen.trim = *trim;
    bool has_version = retrieve(state, choice->uris.version, &size, &type, &flags) != NULL;

    const char *value = retrieve(state, choice->uris.preset, &size, &type, &flags);
    if (value && !rb_choice_is_name(choice, type, value, size))
        return LV2_STATE_ERR_BAD_TYPE;
    const LV2_State_Map_Path *paths = lv2_features_data(features, LV2_STATE__mapPath);
    bool is_mapped = value && type == choice->forge.Path && paths;
    char *mapped = is_mapped ? paths->absolute_path(paths->handle, value) : NULL;
    const char *name = mapped ? mapped : value;
    snprintf(chosen.name, sizeof chosen.name, "%s", name ? name : rb_choice_default());
    free_path(features, mapped);
    return rb_choice_restore(choice, &chosen, value && !has_version) ? LV2_STATE_SUCCESS
                                                                     : LV2_STATE_ERR_UNKNOWN;
}

const LV2_State_Interface rb_state_interface = {save, restore};
