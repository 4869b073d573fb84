/* Panels of a stage's matrices, for the mask's first channel. Each sets its title and axes. */
#ifndef RB_PLOT_MATRICES_H
#define RB_PLOT_MATRICES_H

#include "plot/journey.h"
#include "plot/panel.h"
#include "plot/probe.h"

/* The mask matrix C: taps down, columns across; or the masks on a journey, if it is given. */
bool rb_draw_mask_matrix(rb_panel panel, const rb_probe *probe, const rb_journey *journey,
                         rowband_error *error);

/* The first bands of the response matrix F: frequency up, bands across. */
bool rb_draw_response_matrix(rb_panel panel, rb_probe *probe, rowband_error *error);

#endif
