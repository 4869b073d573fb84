#include "player/osc.h"

#include "base/error.h"
#include "base/numbers.h"
#include "device/clock.h"

#include <arpa/inet.h>
#include <errno.h>
#include <lo/lo.h>
#include <netdb.h>
#include <stdalign.h>
#include <stdio.h>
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

#define LOOPBACK "127.0.0.1"

typedef struct decoder {
    double arrival;
    rb_osc_handler *handler;
    void *context;
    rowband_error *error;
} decoder;

static bool malformed(const decoder *to)
{
    return rb_fail(to->error, ROWBAND_ERROR_INVALID, "ignored a packet that is not valid OSC");
}

/* Controllers differ in the type that they send for a fader or a button, so any number will do. */
static size_t read_numbers(char *data, size_t size, size_t address_size, double *numbers)
{
    /* Checking the tags first keeps strings and blobs, which we never need, from liblo. */
    if (address_size == size)
        return 0;
    const char *tags = data + address_size + 1;
    size_t count = strnlen(tags, size - address_size - 1);
    if (tags[-1] != ',' || count == size - address_size - 1 || count > RB_OSC_MAX_NUMBERS ||
        strspn(tags, "fdihTF") != count)
        return RB_OSC_NOT_NUMBERS;
    lo_message message = lo_message_deserialise(data, size, NULL);
    if (!message)
        return RB_OSC_NOT_NUMBERS;
    for (size_t i = 0; i < count; i++) {
        /* OSC aligns to four bytes, which is too little to read a 64-bit argument in place. */
        lo_type type = (lo_type)tags[i];
        lo_arg argument = {0};
        bool is_number = lo_is_numerical_type(type);
        if (is_number)
            memcpy(&argument, lo_message_get_argv(message)[i], lo_arg_size(type, &argument));
        numbers[i] = is_number ? (double)lo_hires_val(type, &argument) : type == LO_TRUE;
    }
    lo_message_free(message);
    return count;
}

static bool decode_message(const decoder *to, char *data, size_t size)
{
    size_t length = strnlen(data, size);
    if (length == size || data[0] != '/')
        return malformed(to);
    rb_osc_message message = {.address = data, .arrival = to->arrival};
    message.count = read_numbers(data, size, rb_round_up(length + 1, WORD), message.numbers);
    return to->handler(to->context, &message, to->error);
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

bool rb_osc_decode(void *packet, size_t size, double arrival, rb_osc_handler *handler,
                   void *context, rowband_error *error)
{
    return decode_element(&(decoder){arrival, handler, context, error}, packet, size, 0);
}

/* No name is looked up. NULL on failure. */
static struct addrinfo *resolve(const char *address, uint16_t port)
{
    struct addrinfo hints = {.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV,
                             .ai_socktype = SOCK_DGRAM};
    struct addrinfo *found = NULL;
    char service[8];
    snprintf(service, sizeof service, "%u", port);
    const char *host = strcmp(address, "localhost") == 0 ? LOOPBACK : address;
    return getaddrinfo(host, service, &hints, &found) == 0 ? found : NULL;
}

bool rb_osc_is_address(const char *address)
{
    struct addrinfo *found = resolve(address, 0);
    if (!found)
        return false;
    freeaddrinfo(found);
    return true;
}

/* liblo's own servers listen on every interface, so the socket is ours. */
int rb_osc_listen(const char *address, uint16_t port, rowband_error *error)
{
    address = address ? address : LOOPBACK;
    struct addrinfo *found = resolve(address, port);
    int listener =
        found ? socket(found->ai_family, SOCK_DGRAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0) : -1;
    if (listener >= 0 && bind(listener, found->ai_addr, found->ai_addrlen) == 0) {
        setsockopt(listener, SOL_SOCKET, SO_TIMESTAMPNS, &(int){1}, sizeof(int));
    } else {
        rb_fail(error, ROWBAND_ERROR_FILE, "cannot listen for OSC on %s, port %u: %s; %s", address,
                port, strerror(errno),
                errno == EADDRNOTAVAIL ? "give an address of this computer" : "try another port");
        if (listener >= 0)
            close(listener);
        listener = -1;
    }
    if (found)
        freeaddrinfo(found);
    return listener;
}

/* The kernel's stamp does not depend on how soon we came to read. It is by the calendar's clock. */
static double arrival_of(struct msghdr *header)
{
    const struct cmsghdr *note = CMSG_FIRSTHDR(header);
    double age = 0;
    if (note && note->cmsg_level == SOL_SOCKET && note->cmsg_type == SCM_TIMESTAMPNS) {
        struct timespec stamp;
        memcpy(&stamp, CMSG_DATA(note), sizeof stamp);
        age = rb_clamp(rb_read_clock(CLOCK_REALTIME) - rb_seconds_of(stamp), 0, 1);
    }
    return rb_clock_seconds() - age;
}

bool rb_osc_receive(int listener, rb_osc_handler *handler, void *context, rowband_error *error)
{
    alignas(WORD) char packet[MAX_PACKET];
    alignas(struct cmsghdr) char notes[CMSG_SPACE(sizeof(struct timespec))];
    bool understood = true;
    for (int i = 0; i < MAX_PACKETS_AT_ONCE; i++) {
        struct msghdr header = {.msg_iov = &(struct iovec){packet, sizeof packet},
                                .msg_iovlen = 1,
                                .msg_control = notes,
                                .msg_controllen = sizeof notes};
        ssize_t size = recvmsg(listener, &header, 0);
        if (size < 0)
            break;
        understood &=
            rb_osc_decode(packet, (size_t)size, arrival_of(&header), handler, context, error);
    }
    return understood;
}
