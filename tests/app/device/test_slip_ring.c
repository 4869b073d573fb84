#include "support/suite.h"

#include "device/slip_ring.h"

#define BLOCK 64
#define RATE 6400 /* so a second is 100 blocks */

static rb_slip_ring ring;
static int written; /* each block holds its own number, from 1 */

static void make_ring(void)
{
    ck_assert(rb_slip_ring_init(&ring, 1, BLOCK, RATE));
}

static void release_ring(void)
{
    rb_slip_ring_release(&ring);
}

static void write_blocks(int count)
{
    float block[BLOCK];
    for (; count > 0; count--) {
        written++;
        for (size_t i = 0; i < BLOCK; i++)
            block[i] = (float)written;
        rb_slip_ring_write(&ring, block);
    }
}

static int read_block(bool *unbroken)
{
    float block[BLOCK];
    *unbroken = rb_slip_ring_read(&ring, block);
    ck_assert_float_eq(block[0], block[BLOCK - 1]);
    return (int)block[0];
}

START_TEST(a_writer_that_comes_in_bursts_is_heard_whole)
{
    int last = 0;
    for (int step = 0; step < 1000; step++) {
        bool unbroken = false;
        write_blocks(step % 8 == 7 ? 8 : 0);
        int number = read_block(&unbroken);
        ck_assert(step < 20 || (unbroken && number == last + 1));
        last = number;
    }
}

/* The longest stall is more than the ring holds. */
START_TEST(the_delay_left_by_a_stall_goes_within_a_second)
{
    static const int stalls[] = {10, 45, 1000};
    int breaks = 0;
    int last = 0;
    for (int step = 0; step < 170; step++) {
        bool unbroken = false;
        write_blocks(step == 70 ? stalls[_i] : 1);
        int number = read_block(&unbroken);
        ck_assert(step < 2 || unbroken == (number == last + 1));
        breaks += step >= 2 && !unbroken;
        last = number;
    }
    ck_assert_int_eq(breaks, 1);
    ck_assert_int_le(written - last, 2);
}

START_TEST(what_came_before_the_first_read_is_no_delay)
{
    bool unbroken = false;
    write_blocks(30);
    ck_assert_int_ge(read_block(&unbroken), 28);
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, make_ring, release_ring);
    tcase_add_test(tests, a_writer_that_comes_in_bursts_is_heard_whole);
    tcase_add_loop_test(tests, the_delay_left_by_a_stall_goes_within_a_second, 0, 3);
    tcase_add_test(tests, what_came_before_the_first_read_is_no_delay);
}
