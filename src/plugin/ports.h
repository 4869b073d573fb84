/* The plug-in's names and ports, as plugin.ttl.in gives them to the host. */
#ifndef RB_PLUGIN_PORTS_H
#define RB_PLUGIN_PORTS_H

#define RB_LV2_MONO "urn:rowband:mono"
#define RB_LV2_STEREO "urn:rowband:stereo"
#define RB_LV2_PRESET "urn:rowband:preset"

enum {
    RB_PORT_CONTROL,
    RB_PORT_NOTIFY,
    RB_PORT_MANUAL,
    RB_PORT_POSITION,
    RB_PORT_MIX,
    RB_PORT_GAIN,
    RB_PORT_ENABLE,
    RB_PORT_LATENCY,
    RB_PORT_AUDIO, /* an input and an output for each channel */
    RB_PORT_COUNT = RB_PORT_AUDIO + 4
};

#endif
