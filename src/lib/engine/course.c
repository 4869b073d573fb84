#include "engine/course.h"

#include "base/numbers.h"

#define HAIR 1e-9
#define MOST_BLOCKS 16
#define MOST_TRAVEL 0.1 /* in position; a longer polynomial would need many more terms */

/* Turns a curve of positions into one of coordinates, unless it meets an edge or a seam. */
static bool to_coordinates(rb_curve *curve, const rb_bank *bank)
{
    bool wraps = bank->edge == RB_WRAP;
    if (curve->low == curve->high || (!wraps && (curve->high <= 0 || curve->low >= 1))) {
        curve->low = curve->high = rb_bank_coordinate(bank, curve->low);
        return true;
    }
    double middle = (curve->low + curve->high) / 2, half = (curve->high - curve->low) / 2;
    double centre = rb_bank_coordinate(bank, middle);
    double first = 0, last = (double)(bank->columns - !wraps), scale = last;
    if (bank->pieces) {
        size_t each = (uint32_t)bank->columns / (uint32_t)bank->pieces;
        size_t piece = (uint32_t)centre / (uint32_t)each;
        first = (double)(piece * each + 1);
        last = first + (double)(each - 3);
        scale = (double)(bank->pieces * (each - 3));
    }
    double beyond =
        rb_clamp(half - ((last - first) / 2 - fabs(centre - (first + last) / 2)) / scale, 0, 1);
    if (!(beyond <= HAIR) || (beyond > 0 && wraps))
        return false;
    curve->coefficient[0] -= middle;
    for (size_t i = 0; i < curve->terms; i++)
        curve->coefficient[i] *= scale;
    curve->coefficient[0] += centre;
    /* Where columns switch, rounding must not hide that a frame is on the far side. */
    double doubt = bank->interpolation == RB_NEAREST ? HAIR : 0;
    curve->low = rb_clamp(centre - (half + doubt) * scale, first, last);
    curve->high = rb_clamp(centre + (half + doubt) * scale, first, last);
    curve->error = (curve->error + 2 * beyond + doubt) * scale;
    return true;
}

bool rb_course_take(rb_course *course, const rb_curve *curve, const rb_bank *bank)
{
    course->answered = false;
    course->curve = *curve;
    if (!to_coordinates(&course->curve, bank))
        return false;
    course->middle = 0;
    course->half = 1;
    course->low = course->curve.low;
    course->high = course->curve.high;
    course->rising = curve->terms > 1 && curve->coefficient[1] > 0;
    return true;
}

/* A bound on how far the curve strays from a chord that is `half` long either way. */
static double sag_of(const rb_curve *curve, double half)
{
    double bend = 0;
    for (size_t k = 2; k < curve->terms; k++)
        bend += (double)(k * (k - 1)) * fabs(curve->coefficient[k]);
    return bend * half * half / 2;
}

static void ask(rb_course *course, const rb_track *track, size_t lane, int64_t first, size_t frames,
                const rb_bank *bank)
{
    double travel = track->traits->speed * (double)frames;
    size_t blocks =
        travel * MOST_BLOCKS <= MOST_TRAVEL ? MOST_BLOCKS : (size_t)(MOST_TRAVEL / travel);
    course->first = first;
    course->end = first + (int64_t)(blocks * frames);
    course->moves = track->moves;
    course->answered = blocks > 1 &&
                       rb_track_curve(track, lane, first, blocks * frames, &course->curve) &&
                       course->curve.error <= HAIR && to_coordinates(&course->curve, bank);
    if (!course->answered)
        return;
    course->pace = 2 / (double)(blocks * frames - 1);
    course->half = (double)(frames - 1) / 2 * course->pace;
    course->sag = sag_of(&course->curve, course->half);
}

bool rb_course_follow(rb_course *course, const rb_track *track, size_t lane, int64_t first,
                      size_t frames, const rb_bank *bank)
{
    if (first < course->first || first >= course->end || course->moves != track->moves)
        ask(course, track, lane, first, frames, bank);
    if (!course->answered)
        return false;
    const rb_curve *curve = &course->curve;
    double start = (double)(first - course->first) * course->pace - 1;
    course->middle = start + course->half;
    double end = start + 2 * course->half, from = 0, to = 0;
    for (size_t i = curve->terms; i-- > 0;) {
        from = from * start + curve->coefficient[i];
        to = to * end + curve->coefficient[i];
    }
    course->rising = to > from;
    /* Only near a turn can a frame pass both ends of its block. */
    double beyond = curve->error + rb_clamp(course->sag - fabs(to - from) / 4, 0, INFINITY);
    course->low = rb_clamp((course->rising ? from : to) - beyond, curve->low, curve->high);
    course->high = rb_clamp((course->rising ? to : from) + beyond, curve->low, curve->high);
    return true;
}
