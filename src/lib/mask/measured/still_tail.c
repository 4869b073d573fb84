#include "mask/measured/still_tail.h"

#include "base/numbers.h"

#include <stdlib.h>
#include <string.h>

static const double fade_seconds = 0.002;

static size_t fade_taps(const rb_tail_request *request)
{
    return (size_t)ceil(fade_seconds * request->rate);
}

size_t rb_head_taps(const rb_tail_request *request, size_t columns, size_t origin, size_t taps)
{
    double kept = (double)(origin + fade_taps(request)) + ceil(request->moving * request->rate);
    return columns > 1 && kept < (double)taps ? (size_t)kept : taps;
}

bool rb_tail_cut_init(rb_tail_cut *cut, const rb_tail_request *request, size_t columns,
                      size_t channels, size_t origin, size_t taps, rowband_error *error)
{
    size_t kept = rb_head_taps(request, columns, origin, taps);
    *cut = (rb_tail_cut){rb_bank_new(kept, columns, channels, kept, error), .fade_start = kept};
    if (!cut->heads)
        return false;
    cut->heads->origin = origin;
    if (kept == taps)
        return true;
    cut->fade_start -= fade_taps(request);
    cut->tail = rb_bank_new(taps, 1, request->sources * channels, taps, error);
    if (cut->tail)
        cut->tail->origin = origin;
    return cut->tail != NULL;
}

static float head_share(const rb_tail_cut *cut, size_t tap)
{
    size_t end = cut->heads->taps;
    if (tap < cut->fade_start || tap >= end)
        return tap < cut->fade_start ? 1 : 0;
    return (float)rb_fade(((double)(end - tap) - 0.5) / (double)(end - cut->fade_start));
}

void rb_take_tail(rb_tail_cut *cut, size_t source, size_t channel, const float *taps)
{
    float *tail = rb_bank_row(cut->tail, 0, source * cut->heads->channels + channel);
    for (size_t tap = cut->fade_start; tap < cut->tail->taps; tap++)
        tail[tap] = (1 - head_share(cut, tap)) * taps[tap];
}

void rb_take_head(rb_tail_cut *cut, size_t column, size_t channel, const float *taps)
{
    float *head = rb_bank_row(cut->heads, column, channel);
    memcpy(head, taps, cut->fade_start * sizeof *head);
    if (!cut->tail)
        return;
    size_t end = cut->heads->taps;
    for (size_t tap = cut->fade_start; tap < end; tap++)
        head[tap] = head_share(cut, tap) * taps[tap];
    const float *tail = rb_bank_row(cut->tail, 0, channel);
    double energy = 0, error = 0;
    for (size_t tap = 0; tap < cut->tail->taps; tap++) {
        double miss = (double)taps[tap] - tail[tap] - (tap < end ? head[tap] : 0);
        energy += (double)taps[tap] * taps[tap];
        error += miss * miss;
    }
    cut->energy += energy;
    cut->error += error;
}

static const float *whole_row(const rb_bank *bank, size_t column, size_t channel, float *taps)
{
    memset(taps, 0, bank->taps * sizeof *taps);
    rb_bank_add(bank, column, channel, 0, bank->taps, 1, taps);
    return taps;
}

bool rb_cut_tail(const rb_bank *bank, const rb_tail_request *request, rb_tail_cut *cut,
                 rowband_error *error)
{
    if (!rb_tail_cut_init(cut, request, bank->columns, bank->channels, bank->origin, bank->taps,
                          error))
        return false;
    float *taps = calloc(bank->taps, sizeof *taps);
    if (!taps)
        return rb_fail_memory(error);
    cut->heads->edge = bank->edge;
    cut->heads->interpolation = bank->interpolation;
    for (size_t channel = 0; channel < bank->channels; channel++) {
        for (size_t source = 0; source < request->sources; source++)
            rb_take_tail(cut, source, channel,
                         whole_row(bank, request->resting_column[source], channel, taps));
        for (size_t column = 0; column < bank->columns; column++)
            rb_take_head(cut, column, channel, whole_row(bank, column, channel, taps));
    }
    free(taps);
    return true;
}
