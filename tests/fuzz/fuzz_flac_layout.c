/* Any bytes, searched for the tag that gives a FLAC file's layout. */
#include "fuzz/fuzz.h"
#include "sound/flac_layout.h"

#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    int descriptor = memfd_create("flac", 0);
    require(descriptor >= 0 && pwrite(descriptor, data, size, 0) == (ssize_t)size,
            "a file in memory");
    static rb_input_stream stream;
    rb_input_stream_init(&stream, descriptor);
    uint32_t speakers = 0;
    rb_flac_read_layout(&stream, &speakers);
    require(speakers == 0 || memmem(data, size, "fLaC", 4), "only FLAC has the tag");
    require(stream.position <= (int64_t)size && stream.cause == 0, "reading stays in the file");
    close(descriptor);
    return 0;
}
