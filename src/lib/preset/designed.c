#include "preset/designed.h"

#include "base/numbers.h"
#include "mask/designed/image.h"
#include "mask/designed/response.h"
#include "preset/measured.h"
#include "preset/mistakes.h"

/* Banks are designed this far below the tolerance. Interpolating between columns then uses a tenth
 * of the error energy allowed, and leaves the rest to the engine. */
static const double design_margin_db = 10;

static const char *const response_keys[] = {"response", "taps", "phase", NULL};

static rb_bank *read_response(const rb_reader *reader, const rb_node *mask, const rb_target *target)
{
    static const char *const variables[] = {"f", "p"};
    const rb_node *node = rb_node_get(mask, "response");
    const char *text = NULL;
    size_t taps = 0;
    rb_phase phase = RB_PHASE_LINEAR;
    if (!rb_check_keys(reader, mask, response_keys, rb_common_mask_keys) ||
        !rb_read_text(reader, node, &text) || !rb_read_taps_and_phase(reader, mask, &taps, &phase))
        return NULL;
    rb_formula *formula = rb_formula_new(text, variables, RB_COUNT(variables), reader->error);
    if (formula)
        rb_warn_of_chained_comparison(reader, node);
    rb_bank *bank = formula ? rb_response_bank(formula, phase, taps, target) : NULL;
    rb_formula_free(formula);
    return rb_located(reader, node, bank);
}

static const char *const image_keys[] = {"image", "frequencies", "taps", "phase", NULL};

static rb_bank *read_image(const rb_reader *reader, const rb_node *mask, const rb_target *target)
{
    const rb_node *node = rb_node_get(mask, "image");
    const rb_node *frequencies = rb_node_get(mask, "frequencies");
    char path[RB_PATH_SIZE];
    double hz[] = {20, 20000};
    size_t count = 0;
    rb_image_mask image = {.path = path, .phase = RB_PHASE_LINEAR};
    if (!rb_check_keys(reader, mask, image_keys, rb_common_mask_keys) ||
        !rb_read_path(reader, node, path) ||
        !rb_read_numbers(reader, frequencies, RB_UNIT_HERTZ, 0.001, RB_MAX_RATE, 2, 2, hz,
                         &count) ||
        !rb_read_taps_and_phase(reader, mask, &image.taps, &image.phase))
        return NULL;
    if (hz[0] >= hz[1]) {
        rb_node_fail(
            reader, frequencies,
            "'frequencies' are those of the bottom row and the top row, so they must rise");
        return NULL;
    }
    image.low_hz = hz[0];
    image.high_hz = hz[1];
    return rb_located(reader, node, rb_image_bank(&image, target));
}

const rb_designed_source *rb_designed_source_of(const rb_node *mask)
{
    static const rb_designed_source sources[] = {
        {"shape", NULL, rb_read_shape, .forecasts = true},
        {"response", response_keys, read_response, .forecasts = true},
        {"image", image_keys, read_image, .forecasts = true},
        {"curves", rb_curves_keys, rb_read_curves, .forecasts = true},
        {"impulses", rb_impulses_keys, rb_read_impulses, .forecasts = false},
        {"sofa", rb_sofa_keys, rb_read_sofa, .forecasts = false}};
    for (size_t i = 0; i < RB_COUNT(sources); i++)
        if (rb_node_get(mask, sources[i].name))
            return &sources[i];
    return NULL;
}

rb_bank *rb_read_designed_mask(rb_reader *reader, const rb_node *mask)
{
    const rb_designed_source *source = rb_designed_source_of(mask);
    rb_warnings warnings = {0};
    rb_target target = {.rate = reader->request.rate,
                        .error_db = reader->request.tolerance_db - design_margin_db,
                        .max_bytes = reader->bank_budget,
                        .forecast = reader->forecast,
                        .warnings = &warnings,
                        .error = reader->error};
    rb_bank *bank = source->read(reader, mask, &target);
    for (size_t i = 0; i < warnings.count; i++)
        rb_node_warn(reader, rb_node_get(mask, source->name), "%s", warnings.text[i]);
    return bank;
}
