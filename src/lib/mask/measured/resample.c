#include "mask/measured/resample.h"

#include "base/numbers.h"
#include "mask/edit.h"

#include <soxr.h>
#include <stdlib.h>
#include <string.h>

enum {
    RING = 128,             /* samples at the lower rate for which soxr's filter rings either way */
    BATCH_ROWS = 64,        /* that share one resampler, which is slow to make */
    BATCH_FLOATS = 1 << 22, /* unless they are long */
    SHORT_ROW = 4096
};

/* Ringing past either end is dropped while it is this far under the peak. */
static const double negligible = 1e-5;

/* Silence is put before the taps, so that soxr keeps their pre-ringing and so that the origin
 * falls on a sample at both rates. */
typedef struct layout {
    size_t lead, in_length;  /* silence before the taps, and all of the input */
    size_t skip, out_length; /* output that is dropped, and all of it */
    size_t taps, origin;     /* of what is kept */
    size_t before, after;    /* taps at either end of that which hold only ringing */
    /* Whether rows are end to end in one channel, since each channel costs soxr as much as
     * thousands of taps. The lengths are then the same span of time. */
    bool joined;
} layout;

/* The fewest input samples, from `least` on, that are a whole number of output samples, or as
 * near to one as any. */
static size_t aligned_length(size_t least, double ratio)
{
    size_t best = least;
    double best_miss = 1;
    for (size_t length = least; length < least + 200000 && best_miss > 1e-6; length++) {
        double miss = fabs(remainder((double)length * ratio, 1));
        if (miss < best_miss) {
            best = length;
            best_miss = miss;
        }
        if ((double)(length - least) * ratio > 200000)
            break;
    }
    return best;
}

size_t rb_resampling_margin(double from, double to)
{
    return from == to ? 0 : (size_t)ceil(RING * fmax(to / from, 1));
}

bool rb_check_resampling(double from, double to, rowband_error *error)
{
    return (to / from <= RB_MAX_RESAMPLING && from / to <= RB_MAX_RESAMPLING) ||
           rb_fail(error, ROWBAND_ERROR_LIMIT,
                   "taps made for %g Hz cannot be used at %g Hz; the limit is a factor of %d", from,
                   to, RB_MAX_RESAMPLING);
}

static layout lay_out(const rb_bank *bank, double ratio)
{
    size_t ring_in = (size_t)ceil(RING / fmin(ratio, 1));
    size_t ring_out = rb_resampling_margin(1, ratio);
    size_t origin_in = aligned_length(bank->origin + ring_in + 1, ratio);
    size_t origin_out = (size_t)llround((double)origin_in * ratio);
    size_t early = (size_t)ceil((double)bank->origin * ratio);
    size_t late = (size_t)ceil((double)(bank->taps - bank->origin) * ratio);
    layout plan = {.lead = origin_in - bank->origin, .after = ring_out};
    plan.origin = rb_min(early + ring_out, origin_out);
    plan.before = plan.origin - rb_min(early, plan.origin);
    plan.skip = origin_out - plan.origin;
    plan.in_length = plan.lead + bank->taps + ring_in;
    plan.out_length = origin_out + late + ring_out;
    plan.taps = plan.out_length - plan.skip;
    size_t in_span = aligned_length(plan.in_length + 2 + (size_t)ceil(2 / ratio), ratio);
    plan.joined = in_span < SHORT_ROW && fabs(remainder((double)in_span * ratio, 1)) < 1e-9;
    if (plan.joined) {
        plan.in_length = in_span;
        plan.out_length = (size_t)llround((double)in_span * ratio);
    }
    return plan;
}

/* To a peak of 1, so that a quiet row is not lost in its neighbours' rounding. Returns its own. */
static float copy_scaled(float *out, const float *in, size_t count)
{
    float peak = 0;
    for (size_t tap = 0; tap < count; tap++)
        peak = fabsf(in[tap]) > peak ? fabsf(in[tap]) : peak;
    for (size_t tap = 0; peak > 0 && tap < count; tap++)
        out[tap] = in[tap] / peak;
    return peak;
}

static bool resample_batch(const rb_bank *bank, size_t first, size_t rows, double from, double to,
                           const layout *plan, rb_bank *result, rowband_error *error)
{
    size_t each = plan->in_length + plan->out_length;
    float *memory = calloc(rows * each, sizeof *memory);
    if (!memory)
        return rb_fail_memory(error);
    const float *in[BATCH_ROWS];
    float *out[BATCH_ROWS], peak[BATCH_ROWS];
    for (size_t row = 0; row < rows; row++) {
        in[row] = memory + row * plan->in_length;
        out[row] = memory + rows * plan->in_length + row * plan->out_length;
        peak[row] = copy_scaled(memory + row * plan->in_length + plan->lead,
                                bank->values + (first + row) * bank->stride, bank->taps);
    }
    soxr_io_spec_t io = soxr_io_spec(SOXR_FLOAT32_S, SOXR_FLOAT32_S);
    soxr_quality_spec_t quality = soxr_quality_spec(SOXR_HQ, 0);
    soxr_runtime_spec_t one_thread = soxr_runtime_spec(1);
    size_t made = 0;
    size_t joined = plan->joined ? rows : 1;
    soxr_error_t fault =
        soxr_oneshot(from, to, (unsigned)(rows / joined), in, joined * plan->in_length, NULL, out,
                     joined * plan->out_length, &made, &io, &quality, &one_thread);
    /* More taps in the same time would add up to more gain. */
    float scale = (float)(from / to);
    for (size_t row = 0; !fault && row < rows; row++)
        for (size_t tap = 0; tap < result->taps; tap++)
            result->values[(first + row) * result->stride + tap] =
                scale * peak[row] * out[row][plan->skip + tap];
    free(memory);
    return !fault || rb_fail(error, ROWBAND_ERROR_MEMORY,
                             "the mask cannot be resampled from %g to %g Hz: %s", from, to, fault);
}

/* Drops what ringing is negligible, so that taps which start in silence gain no latency. */
static rb_bank *crop_ringing(const rb_bank *bank, const layout *plan, rowband_error *error)
{
    size_t first = 0;
    size_t end = 0;
    rb_bank_extent(bank, negligible, &first, &end);
    first = rb_min(first, plan->before);
    end = rb_max(end, bank->taps - plan->after);
    return rb_bank_crop(bank, first, end, error);
}

rb_bank *rb_bank_resample(const rb_bank *bank, double from, double to, rowband_error *error)
{
    if (from == to)
        return rb_bank_crop(bank, 0, bank->taps, error);
    if (!rb_check_resampling(from, to, error))
        return NULL;
    layout plan = lay_out(bank, to / from);
    rb_bank *wide = rb_bank_like(bank, plan.taps, error);
    if (!wide)
        return NULL;
    wide->origin = plan.origin;
    size_t rows = bank->columns * bank->channels;
    size_t batch = rb_min(BATCH_FLOATS / (plan.in_length + plan.out_length) + 1, BATCH_ROWS);
    bool ok = true;
    for (size_t first = 0; ok && first < rows; first += batch)
        ok = resample_batch(bank, first, rb_min(batch, rows - first), from, to, &plan, wide, error);
    rb_bank *result = ok ? crop_ringing(wide, &plan, error) : NULL;
    rb_bank_free(wide);
    return result;
}
