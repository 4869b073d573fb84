/* A map of a stage's space: where its columns were measured, and the path among them. */
#ifndef RB_PLOT_MAP_H
#define RB_PLOT_MAP_H

#include "plot/journey.h"
#include "plot/panel.h"

/* True if the space has a height too, and so needs a second view. */
bool rb_map_has_height(const rb_probe *probe);

void rb_draw_map(rb_panel panel, const rb_probe *probe, const rb_journey *journey, bool from_side);

#endif
