#include "preset/designed.h"

#include "mask/measured/impulses.h"
#include "preset/document.h"
#include "preset/mistakes.h"
#include "preset/routes.h"
#include "text/words.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_FILES = 4096
};

typedef enum layout {
    NO_LAYOUT = -1,
    HESUVI,
    SSR,
    CHANNELS
} layout;

static const double default_trim_db = -60;
static const double most_origin_seconds = 600;

const char *const rb_impulses_keys[] = {"impulses", "normalize", "trim", "predelay",
                                        "layout",   "routes",    "at",   "align",
                                        "speakers", "moving",    NULL};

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

static bool read_origin(const rb_reader *reader, const rb_node *node, rb_impulse_origin *origin)
{
    double bare = 0;
    if (!node)
        return true;
    origin->is_peak = rb_same_word(node->text, "peak");
    if (origin->is_peak)
        return true;
    if (!rb_node_is_number(node, RB_UNIT_SECONDS))
        return rb_fail_expected(reader, node, "a frame, a time such as 5 ms, or 'peak'");
    if (rb_parse_number(node->text, RB_UNIT_NONE, &bare) != RB_NUMBER_OK)
        return rb_read_number(reader, node, RB_UNIT_SECONDS, 0, most_origin_seconds,
                              &origin->seconds);
    if (bare != floor(bare))
        return rb_node_fail(
            reader, node,
            "a bare origin is a whole number of frames; give a time its unit, as in %g s", bare);
    return rb_read_count(reader, node, 0, RB_MAX_TAPS, &origin->frame);
}

static bool read_options(const rb_reader *reader, const rb_node *mask, rb_impulse_options *options)
{
    return rb_read_flag(reader, rb_node_get(mask, "normalize"), &options->normalize) &&
           read_trim(reader, rb_node_get(mask, "trim"), &options->trim_db) &&
           rb_read_number(reader, rb_node_get(mask, "predelay"), RB_UNIT_SECONDS, 0, 10,
                          &options->predelay) &&
           read_origin(reader, rb_node_get(mask, "origin"), &options->origin) &&
           rb_read_number(reader, rb_node_get(mask, "rate"), RB_UNIT_HERTZ, RB_MIN_RATE,
                          RB_MAX_RATE, &options->file_rate);
}

static bool read_layout(const rb_reader *reader, const rb_node *mask, layout *chosen,
                        rb_impulse_options *options)
{
    static const char *const names[] = {
        [HESUVI] = "hesuvi", [SSR] = "ssr", [CHANNELS] = "channels", NULL};
    const rb_node *node = rb_node_get(mask, "layout");
    int choice = NO_LAYOUT;
    if (!rb_read_choice(reader, node, names, &choice))
        return false;
    *chosen = (layout)choice;
    if (*chosen == CHANNELS)
        options->layout = RB_ONE_COLUMN;
    if (*chosen == SSR)
        options->layout = RB_PAIRS;
    if (*chosen == SSR && rb_node_length(rb_node_get(mask, "impulses")) != 1)
        return rb_node_fail(reader, node,
                            "'ssr' takes one file, with a pair of channels for each azimuth");
    return *chosen != HESUVI ||
           rb_refuse_key(reader, mask, "routes", "'hesuvi' has routes of its own");
}

static bool read_paths(const rb_reader *reader, const rb_node *files, char **paths)
{
    for (size_t i = 0; i < rb_node_length(files); i++) {
        char path[RB_PATH_SIZE];
        if (!rb_read_path(reader, rb_node_item(files, i), path))
            return false;
        paths[i] = strdup(path);
        if (!paths[i])
            return rb_fail_memory(reader->error);
    }
    return true;
}

static rb_bank *load(const rb_reader *reader, const rb_node *files,
                     const rb_impulse_options *options, rb_impulse_findings *findings)
{
    size_t count = rb_node_length(files);
    if (count == 0 || count > MOST_FILES) {
        rb_node_fail(reader, files, "'impulses' takes from 1 to %d files, not %zu", MOST_FILES,
                     count);
        return NULL;
    }
    char **paths = calloc(count, sizeof *paths);
    if (!paths) {
        rb_fail_memory(reader->error);
        return NULL;
    }
    rb_bank *bank = NULL;
    if (read_paths(reader, files, paths)) {
        bank =
            rb_impulses_load((const char *const *)paths, count, options, findings, reader->error);
        rb_located(reader,
                   findings->culprit < count ? rb_node_item(files, findings->culprit) : files,
                   bank);
    }
    for (size_t i = 0; i < count; i++)
        free(paths[i]);
    free(paths);
    return bank;
}

static bool route(const rb_reader *reader, const rb_node *mask, layout chosen, size_t channels,
                  bool is_ambisonic)
{
    const rb_node *routes = rb_node_get(mask, "routes");
    if (routes)
        return rb_read_routes(reader, routes, channels);
    if (chosen == HESUVI)
        return rb_route_as_hesuvi(reader, rb_node_get(mask, "layout"), channels);
    return rb_check_unrouted(reader, rb_node_get(mask, "impulses"), channels, is_ambisonic);
}

rb_bank *rb_read_impulses(const rb_reader *reader, const rb_node *mask, const rb_target *target)
{
    const rb_node *files = rb_node_get(mask, "impulses");
    rb_impulse_options options = {.rate = target->rate,
                                  .max_bytes = reader->bank_budget,
                                  .warnings = target->warnings,
                                  .sndfile_lock = reader->preset->sndfile_lock};
    layout chosen = NO_LAYOUT;
    if (!rb_check_keys(reader, mask, rb_impulses_keys, rb_common_mask_keys) ||
        !read_options(reader, mask, &options) || !read_layout(reader, mask, &chosen, &options))
        return NULL;
    rb_impulse_findings findings;
    rb_bank *bank = load(reader, files, &options, &findings);
    if (!bank || !route(reader, mask, chosen, bank->channels, findings.is_ambisonic)) {
        rb_bank_free(bank);
        return NULL;
    }
    if (chosen == SSR)
        bank->edge = RB_WRAP;
    else if (!rb_node_get(mask, "at"))
        rb_warn_of_unreached_columns(reader, files, bank,
                                     "if they are the channels of one response, add 'layout: "
                                     "channels', and else a 'motion'");
    return bank;
}
