#include "engine/handles.h"

#include "text/words.h"

#include <math.h>

enum {
    NO_CLAIM = -1,
    CLAIM_STILL,
    CLAIM_MOVING,
    CLAIM_CONTROL
};

static int claim_of(const rb_trajectory *trajectory, bool has_effect)
{
    rowband_motion_kind kind = trajectory->traits->kind;
    if (kind == ROWBAND_MOTION_CONTROL)
        return CLAIM_CONTROL;
    return kind != ROWBAND_MOTION_STILL && has_effect ? CLAIM_MOVING : CLAIM_STILL;
}

static void offer(rb_handle *handle, const rb_axis *axis, rb_link link, int claim)
{
    if (claim > handle->claim) {
        handle->axis = axis;
        handle->claim = claim;
        handle->count = 0;
    }
    if (claim == handle->claim)
        handle->links[handle->count++] = link;
}

static void offer_to_position(rb_handles *handles, rb_trajectory *trajectory, int claim)
{
    const double *span = trajectory->traits->span;
    offer(handles->list, NULL, (rb_link){trajectory, span[0], span[1] - span[0]}, claim);
}

static void offer_to_axis(rb_handles *handles, const rb_axis *axis, rb_link link, int claim)
{
    rb_handle *handle = rb_handles_find(handles, axis->name);
    offer(handle ? handle : &handles->list[handles->count++], axis, link, claim);
}

static void link_stage(rb_handles *handles, rb_stage *stage)
{
    const rb_stage_design *design = stage->design;
    bool has_effect = design->bank->columns > 1;
    if (!design->space)
        offer_to_position(handles, stage->trajectories, claim_of(stage->trajectories, has_effect));
    for (size_t i = 0; i < design->axis_count; i++) {
        const rb_axis *axis = &design->axes[i];
        rb_link link = {&stage->trajectories[design->space ? i : 0], 0, 1};
        int claim = claim_of(link.trajectory, has_effect);
        bool has_length = axis->from != axis->to;
        if (design->space && !axis->motion && has_length)
            offer_to_position(handles, link.trajectory, claim);
        if (!design->space && has_length) {
            link.scale = 1 / (axis->to - axis->from);
            link.offset = -axis->from * link.scale;
        }
        if (design->space || has_length)
            offer_to_axis(handles, axis, link, claim);
    }
}

/* Where the plain motions are still, the position goes to the first axis that is not. */
static void link_position_to_axis(rb_handles *handles)
{
    const rb_handle *strongest = handles->list;
    for (size_t i = 1; i < handles->count; i++)
        if (handles->list[i].claim > strongest->claim)
            strongest = &handles->list[i];
    for (size_t i = 0; strongest != handles->list && i < strongest->count; i++)
        offer_to_position(handles, strongest->links[i].trajectory, strongest->claim);
}

bool rb_handles_init(rb_handles *handles, rb_stage *stages, size_t stage_count, rb_trajectory *mix,
                     rb_pool *pool)
{
    size_t most = 2;
    for (size_t i = 0; i < stage_count; i++)
        most += stages[i].design->axis_count;
    size_t most_links = most + stage_count;
    *handles = (rb_handles){.list = rb_pool_take(pool, most, sizeof(rb_handle)), .count = 1};
    rb_link *links = rb_pool_take(pool, most * most_links, sizeof(rb_link));
    if (!links)
        return false;
    for (size_t i = 0; i < most; i++) {
        handles->list[i].links = links + i * most_links;
        handles->list[i].claim = NO_CLAIM;
        atomic_init(&handles->list[i].value, NAN);
    }
    for (size_t i = 0; i < stage_count; i++)
        if (!stages[i].design->cyclic)
            link_stage(handles, &stages[i]);
    for (size_t i = 0; i < stage_count; i++) {
        rb_trajectory *share = stages[i].mixer.share;
        if (share)
            offer_to_axis(handles, &rb_mix_axis, (rb_link){share, 0, 1}, claim_of(share, true));
    }
    link_position_to_axis(handles);
    if (!rb_handles_find(handles, rb_mix_axis.name))
        offer_to_axis(handles, &rb_mix_axis, (rb_link){mix, 0, 1}, CLAIM_STILL);
    return true;
}

rb_handle *rb_handles_find(const rb_handles *handles, const char *name)
{
    for (size_t i = 1; name && i < handles->count; i++)
        if (rb_same_word(name, handles->list[i].axis->name))
            return &handles->list[i];
    return NULL;
}

bool rb_handle_set(rb_handle *handle, double value, double glide_seconds)
{
    /* Giving back what it does not hold must not undo another handle on the same trajectory. */
    if (isnan(value) && isnan(atomic_load(&handle->value)))
        return false;
    atomic_store_explicit(&handle->glide, glide_seconds, memory_order_relaxed);
    atomic_store_explicit(&handle->value, value, memory_order_relaxed);
    atomic_store_explicit(&handle->changed, true, memory_order_release);
    return true;
}

double rb_handle_value(const rb_handle *handle)
{
    for (const rb_link *link = handle->links; link < handle->links + handle->count; link++)
        if (link->scale != 0)
            return (rb_trajectory_shown(link->trajectory) - link->offset) / link->scale;
    return 0;
}

bool rb_handles_overlap(const rb_handle *one, const rb_handle *other)
{
    for (size_t i = 0; i < one->count; i++)
        for (size_t k = 0; k < other->count; k++)
            if (one->links[i].trajectory == other->links[k].trajectory)
                return true;
    return false;
}

void rb_handles_follow(rb_handles *handles)
{
    for (rb_handle *handle = handles->list; handle < handles->list + handles->count; handle++) {
        if (!atomic_load(&handle->changed) || !atomic_exchange(&handle->changed, false))
            continue;
        double value = atomic_load(&handle->value), glide = atomic_load(&handle->glide);
        for (const rb_link *link = handle->links; link < handle->links + handle->count; link++)
            rb_trajectory_move(link->trajectory, link->offset + link->scale * value, glide);
    }
}

void rb_handles_start_feeding(rb_handles *handles)
{
    for (rb_handle *handle = handles->list; handle < handles->list + handles->count; handle++)
        for (size_t i = 0; handle->fed && i < handle->count; i++) {
            const rb_link *link = &handle->links[i];
            link->trajectory->given = (rb_given){handle->fed, link->offset, link->scale};
        }
}

void rb_handles_stop_feeding(rb_handles *handles)
{
    for (rb_handle *handle = handles->list; handle < handles->list + handles->count; handle++) {
        for (size_t i = 0; handle->fed && i < handle->count; i++)
            handle->links[i].trajectory->given.values = NULL;
        if (handle->fed && !atomic_load(&handle->changed))
            atomic_store_explicit(&handle->value, rb_handle_value(handle), memory_order_relaxed);
        handle->fed = NULL;
    }
    handles->any_fed = false;
}
