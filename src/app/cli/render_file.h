/* Rendering one file. */
#ifndef RB_CLI_RENDER_FILE_H
#define RB_CLI_RENDER_FILE_H

#include "cli/engine_cache.h"
#include "cli/filtering.h"
#include "cli/json.h"
#include "cli/progress.h"
#include "output/writer.h"

/* What the files of one command share. */
typedef struct rb_render_setup {
    const rb_options *options;
    const rowband_preset *preset;
    rb_engine_cache engines;
    rb_progress progress;
} rb_render_setup;

typedef struct rb_render_result {
    int rate;
    size_t channels;
    size_t block;
    const char *simd;
    rb_writer_totals written;
    rb_filtering_result filtering;
} rb_render_result;

/* Reports warnings, but leaves a failure to the caller. Any thread. */
bool rb_render_file(rb_render_setup *setup, const char *input, const char *output,
                    rb_render_result *result, rowband_error *error);

void rb_render_result_to_json(const rb_render_result *result, cJSON *object);

#endif
