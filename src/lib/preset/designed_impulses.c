#include "preset/designed.h"

#include "mask/measured/impulses.h"
#include "preset/document.h"

#include <stdlib.h>

enum {
    MOST_FILES = 4096
};

static const double default_trim_db = -60;

static bool read_trim(const rb_reader *reader, const rb_node *node, double *db)
{
    if (node && rb_node_is_number(node, RB_UNIT_DB))
        return rb_read_number(reader, node, RB_UNIT_DB, -200, -1, db);
    bool trims = false;
    if (!rb_read_flag(reader, node, &trims))
        return false;
    *db = trims ? default_trim_db : 0;
    return true;
}

const char *const rb_impulses_keys[] = {"impulses", "normalize", "trim", "predelay", NULL};

static bool read_options(const rb_reader *reader, const rb_node *mask, rb_impulse_options *options)
{
    return rb_check_keys(reader, mask, rb_impulses_keys, rb_common_mask_keys) &&
           rb_read_flag(reader, rb_node_get(mask, "normalize"), &options->normalize) &&
           read_trim(reader, rb_node_get(mask, "trim"), &options->trim_db) &&
           rb_read_number(reader, rb_node_get(mask, "predelay"), RB_UNIT_SECONDS, 0, 10,
                          &options->predelay) &&
           rb_read_count(reader, rb_node_get(mask, "origin"), 0, RB_MAX_TAPS, &options->origin) &&
           rb_read_number(reader, rb_node_get(mask, "rate"), RB_UNIT_HERTZ, RB_MIN_RATE,
                          RB_MAX_RATE, &options->file_rate);
}

static bool load_columns(const rb_reader *reader, const rb_node *files,
                         const rb_impulse_options *options, rb_bank **columns)
{
    size_t count = rb_node_length(files);
    size_t channels = 1;
    for (size_t i = 0; i < count; i++) {
        const rb_node *file = rb_node_item(files, i);
        char path[RB_PATH_SIZE];
        if (!rb_read_path(reader, file, path))
            return false;
        columns[i] = rb_impulse_load(path, options, reader->error);
        if (!columns[i])
            return rb_node_locate(reader, file);
        if (columns[i]->channels != 1 && channels != 1 && columns[i]->channels != channels)
            return rb_node_fail(
                reader, file,
                "this file has %zu channels, and an earlier one %zu; each must have "
                "the same number, or one",
                columns[i]->channels, channels);
        if (columns[i]->channels != 1)
            channels = columns[i]->channels;
        /* Every column will be as long as this one, so there is no need to read on. */
        if (rb_bank_bytes(columns[i]) > reader->bank_budget / count) {
            rb_fail(
                reader->error, ROWBAND_ERROR_LIMIT,
                "%zu files of this size pass the limit of %zu MB for masks; use fewer, or 'trim'",
                count, RB_MAX_BANK_BYTES >> 20);
            return rb_node_locate(reader, file);
        }
    }
    return true;
}

rb_bank *rb_read_impulses(const rb_reader *reader, const rb_node *mask, const rb_target *target)
{
    const rb_node *files = rb_node_get(mask, "impulses");
    rb_impulse_options options = {.rate = target->rate,
                                  .warnings = target->warnings,
                                  .sndfile_lock = reader->preset->sndfile_lock};
    if (!read_options(reader, mask, &options))
        return NULL;
    size_t count = rb_node_length(files);
    if (count == 0 || count > MOST_FILES) {
        rb_node_fail(reader, files, "'impulses' takes from 1 to %d sound files, not %zu",
                     MOST_FILES, count);
        return NULL;
    }
    rb_bank **columns = calloc(count, sizeof(rb_bank *));
    if (!columns) {
        rb_fail_memory(reader->error);
        return NULL;
    }
    rb_bank *bank = NULL;
    if (load_columns(reader, files, &options, columns))
        bank = rb_located(reader, files, rb_impulses_join(columns, count, &options, reader->error));
    for (size_t i = 0; i < count; i++)
        rb_bank_free(columns[i]);
    free(columns);
    return bank;
}
