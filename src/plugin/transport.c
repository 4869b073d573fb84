#include "plugin/transport.h"

#include <lv2/atom/util.h>
#include <lv2/time/time.h>

#include <math.h>

/* Hosts count beats in ticks of this length or shorter. */
#define TICK (1.0 / 960)

void rb_transport_init(rb_transport *transport, double rate, const LV2_URID_Map *map,
                       const LV2_Atom_Forge *types)
{
    *transport = (rb_transport){.rate = rate,
                                .speed = 1,
                                .tempo = NAN,
                                .frame = NAN,
                                .beat = NAN,
                                .beats_per_bar = 4,
                                .beat_unit = 4,
                                .told = NAN,
                                .types = types};
    if (!map)
        return;
    transport->uris.position = map->map(map->handle, LV2_TIME__Position);
    transport->uris.speed = map->map(map->handle, LV2_TIME__speed);
    transport->uris.tempo = map->map(map->handle, LV2_TIME__beatsPerMinute);
    transport->uris.frame = map->map(map->handle, LV2_TIME__frame);
    transport->uris.beat = map->map(map->handle, LV2_TIME__beat);
    transport->uris.bar = map->map(map->handle, LV2_TIME__bar);
    transport->uris.bar_beat = map->map(map->handle, LV2_TIME__barBeat);
    transport->uris.beats_per_bar = map->map(map->handle, LV2_TIME__beatsPerBar);
    transport->uris.beat_unit = map->map(map->handle, LV2_TIME__beatUnit);
}

bool rb_transport_is_position(const rb_transport *transport, const LV2_Atom *event)
{
    return transport->uris.position &&
           lv2_atom_forge_is_object_type(transport->types, event->type) &&
           ((const LV2_Atom_Object *)event)->body.otype == transport->uris.position;
}

/* Hosts differ in the types that they use, and may leave out any key. */
static double read_number(const rb_transport *transport, const LV2_Atom *position, LV2_URID key,
                          double otherwise)
{
    const LV2_Atom_Forge *types = transport->types;
    const LV2_Atom *atom = NULL;
    lv2_atom_object_get((const LV2_Atom_Object *)position, key, &atom, 0);
    double value = !atom                         ? NAN
                   : atom->type == types->Double ? ((const LV2_Atom_Double *)atom)->body
                   : atom->type == types->Float  ? ((const LV2_Atom_Float *)atom)->body
                   : atom->type == types->Long   ? (double)((const LV2_Atom_Long *)atom)->body
                   : atom->type == types->Int    ? (double)((const LV2_Atom_Int *)atom)->body
                                                 : NAN;
    return isfinite(value) ? value : otherwise;
}

static double beats_in(const rb_transport *transport, double frames)
{
    return frames * transport->tempo / (60 * transport->rate);
}

static void read_positive(const rb_transport *transport, const LV2_Atom *position, LV2_URID key,
                          double *value)
{
    double number = read_number(transport, position, key, 0);
    if (number > 0)
        *value = number;
}

/* In the metre's beats; NaN if the host does not say. */
static double read_beat(const rb_transport *transport, const LV2_Atom *position)
{
    double per_bar = transport->beats_per_bar;
    double in_bar = read_number(transport, position, transport->uris.bar_beat, NAN);
    double nearest_bar = isnan(transport->beat) ? 0 : round((transport->beat - in_bar) / per_bar);
    double bar = read_number(transport, position, transport->uris.bar, nearest_bar);
    return read_number(transport, position, transport->uris.beat, bar * per_bar + in_bar);
}

static bool is_near(double beat, double other)
{
    return fabs(beat - other) < TICK;
}

static double beat_by(const rb_transport *transport, rb_counting counting, double told)
{
    double quarters = 4 / transport->beat_unit;
    return counting == RB_IN_QUARTERS         ? told * quarters
           : counting == RB_TICKS_IN_QUARTERS ? floor(told) * quarters + (told - floor(told))
                                              : told;
}

/* Hosts do not say how they count. It shows in how far the beat has come since an earlier frame.
 * Returns whether any way fits, and keeps to the present one if it does. */
static bool learn_counting(rb_transport *transport, double told, double earlier, double its_frame)
{
    for (rb_counting i = 0; i < RB_COUNTINGS; i++) {
        rb_counting way = (transport->counting + i) % RB_COUNTINGS;
        if (is_near(beat_by(transport, way, told) - beat_by(transport, way, earlier),
                    beats_in(transport, transport->frame - its_frame))) {
            transport->counting = way;
            return true;
        }
    }
    return false;
}

static void take_beat(rb_transport *transport, double told)
{
    if (!learn_counting(transport, told, 0, 0))
        learn_counting(transport, told, transport->told, transport->frame_told);
    transport->told = told;
    transport->frame_told = transport->frame;
    double beat = beat_by(transport, transport->counting, told);

    /* A beat that is rounded to a tick is a dozen frames out, by an amount that depends on where
     * the song was started. While the tempo has never changed, the frame gives it exactly. */
    double steady = beats_in(transport, transport->frame);
    if (is_near(beat, steady))
        transport->beat = steady;
    else if (!is_near(beat, transport->beat))
        transport->beat = beat;
}

void rb_transport_read(rb_transport *transport, const LV2_Atom *position)
{
    double speed = read_number(transport, position, transport->uris.speed, transport->speed);
    double frame = read_number(transport, position, transport->uris.frame, transport->frame);
    bool moved = fabs(frame - transport->frame) > 0;
    transport->jumped |= moved || speed != transport->speed;
    transport->speed = speed;
    transport->frame = frame;
    read_positive(transport, position, transport->uris.tempo, &transport->tempo);
    read_positive(transport, position, transport->uris.beats_per_bar, &transport->beats_per_bar);
    read_positive(transport, position, transport->uris.beat_unit, &transport->beat_unit);

    double told = read_beat(transport, position);
    if (!isnan(told))
        take_beat(transport, told);
    else if (moved || isnan(transport->beat))
        transport->beat = beats_in(transport, frame);
}

void rb_transport_advance(rb_transport *transport, size_t frames)
{
    transport->jumped = false;
    transport->frame += transport->speed * (double)frames;
    transport->beat += beats_in(transport, transport->speed * (double)frames);
}
