/* Panels of what a stage does to sound, for the mask's first channel. Each sets its title and
 * axes. */
#ifndef RB_PLOT_RESPONSES_H
#define RB_PLOT_RESPONSES_H

#include "plot/journey.h"
#include "plot/panel.h"

/* The gain at every frequency, along the journey. */
bool rb_draw_response(rb_panel panel, rb_probe *probe, const rb_journey *journey,
                      rowband_error *error);

/* The gain against frequency, at three positions. */
void rb_draw_curves(rb_panel panel, rb_probe *probe);

/* The delay along the journey, of a stage that is a moving delay: its gain curves would be flat
 * lines. For any other stage it draws nothing, and returns false. */
bool rb_draw_delay(rb_panel panel, rb_probe *probe, const rb_journey *journey);

#endif
