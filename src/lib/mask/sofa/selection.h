/* A room may be measured from several sources at each of several listeners. Only one of the two can
 * have the axes, so the other is kept at one of its positions. */
#ifndef RB_MASK_SOFA_SELECTION_H
#define RB_MASK_SOFA_SELECTION_H

#include "base/warnings.h"
#include "mask/sofa/sofa.h"

/* Positions are counted from 1 in the order that the file first has them; 0 leaves the choice. */
typedef struct rb_sofa_selection {
    size_t source, listener;
} rb_sofa_selection;

/* Drops the other measurements from the file's lists of points. */
bool rb_sofa_select(rb_sofa *sofa, rb_sofa_selection wanted, rb_warnings *warnings,
                    rowband_error *error);

#endif
