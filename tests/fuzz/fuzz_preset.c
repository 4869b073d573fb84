/* The input is a preset, and then any overrides. */
#include "fuzz/presets.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!names_no_folder(data, size))
        return 0;
    size_t length = length_before_overrides(data, size);
    rowband_error error = {0};
    rowband_preset *preset =
        rowband_preset_parse((const char *)data, length, TEST_CORPUS_DIR "/csv", &error);
    if (preset) {
        apply_overrides(preset, data + length, size - length);
        require_design_or_message(preset);
    } else {
        require_message(&error);
    }
    rowband_preset_free(preset);
    return 0;
}
