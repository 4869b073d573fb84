#include "player/studio.h"

#include "support/random.h"

#include <check.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#define MAX_FRAMES ((size_t)30 * STUDIO_RATE)
#define MAX_BLOCK 2048

static void load(void *context, const char *name, rb_loaded *result)
{
    const studio *s = context;
    const rowband_option options[] = {{ROWBAND_OPTION_BLOCK, (double)s->block},
                                      {ROWBAND_OPTION_END, 0}};
    result->preset = rowband_preset_load(name, &result->error);
    if (result->preset)
        result->engine =
            rowband_engine_new(result->preset, STUDIO_RATE, s->inputs, options, &result->error);
}

static void notify(void *context, rb_notice notice, const char *text)
{
    studio *s = context;
    s->loads += notice == RB_NOTICE_LOADED;
    s->errors += notice == RB_NOTICE_ERROR;
    if (notice == RB_NOTICE_ERROR)
        snprintf(s->last_error, sizeof s->last_error, "%s", text);
}

static studio *open_studio(const char *preset, float (*signal)(int64_t frame), const char *file,
                           size_t inputs, size_t block)
{
    studio *s = calloc(1, sizeof *s);
    *s = (studio){.presets = {preset, "other.yaml"},
                  .inputs = inputs,
                  .block = block,
                  .signal = signal,
                  .heard = calloc(2 * MAX_FRAMES, sizeof(float))};
    rb_loaded first = {0};
    load(s, preset, &first);
    ck_assert_msg(first.engine, "%s", first.error.message);
    rb_player_setup setup = {
        .format = {STUDIO_RATE, block, .microphones = 1, .inputs = inputs, .outputs = 2},
        .voicing = {RB_OWN_FORM, RB_EVERY_BAND, RB_BANDS_UP_TO},
        .presets = s->presets,
        .preset_count = 2,
        .file = file,
        .source = file ? NULL : "mic",
        .load = load,
        .notify = notify,
        .context = s,
    };
    rowband_error error;
    s->player = rb_player_new(&setup, &first, &error);
    ck_assert_msg(s->player, "%s", error.message);
    return s;
}

studio *studio_open(const char *preset, float (*signal)(int64_t frame), const char *file)
{
    return open_studio(preset, signal, file, 2, STUDIO_BLOCK);
}

studio *studio_open_with(const char *preset, float (*signal)(int64_t frame), size_t inputs,
                         size_t block)
{
    ck_assert_uint_le(block, MAX_BLOCK);
    return open_studio(preset, signal, NULL, inputs, block);
}

void studio_close(studio *s)
{
    rb_player_free(s->player);
    free(s->heard);
    free(s);
}

void studio_run(studio *s, size_t frames)
{
    for (size_t done = 0; done < frames; done += s->block) {
        while (rb_player_poll(s->player, s->now) ||
               (rb_player_state_of(s->player)->loading &&
                !rb_deck_is_changing(rb_player_deck(s->player))))
            usleep(1000);
        if (s->frames + s->block > MAX_FRAMES)
            ck_abort_msg("the run is too long");
        float microphone[MAX_BLOCK];
        for (size_t i = 0; i < s->block; i++)
            microphone[i] = s->signal((int64_t)(s->frames + i));
        rb_deck_cue(rb_player_deck(s->player), s->now, NULL);
        rb_deck_process(rb_player_deck(s->player), microphone, s->heard + 2 * s->frames, s->block);
        s->frames += s->block;
        s->now = (double)s->frames / STUDIO_RATE + s->late;
    }
}

void studio_settle(studio *s)
{
    studio_run(s, STUDIO_RATE / 4);
    rb_player_poll(s->player, s->now);
    ck_assert(!studio_is_changing(s));
}

bool studio_is_changing(const studio *s)
{
    return rb_player_is_changing(s->player);
}

float studio_sample(const studio *s, size_t frame)
{
    return s->heard[2 * frame];
}

float studio_last_sample(const studio *s)
{
    return studio_sample(s, s->frames - 1);
}

float studio_largest_step(const studio *s, size_t first)
{
    float step = 0;
    for (size_t i = first + 1; i < s->frames; i++)
        step = fmaxf(step, fabsf(studio_sample(s, i) - studio_sample(s, i - 1)));
    return step;
}

float constant_signal(int64_t frame)
{
    (void)frame;
    return 0.5F;
}

float noise_signal(int64_t frame)
{
    random_source source = {(uint64_t)frame};
    return (float)random_between(&source, -0.1, 0.1);
}
