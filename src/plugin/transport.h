/* Where the song is. A host tells of it only when it changes, so it is counted on in between.
 * Real-time. */
#ifndef RB_PLUGIN_TRANSPORT_H
#define RB_PLUGIN_TRANSPORT_H

#include <lv2/atom/forge.h>

/* A host tells the beat by the metre, which in 6/8 is in eighths. Its tempo may count those, or
 * quarters; and Ardour 7 also gives the part after the point in quarters. */
typedef enum rb_counting {
    RB_BY_METRE,
    RB_IN_QUARTERS,
    RB_TICKS_IN_QUARTERS,
    RB_COUNTINGS
} rb_counting;

/* What the host has never told is NaN. */
typedef struct rb_transport {
    double rate;
    double speed; /* 0 when stopped; 1 while it plays, and until the host says */
    double tempo; /* beats a minute */
    double frame,
        beat;    /* of the next frame, from the song's start; a beat is what the tempo counts */
    bool jumped; /* or started, at the next frame */

    double beats_per_bar, beat_unit;
    rb_counting counting;
    double told, frame_told; /* the last beat that the host told, and when */

    const LV2_Atom_Forge *types;
    struct {
        LV2_URID position, speed, tempo, frame, beat, bar, bar_beat, beats_per_bar, beat_unit;
    } uris;
} rb_transport;

/* `map` may be NULL, and then no event may be read. Not real-time. */
void rb_transport_init(rb_transport *transport, double rate, const LV2_URID_Map *map,
                       const LV2_Atom_Forge *types);

bool rb_transport_is_position(const rb_transport *transport, const LV2_Atom *event);
void rb_transport_read(rb_transport *transport, const LV2_Atom *position);
void rb_transport_advance(rb_transport *transport, size_t frames);

#endif
