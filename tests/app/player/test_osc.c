#include "player/studio.h"
#include "support/command.h"
#include "support/live_rig.h"
#include "support/random.h"
#include "support/suite.h"

#include "base/numbers.h"
#include "device/clock.h"
#include "player/remote.h"
#include "screen/keys.h"

#include <arpa/inet.h>
#include <curses.h>
#include <lo/lo.h>
#include <poll.h>
#include <stdlib.h>
#include <unistd.h>

typedef struct received {
    size_t count;
    double numbers[4];
    double arrival;
} received;

static bool receive(void *context, const rb_osc_message *message, rowband_error *error)
{
    (void)error;
    received *got = context;
    got->numbers[got->count++ % RB_COUNT(got->numbers)] = message->numbers[0];
    got->arrival = message->arrival;
    return true;
}

/* Port 0 asks the system for a free one. */
static int listen_anywhere(const char *host, unsigned *port)
{
    int listener = rb_osc_listen(host, 0, NULL);
    struct sockaddr_in address = {0};
    socklen_t size = sizeof address;
    ck_assert_int_eq(getsockname(listener, (struct sockaddr *)&address, &size), 0);
    ck_assert_str_eq(inet_ntoa(address.sin_addr), host ? host : "127.0.0.1");
    *port = ntohs(address.sin_port);
    return listener;
}

static bool await_packet(int listener, rb_osc_handler *handler, void *context, rowband_error *error)
{
    ck_assert_int_eq(poll(&(struct pollfd){listener, POLLIN, 0}, 1, 10000), 1);
    return rb_osc_receive(listener, handler, context, error);
}

/* What is heard is 0.5 (1 - mix). */
static studio *open_fader(void)
{
    save_text("p.yaml", "mask: {matrix: [[0]]}\n");
    return studio_open("p.yaml", constant_signal, NULL);
}

static const struct {
    const char *words;
    double position, mix, gain_db;
    bool bypass;
    const char *complaint;
} messages[] = {
    {"/rowband/position f 0.25", .position = 0.25, .mix = 1},
    {"/rowband/mix d 0.1", .mix = 0.1},
    {"/rowband/gain f -6", .mix = 1, .gain_db = -6},
    {"/rowband/gain h -12", .mix = 1, .gain_db = -12},
    {"/rowband/bypass i 1", .mix = 1, .bypass = true},
    {"/rowband/bypass T", .mix = 1, .bypass = true},
    {"/rowband/recentre", .mix = 1},
    {"/rowband/gain f inf", .complaint = "one finite number"},
    {"/rowband/mix f nan", .complaint = "one finite number"},
    {"/rowband/gain s loud", .complaint = "one finite number"},
    {"/rowband/gain ff 1 2", .complaint = "one finite number"},
    {"/rowband/gain", .complaint = "one finite number"},
    {"/rowband/volume f 1", .complaint = "no address /rowband/volume"},
    {"/rowband/axis/tilt f 1", .complaint = "no axis tilt"},
    {"/ypr fif 1 2 3", .complaint = "no axis yaw"},
    {"/xyz fff 1 2 3", .complaint = "no axis x"},
    {"/ypr fff 1 nan 3", .complaint = "three finite numbers"},
    {"/quat fffff 1 0 0 0 0", .complaint = "four finite numbers"},
    {"/quat ffff 0 0 0 0", .complaint = "length 1"},
};

START_TEST(messages_from_oscsend)
{
    unsigned port = 0;
    int listener = listen_anywhere(NULL, &port);
    studio *s = open_fader();
    rb_player_set(s->player, ROWBAND_CONTROL_POSITION, 0);
    rowband_error error = {0};
    run_ok("oscsend 127.0.0.1 %u %s", port, messages[_i].words);
    bool wanted = !messages[_i].complaint;
    ck_assert(await_packet(listener, rb_remote_obey, &(rb_remote){.player = s->player}, &error) ==
              wanted);
    const rb_player_state *state = rb_player_state_of(s->player);
    ck_assert_double_eq(state->position, messages[_i].position);
    ck_assert_double_eq(state->mix, wanted ? messages[_i].mix : 1);
    ck_assert_double_eq(state->gain_db, messages[_i].gain_db);
    ck_assert(state->bypass == messages[_i].bypass);
    if (!wanted)
        assert_contains(error.message, messages[_i].complaint);
    studio_close(s);
    close(listener);
}

START_TEST(a_bundle_from_oscsendfile_to_a_given_address)
{
    unsigned port = 0;
    int listener = listen_anywhere("127.0.0.2", &port);
    received got = {0};
    save_text("bundle", "00000000.00000001 /rowband/mix f 0.5\n"
                        "00000000.00000001 /rowband/gain f -3\n");
    double before = rb_clock_seconds();
    run_ok("oscsendfile 127.0.0.2 %u bundle", port);
    double after = rb_clock_seconds();
    usleep(200000);
    while (got.count < 2)
        ck_assert(await_packet(listener, receive, &got, NULL));
    ck_assert_double_eq(got.numbers[0], 0.5);
    ck_assert_double_eq(got.numbers[1], -3);
    /* It is stamped when it came, and not when it was read. */
    ck_assert(got.arrival > before && got.arrival < after + 0.15);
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
    ck_assert(rb_osc_decode(packet, size, 0, receive, &got, NULL));
    ck_assert_uint_eq(got.count, 3);
    ck_assert_double_eq(got.numbers[2], 2);
    for (size_t cut = 0; cut < size; cut++) {
        got.count = 0;
        rb_osc_decode(packet, cut, 0, receive, &got, NULL);
        ck_assert_uint_lt(got.count, 3);
    }
    free(packet);

    packet = nested_bundle(20, &size);
    ck_assert(!rb_osc_decode(packet, size, 0, receive, &got, NULL));
    free(packet);
}

START_TEST(a_port_in_use_is_reported)
{
    unsigned port = 0;
    int listener = listen_anywhere(NULL, &port);
    rowband_error error;
    ck_assert_int_eq(rb_osc_listen(NULL, (uint16_t)port, &error), -1);
    assert_contains(error.message, "another port");
    close(listener);
}

void add_tests(TCase *tests)
{
    if (!has_program("oscsend") || !has_program("oscsendfile"))
        skip_all("liblo-tools is not installed");
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, messages_from_oscsend, 0, RB_COUNT(messages));
    tcase_add_test(tests, a_bundle_from_oscsendfile_to_a_given_address);
    tcase_add_test(tests, bundles_nest_to_a_limit_and_may_be_cut_short);
    tcase_add_test(tests, a_port_in_use_is_reported);
}
