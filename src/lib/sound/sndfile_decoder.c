#include "sound/sndfile_decoder.h"

#include "base/numbers.h"
#include "sound/bytes.h"
#include "sound/vorbis_order.h"

#include <stdlib.h>

enum {
    LOG_BYTES = 16384,
    CAF_HEAD = 8,
    CAF_CHUNK_HEAD = 12,
    CAF_SIZE_AT = 4,
    OPUS_HEAD_AT = 28,
    OPUS_FAMILY_AT = OPUS_HEAD_AT + 18,
    MP3_TAG_WITHIN = 256,
    COUNTING_SAMPLES = 8192
};

/* Lengths from here up are placeholders: in bytes, and in frames. */
#define UNKNOWN_BYTES (INT32_MAX - (1 << 25))
#define UNKNOWN_FRAMES ((int64_t)1 << 50)

/* libsndfile refuses a CAF file whose sound is cut short, or whose length is -1 as on a pipe. It
 * is shown the true length. */
static void mend_caf(rb_sndfile_decoder *decoder, rb_input_stream *stream)
{
    uint8_t head[CAF_CHUNK_HEAD];
    rb_input_stream_seek(stream, 0);
    if (rb_input_stream_read(stream, head, CAF_HEAD) < CAF_HEAD || !rb_starts_with(head, "caff"))
        return;
    while (rb_input_stream_read(stream, head, sizeof head) == sizeof head) {
        uint64_t size = __builtin_bswap64(rb_load_64(head + CAF_SIZE_AT));
        uint64_t available = (uint64_t)(stream->size - stream->position);
        if (rb_starts_with(head, "data") && size > available) {
            decoder->cut_short = size != UINT64_MAX;
            decoder->io.patch_at = stream->position - CAF_CHUNK_HEAD + CAF_SIZE_AT;
            rb_store_64(decoder->io.patch, __builtin_bswap64(available));
        }
        if (size == 0 || size >= available)
            return;
        rb_input_stream_seek(stream, stream->position + (int64_t)size);
    }
}

static bool mp3_states_its_length(rb_input_stream *stream)
{
    rb_input_stream_skip_id3(stream);
    size_t count = rb_input_stream_peek(stream, MP3_TAG_WITHIN);
    return memmem(stream->ahead, count, "Xing", 4) || memmem(stream->ahead, count, "Info", 4);
}

/* Beyond its families 0 and 1, Opus holds ambisonics or plain channels, in their own order. */
static bool opus_has_no_speakers(rb_input_stream *stream)
{
    rb_input_stream_seek(stream, 0);
    return rb_input_stream_peek(stream, OPUS_FAMILY_AT + 1) > OPUS_FAMILY_AT &&
           rb_starts_with(stream->ahead + OPUS_HEAD_AT, "OpusHead") &&
           stream->ahead[OPUS_FAMILY_AT] > 1;
}

static bool reopen(rb_sndfile_decoder *decoder, rb_input_stream *stream, rowband_error *error)
{
    rb_sndfile_decoder_close(decoder);
    rb_input_stream_seek(stream, 0);
    decoder->info = (SF_INFO){0};
    decoder->file = rb_sndfile_open(&decoder->io, SFM_READ, &decoder->info, error);
    return decoder->file != NULL;
}

static int64_t count_frames(const rb_sndfile_decoder *decoder)
{
    float samples[COUNTING_SAMPLES];
    int64_t total = 0;
    for (sf_count_t count = 1; count > 0; total += count)
        count = sf_readf_float(decoder->file, samples, COUNTING_SAMPLES / decoder->info.channels);
    return total;
}

static bool is_mpeg(int format)
{
    int encoding = format & SF_FORMAT_SUBMASK;
    return encoding >= SF_FORMAT_MPEG_LAYER_I && encoding <= SF_FORMAT_MPEG_LAYER_III;
}

/* Else the length is guessed from the first frame's bit rate, and reading stops there. libsndfile
 * 1.2.0 does not guess if the end cannot be sought. Later versions then fail to open the file, and
 * do not guess if the end seems to be at 0. */
static bool reopen_without_end(rb_sndfile_decoder *decoder, rb_input_stream *stream,
                               rowband_error *error)
{
    decoder->io.end = RB_END_REFUSED;
    if (reopen(decoder, stream, error))
        return true;
    decoder->io.end = RB_END_AT_ZERO;
    return reopen(decoder, stream, error);
}

bool rb_sndfile_decoder_open(rb_sndfile_decoder *decoder, rb_input_stream *stream,
                             rowband_error *error)
{
    decoder->io.descriptor = stream->descriptor;
    mend_caf(decoder, stream);
    bool states_length = mp3_states_its_length(stream);
    bool has_speakers = !opus_has_no_speakers(stream);
    if (!reopen(decoder, stream, error))
        return false;
    decoder->in_vorbis_order =
        (decoder->info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG && has_speakers;
    if (is_mpeg(decoder->info.format) && !states_length && !decoder->io.path &&
        !reopen_without_end(decoder, stream, error))
        return false;
    if (decoder->info.frames < UNKNOWN_FRAMES)
        return true;
    /* An Ogg file has its length on its last page. */
    decoder->cut_short |= (decoder->info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_OGG;
    int64_t frames = count_frames(decoder);
    if (!reopen(decoder, stream, error))
        return false;
    decoder->info.frames = frames;
    return true;
}

void rb_sndfile_decoder_close(rb_sndfile_decoder *decoder)
{
    if (decoder->file)
        sf_close(decoder->file);
    decoder->file = NULL;
}

/* For most containers, only libsndfile's log tells: "SSND : 1000 (should be 600)". */
static bool log_tells_of_cut(SNDFILE *file)
{
    char log[LOG_BYTES] = "";
    sf_command(file, SFC_GET_LOG_INFO, log, sizeof log);
    static const char mark[] = " (should be ";
    for (const char *at = strstr(log, mark); at; at = strstr(at + 1, mark)) {
        const char *declared = at;
        while (declared > log && declared[-1] >= '0' && declared[-1] <= '9')
            declared--;
        long long size = strtoll(declared, NULL, 10);
        if (size > 0 && size < UNKNOWN_BYTES && size - 1 > strtoll(at + strlen(mark), NULL, 10))
            return true;
    }
    return strstr(log, "lacks an end-of-stream") || strstr(log, "seems to be truncated");
}

size_t rb_sndfile_decoder_read(rb_sndfile_decoder *decoder, float *samples, size_t capacity)
{
    size_t left = (size_t)(decoder->info.frames - decoder->frames_read);
    size_t wanted = decoder->ends_early ? rb_min(capacity, left) : capacity;
    size_t count = (size_t)sf_readf_float(decoder->file, samples, (sf_count_t)wanted);
    decoder->frames_read += (int64_t)count;
    decoder->cut_short |= sf_error(decoder->file) != SF_ERR_NO_ERROR;
    if (count < capacity)
        decoder->cut_short |=
            decoder->frames_read < decoder->info.frames || log_tells_of_cut(decoder->file);
    if (decoder->in_vorbis_order)
        rb_from_vorbis_order(samples, count, (size_t)decoder->info.channels);
    return count;
}
