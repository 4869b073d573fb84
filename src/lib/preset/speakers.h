/* `speakers`: each input channel as a source of its own, summed at the receivers. */
#ifndef RB_PRESET_SPEAKERS_H
#define RB_PRESET_SPEAKERS_H

#include "mask/geometry/directions.h"
#include "preset/node.h"

typedef struct rb_speakers {
    size_t count;
    rb_bearing bearing[RB_MAX_CHANNELS];
} rb_speakers;

bool rb_read_speakers(const rb_reader *reader, const rb_node *node, rb_speakers *speakers);

/* Gives a set of directions its sources, and reader->stage its routes. With no `node`, there is one
 * source, straight ahead. */
bool rb_place_speakers(const rb_reader *reader, const rb_node *node, size_t receivers,
                       rb_directions *directions);

/* For a file that brings its `own` speakers, each with channels of its own. The inputs go to them
 * in order, or else to those nearest to the ones that `node` asks for. Faults are put at `file`. */
bool rb_choose_speakers(const rb_reader *reader, const rb_node *node, const rb_node *file,
                        size_t receivers, const rb_speakers *own);

#endif
