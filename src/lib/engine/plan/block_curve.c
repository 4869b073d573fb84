#include "engine/plan/block_curve.h"

#include "base/numbers.h"

#define HAIR 1e-9
#define MOST_BLOCKS 16
#define MOST_TRAVEL 0.1 /* in position; a longer polynomial would need many more terms */

/* Turns a curve of positions into one of coordinates, unless it meets an end of the bank or of a
 * piece. */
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

bool rb_block_curve_take(rb_block_curve *block_curve, const rb_curve *curve, const rb_bank *bank)
{
    block_curve->answered = false;
    block_curve->curve = *curve;
    if (!to_coordinates(&block_curve->curve, bank))
        return false;
    block_curve->middle = 0;
    block_curve->half = 1;
    block_curve->low = block_curve->curve.low;
    block_curve->high = block_curve->curve.high;
    block_curve->rising = curve->terms > 1 && curve->coefficient[1] > 0;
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

static void ask(rb_block_curve *block_curve, const rb_trajectory *trajectory, size_t group,
                int64_t first, size_t frames, const rb_bank *bank)
{
    double travel = trajectory->traits->speed * (double)frames;
    size_t blocks =
        travel * MOST_BLOCKS <= MOST_TRAVEL ? MOST_BLOCKS : (size_t)(MOST_TRAVEL / travel);
    block_curve->first = first;
    block_curve->end = first + (int64_t)(blocks * frames);
    block_curve->moves = trajectory->moves;
    block_curve->answered =
        blocks > 1 &&
        rb_trajectory_curve(trajectory, group, first, blocks * frames, &block_curve->curve) &&
        block_curve->curve.error <= HAIR && to_coordinates(&block_curve->curve, bank);
    if (!block_curve->answered)
        return;
    block_curve->pace = 2 / (double)(blocks * frames - 1);
    block_curve->half = (double)(frames - 1) / 2 * block_curve->pace;
    block_curve->sag = sag_of(&block_curve->curve, block_curve->half);
}

bool rb_block_curve_follow(rb_block_curve *block_curve, const rb_trajectory *trajectory,
                           size_t group, int64_t first, size_t frames, const rb_bank *bank)
{
    if (first < block_curve->first || first >= block_curve->end ||
        block_curve->moves != trajectory->moves)
        ask(block_curve, trajectory, group, first, frames, bank);
    if (!block_curve->answered)
        return false;
    const rb_curve *curve = &block_curve->curve;
    double start = (double)(first - block_curve->first) * block_curve->pace - 1;
    block_curve->middle = start + block_curve->half;
    double end = start + 2 * block_curve->half, from = 0, to = 0;
    for (size_t i = curve->terms; i-- > 0;) {
        from = from * start + curve->coefficient[i];
        to = to * end + curve->coefficient[i];
    }
    block_curve->rising = to > from;
    /* Only near a turn can a frame pass both ends of its block. */
    double beyond = curve->error + rb_clamp(block_curve->sag - fabs(to - from) / 4, 0, INFINITY);
    block_curve->low =
        rb_clamp((block_curve->rising ? from : to) - beyond, curve->low, curve->high);
    block_curve->high =
        rb_clamp((block_curve->rising ? to : from) + beyond, curve->low, curve->high);
    return true;
}
