/* Any bytes, read as a WAV stream: once as a file, and once as if they came down a pipe. */
#include "base/limits.h"
#include "fuzz/fuzz.h"
#include "sound/wav_decoder.h"

#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

enum {
    FRAMES = 100
};

static void decode(rb_wav_decoder *decoder, size_t size)
{
    static float samples[FRAMES * RB_MAX_CHANNELS];
    rb_wav_decoder_start(decoder);
    size_t total = 0;
    for (size_t count = FRAMES; count == FRAMES; total += count)
        count = rb_wav_decoder_read(decoder, samples, FRAMES);
    require(total * decoder->header.channels * rb_sample_bytes(decoder->header.format) <= size,
            "no more sound than bytes");
    require(decoder->frames < 0 || decoder->frames == (int64_t)total, "the length is true");
}

static void read_stream(int descriptor, size_t size, bool as_pipe)
{
    static rb_input_stream stream;
    static rb_wav_decoder decoder;
    rb_metadata metadata = {0};
    rowband_error error;
    require(lseek(descriptor, 0, SEEK_SET) == 0, "seeking");
    rb_input_stream_init(&stream, descriptor);
    if (as_pipe)
        stream.size = -1;
    if (!rb_wav_detect(&stream))
        return;
    memset(&decoder, 0, offsetof(rb_wav_decoder, bytes));
    decoder.stream = &stream;
    decoder.metadata = &metadata;
    rb_wav_looks_compressed(&stream);
    if (rb_wav_read_header(&stream, &decoder.header, &metadata, &error) && decoder.header.format &&
        decoder.header.channels <= RB_MAX_CHANNELS)
        decode(&decoder, size);
    /* With no file to take them, the chunks are still taken apart. */
    rb_metadata_export(&metadata, NULL, &(SF_INFO){.channels = (int)decoder.header.channels});
    free(metadata.chunks.data);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    int descriptor = memfd_create("wav", 0);
    require(descriptor >= 0 && write(descriptor, data, size) == (ssize_t)size, "a file in memory");
    read_stream(descriptor, size, false);
    read_stream(descriptor, size, true);
    close(descriptor);
    return 0;
}
