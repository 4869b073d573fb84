#include "mask/sofa/banks.h"

#include "base/numbers.h"
#include "mask/edit.h"
#include "mask/sofa/responses.h"

static const double fade_seconds = 0.002;

typedef struct filling {
    rb_sofa_banks *banks;
    size_t channels, taps;
    size_t fade_start, fade_end; /* from the head to the tail */
    double energy, error;
} filling;

static float head_share(const filling *self, size_t tap)
{
    if (tap < self->fade_start || tap >= self->fade_end)
        return tap < self->fade_start ? 1 : 0;
    return (float)rb_fade(((double)(self->fade_end - tap) - 0.5) /
                          (double)(self->fade_end - self->fade_start));
}

static void take_tail(void *context, size_t source, size_t channel, const float *taps)
{
    const filling *self = context;
    float *tail = rb_bank_row(self->banks->tail, 0, source * self->channels + channel);
    for (size_t tap = self->fade_start; tap < self->taps; tap++)
        tail[tap] = (1 - head_share(self, tap)) * taps[tap];
}

static void take_head(void *context, size_t column, size_t channel, const float *taps)
{
    filling *self = context;
    float *head = rb_bank_row(self->banks->moving, column, channel);
    for (size_t tap = 0; tap < self->fade_end; tap++)
        head[tap] = head_share(self, tap) * taps[tap];
    const float *tail = self->banks->tail ? rb_bank_row(self->banks->tail, 0, channel) : NULL;
    for (size_t tap = 0; tail && tap < self->taps; tap++) {
        double miss = (double)taps[tap] - tail[tap] - (tap < self->fade_end ? head[tap] : 0);
        self->energy += (double)taps[tap] * taps[tap];
        self->error += miss * miss;
    }
}

static bool read_tail(rb_sofa *sofa, const rb_survey *survey, const rb_sofa_request *request,
                      const rb_sofa_frame *frame, filling *fill, rowband_error *error)
{
    size_t measurements[RB_MAX_CHANNELS];
    for (size_t source = 0; source < request->sources; source++)
        measurements[source] = survey->measurement[request->resting_column[source]];
    rb_bank *tail =
        rb_bank_new(frame->taps, 1, request->sources * fill->channels, frame->taps, error);
    fill->banks->tail = tail;
    if (tail)
        tail->origin = frame->origin;
    return tail &&
           rb_sofa_responses(sofa, frame, measurements, request->sources, take_tail, fill, error);
}

/* Drops the room that the resampler's ringing did not need, since it would be latency. */
static bool trim_margins(const rb_sofa *sofa, const rb_sofa_frame *frame, rb_sofa_banks *banks,
                         rowband_error *error)
{
    size_t first = 0, end = 0;
    if (frame->rate == sofa->rate)
        return true;
    rb_bank_extent(banks->moving, 0, &first, &end);
    first = rb_min(first, frame->origin);
    end = rb_max(end, frame->origin + 1);
    return rb_bank_reframe(banks->moving, (int64_t)first, end - first, error) &&
           (!banks->tail ||
            rb_bank_reframe(banks->tail, (int64_t)first, frame->taps - first, error));
}

bool rb_sofa_read_banks(rb_sofa *sofa, const rb_survey *survey, const rb_sofa_request *request,
                        rb_sofa_banks *banks, rowband_error *error)
{
    rb_sofa_frame frame;
    *banks = (rb_sofa_banks){0};
    if (!rb_sofa_frame_at(sofa, request->rate, &frame, error))
        return false;
    filling fill = {banks, sofa->receivers * sofa->emitters, frame.taps, frame.taps, frame.taps, 0,
                    0};
    double kept = (double)frame.origin + ceil(request->moving * request->rate);
    double fade = ceil(fade_seconds * request->rate);
    bool has_tail = kept + fade < (double)frame.taps && survey->columns > 1;
    if (has_tail) {
        fill.fade_start = (size_t)kept;
        fill.fade_end = (size_t)(kept + fade);
    }
    double bytes =
        (double)(survey->columns * fill.channels * sizeof(float)) * (double)fill.fade_end;
    if (bytes > (double)RB_MAX_BANK_BYTES)
        return rb_fail(error, ROWBAND_ERROR_LIMIT,
                       "its responses need %.0f MB, and the limit is %zu MB; write 'moving: %.3g "
                       "ms' or less, to keep one tail for them all",
                       ceil(bytes / (1 << 20)), RB_MAX_BANK_BYTES >> 20,
                       900 * (double)fill.fade_end * (double)RB_MAX_BANK_BYTES / bytes /
                           request->rate);
    banks->moving =
        rb_bank_new(fill.fade_end, survey->columns, fill.channels, fill.fade_end, error);
    if (!banks->moving || (has_tail && !read_tail(sofa, survey, request, &frame, &fill, error)) ||
        !rb_sofa_responses(sofa, &frame, survey->measurement, survey->columns, take_head, &fill,
                           error))
        return false;
    banks->moving->origin = frame.origin;
    banks->tail_error = fill.energy > 0 ? fill.error / fill.energy : 0;
    return trim_margins(sofa, &frame, banks, error);
}
