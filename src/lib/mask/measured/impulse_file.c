#include "mask/measured/impulse_file.h"

#include "base/limits.h"
#include "base/numbers.h"
#include "sound/metadata.h"
#include "text/csv.h"
#include "text/decode.h"
#include "text/words.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum {
    HEAD_BYTES = 4096,
    CHUNK_SAMPLES = 8192,
    FEW_TAPS = 16 /* an array with no more has probably been saved the other way round */
};

static bool fail_in(const rb_impulse_file *file, const char *as, rowband_error *error)
{
    return error->status != ROWBAND_ERROR_MEMORY &&
           rb_fail(error, error->status, "cannot read '%s'%s: %s", file->path, as, error->message);
}

static bool fail_empty(const rb_impulse_file *file, rowband_error *error)
{
    return rb_fail(error, ROWBAND_ERROR_INVALID, "%s has no sound in it", file->path);
}

/* NULL unless it is a regular file. The sound reader then says what is wrong. */
static FILE *open_regular(const char *path)
{
    int descriptor = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY | O_NONBLOCK);
    struct stat status;
    bool is_regular = descriptor >= 0 && fstat(descriptor, &status) == 0 && S_ISREG(status.st_mode);
    FILE *stream = is_regular ? fdopen(descriptor, "rb") : NULL;
    if (!stream && descriptor >= 0)
        close(descriptor);
    return stream;
}

static bool is_text_with_numbers(const char *head, size_t size)
{
    char *text = rb_decode_text(head, size, NULL);
    bool is_text = text && strpbrk(text, "0123456789") &&
                   !strpbrk(text, "\1\2\3\4\5\6\7\16\17\20\21\22\23\24");
    free(text);
    return is_text;
}

/* Few B-format files say so in their header, but most do in their name. */
static bool is_named_ambisonic(const char *path)
{
    static const char *const signs[] = {".amb",     "ambix",    "ambisonic", "bformat",
                                        "b-format", "b_format", "fuma"};
    const char *name = strrchr(path, '/');
    for (name = name ? name : path; *name; name++)
        for (size_t i = 0; i < RB_COUNT(signs); i++)
            if (rb_skip_word(&(const char *){name}, signs[i]))
                return true;
    return false;
}

static bool open_sound(rb_impulse_file *file, pthread_mutex_t *sndfile_lock, rowband_error *error)
{
    file->sound = rb_sound_reader_open_impulse(file->path, sndfile_lock, error);
    if (!file->sound)
        return false;
    const rb_sound_info *info = rb_sound_reader_info(file->sound);
    file->channels = info->channels;
    file->frames = info->frames > 0 ? (size_t)info->frames : 0;
    file->rate = info->rate;
    file->is_ambisonic = info->metadata->ambisonic || is_named_ambisonic(file->path);
    return true;
}

static bool open_text(rb_impulse_file *file, FILE *stream, rowband_error *error)
{
    rb_warnings doubts = {0};
    char *text = rb_read_text_file(stream, RB_MAX_CSV_BYTES, error);
    bool read = text && rb_taps_parse(text, &file->text, &doubts, error);
    free(text);
    if (!read)
        return fail_in(file, " as sound or as taps", error);
    for (size_t i = 0; i < doubts.count; i++)
        rb_warn(file->warnings, "'%s': %s", file->path, doubts.text[i]);
    file->is_text = true;
    file->channels = file->text.table.columns;
    file->frames = file->text.table.rows;
    file->rate = file->text.rate;
    return true;
}

static bool open_array(rb_impulse_file *file, rowband_error *error)
{
    const rb_npy_array *array = &file->array;
    if (!rb_npy_open(file->npy, 3, &file->array, error))
        return fail_in(file, "", error);
    file->responses = array->dimensions > 1 ? array->lengths[0] : 1;
    file->channels = array->dimensions > 2 ? array->lengths[1] : 1;
    file->frames = array->lengths[rb_max(array->dimensions, 1) - 1];
    if (file->channels <= RB_MAX_CHANNELS)
        return true;
    rb_fail(error, ROWBAND_ERROR_LIMIT,
            "it has %zu channels, and the limit is %d; its shape must be (columns, channels, taps)",
            file->channels, RB_MAX_CHANNELS);
    return fail_in(file, "", error);
}

static bool open_other(rb_impulse_file *file, FILE *stream, const char *head, size_t size,
                       pthread_mutex_t *sndfile_lock, rowband_error *error)
{
    /* The mark that starts UTF-16 is also how an MPEG frame starts. */
    bool has_mark =
        size >= 2 && memcmp(head, "\xff\xfe", 2) == 0 && is_text_with_numbers(head, size);
    if (!has_mark && open_sound(file, sndfile_lock, error))
        return true;
    if (size >= 4 && memcmp(head, "PK\3\4", 4) == 0) {
        rb_fail(error, ROWBAND_ERROR_INVALID,
                "it is an archive or a workbook; save WAV, NPY or CSV");
        return fail_in(file, "", error);
    }
    return size > 0 && is_text_with_numbers(head, size) && open_text(file, stream, error);
}

bool rb_impulse_file_open(rb_impulse_file *file, const char *path, pthread_mutex_t *sndfile_lock,
                          rb_warnings *warnings, rowband_error *error)
{
    *file = (rb_impulse_file){.path = path, .responses = 1, .warnings = warnings};
    FILE *stream = open_regular(path);
    char head[HEAD_BYTES] = "";
    ssize_t size = stream ? pread(fileno(stream), head, sizeof head, 0) : 0;
    if (memcmp(head, RB_NPY_MAGIC, strlen(RB_NPY_MAGIC)) == 0)
        file->npy = stream;
    bool opened = file->npy ? open_array(file, error)
                            : open_other(file, stream, head, size > 0 ? (size_t)size : 0,
                                         sndfile_lock, error);
    if (stream && !file->npy)
        fclose(stream);
    return opened && ((file->responses > 0 && file->channels > 0 && file->frames > 0) ||
                      fail_empty(file, error));
}

void rb_impulse_file_close(rb_impulse_file *file)
{
    rb_sound_reader_close(file->sound);
    if (file->npy)
        fclose(file->npy);
    rb_table_clear(&file->text.table);
}

/* Notes the peak of taps while they are in the cache. Tap i is at frame first + i / per_frame. */
static bool check_finite(rb_impulse_file *file, const float *taps, size_t count, size_t first,
                         size_t per_frame, rowband_error *error)
{
    float peak = rb_peak(taps, count);
    file->peak = fmaxf(file->peak, peak);
    if (isfinite(peak))
        return true;
    size_t i = 0;
    while (isfinite(taps[i]))
        i++;
    return rb_fail(error, ROWBAND_ERROR_INVALID,
                   "%s has NaN or infinity at frame %zu; a mask must be finite", file->path,
                   first + i / per_frame);
}

static bool read_sound(rb_impulse_file *file, rb_tap_rows rows, rowband_error *error)
{
    float chunk[CHUNK_SAMPLES];
    size_t channels = file->channels;
    size_t capacity = RB_COUNT(chunk) / channels;
    size_t done = 0;
    for (size_t count = capacity; count == capacity; done += count) {
        if (!rb_sound_reader_read(file->sound, chunk, capacity, &count, error))
            return false;
        count = rb_min(count, file->frames - done);
        if (!check_finite(file, chunk, count * channels, done, channels, error))
            return false;
        for (size_t channel = 0; channel < channels; channel++) {
            float *row = rows.first + channel * rows.channel_stride + done;
            for (size_t frame = 0; frame < count; frame++)
                row[frame] = chunk[frame * channels + channel];
        }
    }
    const rb_warnings *faults = rb_sound_reader_warnings(file->sound);
    for (size_t i = 0; i < faults->count; i++)
        rb_warn(file->warnings, "%s", faults->text[i]);
    file->frames = done;
    return done > 0 || fail_empty(file, error);
}

static bool read_text(rb_impulse_file *file, rb_tap_rows rows, rowband_error *error)
{
    for (size_t channel = 0; channel < file->channels; channel++) {
        float *row = rows.first + channel * rows.channel_stride;
        for (size_t frame = 0; frame < file->frames; frame++)
            row[frame] = (float)file->text.table.real[frame * file->channels + channel];
        if (!check_finite(file, row, file->frames, 0, 1, error))
            return false;
    }
    return true;
}

static bool read_floats(rb_impulse_file *file, size_t count, float *values, rowband_error *error)
{
    return rb_npy_read_floats(file->npy, &file->array, count, values, error) ||
           fail_in(file, "", error);
}

static bool read_c_order(rb_impulse_file *file, rb_tap_rows rows, rowband_error *error)
{
    for (size_t response = 0; response < file->responses; response++) {
        for (size_t channel = 0; channel < file->channels; channel++) {
            float *row =
                rows.first + response * rows.response_stride + channel * rows.channel_stride;
            if (!read_floats(file, file->frames, row, error) ||
                !check_finite(file, row, file->frames, 0, 1, error))
                return false;
        }
    }
    return true;
}

static bool read_fortran_order(rb_impulse_file *file, rb_tap_rows rows, rowband_error *error)
{
    float chunk[CHUNK_SAMPLES];
    for (size_t frame = 0; frame < file->frames; frame++) {
        for (size_t channel = 0; channel < file->channels; channel++) {
            float *taps = rows.first + channel * rows.channel_stride + frame;
            for (size_t done = 0, count; done < file->responses; done += count) {
                count = rb_min(file->responses - done, RB_COUNT(chunk));
                if (!read_floats(file, count, chunk, error) ||
                    !check_finite(file, chunk, count, frame, count, error))
                    return false;
                for (size_t i = 0; i < count; i++)
                    taps[(done + i) * rows.response_stride] = chunk[i];
            }
        }
    }
    return true;
}

static bool read_array(rb_impulse_file *file, rb_tap_rows rows, rowband_error *error)
{
    bool transposed = file->array.by_column && file->responses * file->channels > 1;
    if (!(transposed ? read_fortran_order : read_c_order)(file, rows, error))
        return false;
    if (file->array.imaginary_peak > RB_NPY_ROUNDING * file->peak) {
        rb_fail(error, ROWBAND_ERROR_INVALID,
                "it is complex; expected taps, and not their spectrum");
        return fail_in(file, "", error);
    }
    if (file->frames <= FEW_TAPS && rb_max(file->responses, file->channels) > 8 * file->frames)
        rb_warn(file->warnings,
                "'%s' was read as %zu columns of only %zu tap%s; the taps go last, as in (columns, "
                "taps) "
                "or (columns, channels, taps), so transpose it if it is (frames, channels)",
                file->path, file->responses, file->frames, file->frames == 1 ? "" : "s");
    return true;
}

bool rb_impulse_file_read(rb_impulse_file *file, rb_tap_rows rows, rowband_error *error)
{
    if (file->sound)
        return read_sound(file, rows, error);
    return (file->npy ? read_array : read_text)(file, rows, error);
}
