/* A set of room responses can be hundreds of megabytes, so it is never held twice. First every
 * file is surveyed, which gives the size of the bank. Then the bank is filled. A file that is used
 * as it is goes straight from the disk to its rows. One that must be trimmed or resampled to find
 * its size waits as a bank of its own, whose memory is given back as the large one takes it. */
#include "mask/measured/impulses.h"

#include "base/limits.h"
#include "base/memory.h"
#include "base/numbers.h"
#include "mask/edit.h"
#include "mask/measured/impulse_file.h"
#include "mask/measured/resample.h"

#include <stdlib.h>
#include <string.h>

#define GROUP_BYTES ((size_t)1 << 16)

/* Energy is normalised as if at this rate, so that a room is equally loud at any rate. */
static const double normal_rate = 48000;

static const float integer_peak = 100; /* taps this large were meant as a share of 2^15 or so */
static const double long_lead = 0.01;  /* seconds before a file's own time zero */

/* Columns that are next to each other in the bank, and have one length and origin. */
typedef struct part {
    size_t file;
    size_t columns, channels, taps, origin;
    rb_bank *held; /* NULL while they are still in the file */
} part;

typedef struct survey {
    const char *const *paths;
    const rb_impulse_options *options;
    part *parts;
    size_t count;
    size_t columns, channels;
    size_t before, after; /* the most taps before an origin, and from one on */
    rb_impulse_findings *findings;
    rowband_error *error;
} survey;

/* Frees `old`, and returns what takes its place. */
static rb_bank *replace(rb_bank *old, rb_bank *made)
{
    rb_bank_free(old);
    return made;
}

static size_t find_peak(const rb_bank *bank)
{
    float peak = rb_peak(bank->values, bank->columns * bank->channels * bank->stride);
    size_t at = 0;
    while (fabsf(bank->values[at]) < peak)
        at++;
    return at % bank->stride;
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

/* Gives these columns one gain, which makes their mean energy that of a unit impulse. */
static void normalize(rb_bank *bank, size_t first, size_t count, double rate)
{
    double energy = 0;
    for (size_t column = first; column < first + count; column++)
        energy += rb_bank_column_energy(bank, column) * rate / normal_rate / (double)count;
    for (size_t column = first; energy > 0 && column < first + count; column++)
        rb_bank_scale_column(bank, column, 1 / sqrt(energy));
}

/* Takes over a bank that was made at `rate`, and does to all of it what the options ask. */
static rb_bank *edit(rb_bank *bank, double rate, const rb_impulse_options *options,
                     rowband_error *error)
{
    if (bank && options->origin.is_peak)
        bank->origin = find_peak(bank);
    if (bank && options->trim_db < 0)
        bank = trim(bank, options->trim_db, error);
    if (bank && options->normalize)
        normalize(bank, 0, bank->columns, rate);
    if (bank && rate != options->rate)
        bank = replace(bank, rb_bank_resample(bank, rate, options->rate, error));
    return bank;
}

/* The survey. */

static bool add_part(survey *all, part more)
{
    bool is_full = (all->count & (all->count - 1)) == 0; /* at each power of two */
    part *parts =
        is_full ? realloc(all->parts, rb_max(2 * all->count, 1) * sizeof *parts) : all->parts;
    if (!parts) {
        rb_bank_free(more.held);
        return rb_fail_memory(all->error);
    }
    all->parts = parts;
    parts[all->count++] = more;
    if (more.channels != 1 && all->channels != 1 && more.channels != all->channels)
        return rb_fail(all->error, ROWBAND_ERROR_INVALID,
                       "this file has %zu channels, and an earlier one %zu; each must have the "
                       "same number, or one",
                       more.channels, all->channels);
    all->columns += more.columns;
    all->channels = rb_max(all->channels, more.channels);
    all->before = rb_max(all->before, more.origin);
    all->after = rb_max(all->after, more.taps - more.origin);
    return true;
}

static bool hold(survey *all, size_t file, rb_bank *bank)
{
    return bank && add_part(all, (part){file, bank->columns, bank->channels, bank->taps,
                                        bank->origin, bank});
}

/* Every column will be at least as long as the longest so far, so there may be no need to read on.
 */
static bool check_room(const survey *all, size_t files_to_come)
{
    size_t columns = all->columns + files_to_come;
    double bytes =
        (double)(all->before + all->after) * (double)(columns * all->channels) * sizeof(float);
    return columns == 1 || bytes <= (double)all->options->max_bytes ||
           rb_fail(all->error, ROWBAND_ERROR_LIMIT,
                   "%zu responses of this size pass the limit of %zu MB for masks; use fewer, or "
                   "'trim'",
                   columns, RB_MAX_BANK_BYTES >> 20);
}

static double rate_of(const rb_impulse_file *file, const rb_impulse_options *options)
{
    if (options->file_rate > 0)
        return options->file_rate;
    return file->rate > 0 ? file->rate : options->rate;
}

static bool check_origin(const rb_impulse_file *file, size_t origin, rowband_error *error)
{
    return origin < file->frames || rb_fail(error, ROWBAND_ERROR_INVALID,
                                            "the origin is frame %zu, but %s has only %zu frames",
                                            origin, file->path, file->frames);
}

static bool measure_file(const survey *all, const rb_impulse_file *file, part *whole)
{
    const rb_impulse_options *options = all->options;
    size_t rows = file->responses * file->channels;
    whole->channels = file->channels;
    if (options->layout != RB_A_COLUMN_EACH)
        whole->channels = options->layout == RB_PAIRS ? 2 : 1;
    if (rows % whole->channels != 0)
        return rb_fail(all->error, ROWBAND_ERROR_INVALID,
                       "%s has %zu channel%s; expected a left and a right for each direction",
                       file->path, rows, rows == 1 ? "" : "s");
    if (whole->channels > RB_MAX_CHANNELS)
        return rb_fail(all->error, ROWBAND_ERROR_LIMIT,
                       "%s has %zu channels, and the limit is %d; if they are a pair for each "
                       "direction, add 'layout: ssr'",
                       file->path, file->channels, RB_MAX_CHANNELS);
    whole->columns = rows / whole->channels;
    whole->taps = file->frames;
    whole->origin =
        options->origin.frame + (size_t)llround(options->origin.seconds * rate_of(file, options));
    return check_origin(file, whole->origin, all->error);
}

static void warn_of_text(const rb_impulse_file *file, const rb_impulse_options *options)
{
    if (file->rate == 0 && options->file_rate == 0)
        rb_warn(
            options->warnings,
            "'%s' states no sample rate, so its taps were used as they are, at %g Hz; add 'rate', "
            "with the one that they were made for",
            file->path, options->rate);
    const rb_impulse_origin *origin = &options->origin;
    double lead = -file->text.start;
    if (lead > long_lead && lead * rate_of(file, options) < (double)file->frames &&
        options->trim_db == 0 && origin->frame == 0 && origin->seconds == 0 && !origin->is_peak)
        rb_warn(options->warnings,
                "'%s' starts %.0f ms before its time zero, and delays the sound by that much; add "
                "'origin: peak' or 'origin: %.6g ms'",
                file->path, 1000 * lead, 1000 * lead);
}

/* Reads a part's file into the bank from this column and tap on, and finds its true length. */
static bool read_part(const survey *all, rb_impulse_file *file, part *piece, rb_bank *bank,
                      size_t column, size_t tap)
{
    const rb_impulse_options *options = all->options;
    size_t rows_apart = options->layout == RB_A_COLUMN_EACH ? bank->channels : file->channels;
    rb_tap_rows rows = {rb_bank_row(bank, column, 0) + tap, rows_apart * bank->stride,
                        bank->stride};
    if (!rb_impulse_file_read(file, rows, all->error))
        return false;
    piece->taps = file->frames;
    if (!file->sound && file->peak > RB_MAX_TAP_VALUE)
        return rb_fail(all->error, ROWBAND_ERROR_LIMIT,
                       "%s has a tap past the limit of %g; 1 is unit gain", file->path,
                       RB_MAX_TAP_VALUE);
    if (!file->sound && file->peak > integer_peak && !options->normalize)
        rb_warn(
            options->warnings,
            "'%s' has a tap of %g, where 1 is unit gain; divide whole-number taps by their full "
            "scale, or add 'normalize: true'",
            file->path, (double)file->peak);
    return check_origin(file, piece->origin, all->error);
}

/* A resampler is slow to make, so columns that need nothing else go through it in groups. */
static bool hold_each_column(survey *all, size_t file, rb_bank *read, double rate)
{
    const rb_impulse_options *options = all->options;
    size_t bytes = rb_bank_bytes(read) / read->columns;
    bool is_alone = options->trim_db < 0 || options->origin.is_peak || options->normalize;
    size_t group = is_alone ? 1 : rb_divide_up(GROUP_BYTES, bytes);
    bool held = true;
    for (size_t column = 0; held && column < read->columns; column += group) {
        rb_bank view = *read;
        view.columns = rb_min(group, read->columns - column);
        view.values = rb_bank_row(read, column, 0);
        rb_bank *copy = rb_bank_crop(&view, 0, view.taps, all->error);
        rb_give_back(view.values, view.columns * bytes);
        held = hold(all, file, edit(copy, rate, options, all->error)) && check_room(all, 0);
    }
    rb_bank_free(read);
    return held;
}

static bool hold_file(survey *all, rb_impulse_file *file, part whole)
{
    rb_bank *bank = rb_bank_new(whole.taps, whole.columns, whole.channels, whole.taps, all->error);
    if (bank && !read_part(all, file, &whole, bank, 0, 0))
        bank = replace(bank, NULL);
    if (bank && whole.taps < bank->taps)
        bank = replace(bank, rb_bank_crop(bank, 0, whole.taps, all->error));
    if (!bank)
        return false;
    bank->origin = whole.origin;
    double rate = rate_of(file, all->options);
    if (all->options->layout != RB_A_COLUMN_EACH)
        return hold(
            all, whole.file,
            edit(bank, rate, &(rb_impulse_options){.rate = all->options->rate}, all->error));
    if (bank->columns == 1)
        return hold(all, whole.file, edit(bank, rate, all->options, all->error));
    return hold_each_column(all, whole.file, bank, rate);
}

static bool survey_file(survey *all, size_t index)
{
    const rb_impulse_options *options = all->options;
    rb_impulse_file file;
    part whole = {.file = index};
    bool good = rb_impulse_file_open(&file, all->paths[index], options->sndfile_lock,
                                     options->warnings, all->error) &&
                measure_file(all, &file, &whole);
    all->findings->is_ambisonic |= file.is_ambisonic;
    if (good && file.is_text)
        warn_of_text(&file, options);
    bool is_cut_to_size =
        options->layout == RB_A_COLUMN_EACH && (options->trim_db < 0 || options->origin.is_peak);
    /* Text has been read by now. */
    bool must_hold = is_cut_to_size || file.is_text || rate_of(&file, options) != options->rate;
    good = good && (must_hold ? hold_file(all, &file, whole) : add_part(all, whole));
    rb_impulse_file_close(&file);
    return good;
}

/* Filling the bank. */

static bool read_straight(const survey *all, part *piece, rb_bank *bank, size_t column, size_t tap)
{
    rb_impulse_file file;
    part again = {0};
    const char *path = all->paths[piece->file];
    bool good = rb_impulse_file_open(&file, path, all->options->sndfile_lock,
                                     all->options->warnings, all->error) &&
                measure_file(all, &file, &again);
    if (good && (again.columns != piece->columns || again.channels != piece->channels ||
                 again.taps != piece->taps))
        good = rb_fail(all->error, ROWBAND_ERROR_FILE,
                       "%s changed while it was being read; try again", path);
    good = good && read_part(all, &file, piece, bank, column, tap);
    rb_impulse_file_close(&file);
    return good;
}

static void move_held(part *piece, rb_bank *bank, size_t first_column, size_t tap)
{
    for (size_t column = 0; column < piece->columns; column++) {
        for (size_t channel = 0; channel < piece->channels; channel++)
            memcpy(rb_bank_row(bank, first_column + column, channel) + tap,
                   rb_bank_row(piece->held, column, channel), piece->taps * sizeof(float));
        rb_give_back(rb_bank_row(piece->held, column, 0),
                     rb_bank_bytes(piece->held) / piece->columns);
    }
    piece->held = replace(piece->held, NULL);
}

/* Writes the rest of a column whose taps start at `tap`: silence round them, and missing channels.
 */
static void complete_column(const part *piece, rb_bank *bank, size_t column, size_t tap)
{
    for (size_t channel = 0; channel < bank->channels; channel++) {
        float *row = rb_bank_row(bank, column, channel);
        if (channel >= piece->channels)
            memcpy(row + tap, rb_bank_row(bank, column, 0) + tap, piece->taps * sizeof *row);
        memset(row, 0, tap * sizeof *row);
        memset(row + tap + piece->taps, 0, (bank->stride - tap - piece->taps) * sizeof *row);
    }
}

static rb_bank *join(survey *all, double predelay)
{
    const rb_impulse_options *options = all->options;
    /* A predelay first uses up the latency, and only then needs more taps. */
    size_t delay = (size_t)llround(predelay * options->rate);
    size_t zero = rb_max(all->before, delay);
    rb_bank *bank =
        rb_bank_new_unfilled(zero + all->after, all->columns, all->channels, all->error);
    if (!bank)
        return NULL;
    bank->origin = zero - delay;
    size_t column = 0;
    size_t end = 0;
    for (part *piece = all->parts; piece < all->parts + all->count; piece++) {
        size_t tap = zero - piece->origin;
        bool is_raw = !piece->held;
        if (!is_raw) {
            move_held(piece, bank, column, tap);
        } else if (!read_straight(all, piece, bank, column, tap)) {
            all->findings->culprit = piece->file;
            return replace(bank, NULL);
        }
        for (size_t i = 0; i < piece->columns; i++, column++) {
            complete_column(piece, bank, column, tap);
            if (is_raw && options->normalize && options->layout == RB_A_COLUMN_EACH)
                normalize(bank, column, 1, options->rate);
        }
        end = rb_max(end, tap + piece->taps);
    }
    /* A damaged file may have been shorter than it said. */
    return end < bank->taps ? replace(bank, rb_bank_crop(bank, 0, end, all->error)) : bank;
}

static void clear(survey *all)
{
    for (size_t i = 0; i < all->count; i++)
        rb_bank_free(all->parts[i].held);
    free(all->parts);
    *all = (survey){
        .options = all->options, .channels = 1, .findings = all->findings, .error = all->error};
}

/* Takes over a bank whose columns are all one measurement. */
static rb_bank *edit_as_one(survey *all, rb_bank *bank)
{
    const rb_impulse_options *options = all->options;
    if (options->layout == RB_ONE_COLUMN) {
        if (bank->columns > RB_MAX_CHANNELS) {
            rb_fail(all->error, ROWBAND_ERROR_LIMIT,
                    "the files have %zu channels in all, and the limit is %d", bank->columns,
                    RB_MAX_CHANNELS);
            return replace(bank, NULL);
        }
        bank->channels = bank->columns; /* the rows lie the same way */
        bank->columns = 1;
    }
    bank = edit(bank, options->rate, options, all->error);
    if (options->predelay == 0)
        return bank;
    return hold(all, 0, bank) ? join(all, options->predelay) : NULL;
}

rb_bank *rb_impulses_load(const char *const *paths, size_t count, const rb_impulse_options *options,
                          rb_impulse_findings *findings, rowband_error *error)
{
    *findings = (rb_impulse_findings){.culprit = SIZE_MAX};
    survey all = {
        .paths = paths, .options = options, .channels = 1, .findings = findings, .error = error};
    for (size_t i = 0; i < count && findings->culprit == SIZE_MAX; i++)
        if (!survey_file(&all, i) || !check_room(&all, count - 1 - i))
            findings->culprit = i;
    bool is_one = options->layout != RB_A_COLUMN_EACH;
    rb_bank *bank =
        findings->culprit == SIZE_MAX ? join(&all, is_one ? 0 : options->predelay) : NULL;
    clear(&all);
    if (bank && is_one)
        bank = edit_as_one(&all, bank);
    clear(&all);
    return bank;
}
