/* An engine on a bank of the test's own, and the definition's answer for it. */
#ifndef TEST_ENGINE_RIG_H
#define TEST_ENGINE_RIG_H

#include "support/random.h"
#include "support/reference.h"

#include <rowband/inspect.h>

#define RIG_RATE 48000

typedef struct rig_case {
    reference_bank bank;
    const char *motion; /* YAML, or NULL to step */
    bool comb, cyclic;
    size_t block;
    double tolerance;
    rowband_path path;
    bool pink;   /* the noise that it is checked on */
    bool ragged; /* the engine stores no zeros at the ends of a column */
} rig_case;

/* Each tap is a sum of sinusoids of the column, none faster than `turns` over the bank; with 0
 * turns every value is independent. The caller frees it. */
float *rig_random_bank(random_source *source, size_t taps, size_t columns, double turns);

float *rig_noise(uint64_t seed, size_t count);

/* Pink from 20 Hz. */
float *rig_pink_noise(uint64_t seed, size_t count);

rowband_preset *rig_preset(const rig_case *c);
rowband_engine *rig_engine(const rig_case *c);

/* An engine for a preset's text, at block 64. */
rowband_engine *rig_engine_of(const char *yaml, size_t channels);

/* The aligned output for `length` frames of mono input, which the caller frees. Calls are of random
 * sizes up to `longest`, or whole blocks if that is 0. `positions` may be NULL. */
float *rig_run(rowband_engine *engine, const float *x, const double *positions, size_t length,
               size_t longest);

/* The engine's error in dB against the definition at these positions, or at the motion's own. */
double rig_error(const rig_case *c, const rowband_engine *engine, const double *positions,
                 const float *x, const float *y, size_t length);

/* Makes the engine, runs noise through it and checks the tolerance. The caller frees it. */
rowband_engine *rig_check(const rig_case *c, size_t length, size_t longest);

#endif
