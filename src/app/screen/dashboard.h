/* The rows under the graph: axes, position, bands, meters, settings, figures and keys. */
#ifndef RB_SCREEN_DASHBOARD_H
#define RB_SCREEN_DASHBOARD_H

#include "device/stream.h"
#include "screen/analysis.h"

int rb_dashboard_rows(const rb_player *player);

void rb_draw_dashboard(int top, const rb_analysis *analysis, const rb_player *player,
                       const rb_stream_figures *figures, bool recording, double now);

/* The one row of it that a very small screen keeps. */
void rb_draw_settings(int row, const rb_player *player);

#endif
