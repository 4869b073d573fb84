/* The peak gain is that of a steady tone at the worst frequency and position, so it overstates what
 * most presets do to most sounds: a wah peaks at +7.6 dB, and makes drums quieter. It is therefore
 * used only to rule sounds out. Each sound that it leaves in doubt is played through a copy of the
 * engine, to see whether it really clips. */
#include "cli/headroom.h"

#include "base/numbers.h"
#include "player/synth.h"
#include "plot/measures.h"

#include <stdlib.h>

#define TRIAL_SECONDS 8.0 /* the longest built-in sound, and a whole cycle of most motions */

static bool try_loop(const rowband_engine *engine, const rb_format *format, const rb_loop *loop,
                     bool *clips, rowband_error *error)
{
    size_t block = format->block, inputs = format->inputs;
    size_t outputs = rowband_engine_output_channels(engine);
    float *in = calloc(block * (inputs + outputs), sizeof *in);
    if (!in)
        return rb_fail_memory(error);
    float *out = in + block * inputs;
    rowband_engine *copy = rowband_engine_copy(engine, NULL, error);
    size_t frames = (size_t)(TRIAL_SECONDS * format->rate);
    for (size_t first = 0; copy && !*clips && first < frames; first += block) {
        for (size_t i = 0; i < block * inputs; i++)
            in[i] = rb_channel_for(format, i % inputs, 1) == 0
                        ? loop->samples[(first + i / inputs) % loop->frames]
                        : 0;
        rowband_engine_process(copy, in, out, block);
        for (size_t i = 0; i < block * outputs; i++)
            *clips |= fabsf(out[i]) > 1;
    }
    bool tried = copy != NULL;
    rowband_engine_free(copy);
    free(in);
    return tried;
}

bool rb_headroom_needed(const rowband_engine *engine, const rb_format *format, double *cut_db,
                        rowband_error *error)
{
    double peak_db = 0;
    bool clips = false;
    bool good = rb_measure_peak_gain(engine, &peak_db, error);
    for (rb_sound sound = 0; good && !clips && sound < RB_SOUND_COUNT; sound++) {
        if (rb_sound_peak(sound) * rb_from_db(peak_db) <= 1)
            continue;
        rb_loop loop = {0};
        good = rb_sound_make(sound, format->rate, &loop, error) &&
               try_loop(engine, format, &loop, &clips, error);
        free(loop.samples);
    }
    *cut_db = clips ? peak_db : 0;
    return good;
}
