#include "engine/prepare/workload.h"

#include "base/numbers.h"

#define HAND_SPEED 0.5                /* lengths of the bank a second */
#define LEAST_CACHE ((size_t)8 << 20) /* bytes of spectra, or a quarter of the bank's own size */
#define MOST_CACHED 1024

static bool is_scripted(rowband_motion_kind kind)
{
    return !rb_motion_runs(kind) && kind != ROWBAND_MOTION_CONTROL;
}

static void add_motion(rb_workload *load, const rb_motion *motion, double scale)
{
    const rb_motion_traits *traits = rb_motion_traits_of(motion);
    bool by_hand = traits->kind == ROWBAND_MOTION_CONTROL;
    load->speed += by_hand ? HAND_SPEED / load->rate : traits->speed * scale;
    if (is_scripted(load->kind) && traits->kind != ROWBAND_MOTION_STILL)
        load->kind = traits->kind;
}

static void add_axes(rb_workload *load, const rb_stage_design *stage)
{
    for (const rb_axis *axis = stage->axes; axis < stage->axes + stage->axis_count; axis++) {
        double extent = axis->high > axis->low ? axis->high - axis->low : INFINITY;
        add_motion(load, axis->motion ? axis->motion : stage->motion,
                   (axis->motion ? 1 : fabs(axis->to - axis->from)) / extent);
    }
    /* A tracker may take over any axis. */
    if (load->kind == ROWBAND_MOTION_STILL)
        load->speed = HAND_SPEED / load->rate;
    /* Cells of more than two columns are taken to tile a surface. */
    if (load->rows > 2)
        load->columns_across = 2 * sqrt(load->columns_across);
}

size_t rb_columns_to_cache(size_t column_taps, size_t bank_bytes, size_t rows, size_t sources)
{
    size_t bytes = rb_max(LEAST_CACHE, bank_bytes / 4) / sources;
    return rb_max(rb_min(bytes / (2 * column_taps * sizeof(float)), MOST_CACHED), 2 * rows + 2);
}

rb_workload rb_workload_of(const rb_stage_design *stage, rowband_form form,
                           const rb_settings *settings)
{
    const rb_bank *bank = stage->bank;
    const rb_space *space = stage->space;
    rb_workload load = {.bank = bank,
                        .space = space,
                        .kernels = settings->kernels,
                        .rate = settings->rate,
                        .offline = settings->offline,
                        .tolerance = settings->tolerance,
                        .roughness = space ? (rb_roughness){1, 2} : rb_roughness_of(bank),
                        .rows = space ? space->most_columns : rb_bank_rows(bank),
                        .kind = ROWBAND_MOTION_STILL,
                        .columns_across = (double)bank->columns,
                        .one_section = rb_is_narrow(bank)};
    if (space)
        add_axes(&load, stage);
    else
        add_motion(&load, stage->motion, 1);

    load.cached = rb_columns_to_cache(bank->taps * bank->channels, rb_bank_bytes(bank), load.rows,
                                      space ? space->sources : 1);
    if (settings->bands != RB_ALL_BANDS || settings->path == ROWBAND_PATH_BANDS ||
        settings->path == ROWBAND_PATH_TERMS)
        load.cached = bank->columns; /* since nothing may go direct */

    bool unforeseen = form == ROWBAND_COMB && !is_scripted(load.kind);
    load.one_section |= space && unforeseen;
    load.by_column = form == ROWBAND_COMB && bank->columns > 1 && !space &&
                     (unforeseen || (bank->columns == 2 && load.kind != ROWBAND_MOTION_STILL));
    return load;
}
