#include "output/writer.h"

#include "base/numbers.h"
#include "output/container.h"
#include "output/encoder.h"
#include "output/output_file.h"

#include <stdlib.h>
#include <unistd.h>

/* The engine's rounding may take a full-scale sample this far over, which is not clipping. */
#define ROUNDING_MARGIN 1e-6F

struct rb_writer {
    rb_output_file *file;
    rb_encoder *encoder;
    size_t channels;
    unsigned bits; /* 0 if the encoder takes floats */
    bool dither;
    bool in_place;
    bool finished;
    rb_writer_totals totals;
    float finite[RB_ENCODER_SAMPLES];
    int32_t values[RB_ENCODER_SAMPLES];
};

static bool start_encoder(rb_writer *writer, const rb_writer_request *request, SF_INFO info,
                          rowband_error *error)
{
    static const rb_metadata no_metadata;
    const rb_sound_info *source = request->source;
    info.frames = request->frames;
    rb_encoder_request wanted = {
        .descriptor = rb_output_file_descriptor(writer->file),
        .seeks = rb_output_file_seeks(writer->file),
        .info = info,
        .metadata = source && source->metadata ? source->metadata : &no_metadata,
        .keeps_layout = source && source->channels == request->channels,
    };
    if (isatty(wanted.descriptor))
        return rb_fail(error, ROWBAND_ERROR_FILE,
                       "it is a terminal; pipe the sound on, or name a file");
    int container = info.format & SF_FORMAT_TYPEMASK;
    bool is_plain_wav = (container == SF_FORMAT_WAV || container == SF_FORMAT_RF64) &&
                        rb_format_of(info.format & SF_FORMAT_SUBMASK);
    writer->encoder = (is_plain_wav ? rb_wav_encoder_new : rb_sndfile_encoder_new)(&wanted, error);
    writer->totals.lost_layout = writer->encoder && writer->encoder->loses_layout;
    return writer->encoder != NULL;
}

static bool start(rb_writer *writer, const rb_writer_request *request, rowband_error *error)
{
    SF_INFO info;
    rowband_error reason;
    /* Chosen first, for opening a recording empties the file. */
    if (!rb_choose_container(request, rb_output_is_stream(request->path), &info, &reason))
        return rb_fail(error, reason.status, "cannot write '%s': %s", request->path,
                       reason.message);
    int encoding = info.format & SF_FORMAT_SUBMASK;
    writer->bits = rb_encoding_bits(encoding);
    writer->totals.lossy = writer->bits == 0 && !rb_format_of(encoding);
    writer->file = (request->in_place ? rb_output_file_open_in_place
                                      : rb_output_file_open)(request->path, error);
    if (!writer->file)
        return false;
    return start_encoder(writer, request, info, &reason) ||
           rb_fail(error, reason.status, "cannot write %s: %s", rb_output_file_name(writer->file),
                   reason.message);
}

rb_writer *rb_writer_open(const rb_writer_request *request, rowband_error *error)
{
    rb_writer *writer = calloc(1, sizeof *writer);
    if (!writer) {
        rb_fail_memory(error);
        return NULL;
    }
    writer->channels = request->channels;
    writer->dither = request->dither;
    writer->in_place = request->in_place;
    if (start(writer, request, error))
        return writer;
    rb_writer_free(writer);
    return NULL;
}

static const float *without_invalid(rb_writer *writer, const float *samples, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        writer->totals.invalid += !isfinite(samples[i]);
        writer->finite[i] = isfinite(samples[i]) ? samples[i] : 0;
    }
    return writer->finite;
}

static void count_clipped(rb_writer *writer, const float *samples, size_t count)
{
    float limit = 1 + fmaxf(ldexpf(1, -(int)writer->bits), ROUNDING_MARGIN);
    int clipped = 0;
    for (size_t i = 0; i < count; i++)
        clipped += fabsf(samples[i]) > limit;
    writer->totals.clipped += clipped;
}

static int write_piece(rb_writer *writer, const float *samples, size_t count)
{
    float peak = rb_peak(samples, count);
    if (!isfinite(peak)) {
        samples = without_invalid(writer, samples, count);
        peak = rb_peak(samples, count);
    }
    writer->totals.peak = fmaxf(writer->totals.peak, peak);
    if (writer->bits == 0)
        return writer->encoder->write(writer->encoder, samples, NULL, count);
    if (peak > 1)
        count_clipped(writer, samples, count);
    uint64_t first = (uint64_t)writer->totals.frames * writer->channels;
    if (writer->dither)
        rb_quantize_dithered(samples, count, writer->bits, first, writer->values);
    else
        rb_quantize(samples, count, writer->bits, writer->values);
    return writer->encoder->write(writer->encoder, samples, writer->values, count);
}

static bool check(const rb_writer *writer, int cause, rowband_error *error)
{
    return cause == 0 || rb_output_file_fail(writer->file, cause, error);
}

bool rb_writer_write(rb_writer *writer, const float *samples, size_t frames, rowband_error *error)
{
    for (size_t done = 0; done < frames;) {
        size_t piece = rb_min(frames - done, RB_ENCODER_SAMPLES / writer->channels);
        int cause =
            write_piece(writer, samples + done * writer->channels, piece * writer->channels);
        if (!check(writer, cause, error))
            return false;
        writer->totals.frames += (int64_t)piece;
        done += piece;
    }
    return true;
}

bool rb_writer_flush(rb_writer *writer, rowband_error *error)
{
    return check(writer, writer->encoder->flush(writer->encoder), error);
}

bool rb_writer_finish(rb_writer *writer, rowband_error *error)
{
    writer->finished = true;
    return check(writer, writer->encoder->finish(writer->encoder), error) &&
           rb_output_file_commit(writer->file, error);
}

rb_writer_totals rb_writer_totals_of(const rb_writer *writer)
{
    return writer->totals;
}

void rb_writer_free(rb_writer *writer)
{
    if (!writer)
        return;
    if (writer->encoder) {
        if (writer->in_place && !writer->finished)
            writer->encoder->flush(writer->encoder);
        writer->encoder->destroy(writer->encoder);
    }
    rb_output_file_free(writer->file);
    free(writer);
}
