/* A convention says how a file is laid out, but not what was moved, so that is found from the
 * positions themselves. */
#include "mask/sofa/survey.h"

#include "base/numbers.h"
#include "mask/geometry/directions.h"
#include "mask/geometry/places.h"

#include <stdlib.h>
#include <string.h>

static const double standing_still = 1e-4; /* metres */
static const double same_shell = 1.1;      /* the ratio of distances that count as one */

bool rb_sofa_has_speakers(const rb_sofa *sofa)
{
    return sofa->emitters > 1 || strcasestr(sofa->convention, "MultiSpeaker");
}

static bool moves(const rb_sofa *sofa, const rb_point *points)
{
    return rb_box_round(points, sofa->selected).size > standing_still;
}

static rb_point offset_of(const rb_sofa *sofa, size_t m)
{
    return rb_moved(sofa->source[m], -1, sofa->listener[m]);
}

static rb_point heard_from(const rb_sofa *sofa, size_t m)
{
    rb_point ahead = rb_unit_vector(sofa->view[m]), left = rb_cross(sofa->up[m], ahead);
    left =
        rb_length(left) > 1e-6 ? rb_unit_vector(left) : rb_direction(rb_azimuth_of(ahead) + 90, 0);
    rb_point offset = offset_of(sofa, m);
    if (rb_length(offset) < standing_still)
        offset = sofa->emitter[0];
    return rb_unit_vector((rb_point){
        {rb_dot(offset, ahead), rb_dot(offset, left), rb_dot(offset, rb_cross(ahead, left))}});
}

static rb_survey_kind kind_of(const rb_sofa *sofa)
{
    bool has_speakers = rb_sofa_has_speakers(sofa), source_moves = moves(sofa, sofa->source);
    if (!has_speakers && strcasestr(sofa->convention, "FreeField"))
        return RB_SURVEY_DIRECTIONS;
    if (moves(sofa, sofa->listener) || (has_speakers && source_moves))
        return RB_SURVEY_PLACES;
    if (has_speakers)
        return RB_SURVEY_HEADINGS;
    double nearest = INFINITY, furthest = 0, widest = 0;
    for (size_t m = 0; m < sofa->selected; m++) {
        nearest = fmin(nearest, rb_length(offset_of(sofa, m)));
        furthest = fmax(furthest, rb_length(offset_of(sofa, m)));
        widest = fmax(widest, rb_length(rb_moved(heard_from(sofa, m), -1, heard_from(sofa, 0))));
    }
    bool by_angles = sofa->source_by_angles && !strcasestr(sofa->convention, "Room");
    bool goes_round =
        widest > RB_SAME_DIRECTION &&
        (by_angles || furthest <= (sofa->source_by_angles ? same_shell : 1.005) * nearest);
    return source_moves && !goes_round ? RB_SURVEY_PLACES : RB_SURVEY_DIRECTIONS;
}

static size_t *twins_of(const rb_survey *survey)
{
    return rb_find_twins(survey->points, survey->columns,
                         survey->kind == RB_SURVEY_PLACES
                             ? rb_least_distance(survey->points, survey->columns)
                             : RB_SAME_DIRECTION);
}

/* 0 if memory is short. */
static size_t count_distinct(const rb_survey *survey)
{
    size_t *twins = twins_of(survey), distinct = 0;
    for (size_t i = 0; twins && i < survey->columns; i++)
        distinct += twins[i] == i;
    free(twins);
    return distinct;
}

static void keep(rb_survey *survey, size_t column, size_t *kept)
{
    survey->measurement[*kept] = survey->measurement[column];
    survey->points[(*kept)++] = survey->points[column];
}

static void choose_shell(const rb_sofa *sofa, double wanted, rb_survey *survey,
                         rb_warnings *warnings)
{
    double chosen = rb_length(offset_of(sofa, 0)), least = chosen, most = chosen;
    for (size_t m = 0; m < sofa->selected; m++) {
        double distance = rb_length(offset_of(sofa, m));
        least = fmin(least, distance);
        most = fmax(most, distance);
        chosen = fabs(distance - wanted) < fabs(chosen - wanted) ? distance : chosen;
    }
    /* A rig that is not quite round is still one shell: it has no direction twice. */
    if (most <= same_shell * least || count_distinct(survey) > survey->columns * 9 / 10)
        return;
    chosen = wanted > 0 ? chosen : most;
    size_t kept = 0;
    for (size_t m = 0; m < sofa->selected; m++)
        if (fabs(rb_length(offset_of(sofa, m)) - chosen) <= 0.02 * chosen)
            keep(survey, m, &kept);
    survey->columns = kept;
    if (wanted == 0)
        rb_warn(warnings,
                "the file has directions at %.3g to %.3g m, and the furthest are used; choose "
                "others with 'distance'",
                least, most);
}

/* The places are the listener's or the source's, whichever tells more measurements apart. */
static void choose_places(const rb_sofa *sofa, rb_survey *survey)
{
    rb_survey listeners = *survey, sources = *survey;
    listeners.points = sofa->listener;
    sources.points = sofa->source;
    const rb_point *places =
        count_distinct(&listeners) >= count_distinct(&sources) ? sofa->listener : sofa->source;
    memcpy(survey->points, places, survey->columns * sizeof *places);
    if (!moves(sofa, sofa->view) || count_distinct(survey) == survey->columns)
        return;
    rb_box box = rb_box_round(places, survey->columns);
    for (int k = 0; k < 3; k++)
        survey->yaw = box.high.at[k] - box.low.at[k] <= standing_still ? k : survey->yaw;
    for (size_t m = 0; survey->yaw >= 0 && m < survey->columns; m++) {
        double yaw = rb_azimuth_of(sofa->view[m]);
        survey->points[m].at[survey->yaw] = yaw < 179.999 ? yaw : -180;
    }
}

static bool drop_twins(rb_survey *survey, rb_warnings *warnings)
{
    size_t *twins = twins_of(survey), kept = 0, dropped = 0;
    if (!twins)
        return false;
    for (size_t i = 0; i < survey->columns; i++) {
        /* A grid of angles comes back to its poles and to its first azimuth as a matter of course.
         */
        const double *at = survey->points[i].at;
        bool is_seam = survey->kind != RB_SURVEY_PLACES && fabs(at[1]) < RB_SAME_DIRECTION;
        if (twins[i] == i)
            keep(survey, i, &kept);
        else
            dropped += !is_seam;
    }
    if (dropped > 0)
        rb_warn(warnings,
                "%zu of the file's %zu measurements repeat an earlier one's position, and are "
                "not used",
                survey->columns - kept, survey->columns);
    survey->columns = kept;
    free(twins);
    return true;
}

bool rb_sofa_survey(rb_sofa *sofa, double distance, rb_survey *survey, rb_warnings *warnings,
                    rowband_error *error)
{
    size_t count = sofa->selected;
    *survey = (rb_survey){kind_of(sofa), count, rb_pool_take(&sofa->pool, count, sizeof(size_t)),
                          rb_pool_take(&sofa->pool, count, sizeof(rb_point)), -1};
    if (sofa->pool.failed)
        return rb_fail_memory(error);
    for (size_t m = 0; m < count; m++) {
        survey->measurement[m] = sofa->measurement[m];
        survey->points[m] = survey->kind == RB_SURVEY_HEADINGS ? rb_unit_vector(sofa->view[m])
                                                               : heard_from(sofa, m);
    }
    if (survey->kind == RB_SURVEY_DIRECTIONS)
        choose_shell(sofa, distance, survey, warnings);
    if (survey->kind == RB_SURVEY_PLACES)
        choose_places(sofa, survey);
    return drop_twins(survey, warnings) || rb_fail_memory(error);
}
