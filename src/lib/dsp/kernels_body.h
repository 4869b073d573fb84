/* One kernel set. The including file defines LANES, SET, SET_NAME and NARROWER. */
#include "dsp/kernels_blend.h"
#include "dsp/kernels_direct.h"
#include "dsp/kernels_fit.h"
#include "dsp/kernels_level.h"
#include "dsp/kernels_spectral.h"
#include "dsp/kernels_transform.h"

#include <math.h>

static float dot(const float *a, const float *b, size_t count)
{
    vector sums[GROUP] = {{0}};
    size_t n = 0;
    for (; n + GROUP * WIDTH <= count; n += GROUP * WIDTH) {
        UNROLLED for (size_t g = 0; g < GROUP; g++)
        {
            sums[g] += load(a + n + g * WIDTH) * load(b + n + g * WIDTH);
        }
    }
    for (; n + WIDTH <= count; n += WIDTH)
        sums[0] += load(a + n) * load(b + n);
    float sum = sum_lanes(sums[0] + sums[1] + sums[2] + sums[3]);
    for (; n < count; n++)
        sum += a[n] * b[n];
    return sum;
}

static void add_scaled(float *out, const float *in, float gain, size_t count)
{
    scatter_taps((meeting){1, {&gain}, {out}}, (weighted_rows){{in}, {1}}, 1, count);
}

static void combine(float *out, const float *const *in, const float *gains, size_t parts,
                    size_t count)
{
    size_t n = 0;
    for (; n + 2 * GROUP * WIDTH <= count; n += 2 * GROUP * WIDTH) {
        vector sums[2 * GROUP] = {{0}};
        for (size_t i = 0; i < parts; i++) {
            UNROLLED for (size_t g = 0; g < 2 * GROUP; g++)
            {
                sums[g] += gains[i] * load(in[i] + n + g * WIDTH);
            }
        }
        UNROLLED for (size_t g = 0; g < 2 * GROUP; g++) store(out + n + g * WIDTH, sums[g]);
    }
    for (; n + WIDTH <= count; n += WIDTH) {
        vector sum = {0};
        for (size_t i = 0; i < parts; i++)
            sum += gains[i] * load(in[i] + n);
        store(out + n, sum);
    }
    for (; n < count; n++) {
        float sum = 0;
        for (size_t i = 0; i < parts; i++)
            sum += gains[i] * in[i][n];
        out[n] = sum;
    }
}

static void halve(float *restrict out, const float *restrict in, size_t count)
{
    size_t n = 0;
    for (; n + WIDTH < count; n += WIDTH) {
        vector smooth[2];
        UNROLLED for (size_t g = 0; g < 2; g++)
        {
            const float *at = in + 2 * n + g * WIDTH;
            smooth[g] =
                load(at) + load(at + 4) + 4 * (load(at + 1) + load(at + 3)) + 6 * load(at + 2);
        }
        store(out + n, SHUFFLE(smooth[0], smooth[1], EVENS) / 16);
    }
    for (const float *at = in + 2 * n; n < count; n++, at += 2)
        out[n] = (at[0] + at[4] + 4 * (at[1] + at[3]) + 6 * at[2]) / 16;
}

static void multiply(float *out, const float *a, const float *b, size_t count)
{
    for (size_t n = 0; n < count; n++)
        out[n] = a[n] * b[n];
}

static void add_where(float *restrict out, const float *in, const int32_t *keys, int32_t key,
                      size_t count)
{
    for (size_t n = 0; n < count; n++) {
        float value = in[n];
        out[n] += keys[n] == key ? value : 0;
    }
}

INLINE size_t clean_strided(float *out, const float *in, size_t stride, size_t count)
{
    int bad = 0;
    for (size_t n = 0; n < count; n++) {
        float sample = in[n * stride];
        out[n] = sample;
        bad |= !(fabsf(sample) <= RB_LOUDEST);
    }
    if (!bad)
        return 0;
    size_t not_finite = 0;
    for (size_t n = 0; n < count; n++) {
        not_finite += isfinite(out[n]) ? 0U : 1U;
        out[n] = isfinite(out[n]) ? fmaxf(-RB_LOUDEST, fminf(out[n], RB_LOUDEST)) : 0;
    }
    return not_finite;
}

static size_t clean(float *out, const float *in, size_t stride, size_t count)
{
    if (stride == 1)
        return clean_strided(out, in, 1, count);
    return stride == 2 ? clean_strided(out, in, 2, count) : clean_strided(out, in, stride, count);
}

const rb_kernels SET = {
    .name = SET_NAME,
    .lanes = LANES,
    .narrower = NARROWER,
    .twist = twist,
    .untwist = untwist,
    .to_rows = to_rows,
    .from_rows = from_rows,
    .sum_products = sum_products,
    .sum_products_twice = sum_products_twice,
    .unfold = unfold,
    .stencil = stencil,
    .sum_bands = sum_bands,
    .filter_each = filter_each,
    .add_stencils = add_stencils,
    .gather = gather,
    .scatter = scatter,
    .blend_after = blend_after,
    .blend_before = blend_before,
    .dot = dot,
    .add_scaled = add_scaled,
    .combine = combine,
    .halve = halve,
    .multiply = multiply,
    .add_where = add_where,
    .clean = clean,
    .polynomial = polynomial,
    .extent = extent,
    .compose = compose,
    .fit = fit,
    .follow = follow,
};
