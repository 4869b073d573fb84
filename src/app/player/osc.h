/* Open Sound Control, over UDP. What the messages mean is in remote.c. */
#ifndef RB_PLAYER_OSC_H
#define RB_PLAYER_OSC_H

#include <rowband/rowband.h>

#include <stdbool.h>

#define RB_OSC_MAX_NUMBERS 4
#define RB_OSC_NOT_NUMBERS (RB_OSC_MAX_NUMBERS + 1)

typedef struct rb_osc_message {
    const char *address;
    size_t count; /* RB_OSC_NOT_NUMBERS if there are too many arguments, or one is no number */
    double numbers[RB_OSC_MAX_NUMBERS];
    double arrival; /* by rb_clock_seconds() */
} rb_osc_message;

typedef bool rb_osc_handler(void *context, const rb_osc_message *message, rowband_error *error);

/* Calls the handler for each message in a packet. A bundle's time is ignored. If some part is not
 * understood the others still count, and the result is false. */
bool rb_osc_decode(void *packet, size_t size, double arrival, rb_osc_handler *handler,
                   void *context, rowband_error *error);

/* Whether this is an IPv4 or IPv6 address in figures, or "localhost". */
bool rb_osc_is_address(const char *address);

/* A socket that does not block, to be released with close(); -1 on failure. A NULL address is the
 * loopback interface. */
int rb_osc_listen(const char *address, uint16_t port, rowband_error *error);

/* Decodes the packets that are waiting. */
bool rb_osc_receive(int listener, rb_osc_handler *handler, void *context, rowband_error *error);

#endif
