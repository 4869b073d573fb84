#include "mask/sofa/banks.h"

#include "base/numbers.h"
#include "mask/edit.h"
#include "mask/sofa/responses.h"

static void take_tail(void *banks, size_t source, size_t channel, const float *taps)
{
    rb_take_tail(banks, source, channel, taps);
}

static void take_head(void *banks, size_t column, size_t channel, const float *taps)
{
    rb_take_head(banks, column, channel, taps);
}

static bool read_tail(rb_sofa *sofa, const rb_survey *survey, const rb_tail_request *request,
                      const rb_sofa_frame *frame, rb_tail_cut *banks, rowband_error *error)
{
    size_t measurements[RB_MAX_CHANNELS];
    for (size_t source = 0; source < request->sources; source++)
        measurements[source] = survey->measurement[request->resting_column[source]];
    return rb_sofa_responses(sofa, frame, measurements, request->sources, take_tail, banks, error);
}

/* Drops the room that the resampler's ringing did not need, since it would be latency. */
static bool trim_margins(const rb_sofa *sofa, const rb_sofa_frame *frame, rb_tail_cut *banks,
                         rowband_error *error)
{
    size_t first = 0, end = 0;
    if (frame->rate == sofa->rate)
        return true;
    rb_bank_extent(banks->heads, 0, &first, &end);
    first = rb_min(first, frame->origin);
    end = rb_max(end, frame->origin + 1);
    return rb_bank_reframe(banks->heads, (int64_t)first, end - first, error) &&
           (!banks->tail ||
            rb_bank_reframe(banks->tail, (int64_t)first, frame->taps - first, error));
}

static bool check_size(size_t columns, size_t channels, size_t taps, double rate,
                       rowband_error *error)
{
    if (channels > RB_MAX_CHANNELS)
        return rb_fail(error, ROWBAND_ERROR_LIMIT,
                       "its speakers and receivers make %zu channels, and the limit is %d; choose "
                       "fewer with 'speakers'",
                       channels, RB_MAX_CHANNELS);
    double bytes = (double)(columns * channels * sizeof(float)) * (double)taps;
    return bytes <= (double)RB_MAX_BANK_BYTES ||
           rb_fail(error, ROWBAND_ERROR_LIMIT,
                   "its responses need %.0f MB, and the limit is %zu MB; write 'moving: %.2g "
                   "s' or less, to keep one tail for them all",
                   ceil(bytes / (1 << 20)), RB_MAX_BANK_BYTES >> 20,
                   fmin(0.9 * (double)taps * (double)RB_MAX_BANK_BYTES / bytes / rate, 60));
}

bool rb_sofa_read_banks(rb_sofa *sofa, const rb_survey *survey, const rb_tail_request *request,
                        rb_tail_cut *banks, rowband_error *error)
{
    rb_sofa_frame frame;
    size_t columns = survey->columns, channels = sofa->receivers * sofa->used_emitters;
    *banks = (rb_tail_cut){0};
    return rb_sofa_frame_at(sofa, request->rate, &frame, error) &&
           check_size(columns, channels, rb_head_taps(request, columns, frame.origin, frame.taps),
                      request->rate, error) &&
           rb_tail_cut_init(banks, request, columns, channels, frame.origin, frame.taps, error) &&
           (!banks->tail || read_tail(sofa, survey, request, &frame, banks, error)) &&
           rb_sofa_responses(sofa, &frame, survey->measurement, columns, take_head, banks, error) &&
           trim_margins(sofa, &frame, banks, error);
}
