#include "player/sources.h"

#include <stdlib.h>
#include <string.h>

static bool choose(rb_sources *sources, size_t index, rowband_error *error)
{
    rb_loop *loop = &sources->loops[index];
    if (index < RB_SOUND_COUNT && !loop->samples &&
        !rb_sound_make((rb_sound)index, sources->rate, loop, error))
        return false;
    sources->chosen = index;
    return true;
}

bool rb_sources_open(rb_sources *sources, const rb_format *format, const char *file,
                     const char *first, rb_warnings *warnings, rowband_error *error)
{
    *sources = (rb_sources){.rate = format->rate, .chosen = RB_SOURCE_FILE};
    for (size_t i = 0; i < RB_SOUND_COUNT; i++)
        sources->names[i] = rb_sound_name((rb_sound)i);
    sources->names[RB_SOURCE_FILE] = file;
    sources->names[RB_SOURCE_MICROPHONE] = format->microphones ? "mic" : NULL;
    if (file && !rb_loop_read(file, format->rate, format->inputs, &sources->loops[RB_SOURCE_FILE],
                              warnings, error))
        return false;
    if (!first)
        return true;
    for (size_t i = 0; i < RB_SOURCE_COUNT; i++)
        if (sources->names[i] && strcmp(sources->names[i], first) == 0)
            return choose(sources, i, error);
    return rb_fail(error, ROWBAND_ERROR_ARGUMENT, "there is no source named %s", first);
}

void rb_sources_release(rb_sources *sources)
{
    for (size_t i = 0; i < RB_SOURCE_COUNT; i++)
        free(sources->loops[i].samples);
}

bool rb_sources_next(rb_sources *sources, rowband_error *error)
{
    size_t index = (sources->chosen + 1) % RB_SOURCE_COUNT;
    while (!sources->names[index])
        index = (index + 1) % RB_SOURCE_COUNT;
    return choose(sources, index, error);
}

const char *rb_sources_name(const rb_sources *sources)
{
    return sources->names[sources->chosen];
}

const rb_loop *rb_sources_loop(const rb_sources *sources)
{
    return sources->chosen == RB_SOURCE_MICROPHONE ? NULL : &sources->loops[sources->chosen];
}
