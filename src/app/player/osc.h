/* Open Sound Control, over UDP on the loopback interface. */
#ifndef RB_PLAYER_OSC_H
#define RB_PLAYER_OSC_H

#include <rowband/rowband.h>

#include <stdbool.h>

/* The value is finite, but for a position of NaN. */
typedef void rb_osc_handler(void *context, rowband_control control, double value);

/* Calls the handler for each control in a packet: a message, or a bundle, whose time is ignored.
 * If some part is not understood the others still count, and the result is false. */
bool rb_osc_decode(void *packet, size_t size, rb_osc_handler *handler, void *context,
                   rowband_error *error);

/* A socket that does not block, to be released with close(); -1 on failure. */
int rb_osc_listen(uint16_t port, rowband_error *error);

/* Decodes the packets that are waiting. */
bool rb_osc_receive(int listener, rb_osc_handler *handler, void *context, rowband_error *error);

#endif
