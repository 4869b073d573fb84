// Every public header from C++, and a shipped preset by name.
#include <rowband/inspect.h>
#include <rowband/matrix.h>
#include <rowband/rowband.h>

#include <cstdio>

int main()
{
    rowband_error error;
    rowband_preset *preset = rowband_preset_load("sweep", &error);
    rowband_engine *engine =
        preset ? rowband_engine_new(preset, 48000, 2, nullptr, &error) : nullptr;
    if (!engine)
        std::fprintf(stderr, "%s\n", error.message);
    return engine && rowband_stage_count(engine) == 1 ? 0 : 1;
}
