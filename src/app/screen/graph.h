/* The mask's response, drawn over the output's spectrum. */
#ifndef RB_SCREEN_GRAPH_H
#define RB_SCREEN_GRAPH_H

#include "screen/analysis.h"
#include "screen/terminal.h"

/* Fills `rows` rows from `top`, the last with the frequency axis. */
void rb_draw_graph(const rb_analysis *analysis, const rb_player *player, int top, int rows,
                   int columns);

/* A cell that is filled from the bottom by `share`, from 0 to 1. */
void rb_draw_column_cell(int row, int column, rb_style style, double share);

#endif
