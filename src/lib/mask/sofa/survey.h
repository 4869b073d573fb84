/* What moves from one of a SOFA file's measurements to the next, and so which axes it has. */
#ifndef RB_MASK_SOFA_SURVEY_H
#define RB_MASK_SOFA_SURVEY_H

#include "base/warnings.h"
#include "mask/sofa/sofa.h"

typedef enum rb_survey_kind {
    RB_SURVEY_DIRECTIONS, /* of one source, as the head hears it */
    RB_SURVEY_HEADINGS,   /* of the head, among the file's own speakers */
    RB_SURVEY_PLACES      /* of the source or the listener */
} rb_survey_kind;

/* The measurements that become columns, each at a point of its own. The lists are the file's. */
typedef struct rb_survey {
    rb_survey_kind kind;
    size_t columns;
    size_t *measurement;
    rb_point *points;
    /* Where a listener both moves and turns, the coordinate that holds the yaw; or else -1. */
    int yaw;
} rb_survey;

/* Of directions measured at several distances, it takes those nearest to `distance`, or the
 * furthest if that is 0. */
bool rb_sofa_survey(rb_sofa *sofa, double distance, rb_survey *survey, rb_warnings *warnings,
                    rowband_error *error);

/* Whether its emitters are speakers that stay where they are. */
bool rb_sofa_has_speakers(const rb_sofa *sofa);

#endif
