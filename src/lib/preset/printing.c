#include "preset/printing.h"

#include "preset/document.h"
#include "preset/tree.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

static bool holds_a_map(const rb_node *list)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i]->kind == RB_NODE_MAP)
            return true;
    return false;
}

static bool emit_scalar(yaml_emitter_t *emitter, const char *text)
{
    yaml_event_t event;
    return yaml_scalar_event_initialize(&event, NULL, NULL, (const yaml_char_t *)text, -1, true,
                                        true, YAML_ANY_SCALAR_STYLE) &&
           yaml_emitter_emit(emitter, &event);
}

static bool emit_start(yaml_emitter_t *emitter, const rb_node *node)
{
    if (node->kind == RB_NODE_SCALAR)
        return emit_scalar(emitter, node->text);
    yaml_event_t event;
    if (node->kind == RB_NODE_MAP)
        yaml_mapping_start_event_initialize(&event, NULL, NULL, true, YAML_ANY_MAPPING_STYLE);
    else
        yaml_sequence_start_event_initialize(&event, NULL, NULL, true,
                                             holds_a_map(node) ? YAML_BLOCK_SEQUENCE_STYLE
                                                               : YAML_FLOW_SEQUENCE_STYLE);
    return yaml_emitter_emit(emitter, &event);
}

static bool emit_end(yaml_emitter_t *emitter, const rb_node *node)
{
    yaml_event_t event = {.type = node->kind == RB_NODE_MAP ? YAML_MAPPING_END_EVENT
                                                            : YAML_SEQUENCE_END_EVENT};
    return node->kind == RB_NODE_SCALAR || yaml_emitter_emit(emitter, &event);
}

/* The depth of a tree is bounded, since both a path and its value have a limit. */
static bool emit_node(yaml_emitter_t *emitter, const rb_node *node) // NOLINT(misc-no-recursion)
{
    bool emitted = emit_start(emitter, node);
    for (size_t i = 0; emitted && i < node->count; i++)
        emitted = (node->kind != RB_NODE_MAP || emit_scalar(emitter, node->items[i]->key)) &&
                  emit_node(emitter, node->items[i]);
    return emitted && emit_end(emitter, node);
}

static bool emit_entries(yaml_emitter_t *emitter, const rb_node *map, const rb_node *left_out)
{
    bool emitted = true;
    for (size_t i = 0; emitted && map && i < map->count; i++)
        emitted = map->items[i] == left_out ||
                  (emit_scalar(emitter, map->items[i]->key) && emit_node(emitter, map->items[i]));
    return emitted;
}

static bool emit_root_entries(yaml_emitter_t *emitter, const rb_node *root, const rb_node *motion)
{
    if (!motion)
        return emit_entries(emitter, root, NULL);
    const rb_node *axes = rb_node_get(root, "motion");
    return emit_entries(emitter, root, axes) && emit_scalar(emitter, "motion") &&
           emit_start(emitter, motion) && emit_entries(emitter, motion, NULL) &&
           emit_entries(emitter, axes, NULL) && emit_end(emitter, motion);
}

/* `motion` is a plain one to add to the root's, or NULL. */
static bool emit_document(yaml_emitter_t *emitter, const rb_node *root, const rb_node *motion)
{
    yaml_event_t event;
    bool emitted = yaml_stream_start_event_initialize(&event, YAML_UTF8_ENCODING) &&
                   yaml_emitter_emit(emitter, &event) &&
                   yaml_document_start_event_initialize(&event, NULL, NULL, NULL, true) &&
                   yaml_emitter_emit(emitter, &event) && emit_start(emitter, root);
    return emitted && emit_root_entries(emitter, root, motion) && emit_end(emitter, root) &&
           yaml_document_end_event_initialize(&event, true) && yaml_emitter_emit(emitter, &event) &&
           yaml_emitter_flush(emitter);
}

static char *write_yaml(const rb_node *root, const rb_node *motion, rowband_error *error)
{
    char *text = NULL;
    size_t size = 0;
    yaml_emitter_t emitter = {0};
    FILE *stream = open_memstream(&text, &size);
    bool written = stream && yaml_emitter_initialize(&emitter);
    if (written) {
        yaml_emitter_set_output_file(&emitter, stream);
        yaml_emitter_set_unicode(&emitter, true);
        yaml_emitter_set_width(&emitter, -1);
        written = emit_document(&emitter, root, motion);
        if (motion)
            fputs("# To move it by hand when it plays live, put 'control: 0.5' in place of "
                  "'points'.\n",
                  stream);
    }
    yaml_emitter_delete(&emitter);
    if (stream && fclose(stream) == 0 && written)
        return text;
    free(text);
    rb_fail(error, ROWBAND_ERROR_INVALID,
            "the preset cannot be written as YAML; rename any file whose name is not UTF-8");
    return NULL;
}

char *rb_preset_to_yaml(const rowband_preset *preset, rowband_error *error)
{
    const rb_design_request usual = {.rate = 48000, .tolerance_db = -90, .duration = 10};
    rb_design *design = rb_preset_design(preset, &usual, error);
    if (!design)
        return NULL;
    const rb_stage_design *stage = design->stages;
    const rb_node *motion =
        stage->motion_is_implied ? rb_implied_motion(preset, stage->bank, usual.duration) : NULL;
    rb_design_release(design);
    return write_yaml(preset->root, motion, error);
}
