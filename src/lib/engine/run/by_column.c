#include "engine/run/by_column.h"

rb_column_mixer *rb_column_mixer_new(const rb_prepared *prepared, rb_pool *pool)
{
    rb_column_mixer *mixer = rb_pool_take(pool, 1, sizeof *mixer);
    if (!mixer)
        return NULL;
    size_t block = prepared->block;
    rb_frame_weights_init(&mixer->frame_weights, prepared->load.rows, block, prepared->kernels,
                          pool);
    mixer->positions = rb_pool_take(pool, block, sizeof(double));
    mixer->weights = rb_pool_take(pool, block, sizeof(float));
    mixer->sound = rb_pool_take(pool, block, sizeof(float));
    return mixer;
}

void rb_mix_columns(rb_column_mixer *mixer, rb_signals *signals, int64_t first, size_t frames)
{
    const rb_bank *bank = signals->prepared->bank;
    const rb_routing *routing = &signals->routing;
    for (size_t output = 0; output < routing->outputs; output++) {
        if (output == 0 || routing->spread > 1) {
            rb_trajectory_sample(signals->trajectories, output % routing->spread, first, frames,
                                 mixer->positions);
            rb_bank_coordinates(bank, mixer->positions, frames);
            rb_frame_weights_fill(&mixer->frame_weights, bank, mixer->positions, frames);
        }
        for (size_t column = 0; column < bank->columns; column++) {
            rb_future_take(&signals->column_output, column * routing->outputs + output, first,
                           mixer->sound, frames);
            rb_frame_weights_weights(&mixer->frame_weights, (int32_t)column, mixer->weights);
            signals->kernels->multiply(mixer->sound, mixer->sound, mixer->weights, frames);
            rb_future_add(&signals->output, output, first, mixer->sound, frames, signals->kernels);
        }
    }
}
