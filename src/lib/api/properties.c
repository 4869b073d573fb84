/* The figures of an engine. */
#include "engine/engine.h"

#include <math.h>

const char *rowband_engine_warning(const rowband_engine *engine, size_t index)
{
    const rb_warnings *warnings = &engine->design->warnings;
    if (index != warnings->count)
        return index < warnings->count ? warnings->text[index] : NULL;
    for (size_t i = 0; i < engine->design->stage_count; i++) {
        const rb_prepared *prepared = engine->stages[i].layers.layer->prepared;
        bool steps =
            rb_motion_traits_of(engine->stages[i].design->motion)->kind == ROWBAND_MOTION_STEP;
        if (engine->settings.bands != RB_ALL_BANDS && !prepared->transforms && !steps &&
            prepared->bank->columns > 1)
            return "the mask has too many columns to be split into bands, so all of it is heard";
    }
    return NULL;
}

size_t rowband_engine_output_channels(const rowband_engine *engine)
{
    return engine->outputs;
}

size_t rowband_engine_latency(const rowband_engine *engine)
{
    return engine->latency;
}

const char *rowband_engine_simd(const rowband_engine *engine)
{
    return engine->settings.kernels->name;
}

static double tail_of(const rb_design *design)
{
    size_t frames = 0;
    for (const rb_stage_design *stage = design->stages;
         stage < design->stages + design->stage_count; stage++)
        frames += stage->cyclic ? 0 : rb_stage_taps(stage) - 1 - stage->bank->origin;
    return (double)frames;
}

static double memory_of(const rowband_engine *engine)
{
    size_t bytes = sizeof *engine + engine->pool.bytes;
    for (size_t i = 0; i < engine->design->stage_count; i++) {
        const rb_layers *layers = &engine->stages[i].layers;
        bytes += rb_stage_bytes(&engine->design->stages[i]);
        for (size_t k = 0; k < layers->count; k++) {
            const rb_prepared *prepared = layers->layer[k].prepared;
            bytes +=
                prepared->pool.bytes + (prepared->own_bank ? rb_bank_bytes(prepared->own_bank) : 0);
        }
    }
    return (double)bytes;
}

static bool is_in_beats(const rb_motion_traits *traits)
{
    return traits->tempo > 0;
}

static bool follows_side(const rb_motion_traits *traits)
{
    return traits->side;
}

static bool any_motion(const rowband_engine *engine, bool (*test)(const rb_motion_traits *))
{
    for (size_t i = 0; i < engine->trajectory_count; i++)
        if (test(engine->trajectories[i]->traits))
            return true;
    return false;
}

double rowband_engine_get(const rowband_engine *engine, rowband_property property)
{
    switch (property) {
    case ROWBAND_RATE:
        return engine->design->rate;
    case ROWBAND_BLOCK:
        return (double)engine->settings.block;
    case ROWBAND_TAIL:
        return tail_of(engine->design);
    case ROWBAND_KEEPS_TAIL:
        return engine->design->keeps_tail;
    case ROWBAND_USES_DURATION:
        return engine->design->uses_duration;
    case ROWBAND_MEMORY:
        return memory_of(engine);
    case ROWBAND_POSITION:
        return rb_handle_value(engine->handles.list);
    case ROWBAND_MIX:
        return atomic_load(&engine->controls[ROWBAND_CONTROL_MIX]);
    case ROWBAND_GAIN:
        return atomic_load(&engine->controls[ROWBAND_CONTROL_GAIN]);
    case ROWBAND_BLOCKS_STILL:
    case ROWBAND_BLOCKS_BANDS:
    case ROWBAND_BLOCKS_TERMS:
    case ROWBAND_BLOCKS_DIRECT:
        return (double)atomic_load(&engine->blocks[property - ROWBAND_BLOCKS_STILL]);
    case ROWBAND_BAD_SAMPLES:
        return (double)atomic_load(&engine->shown_bad_samples);
    case ROWBAND_BAD_POSITIONS:
        return (double)atomic_load(&engine->shown_bad_positions);
    case ROWBAND_TEMPO:
        return atomic_load(&engine->controls[ROWBAND_CONTROL_TEMPO]);
    case ROWBAND_USES_TEMPO:
        return any_motion(engine, is_in_beats);
    case ROWBAND_USES_SIDE:
        return any_motion(engine, follows_side);
    default:
        return NAN;
    }
}
