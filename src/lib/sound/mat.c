#include "sound/mat.h"

#include <stdlib.h>
#include <string.h>

enum {
    LOG_BYTES = 4096
};

bool rb_mat_refuse(rowband_error *error)
{
    return rb_fail(
        error, ROWBAND_ERROR_INVALID,
        "it is a MAT file whose arrays cannot be read as sound; save WAV, or NPY for a mask");
}

/* Of the last array in libsndfile's log; 0 if there is none. */
static int64_t logged_columns(const char *log)
{
    int64_t columns = 0;
    for (const char *at = strstr(log, "Cols"); at; at = strstr(at + 1, "Cols"))
        columns = strtoll(at + strspn(at, "Cols :"), NULL, 10);
    return columns;
}

bool rb_mat_check(rb_sndfile_decoder *decoder, const char *name, rb_warnings *warnings,
                  rowband_error *error)
{
    SF_INFO *info = &decoder->info;
    int container = info->format & SF_FORMAT_TYPEMASK;
    if (container != SF_FORMAT_MAT4 && container != SF_FORMAT_MAT5)
        return true;
    char log[LOG_BYTES] = "";
    sf_command(decoder->file, SFC_GET_LOG_INFO, log, sizeof log);
    if (strstr(log, "wavedata"))
        return true;
    /* The variables that follow would be heard. */
    int64_t columns = logged_columns(log);
    decoder->ends_early = columns > 0 && columns < info->frames;
    if (decoder->ends_early)
        info->frames = columns;
    if (info->channels > 2 && info->channels > info->frames)
        return rb_mat_refuse(error);
    rb_warn(warnings,
            "%s is a MAT file, and can be read only in part: as %lld frames of %d channel%s at %d "
            "Hz, which "
            "may not be its rate; save WAV, or NPY for a mask",
            name, (long long)info->frames, info->channels, info->channels == 1 ? "" : "s",
            info->samplerate);
    return true;
}
