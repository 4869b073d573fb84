/* Short presets, beyond what rowband_preset_load() does. */
#ifndef RB_PRESET_SHORT_H
#define RB_PRESET_SHORT_H

#include "base/error.h"

/* Settles whether a list with no motion travels over the input or is a control. Otherwise
 * it travels if the input's length is known. */
void rb_preset_set_rendered(rowband_preset *preset, bool rendered);

#endif
