/* Loading presets, and changing from one voice to the next. */
#include "player/player.h"

#include "base/numbers.h"
#include "player/player_parts.h"

#include <rowband/inspect.h>

#include <stdio.h>
#include <stdlib.h>

#define WARMING_SECONDS 0.005 /* at a time, for keys and OSC are waiting */

static void pass_on_warnings(const rb_player *player)
{
    const rowband_engine *engine = player->design.engine;
    if (player->design.cut_db > 0) {
        char text[300];
        snprintf(text, sizeof text,
                 "%s would clip a built-in sound, so it is turned down by %.1f dB",
                 player->state.preset, player->design.cut_db);
        rb_player_notify(player, RB_NOTICE_WARNING, text);
    }
    if (player->design.caution[0])
        rb_player_notify(player, RB_NOTICE_WARNING, player->design.caution);
    for (size_t i = 0; rowband_engine_warning(engine, i); i++)
        rb_player_notify(player, RB_NOTICE_WARNING, rowband_engine_warning(engine, i));
}

/* A solo or the rest is the difference of two engines, which is silence if both are bypassed. So
 * bypass takes a voice of one engine. */
static rb_voice *make_voice(const rb_player *player, const rowband_engine *design,
                            const rb_player_state *state, rowband_error *error)
{
    const rb_format *format = &player->setup.format;
    rb_voicing voicing = state->voicing;
    if (state->bypass)
        voicing.mode = RB_BANDS_UP_TO;
    rb_voice *voice =
        rb_voice_new(design, voicing, format->inputs, format->outputs, format->block, error);
    if (!voice)
        return NULL;
    if (!isnan(state->position))
        rb_voice_set(voice, ROWBAND_CONTROL_POSITION, state->position);
    rb_voice_set(voice, ROWBAND_CONTROL_MIX, state->mix);
    rb_voice_set(voice, ROWBAND_CONTROL_GAIN, state->gain_db);
    rb_voice_set(voice, ROWBAND_CONTROL_BYPASS, state->bypass);
    return voice;
}

static bool connect_voice(const rb_player *player, rb_voice *voice, rowband_error *error)
{
    const rb_tape *side = rb_deck_side(player->deck);
    rb_helm_prepare(rb_deck_helm(player->deck), voice);
    return !side || rb_voice_take_side(voice, side) || rb_fail_memory(error);
}

static double starting_gain_db(const rb_loaded *loaded)
{
    return rowband_engine_get(loaded->engine, ROWBAND_GAIN) - loaded->cut_db;
}

static bool start(rb_player *player, rowband_error *error)
{
    rb_player_setup *setup = &player->setup;
    rb_warnings warnings = {0};
    if (setup->side_file) {
        if (!rb_loop_read_once(setup->side_file, setup->format.rate, &player->side, &warnings,
                               error))
            return false;
        setup->format.sides = player->side.channels;
    }
    if (!rb_sources_open(&player->sources, &setup->format, setup->file, setup->source, &warnings,
                         error))
        return false;
    player->state = (rb_player_state){
        .preset = setup->presets[setup->first_preset],
        .about = rowband_preset_about(player->design.preset),
        .source = rb_sources_name(&player->sources),
        .voicing = setup->voicing,
        .position = NAN,
        .mix = rowband_engine_get(player->design.engine, ROWBAND_MIX),
        .gain_db = starting_gain_db(&player->design),
    };
    player->playing = make_voice(player, player->design.engine, &player->state, error);
    if (!player->playing)
        return false;
    player->deck = rb_deck_new(&setup->format, player->playing, rb_sources_loop(&player->sources),
                               setup->side_file ? &player->side : NULL);
    if (!player->deck)
        return rb_fail_memory(error);
    if (!connect_voice(player, player->playing, error))
        return false;

    for (size_t i = 0; i < warnings.count; i++)
        rb_player_notify(player, RB_NOTICE_WARNING, warnings.text[i]);
    pass_on_warnings(player);
    return true;
}

rb_player *rb_player_new(const rb_player_setup *setup, rb_loaded *first, rowband_error *error)
{
    rb_player *player = calloc(1, sizeof *player);
    if (!player) {
        rb_loaded_release(first);
        rb_fail_memory(error);
        return NULL;
    }
    player->setup = *setup;
    player->design = *first;
    player->wanted_preset = setup->first_preset;
    player->loader.load = setup->load;
    player->loader.context = setup->context;
    rb_watch_preset(&player->watch, first->preset, true);
    if (start(player, error))
        return player;
    rb_player_free(player);
    return NULL;
}

void rb_player_free(rb_player *player)
{
    if (!player)
        return;
    rb_loader_release(&player->loader);
    free(player->side.samples);
    rb_deck_free(player->deck);
    rb_voice_free(player->playing);
    rb_voice_free(player->incoming);
    rb_loaded_release(&player->design);
    rb_sources_release(&player->sources);
    rb_watch_release(&player->watch);
    free(player);
}

bool rb_player_is_loading(const rb_player *player)
{
    return player && rb_loader_is_running(&player->loader);
}

static bool change_voice(rb_player *player, const rowband_engine *design,
                         const rb_player_state *state, rowband_error *error)
{
    rb_voice *voice = make_voice(player, design, state, error);
    if (!voice || !connect_voice(player, voice, error)) {
        rb_voice_free(voice);
        return false;
    }
    player->incoming = voice;
    player->is_warming = true;
    player->voice_is_stale = false;
    return true;
}

static int own_form(const rowband_engine *design)
{
    return (int)rowband_stage_get(design, 0, ROWBAND_STAGE_FORM);
}

/* The listener's gain stays as an offset from the preset's; their mix and form stay until the
 * preset's own changes. */
static rb_player_state state_for(const rb_player *player, const char *name, const rb_loaded *loaded)
{
    const rowband_engine *old = player->design.engine;
    rb_player_state state = player->state;
    state.preset = name;
    if (state.axis && !rowband_axis_name(loaded->engine, state.axis - 1))
        state.axis = 0;
    state.about = rowband_preset_about(loaded->preset);
    state.gain_db += starting_gain_db(loaded) - starting_gain_db(&player->design);
    if (rowband_engine_get(loaded->engine, ROWBAND_MIX) != rowband_engine_get(old, ROWBAND_MIX))
        state.mix = rowband_engine_get(loaded->engine, ROWBAND_MIX);
    if (own_form(loaded->engine) != own_form(old))
        state.voicing.form = RB_OWN_FORM;
    return state;
}

static void adopt(rb_player *player, const char *name, rb_loaded *loaded)
{
    rb_player_state state = loaded->engine ? state_for(player, name, loaded) : player->state;
    bool heard = loaded->engine && change_voice(player, loaded->engine, &state, &loaded->error);
    /* Mending a file that only the broken preset names must be noticed too. */
    if (loaded->preset)
        rb_watch_preset(&player->watch, loaded->preset, heard);
    if (!heard) {
        rb_player_notify(player, RB_NOTICE_ERROR, loaded->error.message);
        rb_loaded_release(loaded);
        return;
    }
    char text[300];
    snprintf(text, sizeof text, "%s %s",
             state.preset == player->state.preset ? "reloaded" : "loaded", state.preset);
    rb_loaded_release(&player->design);
    player->design = *loaded;
    player->state = state;
    rb_player_notify(player, RB_NOTICE_LOADED, text);
    pass_on_warnings(player);
}

static void notice_saves(rb_player *player, double now)
{
    if (!rb_watch_poll(&player->watch, now))
        return;
    const char *pipe = rb_watch_find_pipe(&player->watch);
    if (!pipe) {
        player->load_is_wanted = true;
        return;
    }
    rowband_error error;
    rb_fail(&error, ROWBAND_ERROR_FILE, "'%s' is now a pipe or a device; save it as a file", pipe);
    rb_player_notify(player, RB_NOTICE_ERROR, error.message);
}

static void attend_loader(rb_player *player)
{
    const char *wanted = player->setup.presets[player->wanted_preset];
    if (player->load_is_wanted)
        player->load_is_wanted = !rb_loader_start(&player->loader, wanted);
    rb_loaded loaded;
    const char *name = player->incoming ? NULL : rb_loader_take(&player->loader, &loaded);
    if (name)
        adopt(player, name, &loaded);
    player->state.loading = player->loader.wanted || player->load_is_wanted ? wanted : NULL;
}

static void notice_clipping(rb_player *player)
{
    bool microphone = player->setup.may_feed_back && !rb_sources_loop(&player->sources);
    if (rb_clipping_lasts(&player->clipping, player->deck, player->setup.format.rate, microphone))
        rb_player_notify(
            player, RB_NOTICE_WARNING,
            microphone ? "the sound keeps clipping; if it is feedback, wear headphones or turn "
                         "the speakers down"
                       : "the sound keeps clipping; lower the gain");
}

bool rb_player_poll(rb_player *player, double now)
{
    if (player->incoming && !player->is_warming && !rb_deck_is_changing(player->deck)) {
        rb_voice_free(player->playing);
        player->playing = player->incoming;
        player->incoming = NULL;
    }
    notice_saves(player, now);
    attend_loader(player);
    notice_clipping(player);

    rowband_error error;
    if (player->voice_is_stale && !player->incoming &&
        !change_voice(player, player->design.engine, &player->state, &error)) {
        player->voice_is_stale = false;
        rb_player_notify(player, RB_NOTICE_WARNING, error.message);
    }
    if (player->is_warming &&
        rb_voice_warm(player->incoming, rb_deck_input(player->deck), WARMING_SECONDS)) {
        player->is_warming = false;
        rb_deck_offer(player->deck, player->incoming);
    }
    return player->is_warming;
}

bool rb_player_is_changing(const rb_player *player)
{
    return player->state.loading || player->is_warming || rb_deck_is_changing(player->deck);
}

rb_deck *rb_player_deck(const rb_player *player)
{
    return player->deck;
}

const rb_format *rb_player_format(const rb_player *player)
{
    return &player->setup.format;
}

const rb_player_state *rb_player_state_of(const rb_player *player)
{
    return &player->state;
}

const rowband_engine *rb_player_engine(const rb_player *player)
{
    return rb_voice_engine(player->incoming ? player->incoming : player->playing);
}

void rb_player_set_voicing(rb_player *player, rb_voicing voicing)
{
    if (voicing.form != player->state.voicing.form &&
        voicing.form == own_form(player->design.engine))
        voicing.form = RB_OWN_FORM;
    player->state.voicing = voicing;
    player->voice_is_stale = true;
}

void rb_player_step_preset(rb_player *player, int step)
{
    player->wanted_preset =
        rb_modulo((int64_t)player->wanted_preset + step, player->setup.preset_count);
    player->load_is_wanted = true;
}

void rb_player_next_source(rb_player *player)
{
    rowband_error error;
    if (!rb_sources_next(&player->sources, &error))
        rb_player_notify(player, RB_NOTICE_WARNING, error.message);
    player->state.source = rb_sources_name(&player->sources);
    rb_deck_set_source(player->deck, rb_sources_loop(&player->sources));
}
