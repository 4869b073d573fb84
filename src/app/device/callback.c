#include "device/callback.h"

#include "device/clock.h"

#include <math.h>
#include <sched.h>
#include <string.h>
#include <unistd.h>

#define LOAD_SECONDS 0.5
#define HEAVY_LOAD 0.8   /* the server needs some of the block too */
#define CALLS_TO_BLAME 4 /* a device reports a dropout a little after its cause */

void rb_callback_run(rb_callback *callback, const float *in, const float *side, float *out,
                     size_t frames)
{
    static _Thread_local int thread;
    if (!thread)
        thread = gettid();
    callback->thread = thread;
    if (!callback->playing || frames == 0) {
        memset(out, 0, frames * callback->outputs * sizeof *out);
        callback->calls++;
        return;
    }
    double start = rb_clock_seconds();
    double work_start = rb_thread_seconds();
    callback->process(callback->context, in, side, out, frames);

    double duration = (double)frames / callback->rate;
    if (rb_thread_seconds() - work_start > HEAVY_LOAD * duration)
        callback->calls_to_blame = CALLS_TO_BLAME;
    else if (callback->calls_to_blame)
        callback->calls_to_blame--;
    double load = (rb_clock_seconds() - start) / duration;
    callback->load = callback->load + fmin(1, duration / LOAD_SECONDS) * (load - callback->load);
    callback->peak_load = fmax(callback->peak_load, load);
    callback->calls++;
}

void rb_callback_count_dropout(rb_callback *callback)
{
    if (callback->playing)
        callback->dropouts[callback->calls_to_blame ? RB_CAUSE_PRESET : RB_CAUSE_SYSTEM]++;
}

bool rb_callback_is_realtime(const rb_callback *callback)
{
    int thread = callback->thread;
    int policy = thread ? sched_getscheduler(thread) & ~SCHED_RESET_ON_FORK : SCHED_OTHER;
    return policy == SCHED_FIFO || policy == SCHED_RR;
}
