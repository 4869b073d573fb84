/* What a back end's audio thread calls: it runs the player, times it, and keeps the count of
 * dropouts. Any thread may read the atomic fields. */
#ifndef RB_DEVICE_CALLBACK_H
#define RB_DEVICE_CALLBACK_H

#include <stdatomic.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef enum rb_dropout_cause {
    RB_CAUSE_PRESET, /* computing a block took about as long as it lasts, or longer */
    RB_CAUSE_SYSTEM, /* it did not, but the thread or the sound server ran late */
    RB_CAUSE_DEVICE, /* the device was away */
    RB_CAUSE_COUNT
} rb_dropout_cause;

/* Frames are interleaved. `in` and `side` are NULL where there is no such device. */
typedef void rb_process_function(void *context, const float *in, const float *side, float *out,
                                 size_t frames);

typedef struct rb_callback {
    rb_process_function *process;
    void *context;
    double rate;
    size_t outputs;

    atomic_bool playing; /* until then, the output is silence */
    _Atomic uint64_t calls, dropouts[RB_CAUSE_COUNT];
    _Atomic double load, peak_load;
    _Atomic int thread; /* the kernel's number for it */

    unsigned calls_to_blame; /* for so many more, a dropout is the preset's doing */
} rb_callback;

/* Both belong to the audio thread. */
void rb_callback_run(rb_callback *callback, const float *in, const float *side, float *out,
                     size_t frames);
void rb_callback_count_dropout(rb_callback *callback);

bool rb_callback_is_realtime(const rb_callback *callback);

#endif
