#include "preset/tree.h"

#include "base/numbers.h"
#include "preset/message.h"
#include "text/words.h"

#include <string.h>
#include <yaml.h>

#define TAB_WIDTH 8

/* A list or a map that has not ended yet. */
typedef struct open_node {
    rb_node *node;
    size_t capacity;
    const char *anchor;
    size_t values_before;
    const rb_node *key; /* in a map, the key that waits for its value */
    /* In a list, the first item hard against a comma and digits, and whether any is spaced. */
    const rb_node *tight_item;
    bool has_spaced_item;
} open_node;

typedef struct anchor {
    const char *name;
    const rb_node *node;
    size_t values;
} anchor;

typedef struct builder {
    rb_arena *arena;
    const rb_source *source;
    rowband_error *error;
    rb_node *root;
    size_t values;
    size_t depth;
    open_node open[RB_MAX_PRESET_DEPTH];
    size_t anchor_count;
    anchor anchors[RB_MAX_PRESET_ANCHORS];
} builder;

/* YAML forbids tabs in indentation, but editors put them there, and a preset copied from a page may
 * come with its ``` fence, which becomes a comment. With no `out` it only measures. */
static size_t tidy(const char *text, char *out)
{
    size_t length = 0;
    size_t line_start = 0;
    bool indenting = true;
    for (; *text; text++) {
        bool expands = indenting && *text == '\t';
        size_t width = expands ? TAB_WIDTH - (length - line_start) % TAB_WIDTH : 1;
        bool is_fence = length == line_start && strncmp(text, "```", 3) == 0;
        if (out)
            memset(out + length, expands ? ' ' : (is_fence ? '#' : *text), width);
        length += width;
        indenting = *text == '\n' || (indenting && strchr(" \t-", *text));
        if (*text == '\n')
            line_start = length;
    }
    return length;
}

const rb_source *rb_source_new(rb_arena *arena, const char *name, const char *text,
                               bool is_override, rowband_error *error)
{
    rb_source *source = rb_arena_take(arena, sizeof *source, error);
    char *name_copy = source ? rb_arena_copy(arena, name, error) : NULL;
    char *tidied = name_copy ? rb_arena_take(arena, tidy(text, NULL) + 1, error) : NULL;
    if (!tidied)
        return NULL;
    size_t length = tidy(text, tidied);
    *source = (rb_source){name_copy, tidied, is_override, length > strlen(text)};
    return source;
}

rb_node *rb_node_new(rb_arena *arena, rb_node_kind kind, rb_mark mark, rowband_error *error)
{
    rb_node *node = rb_arena_take(arena, sizeof *node, error);
    if (node)
        *node = (rb_node){.kind = kind, .text = "", .mark = mark, .key_mark = mark};
    return node;
}

static rb_mark mark_of(const builder *tree, yaml_mark_t mark)
{
    return (rb_mark){tree->source, (uint32_t)mark.line, (uint32_t)mark.column};
}

static bool count_values(builder *tree, size_t count, rb_mark mark)
{
    tree->values += count;
    return tree->values <= RB_MAX_PRESET_VALUES ||
           rb_fail_at(tree->error, ROWBAND_ERROR_LIMIT, mark,
                      "the preset is past the limit of %d values, aliases written out; put large "
                      "tables in CSV or NPY files",
                      RB_MAX_PRESET_VALUES);
}

static bool add_anchor(builder *tree, const char *name, const rb_node *node, size_t values)
{
    if (!name)
        return true;
    if (tree->anchor_count == RB_MAX_PRESET_ANCHORS)
        return rb_fail_at(tree->error, ROWBAND_ERROR_LIMIT, node->mark,
                          "the preset is past the limit of %d anchors", RB_MAX_PRESET_ANCHORS);
    const char *copy = rb_arena_copy(tree->arena, name, tree->error);
    tree->anchors[tree->anchor_count++] = (anchor){copy, node, values};
    return copy != NULL;
}

static bool name_entry(builder *tree, open_node *parent, rb_node *value)
{
    const rb_node *key = parent->key;
    parent->key = NULL;
    value->key_mark = key->mark;
    if (key->kind != RB_NODE_SCALAR)
        return rb_fail_at(tree->error, ROWBAND_ERROR_INVALID, key->mark,
                          "a key must be a name, not a list or a map");
    char name[64];
    snprintf(name, sizeof name, "%s", key->text);
    rb_lower_all(name);
    if (strcmp(name, "<<") == 0)
        return rb_fail_at(tree->error, ROWBAND_ERROR_INVALID, key->mark,
                          "presets have no '<<' merge; write the keys out");
    const rb_node *earlier = rb_node_get(parent->node, name);
    if (earlier)
        return rb_fail_at(tree->error, ROWBAND_ERROR_INVALID, key->mark,
                          "duplicate key '%s', first given on line %u; keep one of them", name,
                          earlier->key_mark.line + 1);
    if (parent->node->count == RB_MAX_MAP_KEYS)
        return rb_fail_at(tree->error, ROWBAND_ERROR_LIMIT, key->mark,
                          "the map is past the limit of %d keys", RB_MAX_MAP_KEYS);
    value->key = rb_arena_copy(tree->arena, name, tree->error);
    return value->key != NULL;
}

/* [0,5, 1] is three numbers to YAML, and two to whoever typed it. */
static void note_spacing(open_node *list, const rb_node *item)
{
    const rb_node *last = list->node->count ? list->node->items[list->node->count - 1] : NULL;
    if (!last || *last->text == '\0' || last->mark.line != item->mark.line)
        return;
    size_t length = strlen(last->text);
    if (item->mark.column > last->mark.column + length + 1)
        list->has_spaced_item = true;
    else if (!list->tight_item && rb_is_digit(*item->text) && !strchr(item->text, '.') &&
             strspn(last->text, "+-0123456789") == length)
        list->tight_item = last;
}

static bool append(builder *tree, open_node *parent, rb_node *item)
{
    rb_node *node = parent->node;
    if (node->count == parent->capacity) {
        parent->capacity = rb_max(4, 2 * parent->capacity);
        rb_node **items =
            rb_arena_take(tree->arena, parent->capacity * sizeof(rb_node *), tree->error);
        if (!items)
            return false;
        for (size_t i = 0; i < node->count; i++)
            items[i] = node->items[i];
        node->items = items;
    }
    node->items[node->count++] = item;
    return true;
}

/* Gives a finished node to the list, map or document that it is in. */
static bool attach(builder *tree, rb_node *node)
{
    if (tree->depth == 0) {
        if (!tree->root)
            tree->root = node;
        else if (node->kind != RB_NODE_SCALAR || *node->text)
            return rb_fail_at(tree->error, ROWBAND_ERROR_INVALID, node->mark,
                              "a second document starts here; a file holds one preset");
        return true;
    }
    open_node *parent = &tree->open[tree->depth - 1];
    if (parent->node->kind == RB_NODE_LIST) {
        note_spacing(parent, node);
        return append(tree, parent, node);
    }
    if (parent->key)
        return name_entry(tree, parent, node) && append(tree, parent, node);
    parent->key = node;
    return true;
}

static bool add_scalar(builder *tree, const yaml_event_t *event, rb_mark mark)
{
    const char *text = (const char *)event->data.scalar.value;
    if (strlen(text) != event->data.scalar.length)
        return rb_fail_at(tree->error, ROWBAND_ERROR_INVALID, mark,
                          "a value cannot hold a NUL; put backslashes between single quotes");
    rb_node *node = rb_node_new(tree->arena, RB_NODE_SCALAR, mark, tree->error);
    if (!node)
        return false;
    node->text = rb_arena_copy(tree->arena, text, tree->error);
    return node->text && count_values(tree, 1, mark) &&
           add_anchor(tree, (const char *)event->data.scalar.anchor, node, 1) && attach(tree, node);
}

/* An anchor is known only once its node has ended, so no alias can make a cycle. */
static bool add_alias(builder *tree, const char *name, rb_mark mark)
{
    for (size_t i = tree->anchor_count; i-- > 0;) {
        const anchor *found = &tree->anchors[i];
        if (strcmp(found->name, name) != 0)
            continue;
        rb_node *node = rb_node_new(tree->arena, found->node->kind, found->node->mark, tree->error);
        if (!node)
            return false;
        node->text = found->node->text;
        node->count = found->node->count;
        node->items = found->node->items;
        return count_values(tree, found->values, mark) && attach(tree, node);
    }
    return rb_fail_at(tree->error, ROWBAND_ERROR_INVALID, mark,
                      "the alias '*%.60s' names no anchor that ends before it", name);
}

static bool begin_node(builder *tree, rb_node_kind kind, const yaml_char_t *name, rb_mark mark)
{
    if (tree->depth == RB_MAX_PRESET_DEPTH)
        return rb_fail_at(tree->error, ROWBAND_ERROR_LIMIT, mark,
                          "lists and maps are nested past the limit of %d deep",
                          RB_MAX_PRESET_DEPTH);
    open_node *opened = &tree->open[tree->depth++];
    *opened = (open_node){.node = rb_node_new(tree->arena, kind, mark, tree->error),
                          .values_before = tree->values};
    if (name)
        opened->anchor = rb_arena_copy(tree->arena, (const char *)name, tree->error);
    return opened->node && (!name || opened->anchor) && count_values(tree, 1, mark);
}

static bool end_node(builder *tree)
{
    const open_node *ended = &tree->open[--tree->depth];
    if (ended->tight_item && ended->has_spaced_item)
        return rb_fail_at(tree->error, ROWBAND_ERROR_INVALID, ended->tight_item->mark,
                          "this looks like a decimal comma; write numbers like 0.5 and 1000, and "
                          "put a space after every comma in the list");
    return add_anchor(tree, ended->anchor, ended->node, tree->values - ended->values_before) &&
           attach(tree, ended->node);
}

static bool handle_event(builder *tree, const yaml_event_t *event)
{
    rb_mark mark = mark_of(tree, event->start_mark);
    switch (event->type) {
    case YAML_SCALAR_EVENT:
        return add_scalar(tree, event, mark);
    case YAML_ALIAS_EVENT:
        return add_alias(tree, (const char *)event->data.alias.anchor, mark);
    case YAML_SEQUENCE_START_EVENT:
        return begin_node(tree, RB_NODE_LIST, event->data.sequence_start.anchor, mark);
    case YAML_MAPPING_START_EVENT:
        return begin_node(tree, RB_NODE_MAP, event->data.mapping_start.anchor, mark);
    case YAML_SEQUENCE_END_EVENT:
    case YAML_MAPPING_END_EVENT:
        return end_node(tree);
    default:
        return true;
    }
}

static rb_mark mark_at_byte(const rb_source *source, size_t offset)
{
    rb_mark mark = {source, 0, 0};
    for (size_t i = 0; i < offset && source->text[i]; i++) {
        bool ends_line = source->text[i] == '\n';
        mark.line += ends_line;
        mark.column = ends_line ? 0 : mark.column + ((source->text[i] & 0xc0) != 0x80);
    }
    return mark;
}

static bool fail_syntax(const builder *tree, const yaml_parser_t *parser)
{
    /* Each is the start of one of libyaml's problems, and what usually causes it. */
    static const char *const causes[][2] = {
        {"mapping values", "check the indentation, put a space after each key's colon, and quote "
                           "text that has ': ' in it"},
        {"could not find expected ':'", "write 'key: value', with a space after the colon"},
        {"did not find expected key", "check the indentation, and quote the whole of a value"},
        {"did not find expected ','", "close the bracket, and quote any formula inside it"},
        {"found unexpected end", "close the quote"},
        {"found unknown escape", "put backslashes between single quotes"},
    };
    if (parser->error == YAML_MEMORY_ERROR || !parser->problem)
        return rb_fail_memory(tree->error);
    rb_mark mark = parser->error == YAML_READER_ERROR
                       ? mark_at_byte(tree->source, parser->problem_offset)
                       : mark_of(tree, parser->problem_mark);
    const char *advice = NULL;
    for (size_t i = 0; i < RB_COUNT(causes); i++)
        if (strncmp(parser->problem, causes[i][0], strlen(causes[i][0])) == 0)
            advice = causes[i][1];
    if (advice && strstr(advice, "indentation") && tree->source->had_tabs)
        advice = "the file indents with tabs, taken as 8 spaces; use only tabs or only spaces";
    /* What was left open is more use than the place where that came to light. */
    if (parser->context && !strstr(parser->context, "block"))
        mark = mark_of(tree, parser->context_mark);
    return rb_fail_at(tree->error, ROWBAND_ERROR_INVALID, mark, "not valid YAML: %s%s%s",
                      parser->problem, advice ? "; " : "", advice ? advice : "");
}

static bool read_events(builder *tree, yaml_parser_t *parser)
{
    for (;;) {
        yaml_event_t event;
        if (!yaml_parser_parse(parser, &event))
            return fail_syntax(tree, parser);
        bool ended = event.type == YAML_STREAM_END_EVENT;
        bool handled = handle_event(tree, &event);
        yaml_event_delete(&event);
        if (ended || !handled)
            return handled;
    }
}

rb_node *rb_tree_parse(rb_arena *arena, const rb_source *source, rowband_error *error)
{
    yaml_parser_t parser;
    if (!yaml_parser_initialize(&parser)) {
        rb_fail_memory(error);
        return NULL;
    }
    yaml_parser_set_input_string(&parser, (const unsigned char *)source->text,
                                 strlen(source->text));
    builder tree = {.arena = arena, .source = source, .error = error};
    bool parsed = read_events(&tree, &parser);
    yaml_parser_delete(&parser);
    if (!parsed)
        return NULL;
    return tree.root ? tree.root
                     : rb_node_new(arena, RB_NODE_SCALAR, (rb_mark){source, 0, 0}, error);
}
