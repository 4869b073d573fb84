/* The kernel that finds the stencils of gains; see dsp/extension.h. */
#ifndef RB_DSP_KERNELS_FIT_H
#define RB_DSP_KERNELS_FIT_H

#include "dsp/kernels.h"
#include "dsp/kernels_vector.h"

#include <math.h>

#define CHAINS ((size_t)4) /* vectors at a time, to hide the latency of a multiply-add */

INLINE void horner(doubles *sums, const doubles *x, size_t chains, const double *coefficient,
                   size_t terms)
{
    UNROLLED for (size_t g = 0; g < chains; g++) sums[g] = coefficient[terms - 1] - (doubles){0};
    for (size_t i = terms - 1; i-- > 0;) {
        UNROLLED for (size_t g = 0; g < chains; g++) sums[g] = sums[g] * x[g] + coefficient[i];
    }
}

static void polynomial(double *out, const double *at, size_t count, const double *coefficient,
                       size_t terms)
{
    size_t n = 0;
    for (; n + CHAINS * DOUBLES <= count; n += CHAINS * DOUBLES) {
        doubles sums[CHAINS];
        horner(sums, (const doubles *)(at + n), CHAINS, coefficient, terms);
        UNROLLED for (size_t g = 0; g < CHAINS; g++)((doubles *)(out + n))[g] = sums[g];
    }
    for (; n < count; n++) {
        double sum = 0;
        for (size_t i = terms; i-- > 0;)
            sum = sum * at[n] + coefficient[i];
        out[n] = sum;
    }
}

static rb_extent extent(const double *values, size_t count, const double *coefficient, size_t terms)
{
    double step = count > 1 ? 2 / (double)(count - 1) : 0;
    doubles low = values[0] - (doubles){0}, high = low, above = {0}, below = {0}, lanes = {0};
    for (size_t l = 0; l < DOUBLES; l++)
        lanes[l] = (double)l * step - 1;
    size_t n = 0;
    for (; n + CHAINS * DOUBLES <= count; n += CHAINS * DOUBLES) {
        const doubles *v = (const doubles *)(values + n);
        low = lesser(low, lesser(lesser(v[0], v[1]), lesser(v[2], v[3])));
        high = greater(high, greater(greater(v[0], v[1]), greater(v[2], v[3])));
        if (terms == 0)
            continue;
        doubles times[CHAINS], off[CHAINS];
        UNROLLED for (size_t g = 0; g < CHAINS; g++)
        {
            times[g] = lanes + (int)(n + g * DOUBLES) * step;
        }
        horner(off, times, CHAINS, coefficient, terms);
        UNROLLED for (size_t g = 0; g < CHAINS; g++) off[g] -= v[g];
        below = lesser(below, lesser(lesser(off[0], off[1]), lesser(off[2], off[3])));
        above = greater(above, greater(greater(off[0], off[1]), greater(off[2], off[3])));
    }
    for (; n < count; n++) {
        doubles v = values[n] - (doubles){0}, time = (double)n * step - 1 - (doubles){0}, off = v;
        if (terms > 0)
            horner(&off, &time, 1, coefficient, terms);
        low = lesser(low, v);
        high = greater(high, v);
        above = greater(above, greater(off - v, v - off));
    }
    above = greater(above, -below);
    rb_extent all = {low[0], high[0], above[0]};
    for (size_t l = 1; l < DOUBLES; l++)
        all = (rb_extent){low[l] < all.low ? low[l] : all.low,
                          high[l] > all.high ? high[l] : all.high,
                          above[l] > all.error ? above[l] : all.error};
    return all;
}

INLINE void store_narrowed(float *to, doubles values)
{
    typedef float half_vector
        __attribute__((vector_size(sizeof(vector) / 2), aligned(4), may_alias));
    *(half_vector *)to = __builtin_convertvector(values, half_vector);
}

INLINE void compose_at(rb_gains *gains, const rb_composition *of, const double *nodes,
                       size_t orders)
{
    /* A vector or two of nodes, and then their opposites. */
    size_t each = orders < WIDTH ? 1 : 2;
    for (size_t n = 0; n < orders; n += each * DOUBLES) {
        doubles times[CHAINS], x[CHAINS], sums[CHAINS];
        UNROLLED for (size_t g = 0; g < 2 * each; g++)
        {
            times[g] = of->middle +
                       (g < each ? of->half : -of->half) * ((const doubles *)(nodes + n))[g % each];
        }
        horner(x, times, 2 * each, of->curve, of->curve_powers);
        UNROLLED for (size_t g = 0; g < 2 * each; g++) x[g] = (x[g] - of->centre) * of->scale;
        for (size_t p = 0; p < gains->count; p++) {
            horner(sums, x, 2 * each, of->weights + p * of->weight_powers, of->weight_powers);
            UNROLLED for (size_t g = 0; g < each; g++)
            {
                store_narrowed(gains->parts[p][0] + n + g * DOUBLES, sums[g] + sums[g + each]);
                store_narrowed(gains->parts[p][1] + n + g * DOUBLES, sums[g] - sums[g + each]);
            }
        }
    }
}

static void compose(rb_gains *gains, const rb_composition *of, const rb_fit_tables *tables)
{
    if (tables->orders == RB_ORDERS)
        compose_at(gains, of, tables->nodes, RB_ORDERS);
    else
        compose_at(gains, of, tables->nodes, RB_ORDERS / 2);
}

#define PART (RB_ORDERS / WIDTH) /* vectors */

/* A gain's even part and then its odd part, as shares of the orthonormal sums of bands. */
typedef struct spread {
    _Alignas(64) float shares[2][RB_ORDERS], energies[RB_ORDERS];
} spread;

INLINE void add_input(vector (*sums)[PART], const float (*matrices)[RB_ORDERS][RB_ORDERS],
                      float even, float odd, size_t i, size_t orders)
{
    UNROLLED for (size_t v = 0; v * WIDTH < orders; v++)
    {
        sums[0][v] += even * load(matrices[0][i] + v * WIDTH);
        sums[1][v] += odd * load(matrices[1][i] + v * WIDTH);
    }
}

INLINE void analyse(spread *gain, const float (*parts)[RB_ORDERS], const rb_fit_tables *tables,
                    size_t orders)
{
    vector sums[2][PART] = {{{0}}};
    UNROLLED for (size_t i = 0; i < orders; i++)
        add_input(sums, tables->analysis, parts[0][i], parts[1][i], i, orders);
    UNROLLED for (size_t v = 0; v * WIDTH < orders; v++)
    {
        store(gain->shares[0] + v * WIDTH, sums[0][v]);
        store(gain->shares[1] + v * WIDTH, sums[1][v]);
        store(gain->energies + v * WIDTH, sums[0][v] * sums[0][v] + sums[1][v] * sums[1][v]);
    }
}

/* Returns the stencil's energy, spread over the lanes. */
INLINE vector synthesise(rb_stencil *stencil, const spread *gain, const rb_fit_tables *tables,
                         size_t orders)
{
    vector sums[2][PART] = {{{0}}}, energy = {0};
    for (size_t i = 0; i <= stencil->reach; i++)
        add_input(sums, tables->synthesis, gain->shares[0][i], gain->shares[1][i], i, orders);
    UNROLLED for (size_t v = 0; v * WIDTH < orders; v++)
    {
        vector cosine = sums[0][v], sine = sums[1][v];
        vector re = load(tables->turn_re + v * WIDTH), im = load(tables->turn_im + v * WIDTH);
        store(stencil->re + v * WIDTH, cosine * re + sine * im);
        store(stencil->im + v * WIDTH, cosine * im - sine * re);
        energy += cosine * cosine + sine * sine;
    }
    return energy;
}

INLINE bool fit_orders(rb_stencil *stencils, const rb_fit_tables *tables, const rb_gains *gains,
                       float room, size_t limit, size_t orders)
{
    /* All are analysed first, so that one need not wait for another. */
    spread spreads[RB_MAX_TERMS];
    size_t count = gains->count;
    for (size_t p = 0; p < count; p++)
        analyse(&spreads[p], gains->parts[p], tables, orders);

    /* The last orders must be small, to show that those beyond are. */
    size_t longest = orders == RB_ORDERS ? RB_MAX_REACH : orders - 3;
    /* An equal share for each, and what one leaves is passed on; a tenth is kept for rounding. */
    float left = 0.9F * room;
    vector rounding = {0};
    for (size_t p = count; p-- > 0;) {
        float harm = gains->harm[p], share = left / ((float)(p + 1) * harm), left_out = 0;
        size_t reach = limit < orders ? limit : orders - 1;
        while (reach > 0 && left_out + spreads[p].energies[reach] <= share)
            left_out += spreads[p].energies[reach--];
        if (reach > longest)
            return false;
        stencils[p].reach = reach;
        left -= harm * left_out;
        rounding += harm * synthesise(&stencils[p], &spreads[p], tables, orders);
    }
    return RB_ROUNDING * RB_ROUNDING * sum_lanes(rounding) <= left + 0.1F * room;
}

static bool fit(rb_stencil *stencils, const rb_fit_tables *tables, const rb_gains *gains,
                float room, size_t limit)
{
    if (tables->orders == RB_ORDERS)
        return fit_orders(stencils, tables, gains, room, limit, RB_ORDERS);
    return fit_orders(stencils, tables, gains, room, limit, RB_ORDERS / 2);
}

#endif
