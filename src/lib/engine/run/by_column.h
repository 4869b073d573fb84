/* A comb's tail that cannot know the positions ahead filters by every column (comb.c). This weights
 * those outputs as they go out, now that the positions are known. */
#ifndef RB_ENGINE_RUN_BY_COLUMN_H
#define RB_ENGINE_RUN_BY_COLUMN_H

#include "engine/run/state.h"

typedef struct rb_column_mixer {
    double *positions;
    rb_frame_weights frame_weights;
    float *weights, *sound;
} rb_column_mixer;

/* NULL if memory is short. */
rb_column_mixer *rb_column_mixer_new(const rb_prepared *prepared, rb_pool *pool);

/* Adds up to a head's block to the output. */
void rb_mix_columns(rb_column_mixer *mixer, rb_signals *signals, int64_t first, size_t frames);

#endif
