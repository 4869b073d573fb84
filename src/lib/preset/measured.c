#include "preset/measured.h"

#include "base/numbers.h"
#include "mask/edit.h"
#include "mask/measured/align.h"

#include <stdlib.h>

bool rb_read_joining(const rb_reader *reader, const rb_node *mask, rb_joining *joining)
{
    static const char *const interpolations[] = {
        [RB_NEAREST] = "nearest", [RB_LINEAR] = "linear", [RB_CUBIC] = "cubic", NULL};
    static const char *const edges[] = {[RB_HOLD] = "hold", [RB_WRAP] = "wrap", NULL};
    *joining = (rb_joining){-1, -1, rb_node_get(mask, "sofa") != NULL, rb_node_get(mask, "moving"),
                            INFINITY};
    bool read = rb_read_choice(reader, rb_node_get(mask, "interpolation"), interpolations,
                               &joining->interpolation) &&
                rb_read_choice(reader, rb_node_get(mask, "edge"), edges, &joining->edge) &&
                rb_read_flag(reader, rb_node_get(mask, "align"), &joining->aligns) &&
                rb_read_number(reader, joining->moving, RB_UNIT_SECONDS, 1e-3, 60,
                               &joining->moving_seconds);
    joining->aligns &= joining->interpolation != RB_NEAREST; /* which mixes nothing */
    return read;
}

bool rb_keep_points(const rb_reader *reader, const rb_point *points, size_t count)
{
    rb_stage_design *stage = reader->stage;
    stage->measured = calloc(count * stage->axis_count, sizeof(double));
    for (size_t column = 0; stage->measured && column < count; column++)
        for (size_t k = 0; k < rb_min(stage->axis_count, 3); k++)
            stage->measured[column * stage->axis_count + k] = points[column].at[k];
    return stage->measured || rb_fail_memory(reader->error);
}

/* Each source keeps the tail of the column that it rests nearest to. */
rb_tail_request rb_request_tail(const rb_reader *reader, const rb_space *space, rb_joining joining)
{
    const rb_stage_design *stage = reader->stage;
    rb_tail_request request = {reader->request.rate, joining.moving_seconds, space->sources, {0}};
    double point[RB_MAX_AXES] = {0};
    for (size_t k = 0; k < stage->axis_count; k++)
        point[k] = stage->axes[k].turn == 360 ? 0 : stage->axes[k].from;
    for (size_t source = 0; source < space->sources; source++) {
        rb_cell cell = {0};
        space->find(space, source, point, &cell);
        size_t most = 0;
        for (size_t i = 1; i < cell.count; i++)
            most = cell.weight[i] > cell.weight[most] ? i : most;
        request.resting_column[source] = cell.column[most];
    }
    return request;
}

bool rb_keep_cut(const rb_reader *reader, const rb_tail_cut *cut, rb_joining joining, bool made)
{
    rb_stage_design *stage = reader->stage;
    stage->bank = cut->heads;
    if (cut->tail)
        stage->added[stage->added_count++] =
            (rb_layer){.bank = cut->tail, .source_step = cut->heads->channels};
    if (made && cut->error > 0)
        rb_node_warn(reader, joining.moving,
                     "after %g ms one still tail stands in for each measurement's own, which is an "
                     "error of %.1f dB",
                     1000 * joining.moving_seconds, 10 * log10(cut->error / cut->energy));
    return made;
}

static bool still_the_tail(const rb_reader *reader, const rb_space *space, rb_joining joining)
{
    rb_bank *whole = reader->stage->bank;
    rb_tail_request request = rb_request_tail(reader, space, joining);
    if (reader->stage->added_count > 0 ||
        rb_head_taps(&request, whole->columns, whole->origin, whole->taps) == whole->taps)
        return true;
    rb_tail_cut cut;
    bool made = rb_cut_tail(whole, &request, &cut, reader->error);
    rb_bank_free(whole);
    return rb_keep_cut(reader, &cut, joining, made);
}

/* The stage's own bank is the one with most to do, and the others are added to it. */
static bool align(const rb_reader *reader, rb_geometry *geometry)
{
    rb_stage_design *stage = reader->stage;
    rb_layer direct = {0}, rest = {.bank = stage->bank};
    size_t origin = stage->bank->origin;
    bool aligned = rb_align(geometry, reader->request.rate, &direct, &rest, reader->error);
    bool is_room = rest.bank && (!direct.bank || rest.faintness < 20);
    rb_layer own = is_room ? rest : direct;
    stage->bank = own.bank;
    stage->space = own.space;
    stage->arrivals = own.arrivals;
    size_t later = stage->bank->origin - origin;
    for (size_t i = 0; aligned && i < stage->added_count; i++) {
        rb_bank *bank = stage->added[i].bank;
        aligned = rb_bank_reframe(bank, -(int64_t)later, bank->taps + later, reader->error);
    }
    if (rest.bank)
        stage->added[stage->added_count++] = is_room ? direct : rest;
    return aligned;
}

bool rb_join_columns(const rb_reader *reader, rb_geometry *geometry, rb_joining joining)
{
    if (!still_the_tail(reader, &geometry->space, joining)) {
        rb_space_free(&geometry->space);
        return false;
    }
    if (!joining.aligns || reader->stage->bank->columns == 1) {
        reader->stage->space = &geometry->space;
        return true;
    }
    bool aligned = align(reader, geometry);
    rb_space_free(&geometry->space);
    return aligned;
}
