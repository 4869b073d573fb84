/* The size of a stage's mask, before it is designed. */
#include "base/numbers.h"
#include "preset/designed.h"
#include "preset/document.h"
#include "preset/preset.h"

static bool is_designed(const rb_node *stage)
{
    const rb_designed_source *source = rb_designed_source_of(rb_node_get(stage, "mask"));
    return source && source->forecasts;
}

/* NULL past the last. */
static const rb_node *find_designed(const rowband_preset *preset, size_t index)
{
    const rb_node *stages = rb_node_get(preset->root, "stages");
    if (!stages)
        stages = preset->root;
    for (size_t i = 0; i < rb_min(rb_node_length(stages), RB_MAX_STAGES); i++)
        if (is_designed(rb_node_item(stages, i)) && index-- == 0)
            return rb_node_item(stages, i);
    return NULL;
}

size_t rb_preset_designed_stages(const rowband_preset *preset)
{
    size_t count = 0;
    while (find_designed(preset, count))
        count++;
    return count;
}

rb_bank_size rb_preset_forecast(const rowband_preset *preset, const rb_design_request *request,
                                size_t designed_stage)
{
    rb_bank_size size = {0};
    rowband_error unread;
    rb_design *stand_in = rb_design_new(request->rate, &unread);
    if (!stand_in)
        return size;
    const rb_node *stage = find_designed(preset, designed_stage);
    rb_reader reader = {.preset = preset,
                        .request = *request,
                        .bank_budget = RB_MAX_BANK_BYTES,
                        .inputs = request->channels,
                        .tempo = RB_DEFAULT_TEMPO,
                        .stage = stand_in->stages,
                        .motion = rb_node_get(stage, "motion"),
                        .forecast = &size,
                        .warnings = &stand_in->warnings,
                        .error = &unread};
    reader.stage->bank = rb_read_designed_mask(&reader, rb_node_get(stage, "mask"));
    rb_design_release(stand_in);
    return size;
}
