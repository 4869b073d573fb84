/* What the readers of designed and measured masks have in common. */
#include "preset/designed.h"

#include "mask/designed/magnitude.h"

#include <math.h>

rb_bank *rb_located(const rb_reader *reader, const rb_node *node, rb_bank *bank)
{
    if (!bank)
        rb_node_locate(reader, node);
    return bank;
}

bool rb_refuse_key(const rb_reader *reader, const rb_node *mask, const char *key, const char *why)
{
    const rb_node *node = rb_node_get(mask, key);
    return !node || rb_node_fail(reader, node, "%s; leave out '%s'", why, key);
}

bool rb_read_taps_and_phase(const rb_reader *reader, const rb_node *mask, size_t *taps,
                            rb_phase *phase)
{
    static const char *const phases[] = {"linear", "minimum", NULL};
    int choice = (int)*phase;
    double rate = reader->request.rate;
    if (!rb_refuse_key(reader, mask, "origin", "a designed mask sets its own origin") ||
        !rb_read_choice(reader, rb_node_get(mask, "phase"), phases, &choice) ||
        !rb_read_count(reader, rb_node_get(mask, "taps"), 1, RB_MAX_DESIGNED_TAPS, taps) ||
        !rb_read_number(reader, rb_node_get(mask, "rate"), RB_UNIT_HERTZ, RB_MIN_RATE, RB_MAX_RATE,
                        &rate))
        return false;
    *phase = (rb_phase)choice;
    if (*taps != 0 && rate != reader->request.rate) {
        double scaled = fmin((double)*taps * reader->request.rate / rate, RB_MAX_DESIGNED_TAPS - 1);
        *taps = (size_t)scaled | 1;
    }
    return true;
}
