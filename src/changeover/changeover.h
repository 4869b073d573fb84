/* Changing one engine for another while it plays, without a click.
 *
 * For the length of a crossfade both engines hear the input, and the output moves from the old to
 * the new. The old one is then handed back, to be freed off the audio thread. An "engine" here is
 * whatever the owner's `process` function runs: a voice in the program, an effect in the plug-in.
 * Making engines, and passing them between threads, is left to the owner, because a plug-in must
 * do both through its host. Every call is real-time, and belongs to the audio thread. */
#ifndef RB_CHANGEOVER_CHANGEOVER_H
#define RB_CHANGEOVER_CHANGEOVER_H

#include "changeover/crossfade.h"

typedef struct rb_changeover {
    /* The owner sets these once, with the fade's length and shape and the first `playing`. */
    void (*process)(void *engine, const float *in, float *out, size_t frames);
    size_t channels; /* of the output */
    float *scratch;  /* room for the output of the longest call */

    rb_crossfade fade;
    void *playing; /* during a change, the new engine */
    void *leaving; /* the old one, or NULL when there is no change under way */
} rb_changeover;

/* Only when nothing is leaving. The old engine is heard alone for `delay` more frames, which lets
 * a new one that starts from silence get through its latency. */
void rb_changeover_begin(rb_changeover *change, void *next, size_t delay);

/* Interleaved frames; `in` may be `out` if `process` allows it. Returns the old engine from the
 * call that ends a change, and otherwise NULL. */
void *rb_changeover_process(rb_changeover *change, const float *in, float *out, size_t frames);

/* Ends a change at once. Returns the old engine, or NULL if there was none. */
void *rb_changeover_end(rb_changeover *change);

#endif
