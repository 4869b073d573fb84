/* Writing sound to a file or a pipe, from interleaved floats with full scale at 1. */
#ifndef RB_OUTPUT_WRITER_H
#define RB_OUTPUT_WRITER_H

#include "sound/reader.h"

typedef struct rb_writer rb_writer;

typedef struct rb_writer_request {
    const char *path; /* the container follows its extension; "-" is WAV on standard output */
    int rate;
    size_t channels;
    rb_sample_format format;     /* by default the source's, else the container's best up to f32 */
    const rb_sound_info *source; /* whose encoding and metadata carry over; may be NULL */
    int64_t frames;              /* the most that will be written, or 0 if unknown */
    bool dither;
    bool in_place; /* a recording: it grows under its own name, and is kept whatever happens */
} rb_writer_request;

typedef struct rb_writer_totals {
    int64_t frames;
    int64_t clipped;  /* samples that were past full scale, and saturated */
    float peak;       /* before any saturation */
    int64_t invalid;  /* samples that were NaN or infinite, and written as 0 */
    bool lossy;       /* the file holds overs, but players will clip them */
    bool lost_layout; /* players will put some channels on other speakers than the source did */
} rb_writer_totals;

/* NULL on failure. */
rb_writer *rb_writer_open(const rb_writer_request *request, rowband_error *error);

bool rb_writer_write(rb_writer *writer, const float *samples, size_t frames, rowband_error *error);

/* Brings the header up to date, so that a recording is valid this far even if the program dies. */
bool rb_writer_flush(rb_writer *writer, rowband_error *error);

/* Completes the file and gives it its name. Nothing may be written afterwards. */
bool rb_writer_finish(rb_writer *writer, rowband_error *error);

rb_writer_totals rb_writer_totals_of(const rb_writer *writer);

/* An unfinished file is removed, unless it is `in_place`. Takes NULL. */
void rb_writer_free(rb_writer *writer);

#endif
