#include "plugin/choice.h"

#include <lv2/atom/util.h>
#include <lv2/buf-size/buf-size.h>
#include <lv2/core/lv2_util.h>
#include <lv2/options/options.h>
#include <lv2/patch/patch.h>

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_PRESET "sweep"
#define FADE_SECONDS 0.05

enum {
    DEFAULT_BLOCK = 256,
    LEAST_BLOCK = 16
};

/* What passes to and from the worker. It frees `effect` if there is one, and otherwise loads
 * `name` and answers with the effect. Only the used part of `name` is sent. */
typedef struct job {
    rb_effect *effect;
    unsigned restores;
    char name[PATH_MAX];
} job;

static const uint32_t job_header = offsetof(job, name);

/* Whole blocks cost least, so the engine takes the host's usual length. */
static size_t host_block(const LV2_Options_Option *option, const LV2_URID_Map *map,
                         LV2_URID integer)
{
    LV2_URID nominal = map->map(map->handle, LV2_BUF_SIZE__nominalBlockLength);
    for (; option && option->key; option++) {
        if (option->key != nominal || option->type != integer)
            continue;
        int32_t block = *(const int32_t *)option->value;
        if (block >= LEAST_BLOCK && block <= RB_CHOICE_MOST_BLOCK)
            return (size_t)block;
    }
    return DEFAULT_BLOCK;
}

static void process_effect(void *effect, const float *in, float *out, size_t frames)
{
    rowband_engine_process(((rb_effect *)effect)->engine, in, out, frames);
}

const char *rb_choice_default(void)
{
    /* For hosts that can pass neither messages nor state. */
    const char *name = getenv("ROWBAND_LV2_PRESET");
    return name && *name ? name : DEFAULT_PRESET;
}

bool rb_choice_open(rb_choice *choice, rb_effect_format format, const LV2_Feature *const *features)
{
    LV2_URID_Map *map = lv2_features_data(features, LV2_URID__map);
    lv2_log_logger_init(&choice->log, map, lv2_features_data(features, LV2_LOG__log));
    choice->worker = lv2_features_data(features, LV2_WORKER__schedule);
    choice->format = format;
    choice->format.block = DEFAULT_BLOCK;
    if (map) {
        lv2_atom_forge_init(&choice->forge, map);
        choice->uris.preset = map->map(map->handle, RB_LV2_PRESET);
        choice->uris.trim = map->map(map->handle, RB_LV2_TRIM);
        choice->uris.version = map->map(map->handle, RB_LV2_VERSION);
        choice->uris.get = map->map(map->handle, LV2_PATCH__Get);
        choice->uris.set = map->map(map->handle, LV2_PATCH__Set);
        choice->uris.property = map->map(map->handle, LV2_PATCH__property);
        choice->uris.value = map->map(map->handle, LV2_PATCH__value);
        choice->format.block =
            host_block(lv2_features_data(features, LV2_OPTIONS__options), map, choice->forge.Int);
    }

    const char *name = rb_choice_default();
    rb_effect *first = rb_effect_new(name, 0, &choice->format, &choice->log);
    if (!first)
        return false;
    choice->effects = (rb_changeover){.process = process_effect,
                                      .channels = format.channels,
                                      .scratch = choice->scratch,
                                      .fade = {.length = FADE_SECONDS * format.rate},
                                      .playing = first};
    snprintf(choice->chosen.name, sizeof choice->chosen.name, "%s", name);
    choice->announce = true;
    pthread_mutex_init(&choice->lock, NULL);
    return true;
}

static void free_effects(rb_choice *choice)
{
    rb_effect_free(choice->effects.playing);
    rb_effect_free(rb_changeover_end(&choice->effects));
    rb_effect_free(choice->arrived);
    rb_effect_free(choice->retired);
    choice->effects.playing = choice->arrived = choice->retired = NULL;
}

void rb_choice_close(rb_choice *choice)
{
    free_effects(choice);
    pthread_mutex_destroy(&choice->lock);
}

bool rb_choice_is_name(const rb_choice *choice, LV2_URID type, const char *text, size_t size)
{
    return (type == choice->forge.Path || type == choice->forge.String) && size > 1 &&
           size <= PATH_MAX && memchr(text, '\0', size);
}

/* The audio thread */

static void retire(rb_choice *choice, rb_effect *effect)
{
    if (!effect)
        return;
    effect->next = choice->retired;
    choice->retired = effect;
}

rb_effect *rb_choice_playing(const rb_choice *choice)
{
    return choice->effects.playing;
}

void rb_choice_process(rb_choice *choice, float *sound, size_t frames)
{
    retire(choice, rb_changeover_process(&choice->effects, sound, sound, frames));
}

void rb_choice_reset(rb_choice *choice)
{
    retire(choice, rb_changeover_end(&choice->effects));
    rowband_engine_reset(rb_choice_playing(choice)->engine, 0);
}

void rb_choice_watch_position(rb_choice *choice, float position)
{
    if (isnan(choice->restored_position))
        choice->restored_position = position;
    else if (position != choice->restored_position && rb_choice_playing(choice)->has_control)
        choice->as_in_1_0 = false;
}

static bool schedule(const rb_choice *choice, const job *task, uint32_t name_size)
{
    const LV2_Worker_Schedule *worker = choice->worker;
    return worker && worker->schedule_work(worker->handle, job_header + name_size, task) ==
                         LV2_WORKER_SUCCESS;
}

static void read_message(rb_choice *choice, const LV2_Atom_Object *message)
{
    if (message->body.otype == choice->uris.get)
        choice->announce = true;
    if (message->body.otype != choice->uris.set)
        return;
    const LV2_Atom *property = NULL;
    const LV2_Atom *value = NULL;
    lv2_atom_object_get(message, choice->uris.property, &property, choice->uris.value, &value, 0);
    if (!property || property->type != choice->forge.URID || !value ||
        ((const LV2_Atom_URID *)property)->body != choice->uris.preset ||
        !rb_choice_is_name(choice, value->type, LV2_ATOM_BODY_CONST(value), value->size))
        return;
    job load = {.restores = choice->restores};
    memcpy(load.name, LV2_ATOM_BODY_CONST(value), value->size);
    if (!schedule(choice, &load, value->size))
        choice->announce = true;
}

static void write_messages(rb_choice *choice, LV2_Atom_Sequence *notify)
{
    enum {
        FRAMING = 128 /* bytes of the sequence and the message, all but the path */
    };
    const char *file = rb_choice_playing(choice)->file;
    uint32_t length = (uint32_t)strlen(file);
    uint32_t room = notify->atom.size;
    LV2_Atom_Forge *forge = &choice->forge;
    LV2_Atom_Forge_Frame sequence;
    lv2_atom_forge_set_buffer(forge, (uint8_t *)notify, room);
    if (!lv2_atom_forge_sequence_head(forge, &sequence, 0))
        return;
    if (choice->announce && room >= FRAMING + length) {
        LV2_Atom_Forge_Frame message;
        lv2_atom_forge_frame_time(forge, 0);
        lv2_atom_forge_object(forge, &message, 0, choice->uris.set);
        lv2_atom_forge_key(forge, choice->uris.property);
        lv2_atom_forge_urid(forge, choice->uris.preset);
        lv2_atom_forge_key(forge, choice->uris.value);
        lv2_atom_forge_path(forge, file, length);
        lv2_atom_forge_pop(forge, &message);
        choice->announce = false;
    }
    lv2_atom_forge_pop(forge, &sequence);
}

void rb_choice_update(rb_choice *choice, const LV2_Atom_Sequence *control,
                      LV2_Atom_Sequence *notify)
{
    if (!choice->uris.preset)
        return;
    if (control) {
        LV2_ATOM_SEQUENCE_FOREACH (control, event) {
            if (lv2_atom_forge_is_object_type(&choice->forge, event->body.type))
                read_message(choice, (const LV2_Atom_Object *)&event->body);
        }
    }
    if (choice->arrived && !choice->effects.leaving) {
        /* A new effect is silent for its latency. The fade starts from 0 on its first sound. */
        rb_changeover_begin(&choice->effects, choice->arrived,
                            rowband_engine_latency(choice->arrived->engine) + 1);
        choice->arrived = NULL;
        choice->announce = true;
    }
    if (choice->retired && schedule(choice, &(job){.effect = choice->retired}, 0))
        choice->retired = NULL;
    if (notify)
        write_messages(choice, notify);
}

static LV2_Worker_Status take_answer(LV2_Handle handle, uint32_t size, const void *data)
{
    rb_choice *choice = handle;
    job answer;
    memcpy(&answer, data, size);
    if (!answer.effect) {
        choice->announce = true; /* so that the host shows the preset that is still playing */
    } else if (answer.restores != choice->restores) {
        retire(choice, answer.effect);
    } else {
        retire(choice, choice->arrived);
        choice->arrived = answer.effect;
    }
    return LV2_WORKER_SUCCESS;
}

/* The worker */

static LV2_Worker_Status work(LV2_Handle handle, LV2_Worker_Respond_Function respond,
                              LV2_Worker_Respond_Handle responder, uint32_t size, const void *data)
{
    rb_choice *choice = handle;
    job task;
    memcpy(&task, data, size); /* the host's copy may not be aligned */
    if (task.effect) {
        rb_effect_free(task.effect);
        return LV2_WORKER_SUCCESS;
    }
    task.effect = rb_effect_new(task.name, 0, &choice->format, &choice->log);
    LV2_Worker_Status status = respond(responder, job_header, &task);
    if (status != LV2_WORKER_SUCCESS) {
        rb_effect_free(task.effect);
        return status;
    }
    pthread_mutex_lock(&choice->lock);
    if (task.effect && task.restores == choice->restores) {
        memcpy(choice->chosen.name, task.name, size - job_header);
        choice->chosen.trim = 0;
        choice->as_in_1_0 = false;
    }
    pthread_mutex_unlock(&choice->lock);
    return LV2_WORKER_SUCCESS;
}

const LV2_Worker_Interface rb_choice_worker = {work, take_answer, NULL};

/* Saving and restoring */

rb_chosen rb_choice_current(rb_choice *choice)
{
    pthread_mutex_lock(&choice->lock);
    rb_chosen chosen = choice->chosen;
    pthread_mutex_unlock(&choice->lock);
    return chosen;
}

bool rb_choice_restore(rb_choice *choice, const rb_chosen *chosen, bool as_in_1_0)
{
    /* Kept even if it does not load, so that a session whose preset is on an unplugged disk
     * still names it when saved again. */
    pthread_mutex_lock(&choice->lock);
    choice->chosen = *chosen;
    choice->restores++;
    choice->as_in_1_0 = as_in_1_0;
    pthread_mutex_unlock(&choice->lock);
    choice->restored_position = NAN;
    choice->announce = true;

    rb_effect *effect = rb_effect_new(chosen->name, chosen->trim, &choice->format, &choice->log);
    if (!effect)
        return false;
    free_effects(choice);
    choice->effects.playing = effect;
    return true;
}
