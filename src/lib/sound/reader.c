/* Uncompressed WAV is decoded here, for speed and because its pipes need care; libsndfile decodes
 * the rest. */
#include "sound/reader.h"

#include "base/limits.h"
#include "base/numbers.h"
#include "sound/encoding.h"
#include "sound/flac_layout.h"
#include "sound/mat.h"
#include "sound/sndfile_decoder.h"
#include "sound/wav_decoder.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

/* The most that libsndfile opens. A set of directions has a pair for each. */
#define MAX_IMPULSE_CHANNELS 1024

struct rb_sound_reader {
    rb_sound_info info;
    rb_metadata metadata;
    rb_warnings warnings;
    char name[PATH_MAX];
    bool is_impulse;
    int64_t frames_read;
    bool ended;
    rb_input_stream stream;
    rb_sndfile_decoder sndfile; /* used if its file is open; otherwise `wav` is */
    rb_wav_decoder wav;
};

static bool fail_with_cause(int cause, rowband_error *error)
{
    return rb_fail(error, ROWBAND_ERROR_FILE, "%s", strerror(cause));
}

static bool fail_not_sound(rowband_error *error)
{
    return rb_fail(
        error, ROWBAND_ERROR_INVALID,
        "it is not in a known sound format; ffmpeg may convert it: ffmpeg -i FILE -f wav -");
}

static bool accept_layout(rb_sound_reader *reader, int64_t rate, size_t channels,
                          rowband_error *error)
{
    int most_channels = reader->is_impulse ? MAX_IMPULSE_CHANNELS : RB_MAX_CHANNELS;
    double most_rate = reader->is_impulse ? INT_MAX : RB_MAX_RATE;
    if (channels > (size_t)most_channels)
        return rb_fail(error, ROWBAND_ERROR_LIMIT, "it has %zu channels, and the limit is %d",
                       channels, most_channels);
    if ((double)rate > most_rate)
        return rb_fail(error, ROWBAND_ERROR_LIMIT, "its rate is %lld Hz, and the limit is %.0f",
                       (long long)rate, most_rate);
    reader->info.rate = (int)rate;
    reader->info.channels = channels;
    return true;
}

static void find_speakers(rb_sound_reader *reader, uint32_t tagged)
{
    const SF_INFO *info = &reader->sndfile.info;
    if ((info->format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG && !reader->sndfile.in_vorbis_order)
        reader->metadata.speakers = 0;
    if (tagged == 0 || (tagged != UINT32_MAX && __builtin_popcount(tagged) == info->channels))
        reader->metadata.speakers = tagged;
}

static bool start_sndfile(rb_sound_reader *reader, bool has_metadata, rowband_error *error)
{
    rb_input_stream *stream = &reader->stream;
    bool is_mat =
        rb_input_stream_peek(stream, 6) == 6 && rb_starts_with(stream->ahead, RB_MAT_MAGIC);
    uint32_t tagged_speakers = UINT32_MAX;
    rb_flac_read_layout(stream, &tagged_speakers);
    if (!rb_sndfile_decoder_open(&reader->sndfile, stream, error)) {
        bool unknown = strcmp(error->message, sf_error_number(SF_ERR_UNRECOGNISED_FORMAT)) == 0;
        return is_mat ? rb_mat_refuse(error) : unknown && fail_not_sound(error);
    }
    if (!rb_mat_check(&reader->sndfile, reader->name, &reader->warnings, error))
        return false;
    const SF_INFO *info = &reader->sndfile.info;
    if (!has_metadata) {
        rb_metadata_import(&reader->metadata, reader->sndfile.file, info);
        find_speakers(reader, tagged_speakers);
    }
    reader->info.frames = info->frames;
    reader->info.sndfile_format = info->format;
    return accept_layout(reader, info->samplerate, (size_t)info->channels, error);
}

static bool start_wav(rb_sound_reader *reader, rowband_error *error)
{
    rb_wav_header *header = &reader->wav.header;
    if (!rb_wav_read_header(&reader->stream, header, &reader->metadata, error))
        return false;
    if (!header->format && reader->stream.size < 0)
        return rb_fail(error, ROWBAND_ERROR_INVALID, "this compressed WAV cannot come from a pipe");
    if (!header->format) {
        rb_input_stream_seek(&reader->stream, reader->stream.position + header->data_size);
        rb_wav_read_trailer(&reader->stream, header, &reader->metadata);
        return start_sndfile(reader, true, error);
    }
    if (!accept_layout(reader, header->rate, header->channels, error))
        return false;
    reader->wav.stream = &reader->stream;
    reader->wav.metadata = &reader->metadata;
    rb_wav_decoder_start(&reader->wav);
    bool padded = reader->wav.alignment == RB_ALIGNED_UNKNOWN;
    reader->info.frames = reader->wav.frames;
    reader->info.sndfile_format = SF_FORMAT_WAV | rb_encoding_of(padded ? RB_S24 : header->format);
    return true;
}

/* Checked before a pipe is copied to disk, which an endless stream of other data would fill. */
static bool looks_like_sound(rb_input_stream *stream)
{
    static const char *const marks[] = {"fLaC", "OggS", "FORM", ".snd", "dns.", "caff",
                                        "riff", "RIFF", "RIFX", "RF64", "NIST", "ID3"};
    if (rb_input_stream_peek(stream, 4) < 4)
        return false;
    for (size_t i = 0; i < RB_COUNT(marks); i++) {
        if (rb_starts_with(stream->ahead, marks[i]))
            return true;
    }
    return stream->ahead[0] == 0xff && stream->ahead[1] >= 0xe0 &&
           stream->ahead[2] < 0xf0; /* MPEG */
}

/* libsndfile loses or refuses most formats on a pipe, so it is given a file. */
static bool spool(rb_input_stream *stream, rowband_error *error)
{
    if (!looks_like_sound(stream))
        return fail_not_sound(error);
    int scratch = rb_input_stream_spool(stream);
    if (scratch < 0)
        return rb_fail(error, ROWBAND_ERROR_FILE, "no room for a copy in $TMPDIR or /var/tmp: %s",
                       strerror(errno));
    close(stream->descriptor);
    rb_input_stream_init(stream, scratch);
    return true;
}

/* Presets have always been able to name whatever libsndfile opens by its path. That includes files
 * with no header, which it knows by their extension, and some with a header that cannot be true. */
static bool start_by_name(rb_sound_reader *reader, const char *path, const rowband_error *refusal)
{
    if (reader->stream.size <= 0 || reader->sndfile.file || refusal->status == ROWBAND_ERROR_LIMIT)
        return false;
    rowband_error unwanted;
    reader->sndfile.io.path = strcmp(path, "-") == 0 ? "./-" : path;
    if (!start_sndfile(reader, true, &unwanted))
        return false;
    const SF_INFO *info = &reader->sndfile.info;
    int container = info->format & SF_FORMAT_TYPEMASK;
    int encoding = info->format & SF_FORMAT_SUBMASK;
    /* A .vox or .gsm file never has a header, but an .au file with none is not sound. */
    if (container == SF_FORMAT_RAW && encoding == SF_FORMAT_ULAW)
        return false;
    if (container != SF_FORMAT_RAW && container != SF_FORMAT_SD2 && container != SF_FORMAT_MPEG)
        rb_warn(&reader->warnings, "%s was read, but may be damaged: %s", reader->name,
                refusal->message);
    return true;
}

static bool start(rb_sound_reader *reader, rowband_error *error)
{
    rb_input_stream *stream = &reader->stream;
    if (reader->is_impulse && stream->size < 0)
        return rb_fail(error, ROWBAND_ERROR_FILE, "it is not a regular file");
    if (isatty(stream->descriptor))
        return rb_fail(error, ROWBAND_ERROR_FILE,
                       "it is a terminal; pipe sound in, or name a file");
    if (rb_input_stream_peek(stream, 1) == 0)
        return rb_fail(error, ROWBAND_ERROR_INVALID, "it is empty");
    bool is_wav = rb_wav_detect(stream);
    if (stream->size < 0 && (!is_wav || rb_wav_looks_compressed(stream)) && !spool(stream, error))
        return false;
    return is_wav ? start_wav(reader, error) : start_sndfile(reader, false, error);
}

static bool fail_reading(const rb_sound_reader *reader, rowband_error *error)
{
    int cause = reader->stream.cause ? reader->stream.cause : reader->sndfile.io.cause;
    if (cause)
        fail_with_cause(cause, error);
    return error &&
           rb_fail(error, error->status, "cannot read %s: %s", reader->name, error->message);
}

static rb_sound_reader *open_reader(const char *path, bool may_stream,
                                    pthread_mutex_t *sndfile_lock, rowband_error *error)
{
    rowband_error unwanted;
    error = error ? error : &unwanted;
    rb_sound_reader *reader = calloc(1, sizeof *reader);
    if (!reader) {
        rb_fail_memory(error);
        return NULL;
    }
    bool standard = may_stream && strcmp(path, "-") == 0;
    snprintf(reader->name, sizeof reader->name, standard ? "standard input" : "'%s'", path);
    reader->is_impulse = !may_stream;
    reader->info.metadata = &reader->metadata;
    reader->sndfile.io.open_lock = sndfile_lock;
    /* Without O_NONBLOCK, opening a FIFO waits for a writer. */
    int flags = O_RDONLY | O_CLOEXEC | O_NOCTTY | (may_stream ? 0 : O_NONBLOCK);
    int descriptor = standard ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, flags);
    int cause = descriptor < 0 ? errno : 0;
    rb_input_stream_init(&reader->stream, descriptor);
    reader->stream.cause = cause;
    if ((start(reader, error) || (!may_stream && start_by_name(reader, path, error))) &&
        (!reader->metadata.chunks.failed || rb_fail_memory(error)))
        return reader;
    fail_reading(reader, error);
    rb_sound_reader_close(reader);
    return NULL;
}

rb_sound_reader *rb_sound_reader_open(const char *path, pthread_mutex_t *sndfile_lock,
                                      rowband_error *error)
{
    return open_reader(path, true, sndfile_lock, error);
}

rb_sound_reader *rb_sound_reader_open_impulse(const char *path, pthread_mutex_t *sndfile_lock,
                                              rowband_error *error)
{
    return open_reader(path, false, sndfile_lock, error);
}

void rb_sound_reader_close(rb_sound_reader *reader)
{
    if (!reader)
        return;
    rb_sndfile_decoder_close(&reader->sndfile);
    if (reader->stream.descriptor >= 0)
        close(reader->stream.descriptor);
    free(reader->metadata.chunks.data);
    free(reader);
}

const rb_sound_info *rb_sound_reader_info(const rb_sound_reader *reader)
{
    return &reader->info;
}

const rb_warnings *rb_sound_reader_warnings(const rb_sound_reader *reader)
{
    return &reader->warnings;
}

static void warn_at_end(rb_sound_reader *reader)
{
    double seconds = (double)reader->frames_read / reader->info.rate;
    if (reader->wav.cut_short || reader->sndfile.cut_short)
        rb_warn(&reader->warnings,
                "%s is truncated or damaged; it was read as far as it goes, %lld frames (%.2f s)",
                reader->name, (long long)reader->frames_read, seconds);
    if (reader->wav.ran_on)
        rb_warn(&reader->warnings, "%s goes on past the length in its header; all %.2f s were read",
                reader->name, seconds);
    if (reader->wav.header.lost_metadata)
        rb_warn(&reader->warnings, "%s has over 16 MiB of metadata; some is left out",
                reader->name);
}

bool rb_sound_reader_read(rb_sound_reader *reader, float *samples, size_t capacity, size_t *frames,
                          rowband_error *error)
{
    *frames = 0;
    if (reader->ended)
        return true;
    *frames = reader->sndfile.file ? rb_sndfile_decoder_read(&reader->sndfile, samples, capacity)
                                   : rb_wav_decoder_read(&reader->wav, samples, capacity);
    reader->frames_read += (int64_t)*frames;
    if (reader->stream.cause || reader->sndfile.io.cause)
        return fail_reading(reader, error);
    reader->ended = *frames < capacity;
    if (reader->ended)
        warn_at_end(reader);
    return true;
}
