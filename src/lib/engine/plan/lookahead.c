#include "engine/plan/lookahead.h"

#include <math.h>

bool rb_catch_up(rb_lookahead *lookahead, const rb_trajectory *trajectory, size_t group,
                 int64_t first, size_t frames, double *positions)
{
    double expected = lookahead->last_position, found;
    bool moved = lookahead->begun && lookahead->moves != trajectory->moves;
    lookahead->begun = true;
    lookahead->moves = trajectory->moves;
    rb_trajectory_sample(trajectory, group, first + (int64_t)frames - 1, 1,
                         &lookahead->last_position);
    if (!moved)
        return false;
    rb_trajectory_sample(trajectory, group, first - 1, 1, &found);
    rb_trajectory_sample(trajectory, group, first, frames, positions);
    double gap = expected - found;
    gap = trajectory->turn > 0 ? remainder(gap, trajectory->turn) : gap;
    for (size_t n = 0; n < frames; n++)
        positions[n] += gap * (1 - (double)(n + 1) / (double)frames);
    return true;
}
