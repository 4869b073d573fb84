/* A file that replaces another keeps its access, and is on the disk before the old one goes. */
#include "output/output_file.h"
#include "support/command.h"
#include "support/suite.h"

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

static struct {
    int error;
    off_t bytes;
    char *out;
} flush;

/* Stands in for the system's, to see what a power cut at that moment would leave. */
int fsync(int descriptor) /* NOLINT(readability-inconsistent-declaration-parameter-name) */
{
    flush.bytes = lseek(descriptor, 0, SEEK_END);
    free(flush.out);
    flush.out = load_bytes("out", NULL);
    errno = flush.error;
    return flush.error ? -1 : 0;
}

static bool replace_out(void)
{
    rb_output_file *file = rb_output_file_open("out", NULL);
    ck_assert(file && rb_output_file_write(file, "newer", 5, NULL));
    bool committed = rb_output_file_commit(file, NULL);
    rb_output_file_free(file);
    return committed;
}

START_TEST(the_new_file_is_flushed_while_the_old_one_stands)
{
    save_text("out", "old");
    flush.error = _i ? EIO : 0;
    ck_assert(replace_out() == !_i);
    ck_assert_int_eq(flush.bytes, 5);
    ck_assert_pstr_eq(flush.out, "old");
    ck_assert_str_eq(run_ok("ls -A; cat out").out, _i ? "out\nold" : "out\nnewer");
}
END_TEST

static const char *const lists[] = {
    "chmod 600 out && setfacl -m u:12345:rw out",
    "chmod 640 out && setfacl -d -m u:12345:rw .", /* a list that only new files get */
};

START_TEST(the_access_list_stays_as_it_was)
{
    save_text("out", "old");
    if (run_command("%s", lists[_i]).status != 0)
        ck_assert_msg(strstr(run_command("LC_ALL=C setfacl -m u:1:r out").err, "not supported"),
                      "setfacl is missing");
    char *before = strdup(run_ok("getfacl out").out);
    ck_assert(replace_out());
    ck_assert_str_eq(run_ok("getfacl out").out, before);
    free(before);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, the_new_file_is_flushed_while_the_old_one_stands, 0, 2);
    tcase_add_loop_test(tests, the_access_list_stays_as_it_was, 0, 2);
}
