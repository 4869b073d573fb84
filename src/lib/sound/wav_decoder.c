#include "sound/wav_decoder.h"

#include "base/numbers.h"

#define TWO_GIB ((int64_t)1 << 31)
#define FOUR_GIB ((int64_t)1 << 32)
#define ENDLESS (INT64_MAX / 2)

enum {
    PLACEHOLDER_MARGIN = 1 << 17
};

static size_t frame_bytes(const rb_wav_header *header)
{
    return header->channels * rb_sample_bytes(header->format);
}

/* A program that cannot go back to its header writes a huge length there: ffmpeg 2^32 - 1, SoX
 * just under 2^31, arecord 2^31. The other custom, 0, is dealt with where the sound should end. */
static bool is_placeholder(const rb_wav_header *header)
{
    int64_t size = header->data_size;
    return (size > TWO_GIB - PLACEHOLDER_MARGIN && size <= TWO_GIB) ||
           (size > FOUR_GIB - PLACEHOLDER_MARGIN && size < FOUR_GIB) || size > FOUR_GIB << 20;
}

/* At the declared end: whether what follows is more sound, as after a recorder has crashed. */
static bool sound_goes_on(rb_wav_decoder *decoder)
{
    rb_input_stream *stream = decoder->stream;
    const rb_wav_header *header = &decoder->header;
    size_t pad = (size_t)(header->data_size % 2);
    if (rb_wav_chunk_follows(stream, header, pad) || rb_wav_chunk_follows(stream, header, 0))
        return false;
    size_t count = rb_input_stream_peek(stream, RB_LOOK_AHEAD);
    if (header->data_size == 0)
        return count > 0;
    /* A little more is padding or a tag, and so is all that the RIFF size owns up to. */
    const uint8_t *next = stream->ahead + pad;
    decoder->ran_on = count == RB_LOOK_AHEAD && header->riff_end <= stream->position + 1 &&
                      !rb_starts_with(next, "ID3") && !rb_starts_with(next, "APETAGEX");
    return decoder->ran_on;
}

/* The bytes of sound in a file. Leaves the stream anywhere. */
static int64_t measure_file(rb_wav_decoder *decoder)
{
    rb_input_stream *stream = decoder->stream;
    rb_wav_header *header = &decoder->header;
    int64_t available = stream->size - stream->position;
    if (is_placeholder(header) &&
        (header->riff_end != stream->size || header->data_size > available))
        return available;
    if (header->data_size > available) {
        decoder->cut_short = true;
        return available;
    }
    /* A plain WAV that grew past 4 GiB holds its sizes modulo that. */
    if (!header->is_rf64 && stream->size > FOUR_GIB &&
        (stream->size - header->riff_end) % FOUR_GIB == 0) {
        header->data_size += (available - header->data_size) / FOUR_GIB * FOUR_GIB;
        header->riff_end = stream->size;
    }
    rb_input_stream_seek(stream, stream->position + header->data_size);
    if (sound_goes_on(decoder))
        return available;
    rb_wav_read_trailer(stream, header, decoder->metadata);
    return header->data_size;
}

void rb_wav_decoder_start(rb_wav_decoder *decoder)
{
    const rb_wav_header *header = &decoder->header;
    bool padded = header->format == RB_S32 && header->valid_bits == 24;
    decoder->alignment = padded ? RB_ALIGNED_UNKNOWN : RB_ALIGNED_HIGH;
    if (decoder->stream->size < 0) {
        decoder->frames = -1;
        decoder->end_is_sure = is_placeholder(header);
        decoder->left = decoder->end_is_sure ? ENDLESS : header->data_size;
        return;
    }
    int64_t start = decoder->stream->position;
    decoder->left = measure_file(decoder);
    decoder->frames = decoder->left / (int64_t)frame_bytes(header);
    decoder->end_is_sure = true;
    rb_input_stream_seek(decoder->stream, start);
}

/* A pipe has reached its declared end. */
static void settle_end(rb_wav_decoder *decoder)
{
    decoder->end_is_sure = true;
    if (sound_goes_on(decoder))
        decoder->left = ENDLESS;
    else
        rb_wav_read_trailer(decoder->stream, &decoder->header, decoder->metadata);
}

static size_t read_bytes(rb_wav_decoder *decoder, size_t size)
{
    size_t done = 0;
    while (done < size) {
        if (decoder->left == 0 && !decoder->end_is_sure)
            settle_end(decoder);
        if (decoder->left == 0)
            break;
        size_t wanted =
            decoder->left < (int64_t)(size - done) ? (size_t)decoder->left : size - done;
        size_t count = rb_input_stream_read(decoder->stream, decoder->bytes + done, wanted);
        done += count;
        decoder->left -= (int64_t)count;
        if (count < wanted) {
            decoder->cut_short |= !decoder->end_is_sure || decoder->frames >= 0;
            decoder->end_is_sure = true;
            decoder->left = 0;
        }
    }
    return done;
}

/* High samples have an empty low byte; low ones have a top byte that is empty or the sign. */
static rb_alignment find_alignment(const uint8_t *bytes, size_t count)
{
    rb_alignment alignment = RB_ALIGNED_UNKNOWN;
    for (const uint8_t *slot = bytes; slot < bytes + 4 * count; slot += 4) {
        if (slot[3] != 0 && (slot[3] != 0xff || slot[2] < 0x80))
            return RB_ALIGNED_HIGH;
        if (slot[0] != 0)
            alignment = RB_ALIGNED_LOW;
        else if (alignment == RB_ALIGNED_UNKNOWN && rb_load_32(slot) != 0)
            alignment = RB_ALIGNED_HIGH;
    }
    return alignment;
}

static void align_high(rb_wav_decoder *decoder, size_t count)
{
    if (decoder->alignment == RB_ALIGNED_UNKNOWN)
        decoder->alignment = find_alignment(decoder->bytes, count);
    for (size_t i = 0; decoder->alignment == RB_ALIGNED_LOW && i < count; i++)
        rb_store_32(decoder->bytes + 4 * i, rb_load_32(decoder->bytes + 4 * i) << 8);
}

size_t rb_wav_decoder_read(rb_wav_decoder *decoder, float *samples, size_t capacity)
{
    size_t channels = decoder->header.channels;
    size_t frame = frame_bytes(&decoder->header);
    size_t done = 0;
    while (done < capacity) {
        size_t wanted = rb_min(capacity - done, RB_DECODER_BYTES / frame);
        size_t count = read_bytes(decoder, wanted * frame) / frame;
        align_high(decoder, count * channels);
        rb_decode_samples(decoder->header.format, decoder->bytes, count * channels,
                          samples + done * channels);
        done += count;
        if (count < wanted)
            break;
    }
    return done;
}
