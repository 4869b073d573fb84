#include "api/memory_check.h"

#include "base/memory_room.h"
#include "engine/prepare/forecast.h"

static double engine_bytes(const rb_design *design, size_t inputs, size_t block)
{
    double bytes = 0;
    for (size_t i = 0; i < design->stage_count && inputs > 0; i++) {
        const rb_stage_design *stage = &design->stages[i];
        size_t outputs = rb_stage_outputs(stage, inputs);
        for (size_t layer = 0; layer <= stage->added_count; layer++) {
            const rb_bank *bank = rb_stage_layer(stage, layer).bank;
            rb_stage_size size = {bank->width,         bank->columns, bank->channels,
                                  rb_bank_bytes(bank), inputs,        outputs};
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
