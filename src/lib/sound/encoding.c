#include "sound/encoding.h"

#include <sndfile.h>

static const int encodings[] = {
    [RB_U8] = SF_FORMAT_PCM_U8,  [RB_S16] = SF_FORMAT_PCM_16, [RB_S24] = SF_FORMAT_PCM_24,
    [RB_S32] = SF_FORMAT_PCM_32, [RB_F32] = SF_FORMAT_FLOAT,  [RB_F64] = SF_FORMAT_DOUBLE,
};

int rb_encoding_of(rb_sample_format format)
{
    return encodings[format];
}

rb_sample_format rb_format_of(int encoding)
{
    for (rb_sample_format format = RB_S16; format <= RB_U8; format++) {
        if (encodings[format] == encoding)
            return format;
    }
    return RB_FORMAT_DEFAULT;
}
