#include "cli/loading.h"

#include "cli/report.h"
#include "output/output_file.h"
#include "output/sndfile_lock.h"
#include "preset/base.h"
#include "preset/preset.h"

#include <stdlib.h>
#include <string.h>

static bool apply_setting(rowband_preset *preset, const char *setting, rowband_error *error)
{
    size_t key_length = strcspn(setting, "=");
    char *key = strndup(setting, key_length);
    if (!key)
        return rb_fail_memory(error);
    rowband_status status = rowband_preset_set(preset, key, setting + key_length + 1, error);
    free(key);
    return status == ROWBAND_OK;
}

rowband_preset *rb_load_preset(const char *name_or_path, const rb_options *options,
                               rowband_error *error)
{
    rowband_preset *preset = rowband_preset_load(name_or_path, error);
    if (preset)
        rb_preset_set_sndfile_lock(preset, rb_sndfile_lock());
    for (size_t i = 0; preset && i < options->setting_count; i++) {
        if (!apply_setting(preset, options->settings[i], error)) {
            rowband_preset_free(preset);
            return NULL;
        }
    }
    return preset;
}

bool rb_is_bare_sound(const char *name)
{
    rb_base base;
    return rb_find_base(name, &base, NULL) && base.kind == RB_BASE_SOUND && !base.settings;
}

void rb_note_bare_sound(const char *name)
{
    if (rb_is_bare_sound(name))
        rb_report_warning("'%s' stands where PRESET goes, so it is taken as an impulse response; "
                          "to filter it, put a preset before it",
                          name);
}

bool rb_spares_preset(const rowband_preset *preset, const char *path, rowband_error *error)
{
    for (size_t i = 0; rowband_preset_file(preset, i); i++) {
        if (rb_same_file(rowband_preset_file(preset, i), path))
            return rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                           "'%s' is one of the preset's own files; choose another name", path);
    }
    return true;
}

rb_engine_options rb_engine_options_from(const rb_options *options, size_t default_block,
                                         double duration)
{
    return (rb_engine_options){{
        {ROWBAND_OPTION_BLOCK, (double)(options->block ? options->block : default_block)},
        {ROWBAND_OPTION_TOLERANCE, options->tolerance_db},
        {ROWBAND_OPTION_BANDS, options->bands},
        {ROWBAND_OPTION_PATH, options->path},
        {ROWBAND_OPTION_FORM, options->form},
        {ROWBAND_OPTION_DURATION, duration},
        {ROWBAND_OPTION_END, 0},
    }};
}
