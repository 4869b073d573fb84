#include "preset/preset.h"

#include "base/numbers.h"
#include "mask/measured/resample.h"
#include "preset/document.h"
#include "preset/measured.h"
#include "preset/message.h"
#include "preset/mistakes.h"
#include "preset/readers.h"
#include "preset/sources.h"
#include "text/words.h"

#include <stdio.h>
#include <string.h>

/* The first of rb_mask_source_keys, in that order: the sources whose taps are written out. */
static rb_bank *(*const written_sources[])(const rb_reader *, const rb_node *) = {
    rb_read_matrix, rb_read_bands, rb_read_terms};

static bool is_written(int source)
{
    return (size_t)source < RB_COUNT(written_sources);
}

static bool find_source(const rb_reader *reader, const rb_node *mask, int *source)
{
    *source = -1;
    if (!rb_find_one_key(reader, mask, rb_mask_source_keys, source))
        return false;
    if (*source >= 0)
        return true;
    if (mask->kind == RB_NODE_MAP && mask->count > 0) {
        char advice[RB_ADVICE_SIZE];
        for (size_t i = 0; i < mask->count; i++) {
            const rb_node *entry = mask->items[i];
            if (rb_nearest_word(entry->key, rb_mask_source_keys, NULL))
                return rb_fail_at(reader->error, ROWBAND_ERROR_INVALID, entry->key_mark,
                                  "unknown key '%s'; %s", entry->key,
                                  rb_advise_word(entry->key, rb_mask_source_keys, NULL, advice));
        }
    }
    if (strchr(mask->text, ':'))
        return rb_node_fail(reader, mask, "write 'key: value', with a space after the colon");
    char keys[RB_ADVICE_SIZE] = "";
    for (const char *const *key = rb_mask_source_keys; *key; key++)
        snprintf(keys + strlen(keys), sizeof keys - strlen(keys), "%s%s",
                 *keys ? (key[1] ? ", " : " or ") : "", *key);
    return rb_node_fail(reader, mask, "a mask needs one of the keys %s, indented under it", keys);
}

static bool read_written_mask(const rb_reader *reader, const rb_node *mask, int source,
                              rb_stage_design *stage)
{
    const char *const keys[] = {rb_mask_source_keys[source], NULL};
    const rb_node *rate_node = rb_node_get(mask, "rate");
    double rate = reader->request.rate;
    if (!rb_check_keys(reader, mask, source == 0 ? rb_matrix_keys : keys, rb_common_mask_keys) ||
        !rb_read_number(reader, rate_node, RB_UNIT_HERTZ, RB_MIN_RATE, RB_MAX_RATE, &rate))
        return false;
    rb_bank *bank = written_sources[source](reader, rb_node_get(mask, keys[0]));
    stage->bank = bank;
    if (!bank ||
        !rb_read_count(reader, rb_node_get(mask, "origin"), 0, bank->taps - 1, &bank->origin))
        return false;
    if (rate == reader->request.rate)
        return true;
    if (stage->cyclic)
        return rb_node_fail(reader, rate_node,
                            "a cyclic mask cannot be resampled to %g Hz; leave out 'rate' to use "
                            "its taps as they are",
                            reader->request.rate);
    stage->bank = rb_bank_resample(bank, rate, reader->request.rate, reader->error);
    rb_bank_free(bank);
    return stage->bank || rb_node_locate(reader, rate_node);
}

static bool read_mask(rb_reader *reader, const rb_node *mask, int source, rb_stage_design *stage)
{
    rb_joining joining;
    if (!rb_read_joining(reader, mask, &joining))
        return false;
    if (!is_written(source))
        stage->bank = rb_read_designed_mask(reader, mask);
    else if (!read_written_mask(reader, mask, source, stage))
        return false;
    if (!stage->bank)
        return false;
    if (joining.interpolation >= 0)
        stage->bank->interpolation = (rb_interpolation)joining.interpolation;
    if (joining.edge >= 0)
        stage->bank->edge = (rb_edge)joining.edge;
    if ((!stage->space && !rb_read_places(reader, mask, joining)) ||
        !rb_check_bank_budget(reader, mask, rb_stage_bytes(stage)))
        return false;
    reader->bank_budget -= rb_stage_bytes(stage);
    return true;
}

static bool check_cyclic(const rb_reader *reader, const rb_node *map, const rb_node *motion,
                         const rb_bank *bank)
{
    if (motion)
        return rb_fail_at(reader->error, ROWBAND_ERROR_INVALID, motion->key_mark,
                          "a cyclic mask steps one column a sample and takes no motion; remove it, "
                          "or write 'boundary: linear'");
    if (bank->taps != bank->columns)
        return rb_node_fail(reader, rb_node_get(map, "boundary"),
                            "a cyclic boundary needs a square mask, and this one is %zu taps x %zu "
                            "columns; pad it, or write 'boundary: linear'",
                            bank->taps, bank->columns);
    return bank->origin == 0 ||
           rb_node_fail(reader, rb_node_get(map, "boundary"),
                        "a cyclic mask has its origin at tap 0; rotate its rows, and leave out "
                        "'origin'");
}

static bool read_form(const rb_reader *reader, const rb_node *map, rb_stage_design *stage)
{
    static const char *const forms[] = {[ROWBAND_CONV] = "conv", [ROWBAND_COMB] = "comb", NULL};
    /* Beside `stages`, a form is the default for them all, and an override of it beats them all. */
    const rb_node *shared = rb_node_get(reader->preset->root, "form");
    const rb_node *own = rb_node_get(map, "form");
    bool shared_wins = shared && shared->mark.source->is_override;
    int form = ROWBAND_CONV;
    bool read = rb_read_choice(reader, shared_wins ? own : shared, forms, &form) &&
                rb_read_choice(reader, shared_wins ? shared : own, forms, &form);
    stage->form = (rowband_form)form;
    return read;
}

static bool read_stage(rb_reader *reader, const rb_node *map, rb_stage_design *stage)
{
    static const char *const boundaries[] = {"linear", "cyclic", NULL};
    const rb_node *mask = rb_node_get(map, "mask");
    const rb_node *motion = rb_node_get(map, "motion");
    if (motion && motion->count == 0 && *motion->text == '\0')
        motion = NULL; /* its lines have been commented out */
    reader->stage = stage;
    reader->motion = motion;
    if (!mask)
        return rb_node_fail(reader, map,
                            "there is no 'mask'; add one, such as mask: {shape: "
                            "lowpass, cutoff: 1000}");
    int boundary = 0;
    int source = 0;
    if (!read_form(reader, map, stage) ||
        !rb_read_choice(reader, rb_node_get(map, "boundary"), boundaries, &boundary) ||
        !find_source(reader, mask, &source))
        return false;
    stage->cyclic = boundary == 1;
    if (!read_mask(reader, mask, source, stage) ||
        (stage->cyclic && !check_cyclic(reader, map, motion, stage->bank)))
        return false;

    bool steps = !rb_moves_mask(reader) && !stage->space && (is_written(source) || stage->cyclic);
    const rb_node *edge = rb_node_get(mask, "edge");
    if (steps && edge && stage->bank->edge == RB_HOLD)
        rb_node_warn(reader, edge, "with no motion the columns step and wrap, so 'hold' is unused");
    if (steps)
        stage->bank->edge = RB_WRAP;
    const rb_node *implied =
        rb_implied_motion(reader->preset, stage->bank, reader->request.duration);
    if (!rb_read_motion(reader, implied, steps))
        return false;
    rb_warn_of_unmoved_list(reader, mask);
    return true;
}

static bool read_levels(const rb_reader *reader, const rb_node *map, double *mix, double *gain_db)
{
    if (rb_node_length(rb_node_get(map, "mix")) > 1)
        return rb_node_fail(reader, rb_node_get(map, "mix"),
                            "'mix' is one number; to move it, give it a motion of its own, as in "
                            "motion.mix.points=[[0,0],[2,1]] or motion.mix.formula='t>3 && t<4'");
    return rb_read_number(reader, rb_node_get(map, "mix"), RB_UNIT_SHARE, 0, 1, mix) &&
           rb_read_number(reader, rb_node_get(map, "gain"), RB_UNIT_DB, -RB_MAX_GAIN_DB,
                          RB_MAX_GAIN_DB, gain_db);
}

static bool read_stages(rb_reader *reader, const rb_node *stages, rb_design *design)
{
    static const char *const misplaced[] = {"mask", "motion", "boundary"};
    for (size_t i = 0; i < RB_COUNT(misplaced); i++) {
        const rb_node *node = rb_node_get(reader->preset->root, misplaced[i]);
        if (node)
            return rb_fail_at(reader->error, ROWBAND_ERROR_INVALID, node->key_mark,
                              "this preset has 'stages', so '%s' belongs in one of them%s%s",
                              node->key, node->key_mark.source->is_override ? ", as stages.0." : "",
                              node->key_mark.source->is_override ? node->key : "");
    }
    if (stages->kind != RB_NODE_LIST || stages->count == 0)
        return rb_node_fail(reader, stages, "expected a list of stages, each starting with '- '");
    if (stages->count > RB_MAX_STAGES)
        return rb_fail_at(reader->error, ROWBAND_ERROR_LIMIT, stages->items[RB_MAX_STAGES]->mark,
                          "there are %zu stages; the limit is %d", stages->count, RB_MAX_STAGES);
    design->stage_count = stages->count;
    for (size_t i = 0; i < stages->count; i++) {
        rb_stage_design *stage = &design->stages[i];
        if (!rb_check_keys(reader, stages->items[i], rb_stage_keys, NULL) ||
            !read_levels(reader, stages->items[i], &stage->mix, &stage->gain_db) ||
            !read_stage(reader, stages->items[i], stage))
            return false;
        reader->inputs = rb_stage_outputs(stage, reader->inputs);
    }
    return true;
}

static bool read_preset(rb_reader *reader, rb_design *design)
{
    const rb_node *root = reader->preset->root;
    const rb_node *about = rb_node_get(root, "about");
    const rb_node *stages = rb_node_get(root, "stages");
    if (!rb_check_keys(reader, root, rb_stage_keys, rb_preset_keys) ||
        !read_levels(reader, root, &design->mix, &design->gain_db) ||
        !rb_read_number(reader, rb_node_get(root, "tempo"), RB_UNIT_TEMPO, RB_MIN_TEMPO,
                        RB_MAX_TEMPO, &reader->tempo) ||
        !rb_read_flag(reader, rb_node_get(root, "tail"), &design->keeps_tail))
        return false;
    if (about && about->kind != RB_NODE_SCALAR)
        return rb_node_fail(reader, about, "expected a line of text; put it in quotes");
    design->stage_count = 1;
    return stages ? read_stages(reader, stages, design) : read_stage(reader, root, design->stages);
}

rb_design *rb_preset_design(const rowband_preset *preset, const rb_design_request *request,
                            rowband_error *error)
{
    rb_design *design = rb_design_new(request->rate, error);
    if (!design)
        return NULL;
    rowband_error unread;
    rb_reader reader = {.preset = preset,
                        .request = *request,
                        .bank_budget = RB_MAX_BANK_BYTES,
                        .inputs = request->channels,
                        .tempo = RB_DEFAULT_TEMPO,
                        .warnings = &design->warnings,
                        .error = error ? error : &unread};
    if (!read_preset(&reader, design)) {
        rb_design_release(design);
        return NULL;
    }
    const rb_node *tempo = rb_node_get(preset->root, "tempo");
    if (tempo && !reader.uses_tempo)
        rb_node_warn(&reader, tempo,
                     "no LFO counts in beats, so the tempo is unused; give one 'beats', such as 1 "
                     "or 1/2, in place of its 'rate'");
    design->uses_duration = reader.uses_duration;
    design->tempo = reader.tempo;
    return design;
}

void rb_preset_set_sndfile_lock(rowband_preset *preset, pthread_mutex_t *lock)
{
    preset->sndfile_lock = lock;
}
