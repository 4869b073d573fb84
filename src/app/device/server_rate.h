/* Through ALSA's plug-ins for sound servers, PortAudio gives 44100 Hz as every device's rate, and
 * the server then resamples both ways. */
#ifndef RB_DEVICE_SERVER_RATE_H
#define RB_DEVICE_SERVER_RATE_H

#include <stdbool.h>

/* Whether this ALSA device leads to PulseAudio or PipeWire. */
bool rb_is_served(const char *alsa_name);

/* The rate of the default output of whichever server speaks PulseAudio's protocol, as PipeWire
 * does; 0 if none answers. */
double rb_server_rate(void);

#endif
