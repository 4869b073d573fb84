/* What a host saves of the plug-in, beside its ports. */
#ifndef RB_PLUGIN_STATE_H
#define RB_PLUGIN_STATE_H

#include <lv2/state/state.h>

/* It takes the plug-in's handle for a pointer to an rb_choice. */
extern const LV2_State_Interface rb_state_interface;

#endif
