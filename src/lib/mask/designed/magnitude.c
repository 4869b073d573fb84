/* Turns a magnitude response into a bank of FIR filters. Unless the preset gives a length, longer
 * and longer ones are tried, each at several positions, until one follows the response. The columns
 * are then designed at that length. */
#include "mask/designed/magnitude.h"

#include "base/numbers.h"

#include <stdlib.h>

enum {
    LEAST_CHECKS = 8, /* steps of position at which a length is tried */
    MOST_CHECKS = 64,
    FIRST_RUNG = 16
};

static size_t check_steps(const rb_response *response)
{
    if (response->pieces == 0)
        return 0;
    return rb_min(rb_round_up(LEAST_CHECKS, response->pieces), MOST_CHECKS);
}

/* How well `taps` follow the response. Stops at the first misfit unless `thorough`. */
static bool try_taps(const rb_magnitude_mask *mask, size_t taps, bool thorough,
                     const rb_target *target, rb_misfit *worst)
{
    const rb_response *response = &mask->response;
    rb_fir *fir = rb_fir_new(taps, mask->phase, target->rate, target->error);
    /* A short design can miss a narrow feature altogether, so the grid has a floor: 6 Hz. */
    size_t fine_taps = rb_max(2 * taps, rb_min((size_t)(target->rate / 12), 16384));
    rb_fir *fine = fir ? rb_fir_new(fine_taps, mask->phase, target->rate, target->error) : NULL;
    float *trial = fine ? malloc(taps * sizeof *trial) : NULL;
    bool ok = trial != NULL;
    if (fine && !trial)
        rb_fail_memory(target->error);

    *worst = (rb_misfit){0};
    size_t steps = check_steps(response);
    for (size_t step = 0; ok && step <= steps && (thorough || worst->excess <= 1); step++) {
        double position = (double)step / (double)rb_max(steps, 1);
        ok = rb_fir_design(fir, response, position, trial, target->error) &&
             rb_fir_compare(fine, response, position, trial, taps, worst, target->error);
    }
    free(trial);
    rb_fir_free(fine);
    rb_fir_free(fir);
    return ok;
}

/* The lengths tried, or rungs, are 16, 24, 32, 48, ... taps at 48 kHz. Such lengths leave little of
 * the engine's partitions empty. */
static size_t next_rung(size_t rung)
{
    return rung % 3 == 0 ? rung / 3 * 4 : rung / 2 * 3;
}

/* A rung lasts as long at any audio rate. The count is odd, so linear phase has a middle tap. */
static size_t taps_on_rung(size_t rung, double rate)
{
    size_t half = (size_t)ceil((double)rung / 2 * fmax(rate, 8000) / 48000);
    return rb_min(2 * half, RB_MAX_DESIGNED_TAPS) - 1;
}

static bool find_auto_taps(const rb_magnitude_mask *mask, const rb_target *target, size_t *taps,
                           rb_misfit *worst)
{
    for (size_t rung = FIRST_RUNG;; rung = next_rung(rung)) {
        *taps = taps_on_rung(rung, target->rate);
        bool last = next_rung(rung) > mask->max_auto_taps + 1;
        if (!try_taps(mask, *taps, last, target, worst))
            return false;
        if (last || worst->excess <= 1)
            return true;
    }
}

static double to_db(double gain)
{
    return rb_to_db(fmax(gain, 1e-10));
}

static void warn_of_misfit(const rb_target *target, size_t taps, const rb_misfit *misfit,
                           const char *advice)
{
    rb_warn(target->warnings,
            "%zu taps cannot resolve this mask at a rate of %g Hz: at %.0f Hz it gives %.1f dB "
            "for %.1f dB; %s",
            taps, target->rate, misfit->hz, to_db(misfit->got), to_db(misfit->wanted), advice);
}

static bool choose_taps(const rb_magnitude_mask *mask, const rb_target *target, size_t *taps)
{
    rb_misfit misfit;
    if (mask->taps == 0) {
        if (!find_auto_taps(mask, target, taps, &misfit))
            return false;
        if (misfit.excess > 1 && !mask->may_blur)
            warn_of_misfit(target, *taps, &misfit, "make it gentler, or set 'taps' higher");
        return true;
    }
    *taps = mask->taps;
    if (!try_taps(mask, *taps, true, target, &misfit))
        return false;
    bool shorter_than_default = *taps < taps_on_rung(mask->max_auto_taps + 1, target->rate);
    if (misfit.excess > 1 && shorter_than_default)
        warn_of_misfit(target, *taps, &misfit, "raise 'taps', or leave it out to have it chosen");
    return true;
}

typedef struct designer {
    rb_fir *fir;
    const rb_response *response;
    rowband_error *error;
} designer;

static bool design_column(void *context, double position, float *taps, size_t *start)
{
    const designer *self = context;
    *start = 0;
    return rb_fir_design(self->fir, self->response, position, taps, self->error);
}

static rb_fir *new_fir(const rb_magnitude_mask *mask, const rb_target *target, size_t *taps)
{
    if (!choose_taps(mask, target, taps))
        return NULL;
    return rb_fir_new(*taps, mask->phase, target->rate, target->error);
}

rb_bank *rb_magnitude_bank(const rb_magnitude_mask *mask, const rb_target *target)
{
    size_t taps = 0;
    designer self = {new_fir(mask, target, &taps), &mask->response, target->error};
    if (!self.fir)
        return NULL;
    rb_column_maker maker = {.taps = taps,
                             .width = taps,
                             .origin = rb_fir_origin(self.fir),
                             .pieces = mask->response.pieces,
                             .make = design_column,
                             .context = &self};
    rb_bank *bank = rb_sample_columns(&maker, target);
    rb_fir_free(self.fir);
    return bank;
}

rb_bank *rb_magnitude_columns(const rb_magnitude_mask *mask, size_t columns,
                              const rb_target *target)
{
    size_t taps = 0;
    rb_fir *fir = new_fir(mask, target, &taps);
    rb_bank *bank = fir ? rb_bank_new(taps, columns, 1, taps, target->error) : NULL;
    if (bank)
        bank->origin = rb_fir_origin(fir);
    for (size_t column = 0; bank && column < columns; column++) {
        double position = (double)column / (double)rb_max(columns - 1, 1);
        if (!rb_fir_design(fir, &mask->response, position, rb_bank_row(bank, column, 0),
                           target->error)) {
            rb_bank_free(bank);
            bank = NULL;
        }
    }
    rb_fir_free(fir);
    return bank;
}
