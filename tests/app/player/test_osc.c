#include "support/command.h"
#include "support/suite.h"

#include "base/numbers.h"
#include "player/osc.h"

#include <arpa/inet.h>
#include <lo/lo.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct received {
    size_t count;
    double values[4]; /* by control */
} received;

static void receive(void *context, rowband_control control, double value)
{
    received *got = context;
    got->count++;
    got->values[control] = value;
}

/* Port 0 asks the system for a free one. */
static int listen_anywhere(unsigned *port)
{
    int listener = rb_osc_listen(0, NULL);
    struct sockaddr_in address = {0};
    socklen_t size = sizeof address;
    ck_assert_int_eq(getsockname(listener, (struct sockaddr *)&address, &size), 0);
    ck_assert_str_eq(inet_ntoa(address.sin_addr), "127.0.0.1");
    *port = ntohs(address.sin_port);
    return listener;
}

static bool await_packet(int listener, received *got, rowband_error *error)
{
    ck_assert_int_eq(poll(&(struct pollfd){listener, POLLIN, 0}, 1, 10000), 1);
    return rb_osc_receive(listener, receive, got, error);
}

static const struct {
    const char *words;
    rowband_control control;
    double value;
    const char *complaint;
} messages[] = {
    {"/rowband/position f 0.25", ROWBAND_CONTROL_POSITION, 0.25, NULL},
    {"/rowband/mix d 0.1", ROWBAND_CONTROL_MIX, 0.1, NULL},
    {"/rowband/gain f -6", ROWBAND_CONTROL_GAIN, -6, NULL},
    {"/rowband/gain h -12", ROWBAND_CONTROL_GAIN, -12, NULL},
    {"/rowband/bypass i 1", ROWBAND_CONTROL_BYPASS, 1, NULL},
    {"/rowband/bypass T", ROWBAND_CONTROL_BYPASS, 1, NULL},
    {"/rowband/gain f inf", .complaint = "one finite number"},
    {"/rowband/mix f nan", .complaint = "one finite number"},
    {"/rowband/gain s loud", .complaint = "one finite number"},
    {"/rowband/gain ff 1 2", .complaint = "one finite number"},
    {"/rowband/gain", .complaint = "one finite number"},
    {"/rowband/volume f 1", .complaint = "no address /rowband/volume"},
};

START_TEST(messages_from_oscsend)
{
    unsigned port = 0;
    int listener = listen_anywhere(&port);
    received got = {0};
    rowband_error error = {0};
    run_ok("oscsend 127.0.0.1 %u %s", port, messages[_i].words);
    bool wanted = !messages[_i].complaint;
    ck_assert(await_packet(listener, &got, &error) == wanted);
    ck_assert_uint_eq(got.count, wanted);
    ck_assert_double_eq(got.values[messages[_i].control], messages[_i].value);
    if (!wanted)
        assert_contains(error.message, messages[_i].complaint);
    close(listener);
}

START_TEST(a_bundle_from_oscsendfile)
{
    unsigned port = 0;
    int listener = listen_anywhere(&port);
    received got = {0};
    save_text("bundle", "00000000.00000001 /rowband/mix f 0.5\n"
                        "00000000.00000001 /rowband/gain f -3\n");
    run_ok("oscsendfile 127.0.0.1 %u bundle", port);
    while (got.count < 2)
        ck_assert(await_packet(listener, &got, NULL));
    ck_assert_double_eq(got.values[ROWBAND_CONTROL_MIX], 0.5);
    ck_assert_double_eq(got.values[ROWBAND_CONTROL_GAIN], -3);
    close(listener);
}

static void *nested_bundle(int depth, size_t *size)
{
    lo_bundle bundle = NULL;
    for (int level = 0; level < depth; level++) {
        lo_bundle outer = lo_bundle_new(LO_TT_IMMEDIATE);
        lo_message message = lo_message_new();
        lo_message_add_float(message, (float)level);
        if (bundle)
            lo_bundle_add_bundle(outer, bundle);
        lo_bundle_add_message(outer, "/rowband/gain", message);
        bundle = outer;
    }
    void *packet = lo_bundle_serialise(bundle, NULL, size);
    lo_bundle_free_recursive(bundle);
    return packet;
}

START_TEST(bundles_nest_to_a_limit_and_may_be_cut_short)
{
    size_t size = 0;
    received got = {0};
    void *packet = nested_bundle(3, &size);
    ck_assert(rb_osc_decode(packet, size, receive, &got, NULL));
    ck_assert_uint_eq(got.count, 3);
    ck_assert_double_eq(got.values[ROWBAND_CONTROL_GAIN], 2);
    for (size_t cut = 0; cut < size; cut++) {
        got.count = 0;
        rb_osc_decode(packet, cut, receive, &got, NULL);
        ck_assert_uint_lt(got.count, 3);
    }
    free(packet);

    packet = nested_bundle(20, &size);
    ck_assert(!rb_osc_decode(packet, size, receive, &got, NULL));
    free(packet);
}

START_TEST(a_port_in_use_is_reported)
{
    unsigned port = 0;
    int listener = listen_anywhere(&port);
    rowband_error error;
    ck_assert_int_eq(rb_osc_listen((uint16_t)port, &error), -1);
    assert_contains(error.message, "another port");
    close(listener);
}

void add_tests(TCase *tests)
{
    if (!has_program("oscsend") || !has_program("oscsendfile"))
        skip_all("liblo-tools is not installed");
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, messages_from_oscsend, 0, RB_COUNT(messages));
    tcase_add_test(tests, a_bundle_from_oscsendfile);
    tcase_add_test(tests, bundles_nest_to_a_limit_and_may_be_cut_short);
    tcase_add_test(tests, a_port_in_use_is_reported);
}
