#include "mask/measured/impulses.h"

#include "base/limits.h"
#include "base/numbers.h"
#include "mask/edit.h"
#include "mask/measured/resample.h"
#include "sound/reader.h"

#include <string.h>

/* Energy is normalised as if at this rate, so that a room is equally loud at any rate. */
static const double normal_rate = 48000;

/* Frees `old`, and returns what takes its place. */
static rb_bank *replace(rb_bank *old, rb_bank *made)
{
    rb_bank_free(old);
    return made;
}

/* Reads to the end of the sound, and counts the frames. A damaged file may not fill the bank. */
static bool read_frames(rb_sound_reader *reader, const char *path, rb_bank *bank, size_t *frames,
                        rowband_error *error)
{
    float chunk[64 * RB_MAX_CHANNELS];
    size_t capacity = RB_COUNT(chunk) / bank->channels;
    *frames = 0;
    for (size_t count = capacity; count == capacity; *frames += count) {
        if (!rb_sound_reader_read(reader, chunk, capacity, &count, error))
            return false;
        count = rb_min(count, bank->taps - *frames);
        for (size_t i = 0; i < count * bank->channels; i++) {
            size_t frame = *frames + i / bank->channels;
            if (!isfinite(chunk[i]))
                return rb_fail(error, ROWBAND_ERROR_INVALID,
                               "%s has NaN or infinity at frame %zu; a mask must be finite", path,
                               frame);
            rb_bank_row(bank, 0, i % bank->channels)[frame] = chunk[i];
        }
    }
    return true;
}

static rb_bank *fail_empty(const char *path, rowband_error *error)
{
    rb_fail(error, ROWBAND_ERROR_INVALID, "%s has no sound in it", path);
    return NULL;
}

static rb_bank *read_column(rb_sound_reader *reader, const char *path, rowband_error *error)
{
    const rb_sound_info *info = rb_sound_reader_info(reader);
    if (info->frames <= 0)
        return fail_empty(path, error);
    size_t taps = (size_t)info->frames;
    size_t frames = 0;
    rb_bank *bank = rb_bank_new(taps, 1, info->channels, taps, error);
    if (!bank || !read_frames(reader, path, bank, &frames, error))
        return replace(bank, NULL);
    if (frames == 0)
        return replace(bank, fail_empty(path, error));
    return frames < taps ? replace(bank, rb_bank_crop(bank, 0, frames, error)) : bank;
}

static rb_bank *read_file(const char *path, const rb_impulse_options *options, double *rate,
                          rowband_error *error)
{
    rb_sound_reader *reader = rb_sound_reader_open_file(path, options->sndfile_lock, error);
    if (!reader)
        return NULL;
    *rate = rb_sound_reader_info(reader)->rate;
    rb_bank *bank = read_column(reader, path, error);
    const rb_warnings *warnings = rb_sound_reader_warnings(reader);
    for (size_t i = 0; i < warnings->count; i++)
        rb_warn(options->warnings, "%s", warnings->text[i]);
    rb_sound_reader_close(reader);
    return bank;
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
    rb_bank *bank = read_file(path, options, &rate, error);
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
