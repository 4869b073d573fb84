#include "base/memory.h"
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

void add_tests(TCase *tests)
{
    tcase_add_test(tests, carved_pieces_are_aligned_zeroed_and_apart);
    tcase_add_test(tests, a_pool_that_has_failed_gives_nothing_more);
}
