#include "player/osc.h"

#include "base/error.h"
#include "base/numbers.h"

#include <arpa/inet.h>
#include <errno.h>
#include <lo/lo.h>
#include <stdalign.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

enum {
    WORD = 4,
    BUNDLE_HEADER = 16, /* "#bundle" and a time tag */
    MAX_DEPTH = 8,
    MAX_PACKET = 65536,
    MAX_PACKETS_AT_ONCE = 256 /* a flood must not starve the keys */
};

static const struct {
    const char *address;
    rowband_control control;
} addresses[] = {
    {"/rowband/position", ROWBAND_CONTROL_POSITION},
    {"/rowband/mix", ROWBAND_CONTROL_MIX},
    {"/rowband/gain", ROWBAND_CONTROL_GAIN},
    {"/rowband/bypass", ROWBAND_CONTROL_BYPASS},
};

typedef struct decoder {
    rb_osc_handler *handler;
    void *context;
    rowband_error *error;
} decoder;

static bool malformed(const decoder *to)
{
    return rb_fail(to->error, ROWBAND_ERROR_INVALID, "ignored a packet that is not valid OSC");
}

/* Controllers differ in the type that they send for a fader or a button, so any number will do. */
static bool read_number(char *data, size_t size, size_t address_size, double *value)
{
    /* Checking the tags first keeps strings and blobs, which we never need, from liblo. */
    const char *tags = data + address_size;
    if (size < address_size + WORD || tags[0] != ',' || !tags[1] || !strchr("fdihTF", tags[1]) ||
        tags[2])
        return false;
    lo_message message = lo_message_deserialise(data, size, NULL);
    if (!message)
        return false;
    /* OSC aligns to four bytes, which is too little to read a 64-bit argument in place. */
    lo_arg argument = {0};
    size_t argument_size = size - address_size - WORD;
    if (argument_size)
        memcpy(&argument, lo_message_get_argv(message)[0], rb_min(argument_size, sizeof argument));
    lo_message_free(message);
    lo_type type = (lo_type)tags[1];
    *value = lo_is_numerical_type(type) ? (double)lo_hires_val(type, &argument) : type == LO_TRUE;
    return true;
}

static bool decode_message(const decoder *to, char *data, size_t size)
{
    size_t length = strnlen(data, size);
    if (length == size || data[0] != '/')
        return malformed(to);
    for (size_t i = 0; i < RB_COUNT(addresses); i++) {
        if (strcmp(data, addresses[i].address) != 0)
            continue;
        double value = 0;
        rowband_control control = addresses[i].control;
        if (!read_number(data, size, rb_round_up(length + 1, WORD), &value) ||
            !(isfinite(value) || (isnan(value) && control == ROWBAND_CONTROL_POSITION)))
            return rb_fail(to->error, ROWBAND_ERROR_INVALID, "OSC: %s takes one finite number",
                           data);
        to->handler(to->context, control, value);
        return true;
    }
    return rb_fail(to->error, ROWBAND_ERROR_INVALID,
                   "OSC: no address %.*s; use /rowband/position, mix, gain or bypass",
                   (int)rb_min(strcspn(data, "\n"), 60), data);
}

// NOLINTNEXTLINE(misc-no-recursion): bundles nest, to MAX_DEPTH
static bool decode_element(const decoder *to, char *data, size_t size, int depth)
{
    if (size == 0 || size % WORD != 0 || depth > MAX_DEPTH)
        return malformed(to);
    if (size < BUNDLE_HEADER || memcmp(data, "#bundle", sizeof "#bundle") != 0)
        return decode_message(to, data, size);

    bool understood = true;
    for (size_t at = BUNDLE_HEADER; at < size;) {
        uint32_t length = 0;
        memcpy(&length, data + at, WORD);
        length = ntohl(length);
        at += WORD;
        if (length > size - at || length % WORD != 0)
            return malformed(to);
        understood &= decode_element(to, data + at, length, depth + 1);
        at += length;
    }
    return understood;
}

bool rb_osc_decode(void *packet, size_t size, rb_osc_handler *handler, void *context,
                   rowband_error *error)
{
    return decode_element(&(decoder){handler, context, error}, packet, size, 0);
}

/* liblo's own servers listen on every interface, so the socket is ours. */
int rb_osc_listen(uint16_t port, rowband_error *error)
{
    struct sockaddr_in address = {
        .sin_family = AF_INET, .sin_port = htons(port), .sin_addr = {htonl(INADDR_LOOPBACK)}};
    int listener = socket(AF_INET, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (listener >= 0 && bind(listener, (struct sockaddr *)&address, sizeof address) == 0)
        return listener;
    rb_fail(error, ROWBAND_ERROR_FILE, "cannot listen for OSC on port %u: %s; try another port",
            port, strerror(errno));
    if (listener >= 0)
        close(listener);
    return -1;
}

bool rb_osc_receive(int listener, rb_osc_handler *handler, void *context, rowband_error *error)
{
    alignas(WORD) char packet[MAX_PACKET];
    bool understood = true;
    for (int i = 0; i < MAX_PACKETS_AT_ONCE; i++) {
        ssize_t size = recv(listener, packet, sizeof packet, 0);
        if (size < 0)
            break;
        understood &= rb_osc_decode(packet, (size_t)size, handler, context, error);
    }
    return understood;
}
