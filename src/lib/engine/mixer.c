#include "engine/mixer.h"

#include "base/numbers.h"

#include <string.h>

#define FADE_SECONDS 0.02

void rb_mixer_init(rb_mixer *mixer, size_t inputs, size_t latency, size_t block, double rate,
                   rb_trajectory *share, rb_pool *pool)
{
    *mixer =
        (rb_mixer){.latency = latency, .fade = (size_t)ceil(FADE_SECONDS * rate), .share = share};
    if (share)
        mixer->shares = rb_pool_take(pool, block, sizeof(double));
    rb_history_init(&mixer->dry, inputs, latency + block, 0, pool);
}

void rb_mixer_reset(rb_mixer *mixer)
{
    rb_ring_clear(&mixer->dry);
    mixer->now = 0;
    mixer->faded = mixer->fade;
}

static float gain_at(const rb_mixer *mixer, size_t part, size_t faded)
{
    float s = faded < mixer->fade ? (float)faded / (float)mixer->fade : 1;
    return mixer->to[part] + (mixer->from[part] - mixer->to[part]) * (1 - s * s * (3 - 2 * s));
}

void rb_mixer_set(rb_mixer *mixer, double mix, double gain_db, bool bypass)
{
    double gain = rb_from_db(gain_db);
    const float to[2] = {bypass ? 0 : (float)(gain * mix), bypass ? 1 : (float)(gain * (1 - mix))};
    if (to[0] == mixer->to[0] && to[1] == mixer->to[1])
        return;
    for (size_t part = 0; part < 2; part++) {
        mixer->from[part] = gain_at(mixer, part, mixer->faded);
        mixer->to[part] = to[part];
    }
    mixer->faded = mixer->now ? 0 : mixer->fade;
}

void rb_mixer_keep(rb_mixer *mixer, float *const *in, size_t frames)
{
    for (size_t input = 0; input < mixer->dry.channels; input++)
        rb_history_write(&mixer->dry, input, mixer->now, in[input], frames);
}

static void mix_run(const rb_mixer *mixer, float *restrict sound, const float *restrict dry,
                    size_t faded, size_t frames)
{
    size_t fading = faded < mixer->fade ? rb_min(frames, mixer->fade - faded) : 0;
    float wet_gain = mixer->to[0], dry_gain = mixer->to[1];
    for (size_t n = 0; n < fading; n++)
        sound[n] =
            gain_at(mixer, 0, faded + n + 1) * sound[n] + gain_at(mixer, 1, faded + n + 1) * dry[n];
    for (size_t n = fading; n < frames; n++)
        sound[n] = wet_gain * sound[n] + dry_gain * dry[n];
}

static void share_run(float *restrict sound, const float *restrict dry, const double *shares,
                      size_t frames)
{
    for (size_t n = 0; n < frames; n++) {
        float share = (float)rb_clamp(shares[n], 0, 1);
        sound[n] = share * sound[n] + (1 - share) * dry[n];
    }
}

void rb_mixer_mix_in(rb_mixer *mixer, float *const *wet, size_t outputs, size_t frames, bool shares)
{
    for (size_t at = 0, run; at < frames; at += run) {
        int64_t frame = mixer->now + (int64_t)at - (int64_t)mixer->latency;
        run = rb_ring_run(&mixer->dry, frame, frames - at);
        for (size_t output = 0; output < outputs; output++) {
            const float *dry = rb_ring_at(&mixer->dry, output % mixer->dry.channels, frame);
            if (shares && output < mixer->share->groups)
                rb_trajectory_sample(mixer->share, output, mixer->now + (int64_t)at, run,
                                     mixer->shares);
            if (shares)
                share_run(wet[output] + at, dry, mixer->shares, run);
            mix_run(mixer, wet[output] + at, dry, mixer->faded + at, run);
        }
    }
    mixer->faded = rb_min(mixer->faded + frames, mixer->fade);
}
