/* Each channel goes through the band's filters, and the loudest is taken. The peak jumps up to that
 * and falls with the release; the level follows the peak with the attack. Keeping the two apart
 * lets a steady tone settle at its true peak, whatever the times.
 *
 * Each frame must wait for the one before, which leaves the processor time for a logarithm by
 * table, though not for the C library's. */
#include "motion/follower.h"

#include "base/limits.h"
#include "base/numbers.h"
#include "motion/kinds.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

#define SILENCE 1e-30 /* far below any floor, and far above the denormals */
#define FRACTION_BITS 52

enum {
    EDGE_SECTIONS = 2, /* 24 dB an octave */
    TABLE_BITS = 8
};

typedef struct biquad {
    double b0, b1, a1, a2; /* b2 is b0 */
} biquad;

struct rb_follower {
    double attack, release; /* the share of the way that is left after a frame */
    double per_octave, at_unity;
    size_t sections;
    biquad section[2 * EDGE_SECTIONS];
    struct {
        double inverse, position;
    } table[1 << TABLE_BITS]; /* for the middles of equal steps from 1 to 2 */

    double peak, level;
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

static double left_after_frame(double seconds, double rate)
{
    return seconds > 0 ? exp(-1 / (seconds * rate)) : 0;
}

rb_follower *rb_follower_new(const rb_follow *follow, double rate, rowband_error *error)
{
    rb_follower *follower = calloc(1, sizeof *follower);
    if (!follower) {
        rb_fail_memory(error);
        return NULL;
    }
    follower->attack = left_after_frame(follow->attack, rate);
    follower->release = left_after_frame(follow->release, rate);
    double width_db = follow->ceiling_db - follow->floor_db;
    follower->per_octave = rb_to_db(2) / width_db;
    follower->at_unity = -follow->floor_db / width_db;
    for (size_t i = 0; i < RB_COUNT(follower->table); i++) {
        double middle = 1 + ((double)i + 0.5) / (1 << TABLE_BITS);
        follower->table[i].inverse = 1 / middle;
        follower->table[i].position = follower->at_unity + follower->per_octave * log2(middle);
    }
    add_edge(follower, follow->band[0] / rate, true);
    add_edge(follower, follow->band[1] / rate, false);
    return follower;
}

void rb_follower_reset(rb_follower *follower)
{
    follower->peak = follower->level = 0;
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

static float finite_or_zero(float sample)
{
    return fabsf(sample) <= FLT_MAX ? sample : 0;
}

static double larger(double a, double b)
{
    return a > b ? a : b;
}

static void find_loudest(rb_follower *follower, const rb_heard *sound, size_t count,
                         double *restrict loudest)
{
    for (size_t n = 0; n < count; n++)
        loudest[n] = SILENCE;
    size_t stride = sound->stride;
    for (size_t channel = 0; channel < sound->channels; channel++) {
        const float *in = sound->channel[channel];
        if (follower->sections == 0)
            for (size_t n = 0; n < count; n++)
                loudest[n] = larger(fabsf(finite_or_zero(in[n * stride])), loudest[n]);
        else
            for (size_t n = 0; n < count; n++)
                loudest[n] = larger(fabs(through_band(follower, follower->state[channel],
                                                      finite_or_zero(in[n * stride]))),
                                    loudest[n]);
    }
}

/* The level is 2^exponent times a step of the table times 1 + rest, and the logarithm of that last
 * is a series, good to 4e-12. */
static double position_of(const rb_follower *follower, double level, double per_neper)
{
    uint64_t bits;
    memcpy(&bits, &level, sizeof bits);
    int exponent = (int)(bits >> FRACTION_BITS) - (DBL_MAX_EXP - 1);
    size_t step = (bits >> (FRACTION_BITS - TABLE_BITS)) % RB_COUNT(follower->table);
    bits -= (uint64_t)exponent << FRACTION_BITS;
    double mantissa;
    memcpy(&mantissa, &bits, sizeof bits);
    double rest = mantissa * follower->table[step].inverse - 1;
    return follower->table[step].position + follower->per_octave * exponent +
           per_neper * rest * (1 + rest * (rest * (1.0 / 3) - 0.5));
}

void rb_follower_run(rb_follower *follower, const rb_heard *sound, size_t count,
                     double *restrict positions)
{
    find_loudest(follower, sound, count, positions);
    double peak = follower->peak, level = follower->level;
    double attack = follower->attack, release = follower->release;
    double per_neper = follower->per_octave / M_LN2;
    for (size_t n = 0; n < count; n++) {
        peak = larger(positions[n], peak * release);
        level = level * attack + peak * (1 - attack);
        positions[n] = rb_clamp(position_of(follower, level, per_neper), 0, 1);
    }
    follower->peak = peak;
    follower->level = level;
}
