/* The plug-in in other people's programs. */
#include "plugin/host.h"
#include "support/command.h"
#include "support/sound_file.h"
#include "support/suite.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define TOLERANCE_DB (-90.0)

START_TEST(the_description_is_valid)
{
    command_result result = run_ok("lv2_validate '%s'/rowband.lv2/*.ttl", TEST_LV2_PATH);
    assert_contains(result.out, "Found 0 errors");
}
END_TEST

START_TEST(a_host_shows_who_made_it)
{
    assert_contains(run_ok("LV2_PATH='%s' lv2info urn:rowband:stereo", TEST_LV2_PATH).out,
                    "The rowband project");
}
END_TEST

static size_t reported_latency(const char *uri)
{
    host *plugin = host_new(uri);
    float sound[2] = {0};
    host_run(plugin, sound, strstr(uri, "stereo") ? sound + 1 : NULL, 1);
    size_t latency = (size_t)*host_port(plugin, "latency");
    host_free(plugin);
    return latency;
}

static const struct {
    const char *layout;
    size_t channels;
    const char *preset, *command;
} cases[] = {
    {"mono", 1, "sweep", "lv2apply -i in.wav -o host.wav urn:rowband:mono"},
    {"stereo", 2, "wah", "lv2apply -i in.wav -o host.wav urn:rowband:stereo"},
    {"stereo", 2, "sweep",
     "ffmpeg -v error -i in.wav -af \"lv2=p='urn\\:rowband\\:stereo'\" -c:a pcm_f32le host.wav"},
};

START_TEST(a_real_host_gives_what_render_gives)
{
    char uri[32];
    snprintf(uri, sizeof uri, "urn:rowband:%s", cases[_i].layout);
    setenv("ROWBAND_LV2_PRESET", cases[_i].preset, 1);
    setenv("LV2_PATH", TEST_LV2_PATH, 1);
    run_ok("sox -R -n -r %d -c %zu -e float -b 32 in.wav synth 1 whitenoise pinknoise gain -15",
           HOST_RATE, cases[_i].channels);
    run_ok("rowband render %s in.wav render.wav && %s", cases[_i].preset, cases[_i].command);

    sound_file rendered = load_sound("render.wav");
    sound_file heard = load_sound("host.wav");
    ck_assert_uint_eq(heard.frames, rendered.frames);
    size_t count = rendered.frames * rendered.channels;
    size_t late = reported_latency(uri) * cases[_i].channels;
    double signal = 0;
    double error = 0;
    for (size_t i = 0; i + late < count; i++) {
        signal += pow(rendered.samples[i], 2);
        error += pow(heard.samples[i + late] - rendered.samples[i], 2);
    }
    ck_assert_double_lt(10 * log10(error / signal), TOLERANCE_DB);
    free(rendered.samples);
    free(heard.samples);
}
END_TEST

#ifdef TEST_FFTW_HOST
START_TEST(the_hosts_own_fftw_and_ours_never_meet)
{
    run_ok("ROWBAND_LV2_PRESET=tremolo '%s' '%s/rowband.lv2/rowband.so' unload", TEST_FFTW_HOST,
           TEST_LV2_PATH);
    run_ok("'%s' '%s/rowband.lv2/rowband.so' threads", TEST_FFTW_HOST, TEST_LV2_PATH);
}
END_TEST
#endif

void add_tests(TCase *tests)
{
#ifdef ROWBAND_SANITIZED
    skip_all("other programs cannot load a plug-in built with sanitizers");
#endif
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_test(tests, the_description_is_valid);
    tcase_add_test(tests, a_host_shows_who_made_it);
#ifdef TEST_FFTW_HOST
    tcase_add_test(tests, the_hosts_own_fftw_and_ours_never_meet);
#endif
    tcase_add_loop_test(tests, a_real_host_gives_what_render_gives, 0,
                        sizeof cases / sizeof *cases);
}
