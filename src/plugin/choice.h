/* Which preset the plug-in plays: the host's messages, the worker that loads, and saved state. */
#ifndef RB_PLUGIN_CHOICE_H
#define RB_PLUGIN_CHOICE_H

#include "plugin/effect.h"

#include <lv2/atom/forge.h>
#include <lv2/state/state.h>
#include <lv2/worker/worker.h>

#include <limits.h>
#include <pthread.h>

enum {
    RB_CHOICE_MOST_BLOCK = 4096
};

/* The worker and state interfaces take the plug-in's handle for a pointer to this. */
typedef struct rb_choice {
    rb_effect_format format;
    LV2_Log_Logger log;
    const LV2_Worker_Schedule *worker; /* NULL if the host has none */
    LV2_Atom_Forge forge;
    struct {
        LV2_URID preset, get, set, property, value;
    } uris; /* all 0 if the host maps none */

    /* The audio thread's. */
    rb_effect *playing;
    rb_effect *leaving; /* being faded out, or NULL */
    size_t faded;       /* frames of that so far */
    rb_effect *arrived; /* loaded, and waiting for the fade to end */
    rb_effect *retired; /* a list, for the worker to free */
    bool announce;

    /* The host may save while the worker loads; the audio thread never takes this lock. */
    pthread_mutex_t lock;
    char saved_name[PATH_MAX];
    unsigned restores; /* a load that was asked for before a restore is dropped */
} rb_choice;

/* Loads the first preset into a zeroed `choice`. On failure there is nothing to close. */
bool rb_choice_open(rb_choice *choice, double rate, size_t channels,
                    const LV2_Feature *const *features);
void rb_choice_close(rb_choice *choice);

/* Once a cycle: reads messages, starts a change that is due, and answers. Either port may be
 * NULL. Real-time. */
void rb_choice_update(rb_choice *choice, const LV2_Atom_Sequence *control,
                      LV2_Atom_Sequence *notify);

/* Lets go of the effect that is leaving. Real-time. */
void rb_choice_end_fade(rb_choice *choice);

extern const LV2_Worker_Interface rb_choice_worker;
extern const LV2_State_Interface rb_choice_state;

#endif
