/* A threshold finds an onset only roughly, and at the far ear it jumps from one ripple to the next.
 * What matters is the lag between neighbours, and correlation gives that to a small fraction of a
 * tap. So the onsets are the least-squares fit to the lags of all the pairs that share a tile.
 * Pairs that are more alike count for more, and the thresholds count just enough to stop a drift.
 */
#include "mask/measured/onsets.h"

#include "base/memory.h"
#include "base/numbers.h"
#include "dsp/kernels.h"
#include "mask/designed/delay.h"

#include <stdlib.h>
#include <string.h>

enum {
    STEPS = 8, /* to a tap, at which the correlation is searched */
    MOST_ITERATIONS = 400
};

static const float threshold = 0.2F; /* of a response's peak */
/* In milliseconds: the stretch that is compared, and how far from the thresholds its lag may be. */
static const double before_ms = 0.5, after_ms = 2, reach_ms = 0.5;
static const double threshold_weight = 0.01;

typedef struct pair {
    uint32_t a, b;
    double lag, weight; /* b's onset less a's */
} pair;

typedef struct fitting {
    const rb_bank *bank;
    const rb_kernels *kernels;
    pair *pairs;
    size_t pair_count;
    size_t before, length, reach; /* in taps */
    float *window, *a, *b, *b_squared, *match;
    float between[STEPS][RB_DELAY_WIDTH];
    double *rough, *trust; /* for each column */
    double *onset, *residual, *direction, *product;
} fitting;

static int by_columns(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left, b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

static bool list_pairs(fitting *self, const rb_tiling *tiling, rb_pool *pool)
{
    size_t count = 0, most = tiling->most_columns;
    uint64_t *names = calloc(tiling->tiles * most * (most - 1) / 2 + 1, sizeof *names);
    if (!names)
        return false;
    for (size_t tile = 0; tile < tiling->tiles; tile++) {
        rb_cell cell;
        tiling->corners(tiling, tile, &cell);
        for (size_t i = 0; i < cell.count; i++)
            for (size_t k = 0; k < cell.count; k++)
                if (cell.column[i] < cell.column[k])
                    names[count++] = (uint64_t)cell.column[i] << 32 | cell.column[k];
    }
    qsort(names, count, sizeof *names, by_columns);
    for (size_t i = 0; i < count; i++)
        if (i == 0 || names[i] != names[self->pair_count - 1])
            names[self->pair_count++] = names[i];
    self->pairs = rb_pool_take(pool, self->pair_count, sizeof(pair));
    for (size_t i = 0; self->pairs && i < self->pair_count; i++)
        self->pairs[i] = (pair){.a = (uint32_t)(names[i] >> 32), .b = (uint32_t)names[i]};
    free(names);
    return self->pairs != NULL;
}

/* A silent response has no onset of its own, and takes its neighbours'. */
static void find_rough_onsets(fitting *self, size_t channel)
{
    const rb_bank *bank = self->bank;
    double any = (double)bank->origin;
    for (size_t column = 0; column < bank->columns; column++) {
        const float *taps = rb_bank_row(bank, column, channel);
        float peak = 0;
        for (size_t tap = 0; tap < bank->taps; tap++)
            peak = fabsf(taps[tap]) > peak ? fabsf(taps[tap]) : peak;
        size_t first = 0;
        while (fabsf(taps[first]) < threshold * peak)
            first++;
        self->rough[column] = (double)first;
        self->trust[column] = peak > 0 ? threshold_weight : 0;
        any = peak > 0 ? (double)first : any;
    }
    for (size_t column = 0; column < bank->columns; column++)
        self->rough[column] = self->trust[column] > 0 ? self->rough[column] : any;
}

static void copy_taps(const rb_bank *bank, size_t column, size_t channel, int64_t first,
                      size_t count, float *out)
{
    size_t skipped = first < 0 ? (size_t)-first : 0;
    memset(out, 0, count * sizeof *out);
    rb_bank_add(bank, column, channel, (size_t)first + skipped, count - skipped, 1, out + skipped);
}

static float match_at(const fitting *self, size_t step)
{
    return self->kernels->dot(self->match + step / STEPS, self->between[step % STEPS],
                              RB_DELAY_WIDTH);
}

/* The lag with the best correlation coefficient, and a weight from how good that is. */
static void compare(fitting *self, pair *two, size_t channel)
{
    const rb_kernels *kernels = self->kernels;
    size_t lags = 2 * self->reach + RB_DELAY_WIDTH + 1, early = self->reach + RB_DELAY_CENTRE;
    copy_taps(self->bank, two->a, channel, (int64_t)self->rough[two->a] - (int64_t)self->before,
              self->length, self->b);
    kernels->multiply(self->a, self->b, self->window, self->length);
    float a_energy = kernels->dot(self->a, self->b, self->length);
    copy_taps(self->bank, two->b, channel,
              (int64_t)self->rough[two->b] - (int64_t)(self->before + early), self->length + lags,
              self->b);
    kernels->multiply(self->b_squared, self->b, self->b, self->length + lags);
    float least_energy = 1e-3F * kernels->dot(self->window, self->b_squared + early, self->length);
    two->lag = 0;
    two->weight = threshold_weight * 1e-6;
    if (!(a_energy > 0 && least_energy > 0))
        return;
    for (size_t lag = 0; lag < lags; lag++)
        self->match[lag] =
            kernels->dot(self->a, self->b + lag, self->length) / sqrtf(a_energy) /
            sqrtf(least_energy + kernels->dot(self->window, self->b_squared + lag, self->length));

    /* Every half tap, and then every step round the best of those. */
    size_t last = 2 * self->reach * STEPS, best = last / 2;
    float most = match_at(self, best);
    for (size_t stride = STEPS / 2, from = stride, to = last - stride; stride > 0; stride /= 4) {
        for (size_t step = from; step <= to; step += stride) {
            float match = match_at(self, step);
            best = match > most ? step : best;
            most = fmaxf(most, match);
        }
        from = best - (stride - 1);
        to = best + (stride - 1);
    }
    double left = match_at(self, best - 1), right = match_at(self, best + 1);
    double bend = 2 * most - left - right;
    double step = (double)best + (bend > 0 ? rb_clamp((right - left) / (2 * bend), -1, 1) : 0);
    two->lag = self->rough[two->b] - self->rough[two->a] + step / STEPS - (double)self->reach;
    double alike = rb_clamp((double)most * most, 1e-3, 1);
    two->weight = alike / (1.01 - alike);
}

static double dot(const double *a, const double *b, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += a[i] * b[i];
    return sum;
}

/* The gradient of the squared misfit at `onsets`; without `data`, only its part that is linear. */
static void gradient(const fitting *self, const double *onsets, double data, double *out)
{
    for (size_t i = 0; i < self->bank->columns; i++)
        out[i] = self->trust[i] * (onsets[i] - data * self->rough[i]);
    for (const pair *two = self->pairs; two < self->pairs + self->pair_count; two++) {
        double pull = two->weight * (onsets[two->b] - onsets[two->a] - data * two->lag);
        out[two->b] += pull;
        out[two->a] -= pull;
    }
}

/* Conjugate gradients, from the onsets in hand. */
static void solve(fitting *self)
{
    size_t count = self->bank->columns;
    gradient(self, self->onset, 1, self->residual);
    memcpy(self->direction, self->residual, count * sizeof(double));
    double size = dot(self->residual, self->residual, count);
    for (size_t round = 0; round < MOST_ITERATIONS && size > 1e-10 * (double)count; round++) {
        gradient(self, self->direction, 0, self->product);
        double step = size / dot(self->direction, self->product, count), before = size;
        for (size_t i = 0; i < count; i++) {
            self->onset[i] -= step * self->direction[i];
            self->residual[i] -= step * self->product[i];
        }
        size = dot(self->residual, self->residual, count);
        for (size_t i = 0; i < count; i++)
            self->direction[i] = self->residual[i] + size / before * self->direction[i];
    }
}

static void fit_channel(fitting *self, size_t channel, double millisecond)
{
    find_rough_onsets(self, channel);
    for (size_t i = 0; i < self->pair_count; i++)
        compare(self, &self->pairs[i], channel);
    memcpy(self->onset, self->rough, self->bank->columns * sizeof(double));
    solve(self);
    /* A pair that matched the wrong ripple disagrees with the others, and is then all but dropped.
     */
    for (pair *two = self->pairs; two < self->pairs + self->pair_count; two++) {
        double miss = (self->onset[two->b] - self->onset[two->a] - two->lag) / (0.02 * millisecond);
        two->weight /= 1 + miss * miss;
    }
    solve(self);
}

static bool prepare(fitting *self, const rb_tiling *tiling, double millisecond, rb_pool *pool)
{
    self->before = (size_t)(before_ms * millisecond);
    self->length = rb_round_up(self->before + (size_t)(after_ms * millisecond), 8);
    self->reach = (size_t)(reach_ms * millisecond);
    float **signals[] = {&self->window, &self->a, &self->b, &self->b_squared, &self->match};
    for (size_t i = 0; i < RB_COUNT(signals); i++)
        *signals[i] =
            rb_pool_take(pool, self->length + 2 * self->reach + RB_DELAY_WIDTH + 1, sizeof(float));
    double **vectors[] = {&self->rough,    &self->trust,     &self->onset,
                          &self->residual, &self->direction, &self->product};
    for (size_t i = 0; i < RB_COUNT(vectors); i++)
        *vectors[i] = rb_pool_take(pool, self->bank->columns, sizeof(double));
    if (pool->failed)
        return false;
    for (size_t step = 0; step < STEPS; step++)
        rb_delay_taps((double)step / STEPS, 1, self->between[step]);
    double rise = (double)self->before / 2, fall = (double)self->length / 2;
    for (size_t tap = 0; tap < self->length; tap++)
        self->window[tap] = (float)(rb_fade(((double)tap + 0.5) / rise) *
                                    rb_fade((double)(self->length - tap) / fall));
    return list_pairs(self, tiling, pool);
}

bool rb_find_onsets(const rb_bank *bank, const rb_tiling *tiling, double millisecond,
                    double *onsets)
{
    rb_pool pool = {0};
    fitting self = {.bank = bank, .kernels = rb_kernels_best()};
    bool prepared = prepare(&self, tiling, millisecond, &pool);
    for (size_t channel = 0; prepared && channel < bank->channels; channel++) {
        fit_channel(&self, channel, millisecond);
        for (size_t column = 0; column < bank->columns; column++) {
            /* A whole number of taps is shifted without loss, so a hair from one is rounded. */
            double onset =
                rb_clamp(self.onset[column], -millisecond, (double)bank->taps + millisecond);
            onsets[column * bank->channels + channel] =
                fabs(onset - round(onset)) < 2e-3 ? round(onset) : onset;
        }
    }
    rb_pool_release(&pool);
    return prepared;
}
