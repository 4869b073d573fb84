#include "engine/atlas.h"

#include "base/numbers.h"

#include <string.h>

#define NARROWEST 4
#define NODES 20
#define SEGMENT_SHARE 0.8 /* of the error; the rest is for the stencils */
#define MAX_BYTES ((size_t)256 << 20)
#define SMALL_BANK 6e5 /* taps in all; these two bound the time to start */
#define LARGE_BANK 4e6
#define FEW_TERMS 3    /* it is not worth looking for fewer */
#define FETCH_COST 0.3 /* of a term from memory, over that of using it */

typedef struct builder {
    const rb_partitions *partitions;
    const rb_bank *bank;
    const rb_kernels *kernels;
    const double *energies;
    double tolerance;
    rb_pool *pool;
    size_t size; /* of a slice */
    float *mask, *terms, *work;
} builder;

static double node(size_t index)
{
    return cos(RB_PI * ((double)index + 0.5) / NODES);
}

static void chebyshev_values(double x, float *values, size_t count)
{
    double before = x, now = 1;
    for (size_t p = 0; p < count; p++) {
        double next = 2 * x * now - before;
        values[p] = (float)now;
        before = now;
        now = next;
    }
}

static void slice_at(const builder *b, const rb_segment *segment, double x)
{
    double coordinate = segment->low + (x + 1) / 2 * (segment->high - segment->low);
    rb_blend blend = rb_bank_blend(b->bank, coordinate);
    rb_slice_of_blend(b->partitions, b->bank, &blend, b->mask);
}

static void expand(const builder *b, const rb_segment *segment, double *norms)
{
    memset(b->terms, 0, NODES * b->size * sizeof(float));
    for (size_t i = 0; i < NODES; i++) {
        float values[NODES];
        chebyshev_values(node(i), values, NODES);
        slice_at(b, segment, node(i));
        for (size_t p = 0; p < NODES; p++)
            b->kernels->add_scaled(b->terms + p * b->size, b->mask,
                                   values[p] * (p ? 2.0F : 1.0F) / NODES, b->size);
    }
    for (size_t p = 0; p < NODES; p++) {
        const float *term = b->terms + p * b->size;
        norms[p] = sqrtf(b->kernels->dot(term, term, b->size));
    }
}

/* The worst error at any column and between any two, and at the nodes if they lie closer. */
static double measure(const builder *b, const rb_segment *segment, size_t terms, double limit)
{
    size_t halves = 2 * (size_t)(segment->high - segment->low);
    size_t points = halves + 1 + (halves < 4 * NODES ? NODES : 0);
    double worst = 0;
    for (size_t i = 0; i < points && worst <= limit; i++) {
        double x = i <= halves ? 2 * (double)i / (double)halves - 1 : node(i - halves - 1);
        float values[RB_MAX_TERMS];
        chebyshev_values(x, values, terms);
        slice_at(b, segment, x);
        for (size_t p = 0; p < terms; p++)
            b->kernels->add_scaled(b->mask, b->terms + p * b->size, -values[p], b->size);
        double error = sqrtf(b->kernels->dot(b->mask, b->mask, b->size));
        worst = error <= worst ? worst : error;
    }
    return worst;
}

static void analyse(const builder *b, rb_segment *segment, size_t most_terms)
{
    double energy = INFINITY, norms[NODES], left_out = 0;
    for (size_t cell = (size_t)segment->low; cell < (size_t)segment->high; cell++)
        energy = fmin(energy, b->energies[cell]);
    double allowed = b->tolerance * sqrt(energy), limit = SEGMENT_SHARE * allowed;
    if (!(allowed > 0))
        return;
    expand(b, segment, norms);
    size_t fewest = NODES;
    for (; fewest > 1 && hypot(left_out, norms[fewest - 1]) <= limit; fewest--)
        left_out = hypot(left_out, norms[fewest - 1]);
    for (size_t terms = fewest; terms <= rb_min(fewest + 1, most_terms); terms++) {
        double error = measure(b, segment, terms, limit);
        if (!(error <= limit))
            continue;
        segment->terms = (uint32_t)terms;
        segment->spare = (float)(allowed - error);
        for (size_t p = 0; p < terms; p++) {
            segment->norms[p] = (float)norms[p];
            segment->slope += (float)(2 * p * p) * (float)norms[p] / (segment->high - segment->low);
        }
        return;
    }
}

static void build_segment(const builder *b, const rb_atlas *atlas, rb_segment *segment)
{
    const rb_segment *wider = rb_atlas_find(atlas, segment->low, segment->high, true, NULL);
    if (wider && wider->terms <= FEW_TERMS)
        return;
    analyse(b, segment, wider ? wider->terms - 1 : RB_MAX_TERMS);
    if (segment->terms == 0)
        return;
    size_t size = rb_spectra_size(b->partitions);
    float *spectra = rb_pool_take(b->pool, segment->terms, size * sizeof(float));
    for (size_t p = 0; spectra && p < segment->terms; p++)
        rb_slice_to_spectra(b->partitions, b->terms + p * b->size, spectra + p * size, b->work);
    segment->spectra = spectra;
}

static size_t span_of(const rb_atlas *atlas)
{
    return atlas->each - 1 - 2 * atlas->margin;
}

static void add_tier(const builder *b, rb_atlas *atlas, size_t width, size_t hop)
{
    size_t span = span_of(atlas), per_piece = rb_divide_up(span - width, hop) + 1;
    rb_segment *segments = rb_pool_take(b->pool, atlas->pieces * per_piece, sizeof *segments);
    for (size_t i = 0; i < atlas->pieces * per_piece && !b->pool->failed; i++) {
        size_t low =
            i / per_piece * atlas->each + atlas->margin + rb_min(i % per_piece * hop, span - width);
        segments[i] = (rb_segment){.low = (float)low, .high = (float)(low + width)};
        build_segment(b, atlas, &segments[i]);
    }
    atlas->tier[atlas->tiers++] =
        (rb_tier){(uint32_t)width, (uint32_t)hop, (uint32_t)per_piece, segments};
}

static void add_tiers(const builder *b, rb_atlas *atlas, const rb_workload *load)
{
    /* A steady motion needs only the widths near its own pace, and a hand one narrow tier. */
    size_t span = span_of(atlas), narrowest = NARROWEST, widest = rb_next_power_of_two(span);
    rowband_motion_kind kind = load->motion->kind;
    double travel = rb_workload_travel(load, b->partitions->extent.block);
    bool steady = (kind == ROWBAND_MOTION_LFO || kind == ROWBAND_MOTION_STEP) && travel > 0;
    if (kind == ROWBAND_MOTION_STILL) {
        narrowest = widest = 16;
    } else if (steady) {
        widest = rb_next_power_of_two((size_t)fmin(2.2 * travel + 24, (double)span));
        narrowest = rb_max(NARROWEST, widest / 16);
    }
    /* The closer a segment fits a block, the fewer its terms; a small bank can afford many. */
    double taps = (double)(b->bank->columns * b->bank->channels) * (double)b->bank->taps;
    bool fine = steady && taps < SMALL_BANK;
    narrowest = rb_max(narrowest, (size_t)(8 * taps / LARGE_BANK));
    size_t bytes_before = b->pool->bytes;
    for (size_t width = widest; atlas->tiers < RB_MAX_TIERS && !b->pool->failed;) {
        size_t fitting = rb_min(width, span);
        add_tier(b, atlas, fitting, rb_max(fitting / (fine && width >= 8 ? 4 : 2), 1));
        if (fine)
            width = width == rb_next_power_of_two(width) ? width * 3 / 4 : width * 2 / 3;
        else
            width /= taps < LARGE_BANK ? 2 : 4;
        if (width < narrowest || b->pool->bytes - bytes_before > MAX_BYTES)
            break;
    }
}

void rb_atlas_init(rb_atlas *atlas, const rb_partitions *partitions, const rb_workload *load,
                   const double *energies, double tolerance, rb_pool *pool)
{
    const rb_bank *bank = load->bank;
    atlas->pieces = rb_max(bank->pieces, 1);
    atlas->margin = bank->pieces || bank->interpolation == RB_CUBIC;
    atlas->each = bank->columns / atlas->pieces;
    if (atlas->each < 3 + 2 * atlas->margin || bank->starts)
        return;
    double(*t)[RB_MAX_TERMS] = atlas->chebyshev;
    t[0][0] = t[1][1] = 1;
    for (size_t p = 2; p < RB_MAX_TERMS; p++)
        for (size_t i = 0; i <= p; i++)
            t[p][i] = (i ? 2 * t[p - 1][i - 1] : 0) - t[p - 2][i];

    rb_pool scratch = {0};
    builder b = {.partitions = partitions,
                 .bank = bank,
                 .kernels = partitions->transform.kernels,
                 .energies = energies,
                 .tolerance = tolerance,
                 .pool = pool,
                 .size = rb_slice_size(partitions)};
    b.mask = rb_pool_take(&scratch, b.size, sizeof(float));
    b.terms = rb_pool_take(&scratch, NODES * b.size, sizeof(float));
    b.work = rb_pool_take(&scratch, 3 * rb_spectrum_size(partitions), sizeof(float));
    pool->failed |= scratch.failed;
    add_tiers(&b, atlas, load);
    rb_pool_release(&scratch);
}

static bool serves(const rb_segment *segment, double low, double high)
{
    return segment && low >= segment->low && high <= segment->high && segment->terms > 0;
}

/* The one of a tier that leaves most room ahead. `low` and `high` count from its first column. */
static size_t index_in(const rb_tier *tier, double low, double high, bool rising)
{
    uint32_t last = tier->per_piece - 1, index = (uint32_t)low / tier->hop;
    if (rising && index + 1 == last && high > index * tier->hop + tier->width)
        return last; /* which starts early, to fit */
    if (!rising)
        index = high > tier->width ? ((uint32_t)(high - 1e-9) - tier->width) / tier->hop + 1 : 0;
    return rb_min(index, last);
}

const rb_segment *rb_atlas_find(const rb_atlas *atlas, double low, double high, bool rising,
                                const rb_segment *last)
{
    double travel = high - low;
    const rb_segment *best = serves(last, low, high) ? last : NULL;
    if (atlas->tiers == 0 ||
        (best && (best->terms <= FEW_TERMS || best->high - best->low < 16 * travel + NARROWEST)))
        return best;
    size_t piece = (uint32_t)low / (uint32_t)atlas->each;
    double first = (double)(piece * atlas->each + atlas->margin);
    if (piece >= atlas->pieces || low < first)
        return best;
    double least = best ? (double)best->terms : INFINITY;
    for (const rb_tier *tier = atlas->tier; tier < atlas->tier + atlas->tiers; tier++) {
        if (travel > tier->width)
            continue;
        const rb_segment *segment =
            &tier->segments[piece * tier->per_piece +
                            index_in(tier, low - first, high - first, rising)];
        if (!serves(segment, low, high))
            continue;
        double room = rising ? segment->high - low : high - segment->low;
        double cost = (double)segment->terms * (1 + FETCH_COST * travel / (room + 1e-9));
        if (cost < least) {
            least = cost;
            best = segment;
        }
    }
    return best;
}
