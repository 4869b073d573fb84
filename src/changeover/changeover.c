#include "changeover/changeover.h"

void rb_changeover_begin(rb_changeover *change, void *next, size_t delay)
{
    change->leaving = change->playing;
    change->playing = next;
    change->fade.elapsed = -(double)delay;
}

void *rb_changeover_process(rb_changeover *change, const float *in, float *out, size_t frames)
{
    if (!change->leaving) {
        change->process(change->playing, in, out, frames);
        return NULL;
    }
    /* The new engine goes first, because the old one may write over the input. */
    change->process(change->playing, in, change->scratch, frames);
    change->process(change->leaving, in, out, frames);
    bool over = rb_crossfade_run(&change->fade, out, change->scratch, change->channels, frames);
    return over ? rb_changeover_end(change) : NULL;
}

void *rb_changeover_end(rb_changeover *change)
{
    void *old = change->leaving;
    change->leaving = NULL;
    return old;
}
