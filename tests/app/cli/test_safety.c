/* Whatever goes wrong, the user's files are as they were. */
#include "cli/fixture.h"

#include "output/litter.h"

#include <fcntl.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *const ways_to_the_input[] = {
    "rowband render wah in.wav in.wav",
    "rowband render wah in.wav ../work/./in.wav",
    "ln in.wav out.wav; rowband render wah in.wav out.wav",
    "ln -s in.wav out.wav; rowband render wah in.wav out.wav",
    "ln -s in.wav out.wav; rowband render wah out.wav in.wav",
    "rowband render wah - in.wav < in.wav",
    "rowband render wah in.wav - >> in.wav",
    "rowband render wah in.wav --into .",
    "mkdir out; ln -s ../in.wav out/kept.wav; rowband render wah in.wav kept.wav --into out",
};

START_TEST(an_output_that_is_the_input_is_refused)
{
    run_ok("cp in.wav kept.wav");
    assert_refused(run_command("%s", ways_to_the_input[_i]), 1, "same file");
    run_ok("cmp in.wav kept.wav");
}
END_TEST

START_TEST(an_output_that_the_preset_reads_is_refused)
{
    save_text("room.yaml", "mask: {impulses: [room.wav]}\n");
    assert_refused(run_command("cp in.wav room.wav; rowband render room.yaml in.wav room.wav"), 1,
                   "preset's own files");
    run_ok("cmp in.wav room.wav");
}
END_TEST

static void assert_untouched(const char *output)
{
    ck_assert_str_eq(run_ok("cat %s", output).out, "old");
    ck_assert_str_eq(run_ok("ls -A out | wc -l").out, "1\n");
}

static const char *const outputs[] = {"out/a.wav", "out/a.flac", "out/a.aiff", "out/a.ogg",
                                      "out/a.mp3"};

START_TEST(a_full_disk_leaves_the_old_file)
{
    run_ok("mkdir out; printf old > %s", outputs[_i]);
    assert_refused(run_command("ulimit -f 8; rowband render unit.yaml in.wav %s", outputs[_i]), 1,
                   "File too large");
    assert_untouched(outputs[_i]);
}
END_TEST

static const int signals[] = {SIGINT, SIGTERM, SIGHUP, SIGKILL};

START_TEST(a_signal_leaves_the_old_file)
{
    run_ok("mkdir out; printf old > out/a.wav; mkfifo pipe");
    save_noise("in.wav", WAV_16, 48000, 2, 500000);
    pid_t render = start_command("exec rowband render unit.yaml pipe out/a.wav");
    /* Once a pipe has taken this much, most of it has been read and written. */
    size_t size = 0;
    char *bytes = load_bytes("in.wav", &size);
    int pipe = open("pipe", O_WRONLY | O_CLOEXEC);
    ck_assert_int_eq(write(pipe, bytes, size - 1000), (ssize_t)size - 1000);
    kill(render, signals[_i]);
    ck_assert_int_eq(finish_command(render).status, 128 + signals[_i]);
    close(pipe);
    free(bytes);
    /* A file system that has no nameless files cannot be tidied after SIGKILL. */
    if (signals[_i] == SIGKILL)
        run_ok("rm -f out/.rowband-*.part");
    assert_untouched("out/a.wav");
}
END_TEST

START_TEST(a_signal_removes_named_temporary_files)
{
    pid_t child = fork();
    if (child == 0) {
        signal(SIGTERM, SIG_DFL);
        rb_litter_add("unit.yaml");
        const char *finished = "echo.yaml";
        rb_litter_add(finished);
        rb_litter_forget(finished);
        raise(SIGTERM);
        _exit(0);
    }
    int status = 0;
    ck_assert(waitpid(child, &status, 0) == child && WIFSIGNALED(status));
    ck_assert(!file_exists("unit.yaml") && file_exists("echo.yaml"));
}
END_TEST

START_TEST(a_fifo_is_written_and_not_replaced)
{
    const char *name = _i ? "pipe.flac" : "pipe";
    run_ok("mkfifo %s; cat %s > got & rowband render unit.yaml in.wav %s && wait && test -p %s",
           name, name, name, name);
    assert_files_match("got", "in.wav", 0);
}
END_TEST

START_TEST(a_failed_write_to_a_pipe_or_device_is_reported)
{
    assert_refused(run_command("rowband render unit.yaml in.wav - > /dev/full"), 1,
                   "No space left");
    assert_refused(run_command("rowband render unit.yaml in.wav - | true"), 1, "Broken pipe");
}
END_TEST

START_TEST(a_replaced_file_keeps_its_mode_and_its_symbolic_link)
{
    run_ok("umask 027; mkdir d; ln -s ../real.wav d/link.wav; rowband render echo.yaml in.wav "
           "d/link.wav");
    ck_assert_str_eq(run_ok("stat -c %%a real.wav").out, "640\n");
    run_ok("chmod 604 real.wav; rowband render unit.yaml in.wav d/link.wav && test -L d/link.wav");
    ck_assert_str_eq(run_ok("stat -c %%a real.wav").out, "604\n");
    assert_files_match("real.wav", "in.wav", 0);
}
END_TEST

void add_tests(TCase *tests)
{
    add_fixture(tests);
    tcase_add_loop_test(tests, an_output_that_is_the_input_is_refused, 0,
                        RB_COUNT(ways_to_the_input));
    tcase_add_test(tests, an_output_that_the_preset_reads_is_refused);
    tcase_add_loop_test(tests, a_full_disk_leaves_the_old_file, 0, RB_COUNT(outputs));
    tcase_add_loop_test(tests, a_signal_leaves_the_old_file, 0, RB_COUNT(signals));
    tcase_add_test(tests, a_signal_removes_named_temporary_files);
    tcase_add_loop_test(tests, a_fifo_is_written_and_not_replaced, 0, 2);
    tcase_add_test(tests, a_failed_write_to_a_pipe_or_device_is_reported);
    tcase_add_test(tests, a_replaced_file_keeps_its_mode_and_its_symbolic_link);
}
