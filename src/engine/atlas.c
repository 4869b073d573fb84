#include "engine/atlas.h"

#include "base/numbers.h"

#include <string.h>

#define NARROWEST 4
#define SEGMENT_SHARE 0.6 /* of the error; the rest is for the stencils */
#define MAX_BYTES ((size_t)256 << 20)
#define MAX_WORK 5e7 /* taps analysed, which bounds the time to start */

typedef struct builder {
    const rb_partitions *partitions;
    const rb_bank *bank;
    const rb_kernels *kernels;
    const double *energies;
    double tolerance;
    rb_pool *pool;
    float *residuals, *terms, *work;
    /* Of each phi_p: how far it is from its own interpolation, and its steepest step. */
    double mismatch[RB_MAX_TERMS], rise[RB_MAX_TERMS];
} builder;

static size_t most_terms(const rb_tier *tier)
{
    return rb_min(RB_MAX_TERMS, tier->points);
}

/* The discrete Chebyshev polynomials, by their recurrence. */
static void make_polynomials(rb_tier *tier)
{
    double n = (double)tier->points, before = 0;
    tier->polynomial[0][0] = 1;
    for (size_t p = 1; p < most_terms(tier); p++) {
        double order = (double)p;
        double link = order / (n - 1) * sqrt((n * n - order * order) / (4 * order * order - 1));
        for (size_t i = 0; i <= p; i++)
            tier->polynomial[p][i] = ((i ? tier->polynomial[p - 1][i - 1] : 0) -
                                      (p > 1 ? before * tier->polynomial[p - 2][i] : 0)) /
                                     link;
        before = link;
    }
}

static double phi(const builder *b, const rb_tier *tier, size_t p, double point)
{
    double x = 2 * point / (double)(tier->points - 1) - 1, value;
    b->kernels->polynomial(&value, &x, 1, tier->polynomial[p], p + 1);
    return value;
}

static void tabulate(builder *b, rb_tier *tier, size_t margin)
{
    const rb_bank plain = {.columns = tier->points, .interpolation = b->bank->interpolation};
    for (size_t p = 0; p < most_terms(tier); p++) {
        for (size_t i = 0; i < tier->points; i++)
            tier->table[p * (tier->points + 1) + i] = (float)phi(b, tier, p, (double)i);
        /* These polynomials are steepest, and bend most, at the ends. */
        b->mismatch[p] = b->rise[p] = 0;
        for (size_t cell = 0; cell < rb_min(tier->width + margin, 16); cell++) {
            double left = phi(b, tier, p, (double)cell), middle = (double)cell + 0.5;
            b->rise[p] = fmax(b->rise[p], 1.5 * fabs(phi(b, tier, p, middle + 0.5) - left));
            rb_blend blend = rb_bank_blend(&plain, middle);
            double off = -phi(b, tier, p, middle);
            for (size_t i = 0; i < blend.count; i++)
                off += blend.weight[i] * phi(b, tier, p, (double)blend.column[i]);
            if (cell >= margin)
                b->mismatch[p] = fmax(b->mismatch[p], 1.25 * fabs(off));
        }
    }
}

/* Takes term p out of the residuals, and returns the norm of the largest that is left. */
static double take_term(const builder *b, const rb_tier *tier, size_t p)
{
    size_t size = rb_slice_size(b->partitions);
    const float *weights = tier->table + p * (tier->points + 1);
    float *term = memset(b->terms + p * size, 0, size * sizeof(float));
    for (size_t i = 0; i < tier->points; i++)
        b->kernels->add_scaled(term, b->residuals + i * size, weights[i] / (float)tier->points,
                               size);
    float largest = 0;
    for (size_t i = 0; i < tier->points; i++) {
        float *residual = b->residuals + i * size;
        b->kernels->add_scaled(residual, term, -weights[i], size);
        float energy = b->kernels->dot(residual, residual, size);
        largest = energy <= largest ? largest : energy;
    }
    return sqrt(largest);
}

static void analyse(const builder *b, rb_segment *segment)
{
    const rb_tier *tier = segment->tier;
    size_t size = rb_slice_size(b->partitions);
    double energy = INFINITY, mismatch = 0;
    for (size_t cell = (size_t)segment->low; cell < (size_t)segment->high; cell++)
        energy = fmin(energy, b->energies[cell]);
    double allowed = b->tolerance * sqrt(energy);
    /* Cubic weights can add up to 1.25 in size. */
    double growth = b->bank->interpolation == RB_CUBIC ? 1.25 : 1;
    for (size_t i = 0; i < tier->points; i++)
        rb_slice_of_column(b->partitions, b->bank, segment->first_column + i,
                           b->residuals + i * size);
    for (size_t p = 0; p < most_terms(tier) && segment->terms == 0 && allowed > 0; p++) {
        double left_out = growth * take_term(b, tier, p);
        const float *term = b->terms + p * size;
        segment->norms[p] = sqrt(b->kernels->dot(term, term, size));
        segment->slope += b->rise[p] * segment->norms[p];
        mismatch += b->mismatch[p] * segment->norms[p];
        if (left_out <= SEGMENT_SHARE * allowed) {
            segment->terms = p + 1;
            segment->spare = allowed - left_out - mismatch;
            segment->smooth = segment->spare >= 0.2 * allowed;
        }
    }
}

static bool build_segment(const builder *b, rb_segment *segment)
{
    analyse(b, segment);
    if (segment->terms == 0)
        return false;
    size_t size = rb_spectra_size(b->partitions);
    float *spectra = rb_pool_take(b->pool, segment->terms, size * sizeof(float));
    for (size_t p = 0; spectra && p < segment->terms; p++)
        rb_slice_to_spectra(b->partitions, b->terms + p * rb_slice_size(b->partitions),
                            spectra + p * size, b->work);
    segment->spectra = spectra;
    return true;
}

static size_t span_of(const rb_atlas *atlas)
{
    return atlas->each - 1 - 2 * atlas->margin;
}

/* False if no segment is of use, so that no wider one would be. */
static bool build_tier(builder *b, const rb_atlas *atlas, rb_tier *tier)
{
    size_t span = span_of(atlas), size = rb_slice_size(b->partitions);
    size_t guard = b->bank->interpolation == RB_CUBIC;
    tier->points = tier->width + 1 + 2 * guard;
    tier->per_piece = rb_divide_up(span - tier->width, tier->hop) + 1;
    tier->table = rb_pool_take(b->pool, RB_MAX_TERMS * (tier->points + 1), sizeof(float));
    tier->segments = rb_pool_take(b->pool, atlas->pieces * tier->per_piece, sizeof(rb_segment));
    rb_pool scratch = {0};
    b->residuals = rb_pool_take(&scratch, tier->points, size * sizeof(float));
    b->terms = rb_pool_take(&scratch, RB_MAX_TERMS, size * sizeof(float));
    b->work = rb_pool_take(&scratch, 3 * rb_spectrum_size(b->partitions), sizeof(float));
    b->pool->failed |= scratch.failed;
    bool useful = false;
    if (!b->pool->failed) {
        make_polynomials(tier);
        tabulate(b, tier, guard);
    }
    for (size_t i = 0; i < atlas->pieces * tier->per_piece && !b->pool->failed; i++) {
        size_t low = i / tier->per_piece * atlas->each + atlas->margin +
                     rb_min(i % tier->per_piece * tier->hop, span - tier->width);
        tier->segments[i] = (rb_segment){.tier = tier,
                                         .low = (double)low,
                                         .high = (double)(low + tier->width),
                                         .first_column = low - guard};
        useful |= build_segment(b, &tier->segments[i]);
    }
    rb_pool_release(&scratch);
    return useful;
}

void rb_atlas_init(rb_atlas *atlas, const rb_partitions *partitions, const rb_workload *load,
                   const double *energies, double tolerance, rb_pool *pool)
{
    const rb_bank *bank = load->bank;
    *atlas = (rb_atlas){.pieces = rb_max(bank->pieces, 1),
                        .margin = bank->pieces || bank->interpolation == RB_CUBIC};
    atlas->each = bank->columns / atlas->pieces;
    if (atlas->each < 3 + 2 * atlas->margin || bank->starts)
        return;
    atlas->tier = rb_pool_take(pool, RB_MAX_TIERS, sizeof(rb_tier));

    /* A steady motion needs only the widths near its own pace, and a hand the narrow ones. */
    size_t span = span_of(atlas), width = NARROWEST, widest = span;
    rowband_motion_kind kind = load->motion->kind;
    double travel = rb_workload_travel(load, partitions->extent.block);
    bool steady = kind == ROWBAND_MOTION_LFO || kind == ROWBAND_MOTION_STEP;
    if (kind == ROWBAND_MOTION_STILL) {
        width = widest = 16;
    } else if (steady && travel > 0) {
        widest = rb_next_power_of_two((size_t)fmin(2.2 * travel + 8, (double)span));
        width = rb_max(NARROWEST, widest / 8);
    }

    builder b = {.partitions = partitions,
                 .bank = bank,
                 .kernels = partitions->transform.kernels,
                 .energies = energies,
                 .tolerance = tolerance,
                 .pool = pool};
    double taps = (double)(bank->columns * bank->channels) * (double)bank->taps, work = 0;
    size_t overlap = steady && 16 * taps < MAX_WORK / 4 ? 4 : 2, bytes_before = pool->bytes;
    for (; atlas->tiers < RB_MAX_TIERS && !pool->failed; width *= 2) {
        rb_tier *tier = &atlas->tier[atlas->tiers++];
        tier->width = rb_min(width, span);
        tier->hop = rb_max(tier->width / overlap, 2);
        work += taps * (double)overlap;
        if (!build_tier(&b, atlas, tier) || width >= rb_min(widest, span) || work > MAX_WORK ||
            pool->bytes - bytes_before > MAX_BYTES)
            break;
    }
}

static bool serves(const rb_segment *segment, double low, double high, bool smooth)
{
    return low >= segment->low && high <= segment->high && segment->terms > 0 &&
           (segment->smooth || !smooth);
}

const rb_segment *rb_atlas_find(const rb_atlas *atlas, double low, double high, bool smooth,
                                const rb_segment *last)
{
    if (atlas->tiers == 0)
        return NULL;
    const rb_segment *best = last && serves(last, low, high, smooth) ? last : NULL;
    uint32_t column = (uint32_t)low, piece = column / (uint32_t)atlas->each;
    uint32_t along = column - piece * (uint32_t)atlas->each;
    if (piece >= atlas->pieces || along < atlas->margin)
        return best;
    for (const rb_tier *tier = atlas->tier; tier < atlas->tier + atlas->tiers; tier++) {
        if (high - low > (double)tier->width)
            continue;
        size_t index = (along - (uint32_t)atlas->margin) / (uint32_t)tier->hop;
        const rb_segment *segment =
            &tier->segments[piece * tier->per_piece + rb_min(index, tier->per_piece - 1)];
        if (serves(segment, low, high, smooth))
            return best && best->terms <= segment->terms ? best : segment;
    }
    return best;
}
