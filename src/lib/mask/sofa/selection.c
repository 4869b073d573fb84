#include "mask/sofa/selection.h"

#include <stdlib.h>

static const double same_position = 1e-3; /* metres */

/* For each measurement, the number of its position. The caller frees it; NULL if memory is short.
 */
static size_t *number_positions(const rb_sofa *sofa, const rb_point *points, size_t *count)
{
    size_t *numbers = rb_find_twins(points, sofa->selected, same_position);
    *count = 0;
    for (size_t m = 0; numbers && m < sofa->selected; m++)
        numbers[m] = numbers[m] == m ? ++*count : numbers[numbers[m]];
    return numbers;
}

static bool keep_position(rb_sofa *sofa, const rb_point *points, const char *whose, size_t wanted,
                          rowband_error *error)
{
    size_t count = 0, kept = 0, *numbers = number_positions(sofa, points, &count);
    if (!numbers)
        return rb_fail_memory(error);
    for (size_t m = 0; m < sofa->selected; m++) {
        if (numbers[m] != wanted)
            continue;
        sofa->measurement[kept] = sofa->measurement[m];
        sofa->source[kept] = sofa->source[m];
        sofa->listener[kept] = sofa->listener[m];
        sofa->view[kept] = sofa->view[m];
        sofa->up[kept++] = sofa->up[m];
    }
    free(numbers);
    sofa->selected = kept;
    return kept > 0 || rb_fail(error, ROWBAND_ERROR_INVALID,
                               "it has no %s %zu; choose one from 1 to %zu", whose, wanted, count);
}

/* Where both keep coming back to the same positions, the one with fewer stays at its first. */
static bool choose(const rb_sofa *sofa, rb_sofa_selection *wanted, rb_warnings *warnings)
{
    size_t sources = 0, listeners = 0;
    free(number_positions(sofa, sofa->source, &sources));
    free(number_positions(sofa, sofa->listener, &listeners));
    bool keeps_source = sources <= listeners;
    size_t fewer = keeps_source ? sources : listeners, more = keeps_source ? listeners : sources;
    if (fewer > 1 && 3 * more <= 2 * sofa->selected) {
        *(keeps_source ? &wanted->source : &wanted->listener) = 1;
        rb_warn(
            warnings,
            "the file has %zu positions of the source and %zu of the listener, and the first %s is "
            "used; choose one with 'source' or 'listener'",
            sources, listeners, keeps_source ? "source" : "listener");
    }
    return fewer > 0;
}

bool rb_sofa_select(rb_sofa *sofa, rb_sofa_selection wanted, rb_warnings *warnings,
                    rowband_error *error)
{
    if (!wanted.source && !wanted.listener && !choose(sofa, &wanted, warnings))
        return rb_fail_memory(error);
    return (!wanted.source || keep_position(sofa, sofa->source, "source", wanted.source, error)) &&
           (!wanted.listener ||
            keep_position(sofa, sofa->listener, "listener", wanted.listener, error));
}
