/* The plug-in's names and ports, as plugin.ttl.in gives them to the host. */
#ifndef RB_PLUGIN_PORTS_H
#define RB_PLUGIN_PORTS_H

#define RB_LV2_MONO "urn:rowband:mono"
#define RB_LV2_STEREO "urn:rowband:stereo"
#define RB_LV2_MONO_SIDE "urn:rowband:mono-side-chain"
#define RB_LV2_STEREO_SIDE "urn:rowband:stereo-side-chain"

/* The keys of its state. */
#define RB_LV2_PRESET "urn:rowband:preset"
#define RB_LV2_TRIM "urn:rowband:trim"
#define RB_LV2_VERSION "urn:rowband:stateVersion"

/* These are the stereo plug-in's numbers. The mono one has no right channel, and closes the gap. */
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
    RB_PORT_SPEED = RB_PORT_AUDIO + 4,
    RB_PORT_DEPTH,
    RB_PORT_AXIS,                    /* two of them */
    RB_PORT_SIDE = RB_PORT_AXIS + 2, /* an input for each channel */
    RB_PORT_COUNT = RB_PORT_SIDE + 2
};

#endif
