#include "base/memory.h"
#include "base/memory_room.h"
#include "support/command.h"
#include "support/random.h"
#include "support/suite.h"

#include <stdint.h>
#include <string.h>

static bool is_all(const unsigned char *piece, size_t size, size_t value)
{
    return piece[0] == value && memcmp(piece, piece + 1, size - 1) == 0;
}

/* Enough to fill several huge pages, with some pieces too large to share one. */
START_TEST(carved_pieces_are_aligned_zeroed_and_apart)
{
    enum {
        PIECES = 250
    };
    random_source source = {1};
    rb_pool pool = {0};
    unsigned char *pieces[PIECES];
    size_t sizes[PIECES];
    for (size_t i = 0; i < PIECES; i++) {
        sizes[i] = 1 + random_below(&source, i % 50 == 49 ? 5000000 : 100000);
        pieces[i] = rb_pool_carve(&pool, sizes[i]);
        ck_assert_ptr_nonnull(pieces[i]);
        ck_assert_uint_eq((uintptr_t)pieces[i] % RB_ALIGNMENT, 0);
        ck_assert(is_all(pieces[i], sizes[i], 0));
        memset(pieces[i], (int)i + 1, sizes[i]);
    }
    for (size_t i = 0; i < PIECES; i++)
        ck_assert(is_all(pieces[i], sizes[i], i + 1));
    rb_pool_release(&pool);
}
END_TEST

START_TEST(a_pool_that_has_failed_gives_nothing_more)
{
    rb_pool pool = {0};
    ck_assert_ptr_nonnull(rb_pool_take(&pool, 3, 1 << 20));
    ck_assert_ptr_nonnull(rb_pool_carve(&pool, 100));
    ck_assert_ptr_null(rb_pool_take(&pool, SIZE_MAX / 4, 8));
    ck_assert(pool.failed);
    ck_assert_ptr_null(rb_pool_take(&pool, 1, 1));
    ck_assert_ptr_null(rb_pool_carve(&pool, 100));
    rb_pool_release(&pool);
}
END_TEST

static void assert_room(double kilobytes, const char *cause)
{
    rb_memory_room room = rb_memory_room_now(".");
    ck_assert_double_eq(room.bytes, 1024 * kilobytes);
    assert_contains(room.cause, cause);
}

START_TEST(the_room_is_the_least_that_the_machine_and_any_group_leave)
{
    enter_temporary_folder();
    run_ok("mkdir -p proc/self sys/fs/cgroup/{a/b,memory/c} && echo 'RssAnon: 100 kB' "
           ">proc/self/status");
    save_text("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:  8000 kB\nSwapFree: 50 kB\n");
    assert_room(8050, "machine");
    save_text("proc/self/cgroup", "4:memory:/c\n0::/a/b\n");
    run_ok("cd sys/fs/cgroup && echo max >a/b/memory.max && echo 4096000 >a/memory.max");
    assert_room(3950, "container");
    save_text("sys/fs/cgroup/memory/c/memory.limit_in_bytes", "2048000\n");
    assert_room(1950, "container");
    leave_temporary_folder();
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_room_is_the_least_that_the_machine_and_any_group_leave);
    tcase_add_test(tests, carved_pieces_are_aligned_zeroed_and_apart);
    tcase_add_test(tests, a_pool_that_has_failed_gives_nothing_more);
}
