#include "output/container.h"

#include "base/numbers.h"

#include <string.h>
#include <strings.h>

enum {
    MAX_FLAC_RATE = 655350
};

/* Where libsndfile's own list lacks an extension, or gives it to several containers. A lossy
 * container comes with its encoding. */
static const struct {
    const char *extension;
    int format;
} extensions[] = {
    {"wav", SF_FORMAT_WAV},
    {"wave", SF_FORMAT_WAV},
    {"bwf", SF_FORMAT_WAV},
    {"amb", SF_FORMAT_WAV},
    {"aif", SF_FORMAT_AIFF},
    {"aifc", SF_FORMAT_AIFF},
    {"snd", SF_FORMAT_AU},
    {"sph", SF_FORMAT_NIST},
    {"nist", SF_FORMAT_NIST},
    {"mat", SF_FORMAT_MAT5},
    {"svx", SF_FORMAT_SVX},
    {"8svx", SF_FORMAT_SVX},
    {"ircam", SF_FORMAT_IRCAM},
    {"ogg", SF_FORMAT_OGG | SF_FORMAT_VORBIS},
    {"oga", SF_FORMAT_OGG | SF_FORMAT_VORBIS},
    {"opus", SF_FORMAT_OGG | SF_FORMAT_OPUS},
    {"mp3", SF_FORMAT_MPEG | SF_FORMAT_MPEG_LAYER_III},
};

unsigned rb_encoding_bits(int encoding)
{
    switch (encoding) {
    case SF_FORMAT_FLOAT:
    case SF_FORMAT_DOUBLE:
    case SF_FORMAT_VORBIS:
    case SF_FORMAT_OPUS:
    case SF_FORMAT_MPEG_LAYER_I:
    case SF_FORMAT_MPEG_LAYER_II:
    case SF_FORMAT_MPEG_LAYER_III:
        return 0;
    case SF_FORMAT_PCM_S8:
    case SF_FORMAT_PCM_U8:
    case SF_FORMAT_DPCM_8:
        return 8;
    case SF_FORMAT_ALAC_20:
        return 20;
    case SF_FORMAT_PCM_24:
    case SF_FORMAT_ALAC_24:
    case SF_FORMAT_DWVW_24:
        return 24;
    case SF_FORMAT_PCM_32:
    case SF_FORMAT_ALAC_32:
        return 32;
    default:
        return 16;
    }
}

static const char *extension_of(const char *path)
{
    const char *dot = strrchr(path, '.');
    return dot && !strchr(dot, '/') ? dot + 1 : "";
}

static int container_for(const char *extension)
{
    for (size_t i = 0; i < RB_COUNT(extensions); i++) {
        if (strcasecmp(extension, extensions[i].extension) == 0)
            return extensions[i].format;
    }
    int count = 0;
    sf_command(NULL, SFC_GET_FORMAT_MAJOR_COUNT, &count, sizeof count);
    for (int i = 0; i < count; i++) {
        SF_FORMAT_INFO known = {.format = i};
        sf_command(NULL, SFC_GET_FORMAT_MAJOR, &known, sizeof known);
        /* Sound Designer II needs a second file, for its resource fork. */
        if (strcasecmp(extension, known.extension) == 0 && known.format != SF_FORMAT_SD2)
            return known.format;
    }
    return 0;
}

static bool try_encoding(SF_INFO *info, int encoding)
{
    info->format = (info->format & SF_FORMAT_TYPEMASK) | encoding;
    SF_INFO mono = {.samplerate = info->samplerate, .channels = 1, .format = info->format};
    return sf_format_check(&mono);
}

/* Encodings that work in blocks would pad the sound, and spoil it a second time. */
static int encoding_to_keep(int encoding, bool stream)
{
    if (rb_format_of(encoding) || encoding == SF_FORMAT_PCM_S8)
        return encoding;
    bool companded = encoding == SF_FORMAT_ULAW || encoding == SF_FORMAT_ALAW;
    bool alac = encoding >= SF_FORMAT_ALAC_16 && encoding <= SF_FORMAT_ALAC_32;
    return (companded && !stream) || alac ? encoding : 0;
}

static bool choose_default_encoding(SF_INFO *info, int source, bool stream)
{
    unsigned bits = source ? rb_encoding_bits(source) : 0;
    const int choices[] = {
        encoding_to_keep(source, stream),
        bits == 8 ? SF_FORMAT_PCM_S8 : 0,
        bits == 8 ? SF_FORMAT_PCM_U8 : 0,
        bits > 0 && bits <= 16 ? SF_FORMAT_PCM_16 : 0,
        bits > 0 && bits <= 24 ? SF_FORMAT_PCM_24 : 0,
        bits > 0 ? SF_FORMAT_PCM_32 : 0,
        SF_FORMAT_FLOAT,
        SF_FORMAT_PCM_24,
        SF_FORMAT_PCM_16,
        SF_FORMAT_DPCM_16,
        SF_FORMAT_ALAW,
    };
    for (size_t i = 0; i < RB_COUNT(choices); i++) {
        if (choices[i] && try_encoding(info, choices[i]))
            return true;
    }
    return false;
}

static bool is_among(int rate, const int *rates)
{
    while (*rates && *rates != rate)
        rates++;
    return *rates != 0;
}

/* The rates that an encoder takes, if the file's is not among them. */
static const char *rates_needed(const SF_INFO *info)
{
    static const int opus[] = {8000, 12000, 16000, 24000, 48000, 0};
    static const int mp3[] = {8000, 11025, 12000, 16000, 22050, 24000, 32000, 44100, 48000, 0};
    int encoding = info->format & SF_FORMAT_SUBMASK;
    int container = info->format & SF_FORMAT_TYPEMASK;
    if (encoding == SF_FORMAT_OPUS && !is_among(info->samplerate, opus))
        return "8, 12, 16, 24 or 48 kHz";
    if (container == SF_FORMAT_MPEG && !is_among(info->samplerate, mp3))
        return "the usual rates from 8 to 48 kHz";
    if (container == SF_FORMAT_FLAC && info->samplerate > MAX_FLAC_RATE)
        return "rates up to 655350 Hz";
    if (container == SF_FORMAT_WVE && info->samplerate != 8000)
        return "8 kHz";
    return NULL;
}

bool rb_choose_container(const rb_writer_request *request, bool stream, SF_INFO *info,
                         rowband_error *error)
{
    const char *extension = extension_of(request->path);
    *info = (SF_INFO){.samplerate = request->rate,
                      .channels = (int)request->channels,
                      .format = container_for(extension)};
    if (!info->format && stream)
        info->format = SF_FORMAT_WAV;
    if (!info->format)
        return rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                       "its extension names no known format; use .wav, .flac, .aiff, .caf, .ogg, "
                       ".opus or .mp3");
    int source = request->source ? request->source->sndfile_format & SF_FORMAT_SUBMASK : 0;
    bool lossy = info->format & SF_FORMAT_SUBMASK;
    if (request->format && (lossy || !try_encoding(info, rb_encoding_of(request->format))))
        return rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                       "a .%s file cannot hold %s samples; leave out --format, or write .wav",
                       extension, rb_sample_name(request->format));
    if (!request->format && !lossy && !choose_default_encoding(info, source, stream))
        return rb_fail(error, ROWBAND_ERROR_ARGUMENT, ".%s files can only be read", extension);
    const char *rates = rates_needed(info);
    if (rates)
        return rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                       "a .%s file takes %s, not %d Hz; write .wav, or resample first", extension,
                       rates, info->samplerate);
    if (!sf_format_check(info))
        return rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                       "a .%s file cannot hold %d channels; write .wav", extension, info->channels);
    return true;
}
