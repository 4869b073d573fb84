/* What the start of a short preset names: a preset, a shape, or a file to make a mask of. */
#ifndef RB_PRESET_BASE_H
#define RB_PRESET_BASE_H

#include "preset/node.h"

typedef enum rb_base_kind {
    RB_BASE_PRESET,
    RB_BASE_SHAPE,
    RB_BASE_SOUND,
    RB_BASE_DATA /* any other file that a mask can be made of */
} rb_base_kind;

typedef struct rb_base {
    rb_base_kind kind;
    const char *source;      /* the mask's source key; NULL for a preset */
    char name[RB_PATH_SIZE]; /* of the shape, or the path of the file */
    const char *settings;    /* what follows the colon; NULL if there is no colon */
} rb_base;

/* Splits "BASE" or "BASE:SETTINGS" and finds the base. A preset file that cannot be read is left
 * for its reader to report. */
bool rb_find_base(const char *text, rb_base *base, rowband_error *error);

#endif
