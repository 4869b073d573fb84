/* Unless the preset gives a length, longer and longer ones are tried at several points, until one
 * follows the response at all of them. A long mask is then tapered: each point gets its own length,
 * from a smooth profile. A few points can mislead, so the finished masks are checked too, and one
 * that misses is tried like the others. */
#include "mask/designed/designer.h"

#include "base/numbers.h"
#include "mask/designed/rational.h"

#include <stdlib.h>
#include <string.h>

enum {
    LEAST_TRIALS = 8, /* steps of position at which a length is tried */
    MOST_TRIALS = 128,
    TRIALS_ACROSS = 2,
    FIRST_RUNG = 16,
    SHORTEST_TAPERED = 384, /* a rung; to go below it would save little */
    ROOT_STEPS = 64
};

/* Shares of the promise. A length is chosen with room for the points and frequencies between. */
static const double good_trial = 0.91, good_mask = 0.97;
static const double length_precision = 1.04;

/* The lengths tried, or rungs, are 16, 24, 32, 48, ... taps at 48 kHz. Such lengths leave little of
 * the engine's partitions empty. */
static size_t next_rung(size_t rung)
{
    return rung % 3 == 0 ? rung / 3 * 4 : rung / 2 * 3;
}

/* A rung lasts as long at any audio rate. The count is odd, so linear phase has a middle tap. */
static size_t taps_on_rung(const rb_designer *self, size_t rung)
{
    size_t half = (size_t)ceil((double)rung / 2 * fmax(self->target->rate, 8000) / 48000);
    return rb_min(2 * half, RB_MAX_DESIGNED_TAPS) - 1;
}

static bool is_last_rung(const rb_designer *self)
{
    return next_rung(self->rung) > self->mask->max_auto_taps + 1;
}

static rb_fir fir_for(rb_designer *self, size_t taps, bool slides)
{
    return (rb_fir){.response = &self->mask->response,
                    .phase = self->mask->phase,
                    .grids = &self->grids,
                    .rational_grid = self->rational_grid < taps ? self->rational_grid : 0,
                    .slides = slides};
}

static bool try_length(rb_designer *self, const rb_fir *fir, rb_setting point, double length,
                       double *excess)
{
    rb_misfit misfit = {0};
    bool ok = rb_fir_design(fir, point, length, self->trial) &&
              rb_misfit_find(&self->grids, fir->response, point, self->trial,
                             rb_fir_count(fir->phase, length), true, &misfit);
    *excess = misfit.excess;
    return ok;
}

/* Raises the rung until it suits this point, or is the last. */
static bool climb(rb_designer *self, rb_setting point)
{
    for (; !is_last_rung(self); self->rung = next_rung(self->rung)) {
        size_t taps = taps_on_rung(self, self->rung);
        rb_fir fir = fir_for(self, taps, false);
        double excess = 0;
        if (!try_length(self, &fir, point, (double)taps, &excess))
            return false;
        if (excess <= good_trial)
            break;
    }
    return true;
}

/* The least length from `*length` up to the rung that suits a point. */
static bool find_length(rb_designer *self, rb_setting point, double *length)
{
    size_t taps = taps_on_rung(self, self->rung);
    rb_fir fir = fir_for(self, taps, true);
    double low = *length, high = (double)taps, trial = low;
    while (high > low * length_precision) {
        double excess = 0;
        if (!try_length(self, &fir, point, trial, &excess))
            return false;
        *(excess <= good_trial ? &high : &low) = trial;
        trial = sqrt(low * high);
    }
    *length = high;
    return true;
}

static size_t trial_steps(size_t pieces, size_t least)
{
    return pieces ? rb_min(rb_round_up(least, pieces), MOST_TRIALS) : 0;
}

static double share(size_t step, size_t steps)
{
    return (double)step / (double)rb_max(steps, 1);
}

static bool climb_everywhere(rb_designer *self)
{
    const rb_response *response = &self->mask->response;
    size_t along = trial_steps(response->pieces, LEAST_TRIALS);
    size_t across = trial_steps(response->pieces_across, TRIALS_ACROSS);
    for (size_t i = 0; i <= along; i++)
        for (size_t j = 0; j <= across; j++) {
            if (!climb(self, (rb_setting){share(i, along), share(j, across)}))
                return false;
            for (size_t k = 0; i == 0 && response->landmarks && k < response->landmarks->count; k++)
                if (rb_landmark_is_first(response->landmarks, k) &&
                    !climb(self,
                           (rb_setting){response->landmarks->at[k].position, share(j, across)}))
                    return false;
        }
    return true;
}

/* Roots are the quick way to a long minimum-phase mask. A length that the preset gives is always
 * sampled, so that masks of one length agree whatever their ranges. */
static bool choose_rational_grid(rb_designer *self)
{
    const rb_response *response = &self->mask->response;
    if (!response->is_rational || self->mask->phase != RB_PHASE_MINIMUM)
        return true;
    size_t along = trial_steps(response->pieces, ROOT_STEPS);
    size_t across = trial_steps(response->pieces_across, ROOT_STEPS), size = 0;
    for (size_t i = 0; i <= along; i++)
        for (size_t j = 0; j <= across; j++) {
            rb_gain_table named = {0};
            rb_setting point = {share(i, along), share(j, across)};
            if (!response->evaluate(response->context, point, &named, self->target->error))
                return false;
            size = rb_max(size, rb_rational_grid_size(&named, self->target->rate));
        }
    self->rational_grid = self->next_rational_grid = rb_next_power_of_two(size);
    return true;
}

static bool measure_profile(rb_designer *self)
{
    rb_profile *profile = &self->next_profile;
    rb_profile_init(profile, self->mask->response.pieces);
    for (size_t knot = 0; knot <= profile->steps; knot++) {
        double length = (double)taps_on_rung(self, SHORTEST_TAPERED);
        if (!find_length(self, (rb_setting){share(knot, profile->steps), 0}, &length))
            return false;
        profile->least[knot] = log(length);
    }
    return true;
}

bool rb_designer_settle(rb_designer *self)
{
    self->taps = self->mask->taps ? self->mask->taps : taps_on_rung(self, self->rung);
    self->origin = rb_fir_origin(self->mask->phase, self->taps);
    self->rational_grid = self->next_rational_grid;
    self->is_short = false;
    self->unmet = self->between = (rb_misfit){0};
    if (self->mask->taps || self->mask->response.pieces == 0 || self->rung <= self->taper_above)
        return true;
    if (!self->tapers && !measure_profile(self))
        return false;
    self->tapers = true;
    self->profile = self->next_profile;
    rb_profile_fit(&self->profile, (double)self->taps);
    return true;
}

bool rb_designer_init(rb_designer *self, const rb_magnitude_mask *mask, const rb_target *target,
                      size_t taper_above)
{
    *self = (rb_designer){.mask = mask,
                          .target = target,
                          .grids = {.rate = target->rate, .error = target->error},
                          .rung = FIRST_RUNG,
                          .taper_above = taper_above};
    size_t longest = mask->taps ? mask->taps : taps_on_rung(self, mask->max_auto_taps + 1);
    self->trial = malloc(longest * sizeof *self->trial);
    if (!self->trial)
        return rb_fail_memory(target->error);
    return (mask->taps || (choose_rational_grid(self) && climb_everywhere(self))) &&
           rb_designer_settle(self);
}

void rb_designer_release(rb_designer *self)
{
    rb_grids_release(&self->grids);
    free(self->trial);
}

static double length_at(const rb_designer *self, rb_setting point)
{
    if (self->tapers)
        return fmin(rb_profile_length(&self->profile, point.along), (double)self->taps);
    /* An even number of linear-phase taps ends in a zero. */
    return (double)(self->mask->phase == RB_PHASE_LINEAR ? 2 * self->origin + 1 : self->taps);
}

static rb_tap_extent designed_extent(const rb_designer *self, rb_setting point)
{
    size_t count = rb_fir_count(self->mask->phase, length_at(self, point));
    return (rb_tap_extent){self->origin - rb_fir_origin(self->mask->phase, count), count};
}

rb_tap_extent rb_designer_extent(const rb_designer *self, rb_setting point)
{
    return self->tapers ? rb_extent_aligned(designed_extent(self, point))
                        : (rb_tap_extent){0, self->taps};
}

bool rb_designer_make(rb_designer *self, rb_setting point, float *taps)
{
    rb_tap_extent whole = rb_designer_extent(self, point), designed = designed_extent(self, point);
    size_t lead = designed.start - whole.start;
    memset(taps, 0, lead * sizeof *taps);
    taps[whole.count - 1] = 0;
    rb_fir fir = fir_for(self, self->taps, self->tapers);
    return rb_fir_design(&fir, point, length_at(self, point), taps + lead);
}

bool rb_designer_make_shorter(rb_designer *self, rb_setting point, size_t count, float *taps)
{
    if (count == self->taps)
        return rb_designer_make(self, point, taps);
    rb_fir fir = fir_for(self, self->taps, false);
    return rb_fir_design(&fir, point, (double)count, taps);
}

static void keep_worse(rb_misfit *worst, const rb_misfit *misfit)
{
    if (misfit->excess > worst->excess)
        *worst = *misfit;
}

/* Asks for more taps at a point whose design misses. */
static bool lengthen(rb_designer *self, rb_setting point, double length)
{
    self->is_short = true;
    if (!self->tapers) {
        if (taps_on_rung(self, self->rung) == self->taps)
            self->rung = next_rung(self->rung);
        return climb(self, point);
    }
    double least = rb_profile_least(&self->profile, point.along);
    double needed =
        length * fmax(rb_profile_least(&self->next_profile, point.along) / least, length_precision);
    double promised = needed;
    if (!climb(self, point) || !find_length(self, point, &needed))
        return false;
    if (needed != promised || promised <= length * length_precision)
        rb_profile_raise(&self->next_profile, point.along,
                         least * needed / length * length_precision);
    return true;
}

/* A design from roots may miss for want of grid, and not of taps. */
static bool try_finer_grid(rb_designer *self, rb_setting point, double excess)
{
    rb_fir fir = fir_for(self, self->taps, self->tapers);
    fir.rational_grid *= 4;
    double finer_excess = 0;
    if (!try_length(self, &fir, point, length_at(self, point), &finer_excess))
        return false;
    if (finer_excess < 0.9 * excess) {
        self->next_rational_grid = fir.rational_grid;
        self->is_short = true;
    }
    return true;
}

bool rb_designer_check(rb_designer *self, rb_setting point, const float *taps, size_t count,
                       bool thorough)
{
    const rb_magnitude_mask *mask = self->mask;
    size_t longest = taps_on_rung(self, mask->max_auto_taps + 1);
    if ((mask->may_blur && self->taps >= longest) || (self->is_short && !thorough))
        return true;
    rb_misfit misfit;
    if (!rb_misfit_find(&self->grids, &mask->response, point, taps, count, thorough, &misfit))
        return false;
    double length = length_at(self, point);
    bool can_grow = mask->taps == 0 && length * length_precision < (double)longest;
    if (misfit.excess <= (can_grow ? good_mask : fmax(good_mask, self->unmet.excess)))
        return true;

    rb_fir fir = fir_for(self, self->taps, self->tapers);
    double own_excess = 0;
    if (!try_length(self, &fir, point, length, &own_excess))
        return false;
    if (own_excess > good_trial && fir.rational_grid && !try_finer_grid(self, point, own_excess))
        return false;
    if (self->next_rational_grid > self->rational_grid)
        return true;
    if (can_grow && own_excess > good_trial)
        return lengthen(self, point, length);
    keep_worse(own_excess > good_trial ? &self->unmet : &self->between, &misfit);
    return true;
}

double rb_designer_tighten(const rb_designer *self, double error_db)
{
    static const double finest_db = -130; /* single precision leaves little below this */
    if (self->between.excess == 0)
        return error_db;
    return fmax(error_db - 10 - rb_to_db(self->between.excess), finest_db);
}

static double to_db(double gain)
{
    return rb_to_db(fmax(gain, 1e-10));
}

void rb_designer_warn(const rb_designer *self)
{
    const rb_misfit *misfit = &self->unmet;
    bool could_be_chosen = self->taps < taps_on_rung(self, self->mask->max_auto_taps + 1);
    if (misfit->excess > 0)
        rb_warn(self->target->warnings,
                "%zu taps cannot resolve this mask at a rate of %g Hz: at %.0f Hz it gives %.1f dB "
                "for %.1f dB; %s",
                self->taps, self->target->rate, misfit->hz, to_db(misfit->got),
                to_db(misfit->wanted),
                could_be_chosen ? "raise 'taps', or leave it out to have it chosen"
                                : "make it gentler, or set 'taps' higher");
    else if (self->is_short)
        rb_warn(self->target->warnings,
                "no length was found that follows this mask at every position; set 'taps' to more "
                "than %zu",
                self->taps);
    else if ((misfit = &self->between)->excess > 0)
        rb_warn(self->target->warnings,
                "between its columns, near position %.3f, the mask gives %.1f dB for %.1f dB at "
                "%.0f Hz; make it gentler, or narrow the range",
                misfit->point.along, to_db(misfit->got), to_db(misfit->wanted), misfit->hz);
}
