/* Mix, gain and bypass: the filtered sound and the dry, which is delayed to match. */
#ifndef RB_ENGINE_MIXER_H
#define RB_ENGINE_MIXER_H

#include "dsp/ring.h"
#include "engine/plan/trajectory.h"

typedef struct rb_mixer {
    rb_ring dry;
    size_t latency;
    int64_t now;
    /* Gains of the filtered and the dry sound: they fade from one pair to the other. */
    float from[2], to[2];
    size_t fade, faded;
    rb_trajectory *share; /* the axis `mix`, which multiplies the mix; or NULL */
    double *shares;       /* scratch, for a block */
} rb_mixer;

/* `share` may be NULL. Its owner moves it on before each block is mixed. */
void rb_mixer_init(rb_mixer *mixer, size_t inputs, size_t latency, size_t block, double rate,
                   rb_trajectory *share, rb_pool *pool);
void rb_mixer_reset(rb_mixer *mixer);

/* Fades to a setting; before the first frame it is taken at once. */
void rb_mixer_set(rb_mixer *mixer, double mix, double gain_db, bool bypass);

/* Up to a block goes in before it is filtered, and is then mixed in place. */
void rb_mixer_keep(rb_mixer *mixer, float *const *in, size_t frames);

/* The work of rb_mixer_mix(), which most calls have no need of. */
void rb_mixer_mix_in(rb_mixer *mixer, float *const *wet, size_t outputs, size_t frames,
                     bool shares);

static inline void rb_mixer_mix(rb_mixer *mixer, float *const *wet, size_t outputs, size_t frames)
{
    bool shares = mixer->share && !rb_trajectory_rests_at(mixer->share, mixer->now, 1);
    if (shares || mixer->faded < mixer->fade || mixer->to[0] != 1 || mixer->to[1] != 0)
        rb_mixer_mix_in(mixer, wet, outputs, frames, shares);
    mixer->now += (int64_t)frames;
}

#endif
