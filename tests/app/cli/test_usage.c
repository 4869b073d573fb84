#include "cli/fixture.h"

static const char *const commands[] = {"render",  "live",    "audition",
                                       "inspect", "presets", "devices"};

START_TEST(every_command_has_help_with_examples)
{
    assert_contains(run_ok("rowband --help").out, commands[_i]);
    command_result help = run_ok("rowband %s --help", commands[_i]);
    assert_contains(help.out, "Examples:\n  rowband ");
    assert_contains(help.out, "--json");
    ck_assert_str_eq(help.err, "");
}
END_TEST

static const struct {
    const char *arguments, *cause;
    int status;
} mistakes[] = {
    {"rendre", "unknown command 'rendre'", 2},
    {"--json", "a command must come before", 2},
    {"render", "PRESET IN OUT", 2},
    {"render wah in.wav", "needs PRESET, IN and OUT", 2},
    {"render wah in.wav in.wav out.wav", "--into", 2},
    {"render wah - --into out", "standard input", 2},
    {"render wah in.wav out.wav --tial", "unknown option '--tial'", 2},
    {"render wah in.wav out.wav --osc 9000", "another command", 2},
    {"render wah in.wav out.wav --block 15", "from 16", 2},
    {"render wah in.wav out.wav --block=64.5", "whole number", 2},
    {"render wah in.wav out.wav --block --tail", "needs a value", 2},
    {"render wah in.wav out.wav --tolerance nan", "--tolerance", 2},
    {"render wah in.wav out.wav --format s12", "s16|s24", 2},
    {"render wah in.wav out.wav --normalize 3", "--normalize", 2},
    {"render wah in.wav out.wav --tail=no", "takes no value", 2},
    {"render wah in.wav out.wav --set rate", "KEY=VALUE", 2},
    {"presets wah sweep", "unexpected argument 'sweep'", 2},
    {"presets waah", "wah", 1},
    {"render waah in.wav out.wav", "wah", 1},
    {"render wah in.wav out.wav --set rate=2", "did you mean 'motion.rate'?", 1},
    {"render underwater in.wav out.wav --set cutoff=2k", "did you mean 'stages.0.mask.cutoff'?", 1},
    {"render wah none.wav out.wav", "'none.wav': No such file", 1},
    {"render wah . out.wav", "Is a directory", 1},
    {"render wah unit.yaml out.wav", "not in a known sound format", 1},
    {"render wah - out.wav", "empty", 1},
    {"render wah - out.wav < <(yes)", "not in a known sound format", 1},
    {"render wah in.wav .", "Is a directory", 1},
    {"render wah $'\\e[2J.wav' out.wav", "'\\x1b[2J.wav'", 1},
    {"presets > /dev/full", "No space left", 1},
};

START_TEST(a_mistake_gets_one_line_and_no_file)
{
    assert_refused(run_command("rowband %s", mistakes[_i].arguments), mistakes[_i].status,
                   mistakes[_i].cause);
    ck_assert(!file_exists("out.wav"));
}
END_TEST

START_TEST(options_go_anywhere_until_two_dashes)
{
    run_ok("cp in.wav ./-in.wav && rowband render --format=s24 unit.yaml -- -in.wav -out.wav");
    assert_files_match("-out.wav", "in.wav", 1e-6);
}
END_TEST

START_TEST(with_no_arguments_it_renders_a_demonstration)
{
    assert_contains(run_ok("rowband").out, "/rowband-demo.wav");
    sound_file sound = load_sound("rowband-demo.wav");
    ck_assert_uint_eq(sound.frames, 480000);
    /* The sweep is shut at 5 s and open at 7.5 s, where the sawtooth's steps come through. */
    float steepest[2] = {0};
    for (size_t i = 0; i < 2000; i++) {
        const float *sample = sound.samples + 240000 + i % 2 * 120000 + i / 2;
        steepest[i % 2] = fmaxf(steepest[i % 2], fabsf(sample[1] - sample[0]));
    }
    ck_assert(steepest[0] > 0 && steepest[1] > 5 * steepest[0]);
    free(sound.samples);
}
END_TEST

START_TEST(presets_are_listed_with_what_they_do)
{
    command_result list = run_ok("rowband presets");
    ck_assert_uint_ge(count_lines(list.out), 20);
    assert_contains(list.out, "A slow low-pass sweep\n");
    assert_contains(run_ok("rowband presets --json").out, "{\"name\":\"sweep\",\"about\":");
}
END_TEST

START_TEST(a_presets_path_is_never_that_of_its_points)
{
    save_text("p.csv", "0,0\n1,1\n");
    assert_contains(run_ok("rowband presets wah:points=p.csv --json").out, "/wah.yaml\",\"text\"");
    assert_contains(run_ok("rowband presets lowpass:cutoff=1k..2k,points=p.csv --json").out,
                    "\"about\":\"\",\"text\"");
}
END_TEST

START_TEST(a_printed_preset_works_as_the_shipped_one)
{
    const char *name = _i ? "room-morph" : "wah";
    run_ok("rowband presets %s > mine.yaml && cmp mine.yaml '%s/presets/%s.yaml'", name,
           TEST_SOURCE_DIR, name);
    run_ok("iconv -t UTF-16 mine.yaml > wide.yaml && rowband presets wide.yaml | cmp - mine.yaml");
    run_ok("rowband render mine.yaml in.wav a.wav && rowband render %s in.wav b.wav && cmp a.wav "
           "b.wav",
           name);
}
END_TEST

void add_tests(TCase *tests)
{
    add_fixture(tests);
    tcase_add_loop_test(tests, every_command_has_help_with_examples, 0, RB_COUNT(commands));
    tcase_add_loop_test(tests, a_mistake_gets_one_line_and_no_file, 0, RB_COUNT(mistakes));
    tcase_add_test(tests, options_go_anywhere_until_two_dashes);
    tcase_add_test(tests, with_no_arguments_it_renders_a_demonstration);
    tcase_add_test(tests, presets_are_listed_with_what_they_do);
    tcase_add_test(tests, a_presets_path_is_never_that_of_its_points);
    tcase_add_loop_test(tests, a_printed_preset_works_as_the_shipped_one, 0, 2);
}
