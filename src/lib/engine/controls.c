/* An engine's controls. Any thread leaves a value and a mark, and the next call acts on it. */
#include "engine/engine.h"

#include "base/numbers.h"

#define MOST_TIMES 1000.0 /* of the speed and the depth */
#define FARTHEST_TIME 1e9 /* seconds or beats */

static unsigned bit_of(rowband_control control)
{
    return 1U << control;
}

void rb_engine_set_handle(rowband_engine *engine, rb_handle *handle, double value,
                          double glide_seconds)
{
    if (rb_handle_set(handle, value, glide_seconds))
        atomic_fetch_or(&engine->changed, bit_of(ROWBAND_CONTROL_POSITION));
}

void rowband_engine_set(rowband_engine *engine, rowband_control control, double value)
{
    static const double limits[RB_CONTROLS][2] = {
        [ROWBAND_CONTROL_MIX] = {0, 1},
        [ROWBAND_CONTROL_GAIN] = {-INFINITY, RB_MAX_GAIN_DB},
        [ROWBAND_CONTROL_BYPASS] = {0, 1},
        [ROWBAND_CONTROL_SPEED] = {0, MOST_TIMES},
        [ROWBAND_CONTROL_DEPTH] = {0, MOST_TIMES},
        [ROWBAND_CONTROL_TEMPO] = {RB_MIN_TEMPO, RB_MAX_TEMPO},
        [ROWBAND_CONTROL_BEAT] = {-FARTHEST_TIME, FARTHEST_TIME},
        [ROWBAND_CONTROL_TIME] = {-FARTHEST_TIME, FARTHEST_TIME}};
    if (control == ROWBAND_CONTROL_POSITION) {
        rb_engine_set_handle(engine, engine->handles.list, value, -1);
    } else if ((unsigned)control < RB_CONTROLS && !isnan(value)) {
        atomic_store_explicit(&engine->controls[control],
                              rb_clamp(value, limits[control][0], limits[control][1]),
                              memory_order_relaxed);
        atomic_fetch_or(&engine->changed, bit_of(control));
    }
}

static double value_of(const rowband_engine *engine, rowband_control control)
{
    return atomic_load(&engine->controls[control]);
}

static void play_motion(const rowband_engine *engine, rb_trajectory *trajectory, unsigned changed)
{
    rowband_motion_kind kind = trajectory->traits->kind;
    bool timed = kind == ROWBAND_MOTION_LFO || kind == ROWBAND_MOTION_POINTS ||
                 kind == ROWBAND_MOTION_FORMULA;
    if (timed || kind == ROWBAND_MOTION_FOLLOW)
        rb_trajectory_set_depth(trajectory, value_of(engine, ROWBAND_CONTROL_DEPTH));
    if (!timed)
        return;
    /* An LFO in beats was made for one tempo, and runs faster or slower for another. */
    double speed = value_of(engine, ROWBAND_CONTROL_SPEED), made_for = trajectory->traits->tempo;
    bool in_beats = made_for > 0;
    rb_trajectory_set_pace(
        trajectory, in_beats ? speed * value_of(engine, ROWBAND_CONTROL_TEMPO) / made_for : speed);
    rowband_control place = in_beats ? ROWBAND_CONTROL_BEAT : ROWBAND_CONTROL_TIME;
    double frames_each = engine->design->rate * (in_beats ? 60 / made_for : 1);
    if (changed & bit_of(place))
        rb_trajectory_set_time(trajectory, speed * value_of(engine, place) * frames_each);
}

void rb_engine_follow_controls(rowband_engine *engine)
{
    unsigned changed = atomic_exchange(&engine->changed, 0);
    unsigned of_handles = bit_of(ROWBAND_CONTROL_POSITION);
    unsigned of_mixer =
        bit_of(ROWBAND_CONTROL_MIX) | bit_of(ROWBAND_CONTROL_GAIN) | bit_of(ROWBAND_CONTROL_BYPASS);
    if (changed & of_mixer)
        rb_mixer_set(&engine->mixer, value_of(engine, ROWBAND_CONTROL_MIX),
                     value_of(engine, ROWBAND_CONTROL_GAIN),
                     value_of(engine, ROWBAND_CONTROL_BYPASS) >= 0.5);
    if (changed & ~(of_handles | of_mixer))
        for (size_t i = 0; i < engine->trajectory_count; i++)
            play_motion(engine, engine->trajectories[i], changed);
    if (changed & of_handles)
        rb_handles_follow(&engine->handles);
}
