#include "preset/node.h"

#include "preset/message.h"
#include "text/words.h"

#include <math.h>
#include <string.h>

const rb_node *rb_node_get(const rb_node *map, const char *key)
{
    if (!map || map->kind != RB_NODE_MAP)
        return NULL;
    for (size_t i = 0; i < map->count; i++)
        if (strcmp(map->items[i]->key, key) == 0)
            return map->items[i];
    return NULL;
}

size_t rb_node_length(const rb_node *node)
{
    if (!node)
        return 0;
    return node->kind == RB_NODE_LIST ? node->count : 1;
}

const rb_node *rb_node_item(const rb_node *node, size_t index)
{
    return node->kind == RB_NODE_LIST ? node->items[index] : node;
}

bool rb_node_is_number(const rb_node *node, rb_unit unit)
{
    double value = 0;
    return node && node->kind == RB_NODE_SCALAR &&
           rb_parse_number(node->text, unit, &value) != RB_NUMBER_SYNTAX;
}

bool rb_fail_expected(const rb_reader *reader, const rb_node *node, const char *expected)
{
    if (node->kind != RB_NODE_SCALAR)
        return rb_node_fail(reader, node, "expected %s, not a %s", expected,
                            node->kind == RB_NODE_LIST ? "list" : "map of keys");
    if (*node->text)
        return rb_node_fail(reader, node, "expected %s, not '%.60s'", expected, node->text);
    return rb_node_fail(reader, node, "the value is missing; expected %s", expected);
}

static bool check_scalar(const rb_reader *reader, const rb_node *node, const char *expected)
{
    return *node->text || rb_fail_expected(reader, node, expected);
}

bool rb_read_number(const rb_reader *reader, const rb_node *node, rb_unit unit, double low,
                    double high, double *value)
{
    if (!node)
        return true;
    if (!check_scalar(reader, node, "a number"))
        return false;
    double number = 0;
    rb_number_fault fault = rb_parse_number(node->text, unit, &number);
    if (fault != RB_NUMBER_OK)
        return rb_node_fail(reader, node, "'%.60s' %s", node->text,
                            rb_number_fault_text(fault, unit));
    if (unit == RB_UNIT_SHARE && number > high && number / 100 <= high && !strchr(node->text, '%'))
        return rb_node_fail(reader, node,
                            "'%.60s' is too high; the limit is %g, so for a percentage write %g%%",
                            node->text, high, number);
    if (number < low || number > high)
        return rb_node_fail(reader, node, "'%.60s' is too %s; the limit is %.10g%s", node->text,
                            number < low ? "low" : "high", number < low ? low : high,
                            rb_unit_symbol(unit));
    *value = number;
    return true;
}

bool rb_read_count(const rb_reader *reader, const rb_node *node, size_t low, size_t high,
                   size_t *value)
{
    if (!node)
        return true;
    double number = 0;
    if (!rb_read_number(reader, node, RB_UNIT_NONE, (double)low, fmin((double)high, 0x1p53),
                        &number))
        return false;
    if (number != floor(number))
        return rb_fail_expected(reader, node, "a whole number");
    *value = (size_t)number;
    return true;
}

bool rb_read_flag(const rb_reader *reader, const rb_node *node, bool *value)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1", NULL};
    if (!node)
        return true;
    int index = rb_find_word(node->text, words);
    if (index < 0)
        return rb_fail_expected(reader, node, "true or false");
    *value = index % 2;
    return true;
}

bool rb_read_text(const rb_reader *reader, const rb_node *node, const char **text)
{
    if (!node)
        return true;
    if (!check_scalar(reader, node, "text"))
        return false;
    *text = node->text;
    return true;
}

bool rb_read_choice(const rb_reader *reader, const rb_node *node, const char *const *names,
                    int *index)
{
    if (!node)
        return true;
    int place = rb_find_word(node->text, names);
    if (place >= 0) {
        *index = place;
        return true;
    }
    char advice[RB_ADVICE_SIZE];
    rb_advise_word(node->text, names, NULL, advice);
    if (*node->text == '\0')
        return rb_node_fail(reader, node, "%s", advice);
    return rb_node_fail(reader, node, "unknown %s '%.60s'; %s", node->key ? node->key : "name",
                        node->text, advice);
}

bool rb_read_numbers(const rb_reader *reader, const rb_node *node, rb_unit unit, double low,
                     double high, size_t least, size_t most, double *values, size_t *count)
{
    if (!node)
        return true;
    size_t length = rb_node_length(node);
    for (size_t i = 0; i < length && i < most; i++)
        if (!rb_read_number(reader, rb_node_item(node, i), unit, low, high, &values[i]))
            return false;
    if (least == most && length != least)
        return rb_node_fail(reader, node, "expected a list of %zu numbers, not %zu", least, length);
    if (length < least || length > most)
        return rb_node_fail(reader, node, "expected from %zu to %zu numbers, not %zu", least, most,
                            length);
    if (count)
        *count = length;
    return true;
}
