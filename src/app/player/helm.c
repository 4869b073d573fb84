/* A value that stands alone is left to the engine's own glide. For a stream of them, each axis
 * runs along a cubic, from where it is and as fast as it is going, to the newest waypoint at the
 * time and speed that cadence.c gave it. So the path does not depend on just when a block first
 * sees a message. If the next is late the axis coasts on; if none comes, it returns to the last. */
#include "player/helm.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "player/cadence.h"

#include <string.h>

#define MAX_HANDS 32       /* more than there are names of axes */
#define COAST_PERIODS 1.75 /* past a waypoint's time, before the stream counts as stopped */
#define LONGEST_COAST_SECONDS 0.04
#define SHORTEST_COURSE_SECONDS 0.01 /* a jump made in less would click */

typedef struct cubic {
    double start, duration; /* frames */
    double from, from_speed, to, to_speed;
} cubic;

typedef struct hand {
    char axis[32];

    /* The control thread's own. */
    rb_cadence cadence;
    double target;

    /* The newest order, which is being written while the version is odd. */
    _Atomic unsigned version;
    _Atomic double value, speed, due, period;
    atomic_bool forgotten;

    /* The audio thread's own. */
    unsigned version_seen;
    rb_waypoint goal;
    bool moving, stopping;
    cubic course;
} hand;

struct rb_helm {
    double rate;
    size_t block;
    double frame;
    _Atomic size_t count;
    hand hands[MAX_HANDS];
    double values[]; /* a block for each hand */
};

rb_helm *rb_helm_new(double rate, size_t block)
{
    rb_helm *helm = rb_aligned_calloc(sizeof *helm + MAX_HANDS * block * sizeof(double), 1);
    if (helm) {
        helm->rate = rate;
        helm->block = block;
    }
    return helm;
}

static size_t find(const rb_helm *helm, const char *axis)
{
    size_t index = 0;
    while (index < helm->count && strcmp(helm->hands[index].axis, axis) != 0)
        index++;
    return index;
}

static void give_order(hand *h, rb_waypoint goal, bool forgotten)
{
    h->target = goal.value;
    h->version++;
    h->value = goal.value;
    h->speed = goal.speed;
    h->due = goal.due;
    h->period = goal.period;
    h->forgotten = forgotten;
    h->version++;
}

void rb_helm_set(rb_helm *helm, const char *axis, double value, double turn, double arrival)
{
    size_t index = find(helm, axis);
    if (index == MAX_HANDS || strlen(axis) >= sizeof helm->hands->axis)
        return;
    hand *h = &helm->hands[index];
    if (index == helm->count) {
        memcpy(h->axis, axis, strlen(axis));
        h->goal.value = NAN;
        helm->count++;
    }
    if (isnan(arrival))
        h->cadence = (rb_cadence){0};
    give_order(h,
               isnan(arrival) ? (rb_waypoint){.value = value}
                              : rb_cadence_take(&h->cadence, value, turn, arrival),
               false);
}

void rb_helm_forget(rb_helm *helm, const char *axis)
{
    if (!isnan(rb_helm_target(helm, axis)))
        give_order(&helm->hands[find(helm, axis)], (rb_waypoint){.value = NAN}, true);
}

double rb_helm_target(const rb_helm *helm, const char *axis)
{
    size_t index = find(helm, axis);
    return index < helm->count ? helm->hands[index].target : NAN;
}

void rb_helm_prepare(const rb_helm *helm, rb_voice *voice)
{
    for (size_t i = 0; i < helm->count; i++)
        if (!isnan(helm->hands[i].target))
            rb_voice_set_axis(voice, helm->hands[i].axis, helm->hands[i].target, 0);
}

void rb_helm_join(const rb_helm *helm, rb_voice *voice)
{
    for (size_t i = 0; i < helm->count; i++)
        if (!isnan(helm->hands[i].goal.value))
            rb_voice_set_axis(voice, helm->hands[i].axis, helm->hands[i].goal.value, 0);
}

/* Past its end it is a straight line. */
static double value_at(const cubic *course, double frame, double *speed)
{
    double span = course->duration;
    double u = (frame - course->start) / span;
    if (u >= 1) {
        *speed = course->to_speed;
        return course->to + course->to_speed * (u - 1) * span;
    }
    double first = course->from_speed * span;
    double third = first + course->to_speed * span - 2 * (course->to - course->from);
    double second = course->to - course->from - first - third;
    *speed = (first + u * (2 * second + 3 * u * third)) / span;
    return course->from + u * (first + u * (second + u * third));
}

/* Heads for the goal, to be there in `seconds` if that is not too sudden. */
static void set_course(const rb_helm *helm, hand *h, const rowband_engine *engine, double seconds,
                       double speed)
{
    cubic next = {.start = helm->frame, .to_speed = speed / helm->rate};
    next.from = h->moving ? value_at(&h->course, helm->frame, &next.from_speed)
                          : rowband_axis_get(engine, h->axis, ROWBAND_AXIS_VALUE);
    double span = fmax(h->goal.period, 2 * SHORTEST_COURSE_SECONDS);
    double duration = rb_clamp(seconds, span / 2, 2 * span);
    double turn = rowband_axis_get(engine, h->axis, ROWBAND_AXIS_TURN);
    double way = h->goal.value - next.from;
    next.duration = duration * helm->rate;
    next.to = next.from + (turn > 0 ? remainder(way, turn) : way) +
              speed * rb_clamp(duration - seconds, -span, span);
    h->course = next;
    h->moving = isfinite(next.from); /* it is not, in a preset without this axis */
}

static void take_order(const rb_helm *helm, hand *h, rb_voice *const voices[2], double time)
{
    unsigned version = h->version;
    if (version == h->version_seen || version % 2)
        return;
    rb_waypoint goal = {h->value, h->speed, h->due, h->period};
    bool forgotten = h->forgotten;
    if (h->version != version)
        return;
    h->version_seen = version;
    h->goal = goal;
    h->stopping = false;
    if (goal.period > 0) {
        set_course(helm, h, rb_voice_engine(voices[0]), goal.due - time, goal.speed);
        return;
    }
    h->moving = false;
    for (size_t v = 0; v < 2 && voices[v] && !forgotten; v++)
        rb_voice_set_axis(voices[v], h->axis, goal.value, -1);
}

static bool has_stopped(const hand *h, double now)
{
    double coast = COAST_PERIODS * fmax(h->goal.period, SHORTEST_COURSE_SECONDS);
    return now > h->goal.due + fmin(coast, LONGEST_COAST_SECONDS);
}

void rb_helm_steer(rb_helm *helm, rb_voice *playing, rb_voice *leaving, double now, double time,
                   size_t frames)
{
    rb_voice *const voices[] = {playing, leaving};
    for (size_t i = 0; i < helm->count; i++) {
        hand *h = &helm->hands[i];
        take_order(helm, h, voices, time);
        if (h->moving && !h->stopping && has_stopped(h, now)) {
            set_course(helm, h, rb_voice_engine(playing), h->goal.period, 0);
            h->stopping = true;
        }
        if (!h->moving)
            continue;
        double *values = helm->values + i * helm->block;
        double speed = 0;
        for (size_t n = 0; n < frames; n++)
            values[n] = value_at(&h->course, helm->frame + (double)n, &speed);
        for (size_t v = 0; v < 2 && voices[v]; v++)
            rb_voice_feed_axis(voices[v], h->axis, values);
        h->moving = !h->stopping || helm->frame < h->course.start + h->course.duration;
    }
    helm->frame += (double)frames;
}
