/* The input is a short preset. Files are sought in a folder of the corpus. */
#include "fuzz/presets.h"

#include <fcntl.h>
#include <unistd.h>

static void try_short(const char *text)
{
    rowband_error error = {0};
    rowband_preset *preset = rowband_preset_load(text, &error);
    if (preset)
        require_design_or_message(preset);
    else
        require_message(&error);
    rowband_preset_free(preset);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (!names_no_folder(data, size))
        return 0;
    char *text = strndup((const char *)data, size);
    int folder = open(".", O_RDONLY | O_CLOEXEC);
    require(text && folder >= 0 && chdir(TEST_CORPUS_DIR "/export") == 0, "the corpus is there");
    try_short(text);
    require(fchdir(folder) == 0, "the folder is still there");
    close(folder);
    free(text);
    return 0;
}
