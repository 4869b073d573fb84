/* What must hold of any preset, however it was written. */
#ifndef TEST_FUZZ_PRESETS_H
#define TEST_FUZZ_PRESETS_H

#include "fuzz/fuzz.h"
#include "preset/preset.h"

#include <ctype.h>
#include <string.h>

/* Whether the text can name nothing outside the folders of the corpus and the presets. A fraction's
 * slash is harmless, since no folder there ends with a digit. */
static inline bool names_no_folder(const uint8_t *data, size_t size)
{
    for (size_t i = 0; i < size; i++)
        if (data[i] == '\\' || (data[i] == '/' && (i == 0 || !isdigit(data[i - 1]))))
            return false;
    return true;
}

static inline void require_message(const rowband_error *error)
{
    require(error->status != ROWBAND_OK && error->message[0] != '\0', "a failure has a message");
    for (const char *at = error->message; *at; at++)
        require(*at == '\n' || (unsigned char)*at >= ' ', "a message has no control character");
}

/* Each is "\1KEY=VALUE". */
static inline void apply_overrides(rowband_preset *preset, const uint8_t *data, size_t size)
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

static inline size_t length_before_overrides(const uint8_t *data, size_t size)
{
    const uint8_t *overrides = memchr(data, '\1', size);
    return overrides ? (size_t)(overrides - data) : size;
}

static inline void require_design_or_message(const rowband_preset *preset)
{
    /* A low rate and a loose tolerance keep designed masks small. */
    const rb_design_request request = {.rate = 200,
                                       .tolerance_db = -10,
                                       .duration = 4,
                                       .channels = rb_preset_input_channels(preset)};
    rowband_error error = {0};
    rb_design *design = rb_preset_design(preset, &request, &error);
    if (!design)
        require_message(&error);
    for (size_t i = 0; design && i < design->stage_count; i++) {
        const rb_stage_design *stage = &design->stages[i];
        /* An aligned bank holds only what is round each onset, and is delayed to its place. */
        require(stage->arrivals || stage->bank->origin < stage->bank->taps, "the origin is a tap");
    }
    rb_design_release(design);
}

#endif
