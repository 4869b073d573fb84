#include "engine/lookahead.h"

#include "base/numbers.h"

#define HORIZON 3   /* blocks */
#define PAUSES 4    /* in a block */
#define MARGIN 0.03 /* of a block's travel, for what the course cannot tell */
#define RUN ((size_t)4 * RB_ALIGNMENT)
#define MOST_RUNS 24 /* in a pause; a long mask streams well enough by itself */

/* Roughly the coordinate at the end of the block that is `blocks` after this one. */
static double end_of(const rb_course *course, int blocks)
{
    return rb_course_at(course, course->middle + (1 + 2 * blocks) * course->half);
}

void rb_lookahead_aim(rb_lookahead *ahead, const rb_atlas *atlas, const rb_segment *segment,
                      const rb_course *course)
{
    if (ahead->next && ahead->next != segment)
        return;
    ahead->next = NULL;
    ahead->pauses = ahead->fetched = 0;
    double room = course->rising ? segment->high - course->high : course->low - segment->low;
    if (room > HORIZON * (course->high - course->low))
        return;
    int blocks = 1;
    double from = course->rising ? course->high : course->low, to = end_of(course, 1);
    while (rb_segment_serves(segment, to, to)) {
        if (++blocks > HORIZON + 1)
            return;
        from = to;
        to = end_of(course, blocks);
    }
    double middle = (from + to) / 2, half = (0.5 + MARGIN) * fabs(to - from);
    if (!(middle - half >= 0 && middle + half <= (double)(atlas->pieces * atlas->each)))
        return;
    ahead->next = rb_atlas_find(atlas, middle - half, middle + half, to > from, NULL);
    if (!ahead->next)
        return;
    __builtin_prefetch(ahead->next);
    __builtin_prefetch(&ahead->next->spectra);
    ahead->pauses = (size_t)blocks * PAUSES;
}

void rb_lookahead_pause(rb_lookahead *ahead)
{
    if (ahead->pauses == 0)
        return;
    const rb_segment *next = ahead->next;
    const char *start = (const char *)next->weights, *from = start + ahead->fetched;
    const char *end = (const char *)(next->spectra + next->terms * ahead->term_size);
    uint32_t runs =
        (uint32_t)rb_min((size_t)(end - from) / RUN, UINT32_MAX) / (uint32_t)ahead->pauses--;
    const char *to = from + rb_min(runs, MOST_RUNS) * RUN;
    for (; from < to; from += RUN)
        for (size_t at = 0; at < RUN; at += RB_ALIGNMENT)
            __builtin_prefetch(from + at);
    ahead->fetched = (size_t)(to - start);
}
