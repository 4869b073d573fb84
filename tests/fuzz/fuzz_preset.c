/* The input is a preset, and then any overrides, each as "\1KEY=VALUE". */
#include "fuzz/fuzz.h"
#include "preset/preset.h"

#include <string.h>

static void require_message(const rowband_error *error)
{
    require(error->status != ROWBAND_OK && error->message[0] != '\0', "a failure has a message");
    for (const char *at = error->message; *at; at++)
        require(*at == '\n' || (unsigned char)*at >= ' ', "a message has no control character");
}

static void apply_overrides(rowband_preset *preset, const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    require(text != NULL, "there is memory");
    char *rest = text;
    for (char *value = strsep(&rest, "\1"); value; value = strsep(&rest, "\1")) {
        const char *key = strsep(&value, "=");
        rowband_error error = {0};
        if (value && rowband_preset_set(preset, key, value, &error) != ROWBAND_OK)
            require_message(&error);
    }
    free(text);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Without these, a preset can name nothing outside the folders of the corpus and the presets.
     */
    if (memchr(data, '/', size) || memchr(data, '\\', size))
        return 0;
    const uint8_t *overrides = memchr(data, '\1', size);
    size_t length = overrides ? (size_t)(overrides - data) : size;
    rowband_error error = {0};
    rowband_preset *preset =
        rowband_preset_parse((const char *)data, length, TEST_CORPUS_DIR "/csv", &error);
    rb_design *design = NULL;
    if (preset) {
        apply_overrides(preset, data + length, size - length);
        /* A low rate and a loose tolerance keep designed masks small. */
        const rb_design_request request = {.rate = 200, .tolerance_db = -10, .duration = 4};
        design = rb_preset_design(preset, &request, &error);
    }
    if (!design)
        require_message(&error);
    for (size_t i = 0; design && i < design->stage_count; i++) {
        const rb_stage_design *stage = &design->stages[i];
        require(stage->motion && stage->bank->origin < stage->bank->taps, "a stage is whole");
    }
    rb_design_release(design);
    rowband_preset_free(preset);
    return 0;
}
