#include "api/memory_check.h"

#include "base/memory_room.h"
#include "base/numbers.h"
#include "engine/prepare/forecast.h"
#include "mask/designed/designer.h"
#include "mask/designed/sampler.h"

#include <stdio.h>

static double designed_stage_bytes(rb_bank_size bank, size_t channels, size_t block)
{
    rb_stage_size size = {bank.taps, bank.columns, 1, bank.bytes, channels,
                          channels,  bank.is_tiled};
    return (double)bank.bytes + rb_engine_forecast(&size, block);
}

/* A forecast costs a part of what the design does, so it is left out when the worst would fit. */
static bool is_sure_to_fit(size_t stages, size_t channels, size_t block)
{
    rb_bank_size worst = {RB_MAX_DESIGNED_TAPS, RB_MAX_COLUMNS, RB_MAX_DESIGNED_BYTES, true};
    return stages == 0 ||
           (stages * worst.bytes <= RB_MAX_BANK_BYTES &&
            rb_check_room("", (double)stages * designed_stage_bytes(worst, channels, block), 0,
                          NULL));
}

bool rb_check_preset_fits(const rowband_preset *preset, const rb_design_request *request,
                          size_t block, rowband_error *error)
{
    size_t stages = rb_preset_designed_stages(preset), masks = 0, largest = 0;
    if (is_sure_to_fit(stages, request->channels, block))
        return true;
    double needs = 0;
    for (size_t i = 0; i < stages; i++) {
        char subject[96] = "the preset";
        if (i + 1 < stages)
            snprintf(subject, sizeof subject,
                     "the preset, by stage %zu of the %zu that it designs,", i + 1, stages);
        rb_bank_size bank = rb_preset_forecast(preset, request, i);
        masks += bank.bytes;
        largest = rb_max(largest, bank.bytes);
        needs += designed_stage_bytes(bank, request->channels, block);
        /* One stage can make do with what the others leave, if they leave any. */
        if (masks - largest > RB_MAX_BANK_BYTES / 100 * 99)
            return rb_fail(error, ROWBAND_ERROR_LIMIT,
                           "%s needs about %zu MB for masks, and the limit is %zu MB; use fewer "
                           "stages or taps, or narrower ranges",
                           subject, masks >> 20, RB_MAX_BANK_BYTES >> 20);
        if (!rb_check_room(subject, needs, 0, error))
            return false;
    }
    return true;
}

static double engine_bytes(const rb_design *design, size_t inputs, size_t block)
{
    double bytes = 0;
    for (size_t i = 0; i < design->stage_count && inputs > 0; i++) {
        const rb_stage_design *stage = &design->stages[i];
        size_t outputs = rb_stage_outputs(stage, inputs);
        for (size_t layer = 0; layer <= stage->added_count; layer++) {
            const rb_bank *bank = rb_stage_layer(stage, layer).bank;
            rb_stage_size size = {bank->width,
                                  bank->columns,
                                  bank->channels,
                                  rb_bank_bytes(bank),
                                  inputs,
                                  outputs,
                                  rb_space_is_tiled(stage->space)};
            bytes += rb_engine_forecast(&size, block);
        }
        inputs = outputs;
    }
    return bytes;
}

static double mask_bytes(const rb_design *design)
{
    double bytes = 0;
    for (size_t i = 0; i < design->stage_count; i++)
        bytes += (double)rb_stage_bytes(&design->stages[i]);
    return bytes;
}

bool rb_check_engine_fits(const rb_design *design, size_t inputs, size_t block,
                          rowband_error *error)
{
    return rb_check_room("the preset", engine_bytes(design, inputs, block), mask_bytes(design),
                         error);
}

bool rb_check_copy_fits(const rowband_engine *engine, rowband_error *error)
{
    return rb_check_room("the preset, with another copy,", (double)engine->pool.bytes,
                         rowband_engine_get(engine, ROWBAND_MEMORY), error);
}
