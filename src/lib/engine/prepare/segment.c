#include "engine/prepare/segment.h"

#include "base/numbers.h"

#include <string.h>

#define NODES ((size_t)RB_SEGMENT_NODES)
#define LEAST_SPARE 0.3  /* of the error, for the stencils */
#define FAINTEST 1e-34   /* an energy that single precision still holds */
#define POWERS_SHARE 0.1 /* of the error, for the powers that the weights leave out */
#define TAIL_SHARE 0.2   /* of the spare error, for the partitions that are left out */

#define LINE (RB_ALIGNMENT / sizeof(float))

static void find_lows(rb_segmenter *s, rb_pool *scratch)
{
    const rb_bank *bank = s->bank;
    size_t first = s->pyramid.offset[RB_FIRST_LOW_LEVEL], end = rb_pyramid_size(&s->pyramid);
    s->low_size = rb_round_up(end - first, LINE);
    s->lows = rb_pool_take(scratch, bank->columns * bank->channels, s->low_size * sizeof(float));
    s->low_gains = rb_pool_take(scratch, s->low_size, sizeof(float));
    float *levels = rb_pool_take(scratch, end, sizeof(float));
    for (size_t i = 0; !scratch->failed && i < bank->columns * bank->channels; i++) {
        rb_column_pyramid(&s->pyramid, bank, i / bank->channels, i % bank->channels,
                          s->partitions->range, levels);
        memcpy(s->lows + i * s->low_size, levels + first, (end - first) * sizeof(float));
    }
}

void rb_segmenter_init(rb_segmenter *s, const rb_partitions *partitions, const rb_workload *load,
                       const rb_energy *least, double tolerance, rb_pool *scratch)
{
    *s = (rb_segmenter){.partitions = partitions,
                        .bank = load->bank,
                        .kernels = load->kernels,
                        .least = least,
                        .tolerance = tolerance};
    rb_pyramid_init(&s->pyramid, partitions->range.taps, load->rate, load->kernels, scratch);
    find_lows(s, scratch);
    size_t size = s->bank->channels * (rb_round_up(partitions->range.taps, LINE) + s->low_size);
    s->masks = rb_pool_take(scratch, NODES * size, sizeof(float));
    s->series = rb_pool_take(scratch, NODES * size, sizeof(float));
    s->basis[0] = s->series;
    s->work = rb_pool_take(scratch, 3 * rb_spectrum_size(partitions), sizeof(float));
}

/* Sets the length and the gains of a segment's masks. Returns the error that it may make. */
static double begin(rb_segmenter *s, const rb_segment *segment)
{
    rb_energy least = {INFINITY, INFINITY};
    int64_t low = (int64_t)segment->low, high = (int64_t)segment->high;
    for (int64_t interval = low; interval < high; interval++)
        least = (rb_energy){fmin(least.white, s->least[interval].white),
                            fmin(least.pink, s->least[interval].pink)};
    s->taps = 0;
    for (int64_t index = low - 1; index <= high + 1; index++)
        s->taps = rb_max(s->taps, rb_taps_within(s->bank, rb_bank_resolve(s->bank, index),
                                                 s->partitions->range));
    s->row = rb_round_up(s->taps, LINE);
    s->size = s->bank->channels * (s->row + s->low_size);
    const size_t *offset = s->pyramid.offset;
    s->most_gain = 1;
    for (size_t level = RB_FIRST_LOW_LEVEL; level <= s->pyramid.levels; level++) {
        float gain = (float)rb_pyramid_gain(&s->pyramid, level, least);
        s->most_gain += (double)gain * gain * s->pyramid.weight[level];
        for (size_t k = offset[level]; k < offset[level + 1]; k++)
            s->low_gains[k - offset[RB_FIRST_LOW_LEVEL]] = gain;
    }
    return s->tolerance * sqrt(fmin(least.white, least.pink));
}

static double dot(const rb_segmenter *s, const float *a, const float *b)
{
    return s->kernels->dot(a, b, s->size);
}

static void add(const rb_segmenter *s, float *to, const float *from, double gain)
{
    s->kernels->add_scaled(to, from, (float)gain, s->size);
}

/* Takes basis mask p's share out of another, and returns it. */
static double take_out(const rb_segmenter *s, float *mask, size_t p)
{
    double share = dot(s, mask, s->basis[p]);
    add(s, mask, s->basis[p], -share);
    return share;
}

static double node(size_t index)
{
    return cos(RB_PI * ((double)index + 0.5) / NODES);
}

static void chebyshev_values(double x, double *values, size_t count)
{
    for (size_t d = 0; d < count; d++)
        values[d] = d == 0 ? 1 : d == 1 ? x : 2 * x * values[d - 1] - values[d - 2];
}

static void interpolate_taps(const rb_segmenter *s, const rb_column_weights *columns,
                             const float *gains, size_t channel, float *taps)
{
    const rb_bank *bank = s->bank;
    rb_tap_range range = s->partitions->range;
    const float *rows[RB_COUNT(columns->column)];
    size_t common = s->taps; /* taps that all the columns store */
    for (size_t i = 0; i < columns->count; i++) {
        size_t column = columns->column[i], start = rb_bank_start(bank, column);
        common = start > range.first_tap ? 0 : rb_min(common, rb_taps_within(bank, column, range));
        rows[i] = rb_bank_row(bank, column, channel) + (common ? range.first_tap - start : 0);
    }
    s->kernels->combine(taps, rows, gains, columns->count, common);
    memset(taps + common, 0, (s->row - common) * sizeof *taps);
    for (size_t i = 0; common < s->taps && i < columns->count; i++)
        rb_bank_add(bank, columns->column[i], channel, range.first_tap + common, s->taps - common,
                    gains[i], taps + common);
}

static void mask_at(const rb_segmenter *s, const rb_segment *segment, double x, float *mask)
{
    double coordinate = segment->low + (x + 1) / 2 * (segment->high - segment->low);
    rb_column_weights columns = rb_bank_weights(s->bank, coordinate);
    size_t channels = s->bank->channels;
    for (size_t channel = 0; channel < channels; channel++) {
        const float *lows[RB_COUNT(columns.column)];
        float gains[RB_COUNT(columns.column)];
        for (size_t i = 0; i < columns.count; i++) {
            lows[i] = s->lows + (columns.column[i] * channels + channel) * s->low_size;
            gains[i] = (float)columns.weight[i];
        }
        interpolate_taps(s, &columns, gains, channel, mask + channel * s->row);
        float *low = mask + channels * s->row + channel * s->low_size;
        s->kernels->combine(low, lows, gains, columns.count, s->low_size);
        s->kernels->multiply(low, low, s->low_gains, s->low_size);
    }
}

/* The Chebyshev series of the stretch, and the energy of each of its terms. */
static void expand(const rb_segmenter *s, const rb_segment *segment, double *energies)
{
    const float *masks[NODES];
    float gains[NODES][NODES];
    for (size_t i = 0; i < NODES; i++) {
        double values[NODES];
        chebyshev_values(node(i), values, NODES);
        for (size_t d = 0; d < NODES; d++)
            gains[d][i] = (float)(values[d] * (d ? 2 : 1) / NODES);
        masks[i] = s->masks + i * s->size;
        mask_at(s, segment, node(i), s->masks + i * s->size);
    }
    for (size_t d = 0; d < NODES; d++)
        s->kernels->combine(s->series + d * s->size, masks, gains[d], NODES, s->size);
    for (size_t d = 0; d < NODES; d++)
        energies[d] = dot(s, s->series + d * s->size, s->series + d * s->size);
}

/* Makes basis mask p of the largest that is left of the series, and takes it out of the rest. */
static bool add_basis_mask(rb_segmenter *s, size_t p, size_t powers, double *energies)
{
    size_t largest = 1;
    for (size_t d = 2; d < powers; d++)
        largest = energies[d] > energies[largest] ? d : largest;
    if (!(energies[largest] > FAINTEST))
        return false;
    /* Once more, since the rounding that is left leans towards the earlier ones. */
    float *made = s->series + largest * s->size;
    for (size_t earlier = 1; earlier < p; earlier++)
        s->share[earlier][largest] += take_out(s, made, earlier);
    double norm = sqrt(dot(s, made, made));
    for (size_t k = 0; k < s->size; k++)
        made[k] *= (float)(1 / norm);
    s->basis[p] = made;
    memset(s->share[p], 0, sizeof s->share[p]);
    s->share[p][largest] = norm;
    energies[largest] = 0;
    for (size_t d = 1; d < powers; d++) {
        float *term = s->series + d * s->size;
        if (energies[d] > 0) {
            s->share[p][d] = take_out(s, term, p);
            energies[d] = dot(s, term, term);
        }
    }
    return true;
}

/* What the terms leave of the allowed error at one point. */
static double spare_at(const rb_segmenter *s, const rb_segment *segment, size_t terms,
                       double allowed, double x)
{
    double values[NODES], along = 0;
    chebyshev_values(x, values, segment->powers);
    float *error = s->masks, gains[RB_SEGMENT_TERMS + 1] = {1, -1};
    const float *parts[RB_SEGMENT_TERMS + 1] = {error, s->basis[0]};
    for (size_t p = 1; p < terms; p++) {
        double weight = 0;
        for (size_t d = 1; d < segment->powers; d++)
            weight += s->share[p][d] * values[d];
        parts[p + 1] = s->basis[p];
        gains[p + 1] = (float)-weight;
    }
    mask_at(s, segment, x, error);
    s->kernels->combine(error, parts, gains, terms + 1, s->size);
    for (size_t p = 1; p < terms; p++) {
        double share = dot(s, error, s->basis[p]);
        along += share * share;
    }
    return sqrt(allowed * allowed - (dot(s, error, error) - along)) - sqrt(along);
}

/* The least of that at any column. A short stretch is also measured halfway between any two, and at
 * the nodes. In a long one interpolation adds the same ripple to many intervals in a row, so every
 * fourth will do. */
static double measure(const rb_segmenter *s, const rb_segment *segment, size_t terms,
                      double allowed)
{
    size_t halves = 2 * (size_t)(segment->high - segment->low);
    bool is_short = halves < 4 * NODES;
    double least = allowed, enough = LEAST_SPARE * allowed;
    for (size_t i = 0; i <= halves + (is_short ? NODES : 0) && least >= enough; i++) {
        if (!is_short && i % 2 == 1 && i % 8 != 1 && i + 1 < halves)
            continue;
        double x = i <= halves ? 2 * (double)i / (double)halves - 1 : node(i - halves - 1);
        double spare = spare_at(s, segment, terms, allowed, x);
        least = spare >= least ? least : spare;
    }
    return least;
}

static double sum_of(const double *values, size_t from, size_t to)
{
    double sum = 0;
    for (size_t i = from; i < to; i++)
        sum += values[i];
    return sum;
}

static void analyse(rb_segmenter *s, rb_segment *segment, size_t most_terms)
{
    double allowed = begin(s, segment), room = allowed * allowed, energies[NODES];
    if (!(allowed > 0))
        return;
    expand(s, segment, energies);
    size_t powers = NODES;
    while (powers > 2 && sum_of(energies, powers - 1, NODES) <= POWERS_SHARE * POWERS_SHARE * room)
        powers--;
    if (!(sum_of(energies, NODES - 2, NODES) <= room))
        return;
    segment->powers = (uint16_t)powers;
    for (size_t d = 1; d < powers; d++)
        segment->slope +=
            (float)((double)(2 * d * d) * sqrt(energies[d])) / (segment->high - segment->low);
    for (size_t terms = 1, tries = 0; terms <= most_terms && tries < 2; terms++) {
        if (terms > 1 && !add_basis_mask(s, terms - 1, powers, energies))
            return;
        if (!(sum_of(energies, 1, NODES) <= room))
            continue;
        tries++;
        double spare = measure(s, segment, terms, allowed);
        if (spare >= LEAST_SPARE * allowed) {
            segment->terms = (uint16_t)terms;
            segment->spare = (float)spare;
            return;
        }
    }
}

/* A resonance dies sooner the higher it is, so much of a bank may be all but silent in its last
 * partitions. Returns how many are needed, and pays for the rest from the spare error. */
static size_t trim(const rb_segmenter *s, rb_segment *segment)
{
    size_t block = s->partitions->range.block, partitions = rb_divide_up(s->taps, block);
    double energies[RB_SEGMENT_TERMS] = {0}, paid = 0;
    for (; partitions > 1; partitions--) {
        size_t first = (partitions - 1) * block, taps = rb_min(block, s->taps - first);
        double error = 0;
        for (size_t p = 0; p < segment->terms; p++) {
            for (size_t channel = 0; channel < s->bank->channels; channel++) {
                const float *tail = s->basis[p] + channel * s->row + first;
                energies[p] += s->kernels->dot(tail, tail, taps);
            }
            double weight = p == 0;
            for (size_t d = 1; p > 0 && d < segment->powers; d++)
                weight += fabs(s->share[p][d]);
            error += weight * sqrt(s->most_gain * (energies[p] + FAINTEST));
        }
        if (!(error <= TAIL_SHARE * segment->spare))
            break;
        paid = error;
    }
    segment->spare -= (float)paid;
    return partitions;
}

/* Clenshaw's rule, on polynomials. */
static void to_powers(const double *shares, size_t count, double *powers)
{
    double later[NODES] = {0};
    for (size_t d = count; d-- > 0;)
        for (size_t i = count; i-- > 0;) {
            double next = (i ? (d ? 2 : 1) * powers[i - 1] : shares[d]) - later[i];
            later[i] = powers[i];
            powers[i] = next;
        }
}

void rb_segment_build(rb_segment *segment, rb_segmenter *s, size_t most_terms, rb_pool *pool)
{
    analyse(s, segment, most_terms);
    if (segment->terms == 0)
        return;
    size_t block = s->partitions->range.block, one = rb_spectrum_size(s->partitions);
    size_t powers = segment->powers, partitions = trim(s, segment);
    size_t spectra_each = s->bank->channels * partitions;
    size_t head = rb_round_up((segment->terms - 1U) * powers * sizeof(double), RB_ALIGNMENT);
    double *weights =
        rb_pool_carve(pool, head + segment->terms * spectra_each * one * sizeof(float));
    if (!weights)
        return;
    float *spectra = (float *)((char *)weights + head);
    for (size_t p = 0; p < segment->terms; p++) {
        for (size_t i = 0; i < spectra_each; i++) {
            size_t first = i % partitions * block;
            rb_transform_partition(s->partitions, s->basis[p] + i / partitions * s->row + first, 0,
                                   rb_min(block, s->taps - first),
                                   spectra + (p * spectra_each + i) * one, s->work + 2 * one,
                                   s->work);
        }
        if (p > 0)
            to_powers(s->share[p], powers, weights + (p - 1) * powers);
    }
    segment->partitions = (uint32_t)partitions;
    segment->weights = weights;
    segment->spectra = spectra;
}
