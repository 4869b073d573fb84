/* `sofa`: a file's measurements, the axes among them, and its routes. */
#include "mask/sofa/banks.h"

#include "base/numbers.h"
#include "mask/edit.h"
#include "mask/sofa/selection.h"
#include "preset/designed.h"
#include "preset/measured.h"
#include "preset/message.h"
#include "preset/speakers.h"
#include "text/words.h"

#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

const char *const rb_sofa_keys[] = {"sofa",     "elevation", "align",    "speakers", "moving",
                                    "distance", "source",    "listener", NULL};

typedef struct sofa_mask {
    const rb_reader *reader;
    const rb_node *mask, *file;
    char path[RB_PATH_SIZE];
    double elevation, distance;
    rb_sofa_selection selection;
    rb_joining joining;
    rb_sofa sofa;
    rb_survey survey;
} sofa_mask;

/* `sofa: default` is the head that comes with libmysofa. */
static bool read_path(const rb_reader *reader, const rb_node *node, char path[RB_PATH_SIZE])
{
    static const char *const prefixes[] = {"/usr", "/usr/local", "/opt/homebrew"};
    if (!rb_same_word(node->text, "default"))
        return rb_read_path(reader, node, path);
    for (size_t i = 0; i < RB_COUNT(prefixes); i++) {
        snprintf(path, RB_PATH_SIZE, "%s/share/libmysofa/default.sofa", prefixes[i]);
        if (access(path, R_OK) == 0)
            return true;
    }
    rb_fail(reader->error, ROWBAND_ERROR_FILE,
            "the default head, /usr/share/libmysofa/default.sofa, is not installed; install "
            "libmysofa, or give the path of a SOFA file");
    return rb_node_locate(reader, node);
}

static bool read_keys(sofa_mask *self)
{
    const rb_reader *reader = self->reader;
    const rb_node *mask = self->mask;
    if (reader->stage->cyclic)
        return rb_node_fail(reader, self->file,
                            "a SOFA file cannot be cyclic; write 'boundary: linear'");
    return rb_check_keys(reader, mask, rb_sofa_keys, rb_common_mask_keys) &&
           rb_refuse_key(reader, mask, "rate", "a SOFA file states its own rate") &&
           rb_refuse_key(reader, mask, "origin", "a SOFA file states its own delays") &&
           read_path(reader, self->file, self->path) &&
           rb_read_joining(reader, mask, &self->joining) &&
           rb_read_number(reader, rb_node_get(mask, "elevation"), RB_UNIT_DEGREES, -90, 90,
                          &self->elevation) &&
           rb_read_number(reader, rb_node_get(mask, "distance"), RB_UNIT_METRES, 1e-3, 1e6,
                          &self->distance) &&
           rb_read_count(reader, rb_node_get(mask, "source"), 1, RB_MAX_COLUMNS,
                         &self->selection.source) &&
           rb_read_count(reader, rb_node_get(mask, "listener"), 1, RB_MAX_COLUMNS,
                         &self->selection.listener);
}

/* Puts the file's name, and its place in the preset, on an error from a lower part. */
static bool blame_file(const sofa_mask *self)
{
    rb_fail_in_file(self->reader->error, self->path);
    return rb_node_locate(self->reader, self->file);
}

/* A large room's file has many more speakers than any sound needs. */
static void use_routed_speakers(rb_sofa *sofa, rb_stage_design *stage)
{
    sofa->used_emitters = 0;
    for (rb_route *route = stage->routes; route < stage->routes + stage->route_count; route++) {
        size_t emitter = route->channel / sofa->receivers, place = 0;
        while (place < sofa->used_emitters && sofa->used_emitter[place] != emitter)
            place++;
        sofa->used_emitter[place] = emitter;
        sofa->used_emitters = rb_max(sofa->used_emitters, place + 1);
        route->channel = place * sofa->receivers + route->channel % sofa->receivers;
    }
}

static bool route_inputs(sofa_mask *self, rb_directions *directions)
{
    const rb_reader *reader = self->reader;
    const rb_sofa *sofa = &self->sofa;
    const rb_node *speakers = rb_node_get(self->mask, "speakers");
    bool goes_round = self->survey.kind == RB_SURVEY_DIRECTIONS;
    const char *no_directions = "this file does not hold directions round a head";
    if (!goes_round && !(rb_refuse_key(reader, self->mask, "elevation", no_directions) &&
                         rb_refuse_key(reader, self->mask, "distance", no_directions)))
        return false;
    if (rb_sofa_has_speakers(sofa)) {
        rb_speakers own = {.count = sofa->emitters};
        for (size_t e = 0; e < own.count; e++) {
            rb_point offset =
                rb_moved(rb_moved(sofa->emitter[e], 1, *sofa->source), -1, *sofa->listener);
            own.bearing[e] = (rb_bearing){rb_azimuth_of(offset), rb_elevation_of(offset)};
        }
        if (!rb_choose_speakers(reader, speakers, self->file, sofa->receivers, &own))
            return false;
        use_routed_speakers(&self->sofa, reader->stage);
        return true;
    }
    /* Two channels and four microphones would be taken for true stereo. */
    if (!speakers && reader->inputs > 1 && sofa->receivers > 1 && reader->inputs != sofa->receivers)
        return rb_node_fail(reader, self->file,
                            "the sound has %zu channels, and the file has one source and %zu "
                            "receivers; use a mono sound%s",
                            reader->inputs, sofa->receivers,
                            goes_round ? ", or give each channel a place with 'speakers'" : "");
    return goes_round ? rb_place_speakers(reader, speakers, sofa->receivers, directions)
                      : rb_refuse_key(reader, self->mask, "speakers", no_directions);
}

static bool is_whole_turn(const rb_survey *survey)
{
    double *yaws = calloc(survey->columns, sizeof *yaws);
    for (size_t i = 0; yaws && i < survey->columns; i++)
        yaws[i] = survey->points[i].at[survey->yaw];
    bool closed = yaws && rb_arc_of(yaws, survey->columns).closed;
    free(yaws);
    return closed;
}

static rb_geometry *add_places(const sofa_mask *self)
{
    const rb_survey *survey = &self->survey;
    const char *names[] = {"x", "y", "z"}, *units[] = {"m", "m", "m"};
    rb_places places = {.points = survey->points, .count = survey->columns, .axes = 3};
    if (survey->yaw >= 0) {
        names[survey->yaw] = "yaw";
        units[survey->yaw] = "deg";
        places.ruling[survey->yaw] = (rb_ruling){.turn = 360, .closed = is_whole_turn(survey)};
    }
    /* A delay is far from straight between the steps of a source that passes close by. */
    rb_joining joining = self->joining;
    if (joining.interpolation < 0 && joining.aligns &&
        rb_is_even_line(survey->points, survey->columns))
        joining.interpolation = RB_CUBIC;
    return rb_add_place_axes(self->reader, &places, names, units, joining);
}

/* Some published sets count azimuth clockwise, against the standard. */
static void warn_if_mirrored(const sofa_mask *self, const rb_bank *bank)
{
    double lean = 0, most = 0;
    for (size_t column = 0; column < bank->columns; column++) {
        double energy[2] = {0}, left = self->survey.points[column].at[1];
        for (size_t ear = 0; ear < 2; ear++)
            for (size_t tap = 0; tap < bank->taps; tap++)
                energy[ear] += (double)rb_bank_row(bank, column, ear)[tap] *
                               rb_bank_row(bank, column, ear)[tap];
        lean += left * (energy[0] - energy[1]);
        most += fabs(left) * (energy[0] + energy[1]);
    }
    if (lean < -0.3 * most)
        rb_node_warn(
            self->reader, self->file,
            "in this file a source on the left is louder in the right ear, so it may count "
            "azimuth clockwise; if so, negate azimuths and yaw");
}

static bool read_banks(sofa_mask *self, const rb_space *space)
{
    rb_stage_design *stage = self->reader->stage;
    rb_tail_request request = rb_request_tail(self->reader, space, self->joining);
    rb_tail_cut banks;
    bool read =
        rb_sofa_read_banks(&self->sofa, &self->survey, &request, &banks, self->reader->error);
    if (!rb_keep_cut(self->reader, &banks, self->joining, read))
        return blame_file(self);
    if (self->survey.kind == RB_SURVEY_DIRECTIONS && stage->bank->channels == 2)
        warn_if_mirrored(self, stage->bank);
    return true;
}

/* Leaves the bank in the stage. NULL on failure. */
static rb_geometry *read_file(sofa_mask *self, rb_warnings *warnings)
{
    const rb_reader *reader = self->reader;
    if (!rb_sofa_open(&self->sofa, self->path, reader->error) ||
        !rb_sofa_select(&self->sofa, self->selection, warnings, reader->error) ||
        !rb_sofa_survey(&self->sofa, self->distance, &self->survey, warnings, reader->error)) {
        blame_file(self);
        return NULL;
    }
    rb_directions directions = {.points = self->survey.points, .count = self->survey.columns};
    if (!route_inputs(self, &directions))
        return NULL;
    rb_geometry *geometry =
        self->survey.kind == RB_SURVEY_PLACES
            ? add_places(self)
            : rb_add_head_axes(reader, &directions, self->elevation, self->joining);
    if (!geometry) {
        blame_file(self);
        return NULL;
    }
    rb_warn_of_unmeasured(reader, self->mask, &directions);
    if (!read_banks(self, &geometry->space)) {
        rb_space_free(&geometry->space);
        return NULL;
    }
    reader->stage->bank->edge = reader->stage->axes[0].turn > 0 ? RB_WRAP : RB_HOLD;
    return geometry;
}

rb_bank *rb_read_sofa(const rb_reader *reader, const rb_node *mask, const rb_target *target)
{
    sofa_mask self = {reader, mask, rb_node_get(mask, "sofa"), .path = ""};
    rb_geometry *geometry = read_keys(&self) ? read_file(&self, target->warnings) : NULL;
    rb_sofa_close(&self.sofa);
    if (geometry && (rb_join_columns(reader, geometry, self.joining) || blame_file(&self)))
        return reader->stage->bank;
    rb_bank_free(reader->stage->bank);
    return reader->stage->bank = NULL;
}

size_t rb_count_sofa_speakers(const rb_reader *reader, const rb_node *mask)
{
    char path[RB_PATH_SIZE];
    rb_sofa sofa = {0};
    bool has_speakers = read_path(reader, rb_node_get(mask, "sofa"), path) &&
                        rb_sofa_open(&sofa, path, reader->error) && rb_sofa_has_speakers(&sofa);
    rb_sofa_close(&sofa);
    return has_speakers ? sofa.emitters : 0;
}
