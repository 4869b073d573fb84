/* The axes that the listener has taken over, by key, OSC or head tracker. They are held by name,
 * and so outlast a change of preset. The control thread says where each should go, and the audio
 * thread steers the voices there, frame by frame. */
#ifndef RB_PLAYER_HELM_H
#define RB_PLAYER_HELM_H

#include "player/voice.h"

typedef struct rb_helm rb_helm;

/* NULL if memory is short. Release it with free(). */
rb_helm *rb_helm_new(double rate, size_t block);

/* The control thread's. `arrival` is when a value came, by rb_clock_seconds(); or NaN for one
 * that is not among a steady stream. A value of NaN gives the axis back to its motion. */
void rb_helm_set(rb_helm *helm, const char *axis, double value, double turn, double arrival);
/* Lets go without moving the axis, because something else has taken it. */
void rb_helm_forget(rb_helm *helm, const char *axis);
/* Where the axis was last sent; NaN if it is not held. */
double rb_helm_target(const rb_helm *helm, const char *axis);
/* For a voice that is not playing yet. */
void rb_helm_prepare(const rb_helm *helm, rb_voice *voice);

/* The audio thread's, and real-time. A voice that is about to be heard joins; and before each
 * block those that are heard are steered. `leaving` may be NULL. By the same clock, `now` is when
 * the callback began, and `time` is the block's first frame, which may lie ahead. */
void rb_helm_join(const rb_helm *helm, rb_voice *voice);
void rb_helm_steer(rb_helm *helm, rb_voice *playing, rb_voice *leaving, double now, double time,
                   size_t frames);

#endif
