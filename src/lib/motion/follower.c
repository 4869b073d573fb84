/* Each channel goes through the band's filters, and the loudest is taken. The peak jumps up to that
 * and falls with the release; the level follows the peak with the attack. Keeping the two apart
 * lets a steady tone settle at its true peak, whatever the times. */
#include "motion/follower.h"

#include "base/limits.h"
#include "base/numbers.h"
#include "motion/kinds.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#define SILENCE 1e-30 /* far below any floor, and far above the denormals */
#define INFINITY_BITS 0x7f800000

enum {
    EDGE_SECTIONS = 2 /* 24 dB an octave */
};

typedef struct biquad {
    double b0, b1, a1, a2; /* b2 is b0 */
} biquad;

struct rb_follower {
    const rb_kernels *kernels;
    rb_ballistics ballistics;
    size_t sections;
    biquad section[2 * EDGE_SECTIONS];

    /* The kernel takes whole vectors. One that a call leaves unfinished is run again from its
     * start, so that not even rounding depends on the calls. */
    rb_level level;
    double unfinished[RB_MAX_DOUBLES];
    size_t filled;
    double state[RB_MAX_CHANNELS][2 * EDGE_SECTIONS][2];
};

rb_motion *rb_motion_follow(const rb_follow *follow, double rate, rowband_error *error)
{
    rb_motion *motion = rb_motion_new(ROWBAND_MOTION_FOLLOW, rate, error);
    if (!motion)
        return NULL;
    motion->follow = *follow;
    motion->traits.side = follow->side;
    /* A falling level loses one neper, 8.7 dB, in each release time. */
    double db_per_frame = 20 / log(10) / fmax(follow->release * rate, 1);
    motion->traits.speed = db_per_frame / (follow->ceiling_db - follow->floor_db);
    return motion;
}

/* A Butterworth high-pass or low-pass, by the bilinear transform. `edge` is in cycles a frame. */
static void add_edge(rb_follower *follower, double edge, bool high_pass)
{
    if (edge <= 0 || edge >= 0.5)
        return;
    double k = tan(RB_PI * edge);
    for (int i = 0; i < EDGE_SECTIONS; i++) {
        double damping = 2 * sin(RB_PI * (2 * i + 1) / (4 * EDGE_SECTIONS));
        double a0 = 1 + damping * k + k * k, b0 = (high_pass ? 1 : k * k) / a0;
        follower->section[follower->sections++] = (biquad){
            b0, high_pass ? -2 * b0 : 2 * b0, 2 * (k * k - 1) / a0, (1 - damping * k + k * k) / a0};
    }
}

static double left_after(size_t frames, double seconds, double rate)
{
    return seconds > 0 ? exp(-(double)frames / (seconds * rate)) : 0;
}

rb_follower *rb_follower_new(const rb_follow *follow, double rate, const rb_kernels *kernels,
                             rowband_error *error)
{
    rb_follower *follower = calloc(1, sizeof *follower);
    if (!follower) {
        rb_fail_memory(error);
        return NULL;
    }
    follower->kernels = kernels;
    rb_ballistics *ballistics = &follower->ballistics;
    for (size_t i = 0; i < RB_MAX_DOUBLES; i++) {
        ballistics->attack[i] = left_after(i + 1, follow->attack, rate);
        ballistics->release[i] = left_after(i + 1, follow->release, rate);
    }
    double width_db = follow->ceiling_db - follow->floor_db;
    ballistics->per_neper = rb_to_db(M_E) / width_db;
    ballistics->at_unity = -follow->floor_db / width_db;
    add_edge(follower, follow->band[0] / rate, true);
    add_edge(follower, follow->band[1] / rate, false);
    return follower;
}

void rb_follower_reset(rb_follower *follower)
{
    follower->level = (rb_level){0};
    follower->filled = 0;
    memset(follower->state, 0, sizeof follower->state);
}

static double through_band(const rb_follower *follower, double (*state)[2], double sample)
{
    for (size_t i = 0; i < follower->sections; i++) {
        const biquad *section = &follower->section[i];
        double out = section->b0 * sample + state[i][0];
        state[i][0] = section->b1 * sample + state[i][1] - section->a1 * out;
        state[i][1] = section->b0 * sample - section->a2 * out;
        sample = out;
    }
    return sample;
}

static double finite_or_zero(double sample)
{
    return fabs(sample) <= DBL_MAX ? sample : 0;
}

static double larger(double a, double b)
{
    return a > b ? a : b;
}

static void hear_plainly(const float *in, size_t stride, size_t count, double *restrict loudest)
{
    for (size_t n = 0; n < count; n++) {
        /* On the bits, a test for infinity and NaN has no branch and vectorises. */
        int32_t bits;
        memcpy(&bits, &in[n * stride], sizeof bits);
        bits &= INT32_MAX;
        bits &= -(bits < INFINITY_BITS);
        float size;
        memcpy(&size, &bits, sizeof size);
        loudest[n] = larger(size, loudest[n]);
    }
}

static void find_loudest(rb_follower *follower, const rb_heard *sound, size_t count,
                         double *restrict loudest)
{
    for (size_t n = 0; n < count; n++)
        loudest[n] = SILENCE;
    for (size_t channel = 0; channel < sound->channels; channel++) {
        const float *in = sound->channel[channel];
        if (follower->sections == 0)
            hear_plainly(in, sound->stride, count, loudest);
        else
            for (size_t n = 0; n < count; n++)
                loudest[n] = larger(fabs(through_band(follower, follower->state[channel],
                                                      finite_or_zero(in[n * sound->stride]))),
                                    loudest[n]);
    }
}

/* Returns how many of the frames the unfinished vector took. */
static size_t follow_part(rb_follower *follower, size_t vector, double *values, size_t count)
{
    size_t first = follower->filled, taken = rb_min(count, vector - first);
    double positions[RB_MAX_DOUBLES];
    memcpy(follower->unfinished + first, values, taken * sizeof *values);
    memcpy(positions, follower->unfinished, sizeof positions);
    rb_level after =
        follower->kernels->follow(positions, vector, &follower->ballistics, follower->level);
    memcpy(values, positions + first, taken * sizeof *values);
    follower->filled = first + taken < vector ? first + taken : 0;
    if (follower->filled == 0)
        follower->level = after;
    return taken;
}

void rb_follower_run(rb_follower *follower, const rb_heard *sound, size_t count,
                     double *restrict positions)
{
    find_loudest(follower, sound, count, positions);
    size_t vector = follower->kernels->lanes / 2;
    for (size_t done = 0, run; done < count; done += run) {
        run = follower->filled ? 0 : (count - done) & ~(vector - 1);
        if (run)
            follower->level = follower->kernels->follow(positions + done, run,
                                                        &follower->ballistics, follower->level);
        else
            run = follow_part(follower, vector, positions + done, count - done);
    }
}
