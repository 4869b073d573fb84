#include "preset/mistakes.h"

#include "preset/readers.h"
#include "text/curve.h"
#include "text/taps.h"
#include "text/words.h"

#include <math.h>
#include <string.h>

/* As the taps of a linear-phase filter do. */
static bool reads_the_same_backwards(const rb_table *table)
{
    size_t count = table->rows * table->columns;
    for (size_t i = 0; i < count / 2; i++)
        if (fabs(fabs(table->real[i]) - fabs(table->real[count - 1 - i])) > 1e-9)
            return false;
    return true;
}

static bool is_one_filter(const char *name, const rb_table *table)
{
    if (table->rows == 1 || table->columns == 1)
        return table->columns > 1;
    const char *extension = strrchr(name, '.');
    bool is_for_tables =
        extension && rb_find_word(extension, (const char *[]){".csv", ".tsv", ".npy", NULL}) >= 0;
    return table->columns <= RB_MOST_TAPS_ON_A_LINE &&
           (!is_for_tables || reads_the_same_backwards(table));
}

void rb_warn_of_false_matrix(const rb_reader *reader, const rb_node *node, const rb_table *table)
{
    bool is_file = node->kind == RB_NODE_SCALAR;
    if (reader->stage->cyclic)
        return;
    if (rb_table_is_curve(table))
        rb_node_warn(
            reader, node,
            "the first column runs from %g to %g, like frequencies, but was read as taps; a "
            "file of Hz and dB goes under 'curves'",
            table->real[0], table->real[(table->rows - 1) * table->columns]);
    else if (is_file && !reader->motion && is_one_filter(node->text, table))
        rb_node_warn(
            reader, node,
            "%.100s was read as %zu masks of %zu tap%s, which take turns every sample; if its "
            "numbers are one filter, put it under 'impulses'",
            node->text, table->columns, table->rows, table->rows == 1 ? "" : "s");
}

void rb_warn_of_unreached_columns(const rb_reader *reader, const rb_node *node, const rb_bank *bank,
                                  const char *advice)
{
    if (!reader->motion && !reader->stage->cyclic && bank->columns > 1)
        rb_node_warn(reader, node,
                     "with no motion, only the first of these %zu columns is heard; %s",
                     bank->columns, advice);
}

void rb_warn_of_unmoved_list(const rb_reader *reader, const rb_node *mask)
{
    const rb_stage_design *stage = reader->stage;
    if (!rb_node_get(mask, "shape") || stage->cyclic || stage->bank->columns == 1 ||
        rb_has_plain_motion(reader))
        return;
    for (size_t i = 0; i < stage->axis_count; i++) {
        const rb_node *list = rb_node_get(mask, stage->axes[i].name);
        if (list && !rb_axis_is_named(reader, list->key)) {
            rb_node_warn(reader, list,
                         "nothing moves %s, so it stays at its first value; add a motion, such as "
                         "'lfo: sine', or 'control: 0' to move it by hand",
                         list->key);
            return;
        }
    }
}

/* Whether another < or > comes before the operand that starts here has ended. */
static bool goes_on_comparing(const char *text)
{
    for (int depth = 0; *text && depth >= 0 && (depth > 0 || !strchr("&|?:,", *text)); text++) {
        depth += (*text == '(') - (*text == ')');
        if (depth == 0 && strchr("<>", *text))
            return true;
    }
    return false;
}

void rb_warn_of_chained_comparison(const rb_reader *reader, const rb_node *formula)
{
    const char *at = strpbrk(formula->text, "<>");
    while (at && !goes_on_comparing(at + 1))
        at = strpbrk(at + 1, "<>");
    if (at)
        rb_node_warn(reader, formula,
                     "a < b < c compares c with 0 or 1, the result of a < b; write a < b && b < c");
}

bool rb_check_unrouted(const rb_reader *reader, const rb_node *node, size_t channels,
                       bool is_ambisonic)
{
    size_t inputs = reader->inputs;
    if (is_ambisonic && channels == 4 && inputs == 2)
        rb_node_warn(
            reader, node,
            "these four channels seem to be ambisonic B-format, but were used as true "
            "stereo: LL, LR, RL, RR; give them a mono input, or choose among them with 'routes'");
    if (channels == 14 && (inputs == 2 || inputs == 6 || inputs == 8))
        return rb_node_fail(
            reader, node,
            "a mask with 14 channels cannot filter %zu; add 'layout: hesuvi' if this is a "
            "HeSuVi file, or else 'routes'",
            inputs);
    return true;
}
