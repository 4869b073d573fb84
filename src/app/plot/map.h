/* A map of a stage's space: where its columns were measured, and the path among them. */
#ifndef RB_PLOT_MAP_H
#define RB_PLOT_MAP_H

#include "plot/journey.h"
#include "plot/panel.h"

void rb_draw_map(rb_panel panel, const rb_probe *probe, const rb_journey *journey);

#endif
