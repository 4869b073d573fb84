#include "base/limits.h"
#include "output/encoder.h"
#include "output/sndfile_lock.h"
#include "sound/descriptor.h"
#include "sound/flac_layout.h"
#include "sound/sndfile_open.h"
#include "sound/vorbis_order.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    COPY_BYTES = 1 << 15
};

/* Sizes in the older containers have 32 bits. */
#define OLD_CONTAINER_BYTES ((off_t)UINT32_MAX - (1 << 20))

/* libsndfile is given a tag that it knows, which is as long as the one that it does not. It adds
 * its own name to any that lacks it. */
#define STAND_IN "libsndfile stands in for a layout.."
#define STAND_IN_TAG "software=" STAND_IN
_Static_assert(sizeof STAND_IN_TAG == sizeof RB_FLAC_LAYOUT_TAG "0x00000000",
               "one replaces the other");

typedef struct sndfile_encoder {
    rb_encoder base;
    SNDFILE *file;
    rb_sndfile_io io;
    int container, encoding;
    int pipe; /* where the scratch file goes in the end, or -1 if there is none */
    bool has_sound;
    char layout_tag[sizeof STAND_IN_TAG];
    size_t surround_channels; /* 0 unless they are to be put in Vorbis's order */
    float reordered[RB_ENCODER_SAMPLES];
} sndfile_encoder;

static bool is_compressed(int container)
{
    return container == SF_FORMAT_FLAC || container == SF_FORMAT_OGG || container == SF_FORMAT_MPEG;
}

static bool has_no_size_limit(int container)
{
    return is_compressed(container) || container == SF_FORMAT_W64 || container == SF_FORMAT_CAF ||
           container == SF_FORMAT_RF64 || container == SF_FORMAT_AU || container == SF_FORMAT_RAW;
}

static int write_samples(rb_encoder *base, const float *samples, const int32_t *values,
                         size_t count)
{
    sndfile_encoder *encoder = (sndfile_encoder *)base;
    if (encoder->surround_channels) {
        samples = memcpy(encoder->reordered, samples, count * sizeof *samples);
        rb_to_vorbis_order(encoder->reordered, count / encoder->surround_channels,
                           encoder->surround_channels);
    }
    sf_count_t written = values ? sf_write_int(encoder->file, values, (sf_count_t)count)
                                : sf_write_float(encoder->file, samples, (sf_count_t)count);
    encoder->has_sound = true;
    if (encoder->io.cause)
        return encoder->io.cause;
    if (written != (sf_count_t)count || sf_error(encoder->file))
        return EIO;
    bool fits = has_no_size_limit(encoder->container) ||
                lseek(encoder->io.descriptor, 0, SEEK_CUR) < OLD_CONTAINER_BYTES;
    return fits ? 0 : EFBIG;
}

static int flush(rb_encoder *base)
{
    sndfile_encoder *encoder = (sndfile_encoder *)base;
    if (!is_compressed(encoder->container))
        sf_command(encoder->file, SFC_UPDATE_HEADER_NOW, NULL, 0);
    return encoder->io.cause;
}

static int send_scratch(int scratch, int pipe)
{
    if (lseek(scratch, 0, SEEK_SET) < 0)
        return errno;
    uint8_t bytes[COPY_BYTES];
    for (;;) {
        ssize_t count = rb_read_all(scratch, bytes, sizeof bytes);
        if (count == 0)
            return 0;
        if (count < 0 || !rb_write_all(pipe, bytes, (size_t)count))
            return errno;
    }
}

/* FLAC and MP3 get their headers with the first sound, and Opus is not valid without some. */
static void complete_empty_file(const sndfile_encoder *encoder)
{
    static const float silence[RB_MAX_CHANNELS];
    if (encoder->encoding == SF_FORMAT_OPUS)
        sf_writef_float(encoder->file, silence, 1);
    else if (encoder->container == SF_FORMAT_FLAC || encoder->container == SF_FORMAT_MPEG)
        sf_command(encoder->file, SFC_UPDATE_HEADER_NOW, NULL, 0);
}

static int finish(rb_encoder *base)
{
    sndfile_encoder *encoder = (sndfile_encoder *)base;
    if (!encoder->has_sound)
        complete_empty_file(encoder);
    int failed = sf_close(encoder->file);
    encoder->file = NULL;
    if (encoder->io.cause || failed)
        return encoder->io.cause ? encoder->io.cause : EIO;
    return encoder->pipe >= 0 ? send_scratch(encoder->io.descriptor, encoder->pipe) : 0;
}

static void destroy(rb_encoder *base)
{
    sndfile_encoder *encoder = (sndfile_encoder *)base;
    if (encoder->file)
        sf_close(encoder->file);
    if (encoder->pipe >= 0 && encoder->io.descriptor >= 0)
        close(encoder->io.descriptor);
    free(encoder);
}

/* The PEAK chunk holds the time of day. Switching it off where there is none adds one. */
static void drop_peak_chunk(sndfile_encoder *encoder)
{
    if ((encoder->encoding != SF_FORMAT_FLOAT && encoder->encoding != SF_FORMAT_DOUBLE) ||
        encoder->container != SF_FORMAT_AIFF)
        return;
    sf_command(encoder->file, SFC_SET_ADD_PEAK_CHUNK, NULL, SF_FALSE);
    /* The end of the longer header would be taken for sound. */
    if (ftruncate(encoder->io.descriptor, lseek(encoder->io.descriptor, 0, SEEK_CUR)) != 0)
        encoder->io.cause = errno;
}

/* One pair of surround speakers may be called the back or the sides. */
static uint32_t with_back_as_sides(uint32_t speakers)
{
    const uint32_t back = 0x30, back_centre = 0x100, sides = 0x600;
    return (speakers & (back | back_centre | sides)) == back ? speakers ^ back ^ sides : speakers;
}

/* Where a file names no speakers, players take the usual ones for its number of channels. */
static void keep_layout(sndfile_encoder *encoder, uint32_t speakers, size_t channels)
{
    uint32_t usual = rb_usual_speakers(channels);
    bool is_unusual = (size_t)__builtin_popcount(speakers) == channels && speakers != usual;
    bool is_named =
        encoder->container == SF_FORMAT_FLAC ||
        ((encoder->container == SF_FORMAT_AIFF || encoder->container == SF_FORMAT_CAF) &&
         rb_metadata_export_speakers(speakers, encoder->file, channels));
    encoder->base.loses_layout = is_unusual && channels > 2 && !is_named &&
                                 with_back_as_sides(speakers) != with_back_as_sides(usual);
    if (encoder->container == SF_FORMAT_OGG) {
        encoder->surround_channels = channels;
    } else if (encoder->container == SF_FORMAT_FLAC && is_unusual) {
        snprintf(encoder->layout_tag, sizeof encoder->layout_tag, RB_FLAC_LAYOUT_TAG "0x%08X",
                 speakers);
        encoder->io.stand_in = STAND_IN_TAG;
        encoder->io.meant = encoder->layout_tag;
        sf_set_string(encoder->file, SF_STR_SOFTWARE, STAND_IN);
    }
}

static bool start(sndfile_encoder *encoder, const rb_encoder_request *request, rowband_error *error)
{
    if (encoder->io.descriptor < 0)
        return rb_fail(error, ROWBAND_ERROR_FILE, "no room for a copy in $TMPDIR or /var/tmp: %s",
                       strerror(errno));
    SF_INFO info = request->info;
    info.frames = 0;
    encoder->io.open_lock = rb_sndfile_lock();
    encoder->file = rb_sndfile_open(&encoder->io, SFM_WRITE, &info, error);
    if (!encoder->file)
        return false;
    drop_peak_chunk(encoder);
    keep_layout(encoder, request->keeps_layout ? request->metadata->speakers : 0,
                (size_t)info.channels);
    rb_metadata_export(request->metadata, encoder->file, &info);
    return true;
}

rb_encoder *rb_sndfile_encoder_new(const rb_encoder_request *request, rowband_error *error)
{
    sndfile_encoder *encoder = calloc(1, sizeof *encoder);
    if (!encoder) {
        rb_fail_memory(error);
        return NULL;
    }
    encoder->base = (rb_encoder){write_samples, flush, finish, destroy, false};
    encoder->container = request->info.format & SF_FORMAT_TYPEMASK;
    encoder->encoding = request->info.format & SF_FORMAT_SUBMASK;
    encoder->pipe = request->seeks ? -1 : request->descriptor;
    encoder->io.descriptor = request->seeks ? request->descriptor : rb_open_scratch();
    if (start(encoder, request, error))
        return &encoder->base;
    destroy(&encoder->base);
    return NULL;
}
