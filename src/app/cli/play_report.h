/* What `live` and `audition` say in plain lines. */
#ifndef RB_CLI_PLAY_REPORT_H
#define RB_CLI_PLAY_REPORT_H

#include "device/stream.h"
#include "player/player.h"

/* Zero at first. */
typedef struct rb_play_status {
    double due; /* by the clock */
    int64_t shown_frames;
} rb_play_status;

/* When it is due: one line that rewrites itself on a terminal, and a line now and then in a log. */
void rb_play_report_status(rb_play_status *status, const rb_player *player,
                           const rb_stream_figures *figures, double now);

/* Warns of clipping and dropouts, prints the result if `as_json`, and returns an exit status. */
int rb_play_report_summary(const rb_player *player, int64_t frames,
                           const rb_stream_figures *figures, bool as_json);

#endif
