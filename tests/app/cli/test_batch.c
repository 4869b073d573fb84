#include "cli/fixture.h"

START_TEST(a_batch_gives_what_single_renders_give)
{
    save_noise("a.wav", WAV_16, 48000, 2, 9000);
    save_noise("b.flac", SF_FORMAT_FLAC | SF_FORMAT_PCM_24, 44100, 1, 7000);
    save_noise("c d.wav", WAV_FLOAT, 48000, 2, 5000);
    const char *preset = _i ? "sweep --set motion.formula=t/duration" : "wah";
    const char *files = "in.wav a.wav b.flac 'c d.wav'";
    assert_contains(run_ok("rowband render %s %s --into new/out --jobs 3", preset, files).err,
                    "rendered 4 files");
    run_ok("for f in %s; do rowband render %s \"$f\" \"one-$f\" && cmp \"one-$f\" \"new/out/$f\" "
           "|| exit; done",
           files, preset);
}
END_TEST

START_TEST(a_batch_goes_on_past_a_bad_file)
{
    save_text("bad\xff\".wav", "not sound");
    command_result result =
        run_command("rowband render unit.yaml bad*.wav none.wav in.wav --into out --json");
    ck_assert_int_eq(result.status, 1);
    assert_contains(result.err, "'none.wav'");
    assert_contains(result.err, "rendered 1 of 3 files into 'out'; 2 failed\n");
    ck_assert_double_eq(json_number(result.out, "failed", NULL), 2);
    assert_contains(result.out, "\"input\":\"bad\\\\xff\\\".wav\"");
    ck_assert_str_eq(run_ok("ls -A out").out, "in.wav\n");
    assert_files_match("out/in.wav", "in.wav", 0);
}
END_TEST

START_TEST(odd_names_stay_distinct_and_on_one_line)
{
    run_ok("for name in 'a\xe9' 'a\xe8' 'a\t' 'a '; do cp in.wav \"$name.wav\"; done");
    command_result result =
        run_command("rowband render unit.yaml a*.wav 'no\nne.wav' --into out --json");
    static const char *const inputs[] = {":\"a\\\\xe9.wav", ":\"a\\\\xe8.wav", ":\"a\\t.wav",
                                         ":\"a .wav", ":\"no\\nne.wav"};
    for (size_t i = 0; i < RB_COUNT(inputs); i++)
        assert_contains(result.out, inputs[i]);
    assert_refused(run_command("rowband render unit.yaml 'no\nne\xe9.wav' out.wav"), 1,
                   "'no\\nne\\xe9.wav'");
}
END_TEST

START_TEST(inputs_that_would_collide_are_refused_before_any_work)
{
    run_ok("mkdir other; cp in.wav other; cp in.wav b.wav");
    assert_refused(run_command("rowband render wah in.wav b.wav other/in.wav --into out"), 1,
                   "'in.wav' and 'other/in.wav'");
    ck_assert(!file_exists("out"));
}
END_TEST

START_TEST(the_folder_must_be_one)
{
    assert_refused(run_command("rowband render wah in.wav --into unit.yaml"), 1, "not a folder");
}
END_TEST

void add_tests(TCase *tests)
{
    add_fixture(tests);
    tcase_add_loop_test(tests, a_batch_gives_what_single_renders_give, 0, 2);
    tcase_add_test(tests, a_batch_goes_on_past_a_bad_file);
    tcase_add_test(tests, odd_names_stay_distinct_and_on_one_line);
    tcase_add_test(tests, inputs_that_would_collide_are_refused_before_any_work);
    tcase_add_test(tests, the_folder_must_be_one);
}
