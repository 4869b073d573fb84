/* Short presets: each must give the design of the YAML that it is another spelling of. */
#include "base/numbers.h"
#include "preset/designing.h"
#include "preset/printing.h"
#include "support/command.h"
#include "support/suite.h"

#include <stdlib.h>

static rowband_preset *load(const char *name)
{
    rowband_error error = {0};
    rowband_preset *preset = rowband_preset_load(name, &error);
    ck_assert_msg(preset, "%s: %s", name, error.message);
    return preset;
}

static void save_files(void)
{
    run_ok("cp '%s/presets/data/room.wav' . && cp room.wav \"it's: a,b.wav\" && mkdir sub && "
           "printf '1\\n0.5\\n' >taps.txt && echo 'mask: {matrix: [3]}' | tee a:mix=1 >plain.txt",
           TEST_SOURCE_DIR);
    save_text("eq.txt", "* Freq(Hz) SPL(dB)\n20 0\n2000 0\n20000 -3\n");
    save_text("axes.yaml", "{mask: {matrix: [[1, 2]]}, motion: {control: 0, mix: 0.5}}");
    save_text("two.yaml", "stages:\n"
                          "- {mask: {matrix: [[1, 2]]}, motion: {lfo: saw, rate: 9}}\n"
                          "- {mask: {shape: delay, time: 1 ms}}");
}

static void assert_same_design(const rb_design *made, const rb_design *expected)
{
    ck_assert(made->mix == expected->mix && made->gain_db == expected->gain_db);
    ck_assert_uint_eq(made->stage_count, expected->stage_count);
    for (size_t i = 0; i < made->stage_count; i++) {
        const rb_stage_design *stage = &made->stages[i], *other = &expected->stages[i];
        ck_assert_uint_eq(rb_bank_bytes(stage->bank), rb_bank_bytes(other->bank));
        ck_assert_mem_eq(stage->bank->values, other->bank->values, rb_bank_bytes(other->bank));
        ck_assert(stage->mix == other->mix && stage->axis_count == other->axis_count);
        for (size_t step = 0; step < 5; step++)
            ck_assert_double_eq(position_at(stage, 0.77 * (double)step),
                                position_at(other, 0.77 * (double)step));
    }
}

static const char *const spellings[][2] = {
    {"room.wav:mix=30%", "{mask: {impulses: room.wav}, mix: 0.3}"},
    {"it's: a,b.wav:gain=-3, predelay = 1 ms,",
     "{mask: {impulses: room.wav, predelay: 0.001}, gain: -3}"},
    {"room.wav:impulses=room.wav..sub/../room.wav,position=1",
     "{mask: {impulses: [room.wav, room.wav]}, motion: {position: 1}}"},
    {"room.wav:yaw.lfo=saw,azimuth=30,layout=ssr",
     "{mask: {impulses: room.wav, layout: ssr}, motion: {azimuth: 30, yaw: {lfo: saw}}}"},
    {"taps.txt:rate=48k", "mask: {matrix: [1, 0.5]}"},
    {"eq.txt:invert=true", "mask: {curves: eq.txt, invert: true}"},
    {"a:mix=1", "mask: {matrix: [3]}"},
    {"a:mix=1:mix=0.5", "{mask: {matrix: [3]}, mix: 0.5}"},
    {"plain.txt:matrix.0=4", "mask: {matrix: [4]}"},
    {"delay:time=1ms..2ms..0",
     "{mask: {shape: delay, time: [1 ms, 2 ms, 0]}, motion: {points: [[0, 0], [10, 1]]}}"},
    {"Delay:RATE=3,time=0..1ms,lfo=saw,range=1..0",
     "{mask: {shape: delay, time: [0, 1 ms]}, motion: {lfo: saw, rate: 3, range: [1, 0]}}"},
    {"delay:time=[0,1ms],formula=min(t,0.9)",
     "{mask: {shape: delay, time: [0, 1 ms]}, motion: {formula: 't < 0.9 ? t : 0.9'}}"},
    {"two.yaml:beats=1/2,tempo=90",
     "stages: [{mask: {matrix: [[1, 2]]}, motion: {lfo: saw, rate: 3}},"
     " {mask: {shape: delay, time: 1 ms}}]"},
    {"axes.yaml:motion.lfo=square,mix.lfo=saw,mix.beats=1",
     "{mask: {matrix: [[1, 2]]}, motion: {lfo: square, mix: {lfo: saw, rate: 2}}}"},
    {"axes.yaml:position=1", "{mask: {matrix: [[1, 2]]}, motion: {position: 1, mix: 0.5}}"},
    {"delay:time=0..1ms,mix.lfo=saw", "{mask: {shape: delay, time: [0, 1 ms]}, motion: {points: "
                                      "[[0, 0], [10, 1]], mix: {lfo: saw}}}"},
    {"delay:time=0..0.1ms,gain=0..-1,gain.lfo=saw",
     "{mask: {shape: delay, time: [0, 0.1 ms], gain: [0, -1]},"
     " motion: {points: [[0, 0], [10, 1]], gain: {lfo: saw}}}"},
    {"delay:time=0..1ms,time.lfo=saw",
     "{mask: {shape: delay, time: [0, 1 ms]}, motion: {lfo: saw}}"},
    {"delay:time=0..1ms,lfo=saw,rate=2,mix.lfo=sine,mix.rate=3",
     "{mask: {shape: delay, time: [0, 1 ms]}, motion: {lfo: saw, rate: 2, mix: {lfo: sine, rate: "
     "3}}}"},
    {"taps.txt:x.lfo=saw,x.rate=2,at=0..4,impulses=taps.txt..taps.txt,mask.rate=48k",
     "{mask: {matrix: [[1, 1], [0.5, 0.5]], at: [0, 4]}, motion: {x: {lfo: saw, rate: 2}}}"},
    {"peak:cutoff=8k,gain=-6", "mask: {shape: peak, cutoff: 8000, gain: -6}"},
    {"lowpass:cutoff=8k,gain=-6", "{mask: {shape: lowpass, cutoff: 8000}, gain: -6}"},
    {"two.yaml:rate=3,time=2ms,1.mix=0.5,mix=0.25",
     "{mix: 0.25, stages: [{mask: {matrix: [[1, 2]]}, motion: {lfo: saw, rate: 3}},"
     " {mask: {shape: delay, time: 2 ms}, mix: 0.5}]}"},
};

START_TEST(a_short_preset_and_its_printed_yaml_mean_what_the_long_one_does)
{
    save_files();
    rowband_preset *preset = load(spellings[_i][0]);
    char *printed = rb_preset_to_yaml(preset, NULL);
    rb_design *designs[] = {design_preset(preset), design_text(printed),
                            design_text(spellings[_i][1])};
    assert_same_design(designs[0], designs[2]);
    assert_same_design(designs[1], designs[2]);
    for (size_t i = 0; i < 3; i++)
        rb_design_release(designs[i]);
    free(printed);
}

static const char *const mistakes[][2] = {
    {"lowpas:cutoff=1k", "lowpas: no such preset or file; did you mean 'lowpass'?"},
    {"./gone.wav:mix=1", "./gone.wav: cannot be read"},
    {"lowpass=200", "NAME:KEY=VALUE"},
    {"lowpass", "lowpass: this shape needs a 'cutoff'"},
    {"lowpass:200", "expected KEY=VALUE"},
    {"lowpass:cutoff=200,800", "write a list as 200..800"},
    {"lowpass:cutoff=200:q=3", "put a comma between settings"},
    {"lowpass:cutoff=1...5", "two dots"},
    {"lowpass:cutoff=200..", "two dots"},
    {"lowpass:cutoff=200..8 volts", "cutoff=200..8 volts: '8 volts'"},
    {"lowpass:cutoff=[1,2", "close the bracket"},
    {"lowpass:cutoff=1k..2k,rate=2", "'rate' goes with 'lfo'; add lfo=sine"},
    {"wah:cutof=1k", "cutof=1k: unknown key 'cutof'; did you mean 'cutoff'?"},
    {"wah:resonance=2", "did you mean 'q'?"},
    {"wah:zzz=1", "cutoff, q, slope"},
    {"wah:phase=0.2", "mask.phase, motion.phase"},
    {"underwater:rate=3", "stages.0.motion.rate, stages.1.motion.rate"},
    {"wah:rate=1,motion.rate=2", "both set motion.rate"},
    {"wah:rate=1,beats=2", "rate=1 cannot go with beats=2"},
    {"wah:lfo=saw,position=0", "lfo=saw cannot go with position=0"},
    {"wah:mix=0..1", "motion.mix.points="},
    {"wah:mix=30", "write 30%"},
};

START_TEST(a_mistake_is_named_as_it_was_typed)
{
    rowband_error error;
    rowband_preset_free(rowband_preset_load(mistakes[_i][0], NULL));
    rowband_preset *preset = rowband_preset_load(mistakes[_i][0], &error);
    if (preset)
        error = refusal_of_preset(preset);
    assert_contains(error.message, mistakes[_i][1]);
}

START_TEST(a_list_with_no_motion_travels_in_a_render_and_is_a_control_elsewhere)
{
    assert_contains(run_ok("rowband inspect delay:time=0..1ms --json").out, "\"control\"");
    run_ok(
        "sox -n -r 8000 in.wav synth 0.1 sine 300 gain -9 && "
        "rowband render delay:time=0..1ms in.wav a.wav && "
        "rowband render delay:time=0..1ms,points=[[0,0],[0.1,1]] in.wav b.wav && cmp a.wav b.wav");
    assert_contains(run_command("cat in.wav | rowband render delay:time=0..1ms - c.wav").err,
                    "length is not known");
}

START_TEST(a_list_on_an_axis_does_the_same)
{
    assert_contains(run_ok("rowband inspect head:azimuth=-90..90 --json").out, "\"control\"");
    run_ok("sox -n -r 44100 in.wav synth 0.1 sine 900 gain -20 && "
           "rowband render head:azimuth=90..-30..0 in.wav a.wav && "
           "rowband render head:azimuth.points=[[0,90],[0.05,-30],[0.1,0]] in.wav b.wav && "
           "cmp a.wav b.wav");
    assert_contains(run_ok("rowband presets orbit:elevation=0..80").out, "elevation: [0, 80]");
    assert_contains(run_command("cat in.wav | rowband render head:azimuth=0..90 - c.wav").err,
                    "length is not known");
    assert_contains(run_command("rowband inspect head:azimuth=[1]").err, "from 2 to 64 values");
}

START_TEST(a_sound_in_place_of_the_preset_is_pointed_out)
{
    save_files();
    command_result result = run_command("rowband render room.wav out.wav");
    ck_assert_int_eq(result.status, 2);
    assert_contains(result.err, "'room.wav' is a sound file, and an argument is missing");
    assert_contains(run_ok("rowband render room.wav room.wav --into sub").err, "impulse response");
    result = run_ok("rowband render room.wav:gain=-40 room.wav --into sub");
    ck_assert_ptr_null(strstr(result.err, "impulse response"));
}

START_TEST(the_base_is_not_written_over)
{
    save_files();
    assert_contains(run_command("cp room.wav 01.wav && rowband render 01.wav room.wav 01.wav").err,
                    "one of the preset's own files");
}

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, a_short_preset_and_its_printed_yaml_mean_what_the_long_one_does, 0,
                        RB_COUNT(spellings));
    tcase_add_loop_test(tests, a_mistake_is_named_as_it_was_typed, 0, RB_COUNT(mistakes));
    tcase_add_test(tests, a_list_with_no_motion_travels_in_a_render_and_is_a_control_elsewhere);
    tcase_add_test(tests, a_list_on_an_axis_does_the_same);
    tcase_add_test(tests, a_sound_in_place_of_the_preset_is_pointed_out);
    tcase_add_test(tests, the_base_is_not_written_over);
}
