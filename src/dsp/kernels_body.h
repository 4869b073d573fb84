/* One kernel set. The including file defines LANES, SET, SET_NAME and NARROWER. */
#include "dsp/kernels_direct.h"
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
    scatter_taps(out, (mixture){{in}, {gain}}, 1, count, 1);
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

#define DOUBLES (WIDTH / 2)

static void polynomial(double *out, const double *at, size_t count, const double *coefficient,
                       size_t terms)
{
    size_t n = 0;
    for (; n + GROUP * DOUBLES <= count; n += GROUP * DOUBLES) {
        const doubles *x = (const doubles *)(at + n);
        doubles sums[GROUP] = {{0}};
        for (size_t i = terms; i-- > 0;) {
            UNROLLED for (size_t g = 0; g < GROUP; g++) sums[g] = sums[g] * x[g] + coefficient[i];
        }
        UNROLLED for (size_t g = 0; g < GROUP; g++)((doubles *)(out + n))[g] = sums[g];
    }
    for (; n < count; n++) {
        double sum = 0;
        for (size_t i = terms; i-- > 0;)
            sum = sum * at[n] + coefficient[i];
        out[n] = sum;
    }
}

#define PART (RB_ORDERS / WIDTH) /* vectors */

INLINE void apply_pair(vector *out, const float (*matrices)[RB_ORDERS][RB_ORDERS], const float *in,
                       size_t inputs)
{
    UNROLLED for (size_t v = 0; v < 2 * PART; v++) out[v] = (vector){0};
    for (size_t i = 0; i < inputs; i++) {
        UNROLLED for (size_t v = 0; v < 2 * PART; v++)
        {
            size_t part = v / PART;
            out[v] += in[part * RB_ORDERS + i] * load(matrices[part][i] + v % PART * WIDTH);
        }
    }
}

static float fit(rb_stencil *stencil, const rb_fit_tables *tables, const double *gain, float room,
                 size_t limit)
{
    float parts[RB_NODES], energies[RB_ORDERS];
    vector sums[2 * PART], norm = {0};
    for (size_t i = 0; i < RB_ORDERS; i++) {
        parts[i] = (float)(gain[i] + gain[RB_ORDERS + i]);
        parts[RB_ORDERS + i] = (float)(gain[i] - gain[RB_ORDERS + i]);
    }
    apply_pair(sums, tables->analysis, parts, RB_ORDERS);
    UNROLLED for (size_t v = 0; v < PART; v++)
    {
        store(parts + v * WIDTH, sums[v]);
        store(parts + RB_ORDERS + v * WIDTH, sums[PART + v]);
        store(energies + v * WIDTH, sums[v] * sums[v] + sums[PART + v] * sums[PART + v]);
    }

    float left_out = 0;
    size_t reach = limit < RB_ORDERS ? limit : RB_ORDERS - 1;
    while (reach > 0 && left_out + energies[reach] <= room)
        left_out += energies[reach--];
    if (reach > RB_MAX_REACH)
        return INFINITY;

    apply_pair(sums, tables->synthesis, parts, reach + 1);
    UNROLLED for (size_t v = 0; v < PART; v++)
    {
        vector cosine = sums[v], sine = sums[PART + v];
        vector re = load(tables->turn_re + v * WIDTH), im = load(tables->turn_im + v * WIDTH);
        store(stencil->re + v * WIDTH, cosine * re + sine * im);
        store(stencil->im + v * WIDTH, cosine * im - sine * re);
        norm += cosine * cosine + sine * sine;
    }
    stencil->reach = reach;
    return left_out + RB_ROUNDING * RB_ROUNDING * sum_lanes(norm);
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
    .unfold = unfold,
    .stencil = stencil,
    .gather = gather,
    .scatter = scatter,
    .dot = dot,
    .add_scaled = add_scaled,
    .multiply = multiply,
    .add_where = add_where,
    .clean = clean,
    .polynomial = polynomial,
    .fit = fit,
};
