/* Which preset the plug-in plays: the host's messages, the worker that loads, and saved state.
 *
 * The audio thread may not load or free a preset. When the host names one, it asks the host's
 * worker thread to load it, crossfades to the effect that comes back, and sends the old effect to
 * the worker to be freed. Restoring saved state is simpler: the host stops the audio for it, so the
 * effect is loaded and replaced on the spot. */
#ifndef RB_PLUGIN_CHOICE_H
#define RB_PLUGIN_CHOICE_H

#include "changeover/changeover.h"
#include "plugin/effect.h"

#include <lv2/atom/forge.h>
#include <lv2/state/state.h>
#include <lv2/worker/worker.h>

#include <limits.h>
#include <pthread.h>

enum {
    RB_CHOICE_MOST_BLOCK = 4096,
    RB_CHOICE_MOST_SAMPLES = 2 * RB_CHOICE_MOST_BLOCK /* in one call to process */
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
    rb_changeover effects; /* of rb_effect */
    float scratch[RB_CHOICE_MOST_SAMPLES];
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

/* The effect that is heard, or is being faded in. */
rb_effect *rb_choice_playing(const rb_choice *choice);

/* Filters interleaved frames in place. Real-time. */
void rb_choice_process(rb_choice *choice, float *sound, size_t frames);

/* Cuts short any crossfade, and clears the past input. Real-time. */
void rb_choice_reset(rb_choice *choice);

extern const LV2_Worker_Interface rb_choice_worker;
extern const LV2_State_Interface rb_choice_state;

#endif
