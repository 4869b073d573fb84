#include "mask/measured/impulses.h"

#include "base/limits.h"
#include "base/numbers.h"
#include "mask/edit.h"
#include "mask/measured/resample.h"

#include <sndfile.h>
#include <string.h>

/* Normalising by energy needs a bandwidth, or the loudness would depend on the rate. */
static const double normal_rate = 48000;

static bool read_frames(SNDFILE *file, const char *path, rb_bank *bank, rowband_error *error)
{
    float chunk[64 * RB_MAX_CHANNELS];
    size_t chunk_frames = RB_COUNT(chunk) / bank->channels;
    for (size_t first = 0; first < bank->taps; first += chunk_frames) {
        size_t frames = rb_min(chunk_frames, bank->taps - first);
        sf_count_t got = sf_readf_float(file, chunk, (sf_count_t)frames);
        if (got != (sf_count_t)frames || sf_error(file) != SF_ERR_NO_ERROR)
            return rb_fail(error, ROWBAND_ERROR_INVALID,
                           "%s is damaged or cut short: only %zu of its %zu frames can be read",
                           path, first + (size_t)got, bank->taps);
        for (size_t i = 0; i < frames * bank->channels; i++) {
            size_t frame = first + i / bank->channels;
            if (!isfinite(chunk[i]))
                return rb_fail(error, ROWBAND_ERROR_INVALID,
                               "%s has NaN or infinity at frame %zu; a mask must be finite", path,
                               frame);
            rb_bank_row(bank, 0, i % bank->channels)[frame] = chunk[i];
        }
    }
    return true;
}

static rb_bank *read_file(const char *path, double *rate, rowband_error *error)
{
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    if (!file) {
        rb_fail(error, ROWBAND_ERROR_INVALID, "%s cannot be read as sound: %s", path,
                sf_strerror(NULL));
        return NULL;
    }
    *rate = info.samplerate;
    rb_bank *bank = NULL;
    if (info.frames <= 0)
        rb_fail(error, ROWBAND_ERROR_INVALID, "%s has no sound in it", path);
    else
        bank =
            rb_bank_new((size_t)info.frames, 1, (size_t)info.channels, (size_t)info.frames, error);
    if (bank && !read_frames(file, path, bank, error)) {
        rb_bank_free(bank);
        bank = NULL;
    }
    sf_close(file);
    return bank;
}

/* Frees `old`, and returns what takes its place. */
static rb_bank *replace(rb_bank *old, rb_bank *made)
{
    rb_bank_free(old);
    return made;
}

static rb_bank *trim(rb_bank *bank, double db, rowband_error *error)
{
    size_t first = 0;
    size_t end = 0;
    rb_bank_extent(bank, rb_from_db(db), &first, &end);
    if (first >= end)
        return bank;
    end = rb_max(end, bank->origin + 1);
    return replace(bank, rb_bank_crop(bank, first, end, error));
}

rb_bank *rb_impulse_load(const char *path, const rb_impulse_options *options, rowband_error *error)
{
    double rate = 0;
    rb_bank *bank = read_file(path, &rate, error);
    if (!bank)
        return NULL;
    if (options->file_rate > 0)
        rate = options->file_rate;
    if (options->origin >= bank->taps) {
        rb_fail(error, ROWBAND_ERROR_INVALID, "the origin is %zu, but %s has only %zu frames",
                options->origin, path, bank->taps);
        return replace(bank, NULL);
    }
    bank->origin = options->origin;
    if (options->trim_db < 0)
        bank = trim(bank, options->trim_db, error);
    if (bank && options->normalize) {
        double energy = rb_bank_column_energy(bank, 0) * rate / normal_rate;
        if (energy > 0)
            rb_bank_scale_column(bank, 0, 1 / sqrt(energy));
    }
    if (bank && rate != options->rate)
        bank = replace(bank, rb_bank_resample(bank, rate, options->rate, error));
    return bank;
}

rb_bank *rb_impulses_join(rb_bank *const *columns, size_t count, const rb_impulse_options *options,
                          rowband_error *error)
{
    size_t channels = 1;
    size_t before = 0; /* taps before the origin */
    size_t after = 0;
    for (size_t i = 0; i < count; i++) {
        channels = rb_max(channels, columns[i]->channels);
        before = rb_max(before, columns[i]->origin);
        after = rb_max(after, columns[i]->taps - columns[i]->origin);
    }
    /* A predelay first uses up the latency, and only then needs more taps. */
    size_t delay = (size_t)llround(options->predelay * options->rate);
    size_t zero = rb_max(before, delay);
    rb_bank *bank = rb_bank_new(zero + after, count, channels, zero + after, error);
    if (!bank)
        return NULL;
    bank->origin = zero - delay;
    for (size_t i = 0; i < count; i++)
        for (size_t channel = 0; channel < channels; channel++)
            memcpy(rb_bank_row(bank, i, channel) + zero - columns[i]->origin,
                   rb_bank_row(columns[i], 0, channel % columns[i]->channels),
                   columns[i]->taps * sizeof(float));
    return bank;
}
