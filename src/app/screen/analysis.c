/* Two kinds of figure are measured here, on the control thread. The spectrum and the meters come
 * from the sound on the deck's tapes, at every update. The response and the bands come from the
 * masks at their present positions, as often as MASK_DUTY allows. */
#include "screen/analysis.h"

#include "base/limits.h"
#include "base/numbers.h"
#include "device/clock.h"
#include "plot/probe.h"

#include <complex.h>
#include <stdlib.h>
#include <string.h>

#define SIZE ((size_t)2 * (RB_ANALYSIS_BINS - 1))
#define SPECTRUM_SECONDS 0.15
#define METER_FALL_DB_A_SECOND 24.0
#define CLIP_SECONDS 2.0
#define MASK_DUTY 0.05 /* long masks are measured less often, to keep to this share of a core */

typedef struct rb_analyser {
    rb_spectrum spectrum; /* of the sound, or of one mask */
    double complex response[RB_ANALYSIS_BINS];
    float frames[SIZE * RB_MAX_CHANNELS];
    int64_t frame;
    double time, next_mask_time;
    /* Of the stage whose bands are shown, when they were last measured. */
    double position;
    int64_t position_frame;
} analyser;

bool rb_analysis_init(rb_analysis *analysis)
{
    analyser *work = analysis->work = calloc(1, sizeof *work);
    return work && rb_spectrum_init_windowed(&work->spectrum, SIZE, RB_WINDOW_HANN, NULL);
}

void rb_analysis_release(rb_analysis *analysis)
{
    if (analysis->work)
        rb_spectrum_clear(&analysis->work->spectrum);
    free(analysis->work);
}

static double power_of(double complex z)
{
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

static void measure_spectrum(rb_analysis *analysis, const rb_tape *tape, double elapsed)
{
    analyser *work = analysis->work;
    rb_tape_read(tape, rb_tape_end(tape) - (int64_t)SIZE, work->frames, SIZE);
    rb_spectrum_of_sound(&work->spectrum, work->frames, tape->channels);
    double speed = 1 - exp(-elapsed / SPECTRUM_SECONDS);
    for (size_t k = 0; k < RB_ANALYSIS_BINS; k++)
        analysis->spectrum[k] += speed * (work->spectrum.power[k] - analysis->spectrum[k]);
}

static void measure_levels(rb_meter *meter, const rb_tape *tape, int64_t first, int64_t end,
                           double elapsed, double now)
{
    for (size_t i = 0; i < RB_METERS; i++)
        meter->db[i] -= METER_FALL_DB_A_SECOND * elapsed;
    for (size_t c = 0; c < rb_max(tape->channels, RB_METERS); c++) {
        double peak = rb_tape_peak(tape, c % tape->channels, first, end);
        size_t i = c % RB_METERS;
        meter->db[i] = fmax(meter->db[i], rb_to_db(peak + 1e-10));
        if (peak >= RB_FULL_SCALE)
            meter->clipped_until[i] = now + CLIP_SECONDS;
    }
}

static double complex with_mix(double complex response, double mix, double gain)
{
    return gain * (mix * response + 1 - mix);
}

/* Wrapping the taps round the transform samples the response exactly, however many they are. The
 * origin goes to time 0, where the dry sound is. */
static void multiply_by_stage(analyser *work, const rowband_engine *engine, size_t stage,
                              double share)
{
    size_t count = (size_t)rowband_stage_get(engine, stage, ROWBAND_STAGE_TAPS);
    int64_t origin = (int64_t)rowband_stage_get(engine, stage, ROWBAND_STAGE_ORIGIN);
    double position = rowband_stage_get(engine, stage, ROWBAND_STAGE_POSITION);
    float *taps = calloc(count, sizeof *taps);
    float *wrapped = work->spectrum.samples;
    memset(wrapped, 0, SIZE * sizeof *wrapped);
    if (taps && rowband_stage_mask(engine, stage, 0, position, taps) == ROWBAND_OK)
        for (size_t k = 0; k < count; k++)
            wrapped[rb_modulo((int64_t)k - origin, SIZE)] += taps[k];
    free(taps);
    rb_spectrum_transform(&work->spectrum);
    double mix = share * rowband_stage_get(engine, stage, ROWBAND_STAGE_MIX);
    double gain = rb_from_db(rowband_stage_get(engine, stage, ROWBAND_STAGE_GAIN));
    for (size_t k = 0; k < RB_ANALYSIS_BINS; k++)
        work->response[k] *= with_mix(work->spectrum.values[k], mix, gain);
}

static void measure_response(rb_analysis *analysis, const rb_player *player)
{
    analyser *work = analysis->work;
    const rowband_engine *engine = rb_player_engine(player);
    const rb_player_state *state = rb_player_state_of(player);
    for (size_t k = 0; k < RB_ANALYSIS_BINS; k++)
        work->response[k] = 1;
    /* The mix axis is that of each stage whose motion names it, or else the whole preset's. */
    double mix = state->mix * rb_clamp(rowband_axis_get(engine, "mix", ROWBAND_AXIS_VALUE), 0, 1);
    for (size_t stage = 0; stage < rowband_stage_count(engine); stage++) {
        rb_probe probe;
        rb_probe_describe(&probe, engine, stage);
        double share = 1;
        if (probe.axes > probe.mask_axes) {
            share = rb_clamp(probe.axis[probe.mask_axes].start, 0, 1);
            mix = state->mix;
        }
        multiply_by_stage(work, engine, stage, share);
    }
    double gain = rb_from_db(state->gain_db);
    for (size_t k = 0; k < RB_ANALYSIS_BINS; k++)
        analysis->response[k] = power_of(with_mix(work->response[k], mix, gain));
}

static size_t first_moving_stage(const rowband_engine *engine)
{
    for (size_t stage = 0; stage < rowband_stage_count(engine); stage++)
        if (rowband_stage_get(engine, stage, ROWBAND_STAGE_MOTION) != ROWBAND_MOTION_STILL)
            return stage;
    return 0;
}

/* The positions of a follower or a control are not known ahead, so the next block is taken to move
 * at the speed seen since the last measurement. */
static void guess_positions(analyser *work, double position, double *positions, size_t block)
{
    double frames = fmax(1, (double)(work->frame - work->position_frame));
    for (size_t i = 0; i < block; i++)
        positions[i] = position + (position - work->position) * (double)i / frames;
    work->position = position;
    work->position_frame = work->frame;
}

static void measure_bands(rb_analysis *analysis, const rb_player *player)
{
    analyser *work = analysis->work;
    const rowband_engine *engine = rb_player_engine(player);
    size_t stage = first_moving_stage(engine);
    size_t block = (size_t)rowband_engine_get(engine, ROWBAND_BLOCK);
    double kind = rowband_stage_get(engine, stage, ROWBAND_STAGE_MOTION);
    bool held = rb_player_holds_position(player);
    double *positions = calloc(block, sizeof *positions);
    if (!positions)
        return;
    guess_positions(work, rowband_stage_get(engine, stage, ROWBAND_STAGE_POSITION), positions,
                    block);
    if (!held && kind != ROWBAND_MOTION_FOLLOW && kind != ROWBAND_MOTION_CONTROL)
        rowband_stage_motion(engine, stage, work->frame, 1, block, positions);

    double left_out[RB_KEY_BANDS];
    bool own_bands = !held && kind == ROWBAND_MOTION_STEP;
    bool known = rowband_stage_bands(engine, stage, own_bands ? NULL : positions, RB_KEY_BANDS,
                                     left_out) == ROWBAND_OK;
    for (size_t k = 0; k < RB_KEY_BANDS; k++)
        analysis->band_share[k] = known ? fmax(0, (k ? left_out[k - 1] : 1) - left_out[k]) : 0;
    free(positions);
}

void rb_analysis_update(rb_analysis *analysis, const rb_player *player, double now)
{
    analyser *work = analysis->work;
    const rb_tape *input = rb_deck_input(rb_player_deck(player));
    const rb_tape *output = rb_deck_output(rb_player_deck(player));
    const rb_tape *side = rb_deck_side(rb_player_deck(player));
    double elapsed = now - work->time;
    int64_t end = rb_tape_end(output);
    measure_spectrum(analysis, output, elapsed);
    measure_levels(&analysis->input, input, work->frame, end, elapsed, now);
    measure_levels(&analysis->output, output, work->frame, end, elapsed, now);
    if (side)
        measure_levels(&analysis->side, side, work->frame, end, elapsed, now);
    work->frame = end;
    work->time = now;

    if (now < work->next_mask_time)
        return;
    double start = rb_clock_seconds();
    measure_response(analysis, player);
    measure_bands(analysis, player);
    work->next_mask_time = now + fmin(2, (rb_clock_seconds() - start) / MASK_DUTY);
}
