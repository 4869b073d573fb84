#include "preset/designed.h"

#include "base/numbers.h"
#include "mask/designed/shape.h"
#include "preset/mistakes.h"

#include <stdio.h>
#include <string.h>

#define REQUIRED NAN
#define FLAT_Q 0.70710678118654752

typedef struct parameter_rule {
    const char *key;
    rb_unit unit;
    double low, high;
    double usual;
    bool geometric;
} parameter_rule;

static const parameter_rule cutoff = {"cutoff", RB_UNIT_HERTZ, 0.01, 1e6, REQUIRED, true};
static const parameter_rule pivot = {"cutoff", RB_UNIT_HERTZ, 0.01, 1e6, 1000, true};
static const parameter_rule flat_q = {"q", RB_UNIT_NONE, 0.1, 100, FLAT_Q, true};
static const parameter_rule band_q = {"q", RB_UNIT_NONE, 0.1, 100, 1, true};
static const parameter_rule medium_q = {"q", RB_UNIT_NONE, 1, 1e5, 100, true};
static const parameter_rule roll_off = {"slope", RB_UNIT_SLOPE, 6, 96, 24, false};
static const parameter_rule lean = {"slope", RB_UNIT_SLOPE, -12, 12, REQUIRED, false};
static const parameter_rule boost = {"gain", RB_UNIT_DB, -60, 60, REQUIRED, false};
static const parameter_rule level = {"gain", RB_UNIT_DB, -120, 60, 0, false};
static const parameter_rule seconds = {"time", RB_UNIT_SECONDS, 0, 60, REQUIRED, false};
static const parameter_rule feedback = {"feedback", RB_UNIT_SHARE, -0.95, 0.95, 0, false};

typedef struct shape_rule {
    const parameter_rule *parameters[RB_MAX_SHAPE_PARAMETERS];
    rb_phase phase;
    const char *own_key; /* one that is not read as a parameter */
} shape_rule;

/* Nulls and physical models are minimum phase by nature, and take far more taps otherwise. */
static const shape_rule shape_rules[] = {
    [RB_SHAPE_LOWPASS] = {{&cutoff, &flat_q, &roll_off}, RB_PHASE_LINEAR, NULL},
    [RB_SHAPE_HIGHPASS] = {{&cutoff, &flat_q, &roll_off}, RB_PHASE_LINEAR, NULL},
    [RB_SHAPE_BANDPASS] = {{&cutoff, &band_q}, RB_PHASE_LINEAR, NULL},
    [RB_SHAPE_NOTCH] = {{&cutoff, &band_q}, RB_PHASE_MINIMUM, NULL},
    [RB_SHAPE_PEAK] = {{&cutoff, &band_q, &boost}, RB_PHASE_LINEAR, NULL},
    [RB_SHAPE_LOWSHELF] = {{&cutoff, &flat_q, &boost}, RB_PHASE_LINEAR, NULL},
    [RB_SHAPE_HIGHSHELF] = {{&cutoff, &flat_q, &boost}, RB_PHASE_LINEAR, NULL},
    [RB_SHAPE_TILT] = {{&pivot, &lean}, RB_PHASE_LINEAR, NULL},
    [RB_SHAPE_DELAY] = {{&seconds, &level}, RB_PHASE_LINEAR, NULL},
    [RB_SHAPE_PHASER] = {{&cutoff, &feedback}, RB_PHASE_MINIMUM, "notches"},
    [RB_SHAPE_VOWEL] = {{NULL}, RB_PHASE_MINIMUM, "vowel"},
    [RB_SHAPE_ATTENUATION] = {{&seconds, &medium_q}, RB_PHASE_MINIMUM, NULL},
};

void rb_shape_keys(int kind, const char *keys[RB_MAX_SHAPE_KEYS])
{
    const shape_rule *rule = &shape_rules[kind];
    size_t count = 0;
    keys[count++] = "shape";
    for (size_t i = 0; i < RB_MAX_SHAPE_PARAMETERS && rule->parameters[i]; i++)
        keys[count++] = rule->parameters[i]->key;
    if (rule->own_key)
        keys[count++] = rule->own_key;
    if (kind != RB_SHAPE_DELAY) {
        keys[count++] = "taps";
        keys[count++] = "phase";
    }
    keys[count] = NULL;
}

static bool check_keys(const rb_reader *reader, const rb_node *mask, rb_shape_kind kind)
{
    const char *keys[RB_MAX_SHAPE_KEYS];
    rb_shape_keys((int)kind, keys);
    return rb_check_keys(reader, mask, keys, rb_common_mask_keys);
}

/* A formula is tried here, so that a fault in it is shown on its own line. */
static bool read_formula(const rb_reader *reader, const rb_node *node, rb_parameter *parameter)
{
    static const char *const variables[] = {"p"};
    enum {
        TRIALS = 64
    };
    parameter->formula = rb_formula_new(node->text, variables, RB_COUNT(variables), reader->error);
    bool ok = parameter->formula != NULL;
    if (ok)
        rb_warn_of_chained_comparison(reader, node);
    for (size_t i = 0; ok && i <= TRIALS; i++)
        ok = rb_parameters_at(parameter, 1, (rb_setting){(double)i / TRIALS, 0}, parameter->values,
                              reader->error);
    if (ok && !rb_formula_uses(parameter->formula, 0)) {
        rb_formula_free(parameter->formula);
        parameter->formula = NULL;
    }
    return ok || rb_node_locate(reader, node);
}

/* "0-12" is a formula for -12, but whoever types it means from 0 to 12. */
static bool check_not_range(const rb_reader *reader, const rb_node *node, rb_unit unit)
{
    static const char *const joints[] = {"-", "–", "..", " to "};
    for (size_t i = 0; i < RB_COUNT(joints); i++) {
        const char *joint = strstr(node->text + 1, joints[i]);
        if (!joint)
            continue;
        char from[64];
        snprintf(from, sizeof from, "%.*s", (int)(joint - node->text), node->text);
        const char *to = joint + strlen(joints[i]);
        double value = 0;
        if (rb_parse_number(from, unit, &value) == RB_NUMBER_OK &&
            rb_parse_number(to, unit, &value) == RB_NUMBER_OK)
            return rb_node_fail(reader, node,
                                "'%.60s' looks like a range; write it as a list, [%s, %.60s]",
                                node->text, from, to);
    }
    return true;
}

static bool read_parameter(const rb_reader *reader, const rb_node *mask, const parameter_rule *rule,
                           rb_parameter *parameter)
{
    *parameter = (rb_parameter){.name = rule->key,
                                .low = rule->low,
                                .high = rule->high,
                                .geometric = rule->geometric,
                                .count = 1,
                                .values = {rule->usual}};
    const rb_node *node = rb_node_get(mask, rule->key);
    if (!node && isnan(rule->usual)) {
        const rb_node *shape = rb_node_get(mask, "shape");
        return rb_node_fail(reader, shape,
                            "this shape needs a '%s': a number, a list such as [from, to], or a "
                            "formula in p",
                            rule->key);
    }
    if (node && *node->text && !rb_node_is_number(node, rule->unit))
        return check_not_range(reader, node, rule->unit) && read_formula(reader, node, parameter);
    return rb_read_numbers(reader, node, rule->unit, rule->low, rule->high, 1,
                           RB_MAX_PARAMETER_VALUES, parameter->values, &parameter->count);
}

static bool read_notches(const rb_reader *reader, const rb_node *mask, rb_shape_mask *shape)
{
    size_t notches = 2;
    if (!rb_read_count(reader, rb_node_get(mask, "notches"), 1, RB_MAX_NULLS, &notches))
        return false;
    shape->parameters[shape->count++] = (rb_parameter){.count = 1, .values = {(double)notches}};
    return true;
}

static bool read_vowels(const rb_reader *reader, const rb_node *mask, rb_shape_mask *shape)
{
    static const char *const names[] = {"a", "e", "i", "o", "u", NULL};
    /* Typical of a man's voice, in Hz: father, bed, see, law, too. */
    static const double formants[][3] = {{730, 1090, 2440},
                                         {530, 1840, 2480},
                                         {270, 2290, 3010},
                                         {570, 840, 2410},
                                         {300, 870, 2240}};
    const rb_node *node = rb_node_get(mask, "vowel");
    size_t count = node ? rb_node_length(node) : RB_COUNT(formants);
    if (count == 0 || count > RB_MAX_PARAMETER_VALUES)
        return rb_node_fail(reader, node, "'vowel' takes from 1 to %d vowels, such as [a, i, u]",
                            RB_MAX_PARAMETER_VALUES);
    shape->count = RB_COUNT(formants[0]);
    for (size_t i = 0; i < count; i++) {
        int vowel = (int)i;
        if (node && !rb_read_choice(reader, rb_node_item(node, i), names, &vowel))
            return false;
        for (size_t formant = 0; formant < shape->count; formant++) {
            rb_parameter *parameter = &shape->parameters[formant];
            parameter->geometric = true;
            parameter->values[parameter->count++] = formants[vowel][formant];
        }
    }
    return true;
}

static bool read_parameters(const rb_reader *reader, const rb_node *mask, rb_shape_mask *shape)
{
    const shape_rule *rule = &shape_rules[shape->kind];
    for (size_t i = 0; i < RB_MAX_SHAPE_PARAMETERS && rule->parameters[i]; i++)
        if (!read_parameter(reader, mask, rule->parameters[i], &shape->parameters[shape->count++]))
            return false;
    if (shape->kind == RB_SHAPE_PHASER)
        return read_notches(reader, mask, shape);
    return shape->kind != RB_SHAPE_VOWEL || read_vowels(reader, mask, shape);
}

static bool is_list(const rb_parameter *parameter)
{
    return !parameter->formula && parameter->count > 1;
}

/* Tiles are cut to suit the motions, so those are read ahead here. What is wrong with them is told
 * when they are read for good. */
static void find_speeds(const rb_reader *reader, rb_shape_mask *shape)
{
    static const double by_hand = 0.5; /* lengths of an axis a second; any may be taken over */
    rb_bank bank = {.columns = 2};
    rb_space space = {.sources = 1};
    rb_stage_design stage = *reader->stage;
    stage.bank = &bank;
    stage.space = &space;
    rowband_error unread;
    rb_reader ahead = *reader;
    ahead.stage = &stage;
    ahead.warnings = NULL;
    ahead.error = &unread;
    bool read = rb_read_motion(&ahead, NULL, false);
    for (size_t axis = 0; axis < 2; axis++) {
        const rb_motion *motion = stage.axes[axis].motion ? stage.axes[axis].motion : stage.motion;
        shape->speed[axis] =
            fmax(read ? rb_motion_traits_of(motion)->speed : 0, by_hand / reader->request.rate);
    }
    rb_stage_free_motions(&stage);
}

/* Each list is an axis. Those that the motion does not name move together, with any formulas, so
 * a space is needed only when a named one has company. */
static bool add_axes(const rb_reader *reader, rb_shape_mask *shape)
{
    if (shape->kind == RB_SHAPE_VOWEL) {
        if (is_list(shape->parameters))
            rb_add_axis(reader, "vowel", "", 0, 1);
        return true;
    }
    rb_parameter *named[RB_MAX_SHAPE_PARAMETERS], *plain[RB_MAX_SHAPE_PARAMETERS];
    size_t named_count = 0, plain_count = 0;
    for (rb_parameter *at = shape->parameters; at < shape->parameters + shape->count; at++)
        if (is_list(at) && rb_axis_is_named(reader, at->name))
            named[named_count++] = at;
        else if (is_list(at) || at->formula)
            plain[plain_count++] = at;
    size_t axes = named_count + (plain_count > 0);
    if (axes > 2) {
        const rb_node *node = rb_node_get(reader->motion, named[1]->name);
        return rb_node_fail(reader, node ? node : reader->motion,
                            "a shape has two axes at most, and '%s', '%s' and '%s' would make "
                            "three; make one of them a number, or leave two to the plain motion",
                            named[0]->name, named[1]->name,
                            (plain_count ? plain[0] : named[2])->name);
    }
    if (axes == 2 && plain_count > 0) {
        bool has_name = plain_count == 1 && is_list(plain[0]);
        rb_add_axis(reader, has_name ? plain[0]->name : "p", "", 0, 1);
    }
    for (size_t i = 0; axes == 1 && i < plain_count; i++)
        if (is_list(plain[i]))
            rb_add_axis(reader, plain[i]->name, "", 0, 1);
    for (size_t i = 0; i < named_count; i++)
        rb_add_axis(reader, named[i]->name, "", 0, 1);
    if (axes == 2) {
        named[named_count - 1]->is_across = true;
        find_speeds(reader, shape);
    }
    return true;
}

rb_bank *rb_read_shape(const rb_reader *reader, const rb_node *mask, const rb_target *target)
{
    const rb_node *node = rb_node_get(mask, "shape");
    int kind = 0;
    if (!rb_read_choice(reader, node, rb_shape_names, &kind))
        return NULL;
    rb_shape_mask shape = {.kind = (rb_shape_kind)kind, .phase = shape_rules[kind].phase};
    rb_bank *bank = NULL;
    if (check_keys(reader, mask, shape.kind) &&
        rb_read_taps_and_phase(reader, mask, &shape.taps, &shape.phase) &&
        read_parameters(reader, mask, &shape) && add_axes(reader, &shape))
        bank = rb_located(reader, node, rb_shape_bank(&shape, target, &reader->stage->space));
    for (size_t i = 0; i < shape.count; i++)
        rb_formula_free(shape.parameters[i].formula);
    return bank;
}
