/* Mixing taps fades one arrival out and another in, which is a comb filter. So each response's
 * direct sound is moved to a common tap, mixed there, and delayed again by the mixed onset.
 *
 * In a room each reflection moves its own way, so only the first few milliseconds are moved, and
 * the rest is mixed where it lies. That rest is the measurement less what the first layer gives
 * back, so it also holds whatever a fractional delay loses near the Nyquist frequency. A set with
 * no room in it is moved whole, and most often needs no second layer. */
#include "mask/measured/align.h"

#include "base/numbers.h"
#include "mask/designed/delay.h"
#include "mask/edit.h"
#include "mask/geometry/level.h"
#include "mask/measured/onsets.h"

#include <stdlib.h>
#include <string.h>

/* In milliseconds, the direct sound's reach either side of its onset. It fades over half of each.
 */
static const double before_ms = 2.5, after_ms = 4;
static const double span_ms = 10; /* over which a room's decay is taken as level */

/* Shares of energy: a set with more than the first after its direct sound is a room; a response
 * may lose the second from either end, and the third in all. */
static const double room_share = 0.01, end_share = 1e-8, lost_share = 5e-5;

/* A response that has lost less than this share may get it back in so many tries. */
static const double near_miss = 1e-3;
enum {
    MOST_TRIES = 12
};

/* The stretch of each response that is moved, in taps either side of its onset. */
typedef struct cut {
    size_t before, after;
    double rise, fall; /* 0 where there is nothing beyond to fade into */
} cut;

static double energy_of(const float *taps, size_t first, size_t end)
{
    double sum = 0;
    for (size_t tap = first; tap < end; tap++)
        sum += (double)taps[tap] * taps[tap];
    return sum;
}

static cut choose_cut(const rb_bank *bank, const double *onsets, double millisecond)
{
    double before = 0, after = 1, late = 0, all = 0;
    for (size_t row = 0; row < bank->columns * bank->channels; row++) {
        const float *taps = bank->values + row * bank->stride;
        double energy = energy_of(taps, 0, bank->taps), early = 0, last = 0;
        if (energy == 0)
            continue;
        size_t first = 0, end = bank->taps;
        while ((early += energy_of(taps, first, first + 1)) <= end_share * energy)
            first++;
        while ((last += energy_of(taps, end - 1, end)) <= end_share * energy)
            end--;
        /* A shift by a fraction rings on past the ends. */
        double ringing = onsets[row] == round(onsets[row]) ? 0 : 12;
        before = fmax(before, onsets[row] - (double)first + ringing);
        after = fmax(after, (double)end - onsets[row] + ringing);
        late += energy_of(taps, (size_t)(onsets[row] + after_ms * millisecond), bank->taps);
        all += energy;
    }
    double most_before = before_ms * millisecond, most_after = after_ms * millisecond;
    bool is_room = late > room_share * all;
    return (cut){(size_t)ceil(fmin(before, most_before)),
                 (size_t)ceil(is_room ? most_after : after),
                 before > most_before ? most_before / 2 : 0, is_room ? most_after / 2 : 0};
}

/* Adds `length` taps of a row to `out`, from a tap that need not be whole. */
static void add_from(const rb_bank *bank, size_t row, double first, size_t length, float *out)
{
    float kernel[RB_DELAY_WIDTH];
    rb_delay_taps(first - floor(first), 1, kernel);
    for (int64_t k = 0; k < RB_DELAY_WIDTH; k++) {
        int64_t start = (int64_t)floor(first) - RB_DELAY_CENTRE + k;
        size_t skipped = start < 0 ? rb_min((size_t)-start, length) : 0;
        rb_bank_add(bank, row / bank->channels, row % bank->channels, (size_t)start + skipped,
                    length - skipped, kernel[k], out + skipped);
    }
}

/* Writes each response's cut, with its onset at tap `before`. */
static void take_direct(const rb_bank *bank, const double *onsets, cut kept, rb_bank *direct)
{
    size_t length = kept.before + kept.after;
    for (size_t row = 0; row < bank->columns * bank->channels; row++) {
        float *out = direct->values + row * direct->stride;
        add_from(bank, row, onsets[row] - (double)kept.before, length, out);
        for (size_t tap = 0; (double)tap < kept.rise; tap++)
            out[tap] *= (float)rb_fade(((double)tap + 0.5) / kept.rise);
        for (size_t tap = 0; (double)tap < kept.fall; tap++)
            out[length - 1 - tap] *= (float)rb_fade(((double)tap + 0.5) / kept.fall);
    }
}

/* Turns onsets into delays. Returns the taps of latency that the earliest needs. */
static size_t set_delays(rb_arrivals *arrivals, size_t rows, cut kept)
{
    double earliest = INFINITY, latest = -INFINITY;
    for (size_t row = 0; row < rows; row++) {
        earliest = fmin(earliest, arrivals->delay[row]);
        latest = fmax(latest, arrivals->delay[row]);
    }
    /* A cubic may swing a little beyond the measurements. */
    double swing = ceil(0.01 * (latest - earliest));
    double added = fmax(ceil(RB_DELAY_CENTRE + swing + (double)kept.before - earliest), 0);
    double shift = added - (double)kept.before;
    for (size_t row = 0; row < rows; row++)
        arrivals->delay[row] += shift;
    arrivals->onset = kept.before;
    arrivals->earliest = fmax(earliest + shift - swing, RB_DELAY_CENTRE);
    arrivals->latest = latest + shift + swing;
    return (size_t)added;
}

/* Moves more of what is left of a response into the direct layer. `work` holds a row of that. */
static void take_more(rb_bank *bank, size_t row, const rb_layer *direct, float *work)
{
    size_t column = row / bank->channels, channel = row % bank->channels;
    float *taps = rb_bank_row(bank, column, channel),
          *own = rb_bank_row(direct->bank, column, channel);
    memcpy(work, own, direct->bank->taps * sizeof *work);
    add_from(bank, row, direct->arrivals->delay[row], direct->bank->taps, work);
    rb_layer_add_column(direct, column, channel, 1, taps);
    memcpy(own, work, direct->bank->taps * sizeof *work);
    rb_layer_add_column(direct, column, channel, -1, taps);
}

/* Returns the greatest share of a response's energy that is left. For as long as that may still be
 * only a trace, it tries harder. */
static double subtract(rb_bank *bank, const rb_layer *direct, float *work)
{
    double most = 0;
    for (size_t row = 0; row < bank->columns * bank->channels; row++) {
        float *taps = bank->values + row * bank->stride;
        double whole = energy_of(taps, 0, bank->taps), left = 0;
        rb_layer_add_column(direct, row / bank->channels, row % bank->channels, -1, taps);
        for (int tries = 0; whole > 0; tries++) {
            left = energy_of(taps, 0, bank->taps) / whole;
            if (left <= lost_share || left > near_miss || most > lost_share || tries == MOST_TRIES)
                break;
            take_more(bank, row, direct, work);
        }
        most = fmax(most, left);
    }
    return most;
}

bool rb_align(rb_geometry *geometry, double rate, rb_layer *direct, rb_layer *rest,
              rowband_error *error)
{
    rb_bank *bank = rest->bank;
    size_t rows = bank->columns * bank->channels;
    double millisecond = rb_clamp(rate, 16000, 384000) / 1000;
    rb_arrivals *arrivals = direct->arrivals = malloc(sizeof *arrivals + rows * sizeof(double));
    if (!arrivals)
        return rb_fail_memory(error);
    *arrivals = (rb_arrivals){.space = rb_geometry_share(geometry), .channels = bank->channels};
    if (!rb_find_onsets(bank, geometry->tiling, millisecond, arrivals->delay))
        return rb_fail_memory(error);

    cut kept = choose_cut(bank, arrivals->delay, millisecond);
    direct->bank = rb_bank_like(bank, kept.before + kept.after, error);
    if (!direct->bank)
        return false;
    take_direct(bank, arrivals->delay, kept, direct->bank);
    size_t added = set_delays(arrivals, rows, kept);
    if (!rb_bank_reframe(bank, -(int64_t)added, rb_max(bank->taps + added, rb_layer_taps(direct)),
                         error))
        return false;
    direct->bank->origin = bank->origin;

    float *work = calloc(direct->bank->taps, sizeof *work);
    if (!work)
        return rb_fail_memory(error);
    double left = subtract(bank, direct, work);
    free(work);
    if (left <= lost_share) {
        rb_layer_release(rest);
    } else {
        size_t span = rb_round_up((size_t)(span_ms * millisecond), 32);
        rest->faintness = fmax(-10 * log10(left), 0);
        rest->space = left < room_share ? rb_geometry_share(geometry)
                                        : rb_level_space(geometry, bank, span, error);
    }
    direct->space = rb_level_space(geometry, direct->bank, direct->bank->taps, error);
    return direct->space && (rest->space || !rest->bank);
}
