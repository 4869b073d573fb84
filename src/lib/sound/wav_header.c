#include "sound/wav_header.h"

#include "base/numbers.h"
#include "sound/riff.h"

enum {
    RIFF_HEAD = 12,
    MAX_METADATA_BYTES = 16 << 20,
    MAX_CHUNKS = 4096,
    DS64_BYTES = 16,
    /* Offsets in the format chunk. */
    CHANNELS_AT = 2,
    RATE_AT = 4,
    FRAME_BYTES_AT = 12,
    BITS_AT = 14,
    PLAIN_FORMAT_BYTES = 16,
    VALID_BITS_AT = 18,
    SPEAKERS_AT = 20,
    SUB_FORMAT_AT = 24,
    EXTENSIBLE_FORMAT_BYTES = 40
};

/* Far past any real file, and far from overflow. */
#define MAX_SIZE ((int64_t)1 << 60)

bool rb_wav_detect(rb_input_stream *stream)
{
    const uint8_t *head = stream->ahead;
    return rb_input_stream_peek(stream, RIFF_HEAD) == RIFF_HEAD &&
           (rb_starts_with(head, "RIFF") || rb_starts_with(head, "RF64") ||
            rb_starts_with(head, "BW64")) &&
           rb_starts_with(head + RB_CHUNK_HEAD, "WAVE");
}

static bool is_extensible(const uint8_t *format, size_t size)
{
    return size >= EXTENSIBLE_FORMAT_BYTES && rb_load_16(format) == RB_WAV_EXTENSIBLE;
}

static unsigned encoding_of(const uint8_t *format, size_t size)
{
    return rb_load_16(is_extensible(format, size) ? format + SUB_FORMAT_AT : format);
}

bool rb_wav_looks_compressed(rb_input_stream *stream)
{
    size_t count = rb_input_stream_peek(stream, RB_LOOK_AHEAD);
    rb_chunk rest = {.data = stream->ahead + RIFF_HEAD, .size = count - rb_min(count, RIFF_HEAD)};
    rb_chunk chunk;
    while (rb_chunk_next(&rest, &chunk)) {
        if (rb_starts_with(chunk.id, "fmt ") && chunk.size >= PLAIN_FORMAT_BYTES) {
            unsigned encoding = encoding_of(chunk.data, chunk.size);
            return encoding != RB_WAV_PCM && encoding != RB_WAV_FLOAT;
        }
    }
    return false;
}

static bool fail_cut(rowband_error *error)
{
    return rb_fail(error, ROWBAND_ERROR_INVALID, "it ends inside its header, before any sound");
}

static bool choose_format(rb_wav_header *header, bool is_float, size_t frame_bytes, size_t bits,
                          rowband_error *error)
{
    /* Samples may sit in wider slots. A frame size that cannot be true is passed over. */
    size_t bytes = rb_divide_up(bits, 8);
    if (bytes == 3 && frame_bytes == 4 * header->channels)
        bytes = 4;
    else if (frame_bytes > bytes * header->channels)
        return rb_fail(error, ROWBAND_ERROR_INVALID,
                       "its header gives %zu bytes to a frame of %zu %zu-bit samples", frame_bytes,
                       header->channels, bits);
    for (rb_sample_format format = RB_S16; format <= RB_U8; format++) {
        if (rb_sample_bytes(format) == bytes && rb_sample_is_float(format) == is_float) {
            header->format = format;
            return true;
        }
    }
    return rb_fail(error, ROWBAND_ERROR_INVALID, "%zu-bit %s samples are not supported", bits,
                   is_float ? "float" : "integer");
}

static bool read_format(rb_input_stream *stream, size_t size, rb_wav_header *header,
                        rb_metadata *metadata, rowband_error *error)
{
    size = rb_min(size, EXTENSIBLE_FORMAT_BYTES);
    if (size < PLAIN_FORMAT_BYTES)
        return rb_fail(error, ROWBAND_ERROR_INVALID, "its format chunk is too short");
    if (rb_input_stream_peek(stream, size) < size)
        return fail_cut(error);
    const uint8_t *format = stream->ahead;
    size_t bits = rb_load_16(format + BITS_AT);
    header->channels = rb_load_16(format + CHANNELS_AT);
    header->rate = rb_load_32(format + RATE_AT);
    header->valid_bits = bits;
    if (header->channels == 0 || header->rate == 0)
        return rb_fail(error, ROWBAND_ERROR_INVALID, "its header says %zu channels at %lu Hz",
                       header->channels, (unsigned long)header->rate);
    if (is_extensible(format, size)) {
        header->valid_bits = rb_load_16(format + VALID_BITS_AT);
        metadata->speakers = rb_load_32(format + SPEAKERS_AT);
        metadata->ambisonic =
            memcmp(format + SUB_FORMAT_AT + 2, RB_GUID_AMBISONIC, RB_GUID_REST) == 0;
    }
    unsigned encoding = encoding_of(format, size);
    if (encoding != RB_WAV_PCM && encoding != RB_WAV_FLOAT)
        return true;
    return choose_format(header, encoding == RB_WAV_FLOAT, rb_load_16(format + FRAME_BYTES_AT),
                         bits, error);
}

static int64_t load_size(const uint8_t *bytes)
{
    uint64_t size = rb_load_64(bytes);
    return size < MAX_SIZE ? (int64_t)size : MAX_SIZE;
}

static void read_long_sizes(rb_input_stream *stream, size_t size, rb_wav_header *header)
{
    if (size < DS64_BYTES || rb_input_stream_peek(stream, DS64_BYTES) < DS64_BYTES)
        return;
    header->is_rf64 = true;
    header->riff_end = RB_CHUNK_HEAD + load_size(stream->ahead);
    header->data_size = load_size(stream->ahead + 8);
}

static void keep_chunk(rb_input_stream *stream, const uint8_t *id, size_t size,
                       rb_wav_header *header, rb_bytes *chunks)
{
    if (size > MAX_METADATA_BYTES || chunks->size + size > MAX_METADATA_BYTES) {
        header->lost_metadata = true;
        return;
    }
    size_t before = chunks->size;
    size_t start = rb_chunk_begin(chunks, (const char *)id);
    uint8_t *data = rb_bytes_grow(chunks, size);
    if (data && rb_input_stream_read(stream, data, size) == size)
        rb_chunk_end(chunks, start);
    else
        chunks->size = before;
}

static bool is_id(const uint8_t *bytes)
{
    for (size_t i = 0; i < RB_ID_BYTES; i++) {
        if (bytes[i] < ' ' || bytes[i] > '~')
            return false;
    }
    return true;
}

/* A chunk of odd size should be followed by a zero, but some programs leave it out. */
static void leave_chunk(rb_input_stream *stream, int64_t start, size_t size)
{
    rb_input_stream_seek(stream, start + (int64_t)size);
    if (size % 2 && rb_input_stream_peek(stream, RB_ID_BYTES) == RB_ID_BYTES &&
        (stream->ahead[0] == ' ' || !is_id(stream->ahead)))
        rb_input_stream_seek(stream, stream->position + 1);
}

bool rb_wav_read_header(rb_input_stream *stream, rb_wav_header *header, rb_metadata *metadata,
                        rowband_error *error)
{
    uint8_t head[RIFF_HEAD];
    if (rb_input_stream_read(stream, head, RIFF_HEAD) < RIFF_HEAD)
        return fail_cut(error);
    *header = (rb_wav_header){.riff_end = RB_CHUNK_HEAD + (int64_t)rb_load_32(head + RB_ID_BYTES)};
    for (int count = 0; count < MAX_CHUNKS; count++) {
        if (rb_input_stream_read(stream, head, RB_CHUNK_HEAD) < RB_CHUNK_HEAD)
            return fail_cut(error);
        uint32_t size = rb_load_32(head + RB_ID_BYTES);
        int64_t start = stream->position;
        if (rb_starts_with(head, "data")) {
            if (!header->is_rf64 || size != UINT32_MAX)
                header->data_size = size;
            return header->channels > 0 ||
                   rb_fail(error, ROWBAND_ERROR_INVALID, "no format chunk comes before its sound");
        }
        if (rb_starts_with(head, "fmt ") && header->channels == 0) {
            if (!read_format(stream, size, header, metadata, error))
                return false;
        } else if (rb_starts_with(head, "ds64")) {
            read_long_sizes(stream, size, header);
        } else if (rb_metadata_carries(head)) {
            keep_chunk(stream, head, size, header, &metadata->chunks);
        }
        leave_chunk(stream, start, size);
    }
    return rb_fail(error, ROWBAND_ERROR_INVALID, "there is no sound in its first %d chunks",
                   MAX_CHUNKS);
}

void rb_wav_read_trailer(rb_input_stream *stream, rb_wav_header *header, rb_metadata *metadata)
{
    uint8_t head[RB_CHUNK_HEAD];
    leave_chunk(stream, stream->position - header->data_size % 2, (size_t)(header->data_size % 2));
    for (int count = 0; count < MAX_CHUNKS; count++) {
        if (rb_input_stream_read(stream, head, sizeof head) < sizeof head || !is_id(head))
            break;
        uint32_t size = rb_load_32(head + RB_ID_BYTES);
        int64_t start = stream->position;
        if (rb_metadata_carries(head) && start + size <= header->riff_end)
            keep_chunk(stream, head, size, header, &metadata->chunks);
        leave_chunk(stream, start, size);
    }
    /* Whatever writes to a pipe should be left to finish. */
    rb_input_stream_seek(stream, MAX_SIZE);
}

bool rb_wav_chunk_follows(rb_input_stream *stream, const rb_wav_header *header, size_t offset)
{
    size_t wanted = offset + RB_CHUNK_HEAD;
    const uint8_t *head = stream->ahead + offset;
    if (rb_input_stream_peek(stream, wanted) < wanted || !is_id(head))
        return false;
    int64_t end = stream->position + (int64_t)wanted + rb_load_32(head + RB_ID_BYTES);
    bool riff_end_is_real = header->riff_end < INT32_MAX || header->data_size > 0;
    return rb_metadata_carries(head) || (riff_end_is_real && end <= header->riff_end);
}
