#include "changeover/crossfade.h"

bool rb_crossfade_run(rb_crossfade *fade, float *from, const float *to, size_t channels,
                      size_t frames)
{
    for (size_t frame = 0; frame < frames; frame++) {
        if (++fade->elapsed <= 0)
            continue;
        float t = (float)(fade->elapsed / fade->length);
        float weight = fade->eased ? t * t * (3 - 2 * t) : t;
        for (size_t i = frame * channels; i < (frame + 1) * channels; i++) {
            float target = to ? to[i] : 0;
            from[i] = t < 1 ? from[i] + weight * (target - from[i]) : target;
        }
    }
    return fade->elapsed >= fade->length;
}
