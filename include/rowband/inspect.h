/* Looking inside an engine: the masks, motions and bands of its stages.
 *
 * Any thread may call these while another processes. Stages, channels and columns count from 0. */
#ifndef ROWBAND_INSPECT_H
#define ROWBAND_INSPECT_H

#include <rowband/rowband.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef enum rowband_motion_kind {
    ROWBAND_MOTION_STILL = 0,
    ROWBAND_MOTION_STEP = 1, /**< none given: one column a sample, round and round */
    ROWBAND_MOTION_LFO = 2,
    ROWBAND_MOTION_POINTS = 3,
    ROWBAND_MOTION_FORMULA = 4,
    ROWBAND_MOTION_FOLLOW = 5,
    ROWBAND_MOTION_CONTROL = 6
} rowband_motion_kind;

typedef enum rowband_stage_property {
    ROWBAND_STAGE_TAPS = 0,
    ROWBAND_STAGE_COLUMNS = 1,
    ROWBAND_STAGE_CHANNELS = 2, /**< of the mask */
    ROWBAND_STAGE_ORIGIN = 3,
    ROWBAND_STAGE_FORM = 4,     /**< a rowband_form */
    ROWBAND_STAGE_CYCLIC = 5,   /**< 1 for `boundary: cyclic` */
    ROWBAND_STAGE_WRAPS = 6,    /**< 1 for `edge: wrap` */
    ROWBAND_STAGE_MOTION = 7,   /**< a rowband_motion_kind; if it is still, an axis's */
    ROWBAND_STAGE_PERIOD = 8,   /**< seconds until the motion repeats or ends; 0 if unknown */
    ROWBAND_STAGE_MIX = 9,      /**< the stage's own; a preset without `stages` has only the */
    ROWBAND_STAGE_GAIN = 10,    /**< engine's ROWBAND_MIX and ROWBAND_GAIN */
    ROWBAND_STAGE_POSITION = 11 /**< in the mask, at the last frame processed */
} rowband_stage_property;

ROWBAND_API size_t rowband_stage_count(const rowband_engine *engine);

/** A figure about a stage, or NaN if there is no such stage or property. Real-time. */
ROWBAND_API double rowband_stage_get(const rowband_engine *engine, size_t stage,
                                     rowband_stage_property property);

/** Writes the ROWBAND_STAGE_TAPS taps of one column of the bank. */
ROWBAND_API rowband_status rowband_stage_column(const rowband_engine *engine, size_t stage,
                                                size_t channel, size_t column, float *taps);

/** Writes the ROWBAND_STAGE_TAPS taps of the mask at a position. Axes that do not follow the plain
 * motion stay where they were at the last frame processed. */
ROWBAND_API rowband_status rowband_stage_mask(const rowband_engine *engine, size_t stage,
                                              size_t channel, double position, float *taps);

/** Writes the plain motion's position at `count` frames, `step` apart from `first`. A follower is
 * given silence, and a control is left where it starts. */
ROWBAND_API rowband_status rowband_stage_motion(const rowband_engine *engine, size_t stage,
                                                int64_t first, size_t step, size_t count,
                                                double *positions);

/** Writes to left_out[k], for k < count, the share of the mask's energy that bands 0..k miss: the
 * squared error of ROWBAND_OPTION_BANDS = k. Band k adds left_out[k - 1] - left_out[k]. The bands
 * are those of a block that passes through ROWBAND_BLOCK `positions`, or, if that is NULL, the
 * rows of the bank's own response matrix F. A large mask is judged by a sample of its taps. */
ROWBAND_API rowband_status rowband_stage_bands(const rowband_engine *engine, size_t stage,
                                               const double *positions, size_t count,
                                               double *left_out);

#ifdef __cplusplus
}
#endif

#endif
