#include "player/studio.h"
#include "support/command.h"
#include "support/heap_calls.h"
#include "support/suite.h"

#include "screen/keys.h"

#include <unistd.h>

START_TEST(the_callback_allocates_nothing)
{
    save_text("other.yaml", "mask: {matrix: [[1, 0], [0, 1]]}\n");
    studio *s = studio_open("room-morph", noise_signal, NULL);
    ck_assert_uint_gt(heap_calls, 0);
    float in[300] = {1};
    float out[2 * 300];
    for (const char *key = " c1sb,b+rman\tp"; *key; key++) {
        rb_press_key(s->player, *key);
        for (int call = 0; call < 8 || studio_is_changing(s); call++) {
            ck_assert(rb_player_set_axis(s->player, "mix", 1 - 0.01 * call, 0.01 * call));
            size_t before = heap_calls;
            rb_deck_process(rb_player_deck(s->player), in, out, 300);
            ck_assert_uint_eq(heap_calls - before, 0);
            rb_player_poll(s->player, 0);
            usleep(1000);
        }
    }
    ck_assert_uint_eq(s->loads, 2);
    studio_close(s);
}

void add_tests(TCase *tests)
{
    if (!HEAP_CALLS_COUNTED)
        skip_all("allocations cannot be counted in this build");
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_test(tests, the_callback_allocates_nothing);
}
