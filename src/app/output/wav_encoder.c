#include "output/container.h"
#include "output/encoder.h"
#include "sound/descriptor.h"
#include "sound/riff.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    BUFFER_BYTES = 1 << 18,
    EXTENSION_BYTES = 22,
    MONO_SPEAKERS = 0x4,
    STEREO_SPEAKERS = 0x3
};

/* A sound shorter than this stays within 4 GiB with any metadata, and needs no room for RF64. */
#define SURELY_SMALL ((uint64_t)0xf0000000)
#define UNKNOWN_SIZE UINT32_MAX

typedef struct wav_encoder {
    rb_encoder base;
    rb_encoder_request request;
    rb_sample_format format;
    size_t frame_bytes;
    size_t leading_chunks; /* bytes of metadata that were known in time to go before the sound */
    bool may_be_rf64;
    uint64_t header_size, data_size, trailer_size;
    size_t held;
    uint8_t buffer[BUFFER_BYTES];
} wav_encoder;

static void add_format(const wav_encoder *encoder, rb_bytes *header)
{
    const rb_encoder_request *request = &encoder->request;
    unsigned channels = (unsigned)request->info.channels;
    unsigned rate = (unsigned)request->info.samplerate;
    uint32_t speakers = request->keeps_layout ? request->metadata->speakers : 0;
    bool ambisonic = request->keeps_layout && request->metadata->ambisonic;
    /* More programs read the plain header, so it is used wherever it says as much. */
    bool plain = channels <= 2 &&
                 (!speakers || speakers == (channels == 1 ? MONO_SPEAKERS : STEREO_SPEAKERS));
    unsigned encoding = rb_sample_is_float(encoder->format) ? RB_WAV_FLOAT : RB_WAV_PCM;
    size_t bits = 8 * rb_sample_bytes(encoder->format);

    size_t start = rb_chunk_begin(header, "fmt ");
    rb_bytes_add_number(header, plain ? encoding : RB_WAV_EXTENSIBLE, 2);
    rb_bytes_add_number(header, channels, 2);
    rb_bytes_add_number(header, rate, 4);
    rb_bytes_add_number(header, rate * encoder->frame_bytes, 4);
    rb_bytes_add_number(header, encoder->frame_bytes, 2);
    rb_bytes_add_number(header, bits, 2);
    if (!plain || encoding != RB_WAV_PCM)
        rb_bytes_add_number(header, plain ? 0 : EXTENSION_BYTES, 2);
    if (!plain) {
        rb_bytes_add_number(header, bits, 2);
        rb_bytes_add_number(header, speakers, 4);
        rb_bytes_add_number(header, encoding, 2);
        rb_bytes_add(header, ambisonic ? RB_GUID_AMBISONIC : RB_GUID_STANDARD, RB_GUID_REST);
    }
    rb_chunk_end(header, start);
}

/* Its length does not depend on the sizes. Sizes that are not `known` get a placeholder. */
static rb_bytes make_header(const wav_encoder *encoder, uint64_t data_size, uint64_t trailer_size,
                            bool known)
{
    uint64_t riff_size = encoder->header_size - RB_CHUNK_HEAD + data_size + trailer_size;
    uint64_t frames = data_size / encoder->frame_bytes;
    int container = encoder->request.info.format & SF_FORMAT_TYPEMASK;
    bool rf64 = encoder->may_be_rf64 && (riff_size >= UNKNOWN_SIZE || container == SF_FORMAT_RF64);
    bool fits = known && !rf64;
    rb_bytes header = {0};
    rb_bytes_add(&header, rf64 ? "RF64" : "RIFF", RB_ID_BYTES);
    rb_bytes_add_number(&header, fits ? riff_size : UNKNOWN_SIZE, 4);
    rb_bytes_add(&header, "WAVE", RB_ID_BYTES);
    if (encoder->may_be_rf64) {
        size_t start = rb_chunk_begin(&header, rf64 ? "ds64" : "JUNK");
        rb_bytes_add_number(&header, rf64 ? riff_size : 0, 8);
        rb_bytes_add_number(&header, rf64 ? data_size : 0, 8);
        rb_bytes_add_number(&header, rf64 ? frames : 0, 8);
        rb_bytes_add_number(&header, 0, 4);
        rb_chunk_end(&header, start);
    }
    add_format(encoder, &header);
    if (rb_sample_is_float(encoder->format) && (known || encoder->request.seeks)) {
        size_t start = rb_chunk_begin(&header, "fact");
        rb_bytes_add_number(&header, fits ? frames : UNKNOWN_SIZE, 4);
        rb_chunk_end(&header, start);
    }
    rb_bytes_add(&header, encoder->request.metadata->chunks.data, encoder->leading_chunks);
    rb_bytes_add(&header, "data", RB_ID_BYTES);
    rb_bytes_add_number(&header, fits ? data_size : UNKNOWN_SIZE, 4);
    return header;
}

static int put(const wav_encoder *encoder, const void *bytes, size_t size)
{
    return rb_write_all(encoder->request.descriptor, bytes, size) ? 0 : errno;
}

static int put_header(const wav_encoder *encoder, uint64_t data_size, uint64_t trailer_size,
                      bool known)
{
    rb_bytes header = make_header(encoder, data_size, trailer_size, known);
    int cause = header.failed ? ENOMEM : put(encoder, header.data, header.size);
    free(header.data);
    return cause;
}

static int put_held(wav_encoder *encoder)
{
    int cause = put(encoder, encoder->buffer, encoder->held);
    if (!cause)
        encoder->data_size += encoder->held;
    encoder->held = 0;
    return cause;
}

static int write_samples(rb_encoder *base, const float *samples, const int32_t *values,
                         size_t count)
{
    wav_encoder *encoder = (wav_encoder *)base;
    size_t size = count * rb_sample_bytes(encoder->format);
    int cause = encoder->held + size > BUFFER_BYTES ? put_held(encoder) : 0;
    if (cause)
        return cause;
    if (values)
        rb_encode_integers(encoder->format, values, count, encoder->buffer + encoder->held);
    else
        rb_encode_floats(encoder->format, samples, count, encoder->buffer + encoder->held);
    encoder->held += size;
    return 0;
}

static int update_header(const wav_encoder *encoder)
{
    int descriptor = encoder->request.descriptor;
    if (!encoder->request.seeks)
        return 0;
    if (lseek(descriptor, 0, SEEK_SET) < 0)
        return errno;
    int cause = put_header(encoder, encoder->data_size, encoder->trailer_size, true);
    return lseek(descriptor, 0, SEEK_END) < 0 ? errno : cause;
}

static int flush(rb_encoder *base)
{
    wav_encoder *encoder = (wav_encoder *)base;
    int cause = put_held(encoder);
    int header_cause = update_header(encoder);
    return cause ? cause : header_cause;
}

static uint64_t expected_size(const wav_encoder *encoder)
{
    return (uint64_t)encoder->request.info.frames * encoder->frame_bytes;
}

static bool is_surely_small(const wav_encoder *encoder)
{
    return expected_size(encoder) > 0 && expected_size(encoder) < SURELY_SMALL;
}

/* On a pipe with no length, whatever followed the sound would be heard. */
static int put_trailer(wav_encoder *encoder)
{
    const rb_bytes *chunks = &encoder->request.metadata->chunks;
    bool seeks = encoder->request.seeks;
    size_t pad = seeks || is_surely_small(encoder) ? encoder->data_size % 2 : 0;
    size_t late = seeks ? chunks->size - encoder->leading_chunks : 0;
    int cause = put(encoder, "", pad);
    if (!cause && late > 0)
        cause = put(encoder, chunks->data + encoder->leading_chunks, late);
    if (!cause)
        encoder->trailer_size = pad + late;
    return cause;
}

static int finish(rb_encoder *base)
{
    wav_encoder *encoder = (wav_encoder *)base;
    int cause = put_held(encoder);
    if (!cause)
        cause = put_trailer(encoder);
    int header_cause = update_header(encoder);
    return cause ? cause : header_cause;
}

static void destroy(rb_encoder *base)
{
    free(base);
}

static int start(wav_encoder *encoder)
{
    bool small = is_surely_small(encoder);
    bool wants_rf64 = (encoder->request.info.format & SF_FORMAT_TYPEMASK) == SF_FORMAT_RF64;
    bool known = small || encoder->request.seeks;
    encoder->may_be_rf64 = encoder->request.seeks && (!small || wants_rf64);
    rb_bytes header = make_header(encoder, 0, 0, known);
    free(header.data);
    if (header.failed)
        return ENOMEM;
    encoder->header_size = header.size;
    uint64_t size = small ? expected_size(encoder) : 0;
    return put_header(encoder, size, size % 2, known);
}

rb_encoder *rb_wav_encoder_new(const rb_encoder_request *request, rowband_error *error)
{
    wav_encoder *encoder = calloc(1, sizeof *encoder);
    if (!encoder) {
        rb_fail_memory(error);
        return NULL;
    }
    encoder->base = (rb_encoder){write_samples, flush, finish, destroy, false};
    encoder->request = *request;
    encoder->format = rb_format_of(request->info.format & SF_FORMAT_SUBMASK);
    encoder->frame_bytes = (size_t)request->info.channels * rb_sample_bytes(encoder->format);
    encoder->leading_chunks = request->metadata->chunks.size;
    int cause = start(encoder);
    if (!cause)
        return &encoder->base;
    rb_fail(error, ROWBAND_ERROR_FILE, "%s", strerror(cause));
    free(encoder);
    return NULL;
}
