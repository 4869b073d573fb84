/* The figures that the screen draws, measured from the player. */
#ifndef RB_SCREEN_ANALYSIS_H
#define RB_SCREEN_ANALYSIS_H

#include "screen/keys.h"

#define RB_ANALYSIS_BINS 4097 /* from 0 Hz to half the rate */
#define RB_METERS 2           /* further channels share them, by turns */

typedef struct rb_meter {
    double db[RB_METERS];
    double clipped_until[RB_METERS]; /* by the clock */
} rb_meter;

typedef struct rb_analysis {
    /* Power ratios. The response is that of all stages, with mix and gain, in the first channel;
     * in the spectrum a full-scale sine is 1. */
    double response[RB_ANALYSIS_BINS], spectrum[RB_ANALYSIS_BINS];
    double band_share[RB_KEY_BANDS]; /* of the energy of the first stage that moves */
    rb_meter input, side, output;
    struct rb_analyser *work;
} rb_analysis;

bool rb_analysis_init(rb_analysis *analysis);
void rb_analysis_release(rb_analysis *analysis);
void rb_analysis_update(rb_analysis *analysis, const rb_player *player, double now);

#endif
