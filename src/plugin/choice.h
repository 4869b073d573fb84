/* Which preset the plug-in plays: the host's messages, and the worker that loads.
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
#include <lv2/worker/worker.h>

#include <limits.h>
#include <pthread.h>
#include <stdatomic.h>

enum {
    RB_CHOICE_MOST_BLOCK = 4096,
    RB_CHOICE_MOST_SAMPLES = 2 * RB_CHOICE_MOST_BLOCK /* in one call to process */
};

typedef struct rb_chosen {
    char name[PATH_MAX];
    float trim; /* dB, for an entry of the preset menu that would be too loud */
} rb_chosen;

/* The worker and state interfaces take the plug-in's handle for a pointer to this. */
typedef struct rb_choice {
    rb_effect_format format;
    LV2_Log_Logger log;
    const LV2_Worker_Schedule *worker; /* NULL if the host has none */
    LV2_Atom_Forge forge;
    struct {
        LV2_URID preset, trim, version, get, set, property, value;
    } uris; /* all 0 if the host maps none */

    /* The audio thread's. */
    rb_changeover effects; /* of rb_effect */
    float scratch[RB_CHOICE_MOST_SAMPLES];
    rb_effect *arrived; /* loaded, and waiting for the fade to end */
    rb_effect *retired; /* a list, for the worker to free */
    bool announce;
    float restored_position; /* NaN until the first cycle after a restore */

    /* A session saved by release 1.0 plays as it did then, until a preset is chosen, or Position
     * is moved with a `control` motion for it to drive. */
    atomic_bool as_in_1_0;

    /* The host may save while the worker loads; the audio thread never takes this lock. */
    pthread_mutex_t lock;
    rb_chosen chosen;
    unsigned restores; /* a load that was asked for before a restore is dropped */
} rb_choice;

/* The preset that is played until one is chosen. */
const char *rb_choice_default(void);

/* Loads that into a zeroed `choice`, and takes the format's block from the host. On failure there
 * is nothing to close. */
bool rb_choice_open(rb_choice *choice, rb_effect_format format, const LV2_Feature *const *features);
void rb_choice_close(rb_choice *choice);

/* Once a cycle: reads messages, starts a change that is due, and answers. Either port may be
 * NULL. Real-time. */
void rb_choice_update(rb_choice *choice, const LV2_Atom_Sequence *control,
                      LV2_Atom_Sequence *notify);

/* Once a cycle, with the port's value: see as_in_1_0. Real-time. */
void rb_choice_watch_position(rb_choice *choice, float position);

/* The effect that is heard, or is being faded in. */
rb_effect *rb_choice_playing(const rb_choice *choice);

/* Filters interleaved frames in place. Real-time. */
void rb_choice_process(rb_choice *choice, float *sound, size_t frames);

/* Cuts short any crossfade, and clears the past input. Real-time. */
void rb_choice_reset(rb_choice *choice);

/* Whether a value from the host can be the name of a preset. */
bool rb_choice_is_name(const rb_choice *choice, LV2_URID type, const char *text, size_t size);

/* What to save. Any thread but the audio thread. */
rb_chosen rb_choice_current(rb_choice *choice);

/* Only while the audio is stopped. If the preset does not load, the old one plays on. */
bool rb_choice_restore(rb_choice *choice, const rb_chosen *chosen, bool as_in_1_0);

extern const LV2_Worker_Interface rb_choice_worker;

#endif
