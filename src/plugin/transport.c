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

/* NaN if the host does not say. */
static double read_beat(const rb_transport *transport, const LV2_Atom *position)
{
    double per_bar = transport->beats_per_bar;
    double in_bar = read_number(transport, position, transport->uris.bar_beat, NAN);
    double nearest_bar = isnan(transport->beat) ? 0 : round((transport->beat - in_bar) / per_bar);
    double bar = read_number(transport, position, transport->uris.bar, nearest_bar);
    return read_number(transport, position, transport->uris.beat, bar * per_bar + in_bar);
}

void rb_transport_read(rb_transport *transport, const LV2_Atom *position)
{
    double counted_frame = transport->frame, speed_before = transport->speed;
    transport->speed = read_number(transport, position, transport->uris.speed, transport->speed);
    transport->frame = read_number(transport, position, transport->uris.frame, transport->frame);
    transport->jumped |=
        transport->speed != speed_before || fabs(transport->frame - counted_frame) > 0;
    double tempo = read_number(transport, position, transport->uris.tempo, 0);
    if (tempo > 0)
        transport->tempo = tempo;
    double per_bar = read_number(transport, position, transport->uris.beats_per_bar, 0);
    if (per_bar > 0)
        transport->beats_per_bar = per_bar;

    /* A beat that is rounded to a tick is a dozen frames out, by an amount that depends on where
     * the song was started. While the tempo has never changed, the frame gives it exactly. */
    double told = read_beat(transport, position), steady = beats_in(transport, transport->frame);
    if (isnan(told)) {
        if (!isnan(steady) && (isnan(transport->beat) || transport->frame != counted_frame))
            transport->beat = steady;
    } else if (fabs(told - steady) < TICK) {
        transport->beat = steady;
    } else if (!(fabs(told - transport->beat) < TICK)) {
        transport->beat = told;
    }
}

void rb_transport_advance(rb_transport *transport, size_t frames)
{
    transport->jumped = false;
    transport->frame += transport->speed * (double)frames;
    transport->beat += beats_in(transport, transport->speed * (double)frames);
}
