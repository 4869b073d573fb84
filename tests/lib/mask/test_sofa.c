/* First, since it has a field that complex.h would take for the imaginary unit. */
#include <mysofa.h>

#include "base/numbers.h"
#include "mask/masks.h"
#include "mask/measured/sofa.h"
#include "support/suite.h"

#include <string.h>
#include <unistd.h>

static const char head[] = "/usr/share/libmysofa/default.sofa";
static const double rates[] = {16000, 48000, 192000};

/* Round a head of radius 8.75 cm, low sound from the side takes 3 r / c = 0.77 ms longer. */
START_TEST(orbit_is_quieter_and_later_in_the_far_ear)
{
    rowband_error error;
    rowband_preset *preset = rowband_preset_load("orbit", &error);
    ck_assert_msg(preset, "%s", error.message);
    rb_design *design =
        rb_preset_design(preset, &(rb_design_request){rates[_i], -90, -1, 1}, &error);
    ck_assert_msg(design, "%s", error.message);
    for (size_t near = 0; near < 2; near++) {
        double position = near == 0 ? 0.25 : 0.75;
        for (int hz = 1000; hz < 7000; hz *= 2)
            ck_assert_double_gt(gain_db_at(design, near, position, hz) -
                                    gain_db_at(design, 1 - near, position, hz),
                                3);
        double lead = carg(response_at(design, near, position, 400) /
                           response_at(design, 1 - near, position, 400));
        ck_assert_double_eq_tol(lead / (2 * RB_PI * 400), 0.77e-3, 0.1e-3);
    }
    rb_design_release(design);
    rowband_preset_free(preset);
}
END_TEST

START_TEST(gain_and_timing_are_those_of_the_file_at_any_rate)
{
    rb_design *own = design_mask("sofa: Default, elevation: 20", 44100);
    rb_design *other = design_mask("sofa: default, elevation: 20", rates[_i]);
    for (int hz = 500; hz < 5000; hz *= 2)
        ck_assert_double_lt(cabs(response_at(other, 1, 0.6, hz) / response_at(own, 1, 0.6, hz) - 1),
                            0.005);
    rb_design_release(own);
    rb_design_release(other);
}
END_TEST

START_TEST(the_files_delays_are_applied)
{
    int fault = 0;
    struct MYSOFA_HRTF *file = mysofa_load(head, &fault);
    ck_assert_ptr_nonnull(file);
    ck_assert_uint_eq(file->DataDelay.elements, 2);
    rb_design plain = {.rate = 44100, .stages = {{.bank = rb_sofa_ring(file, 0, NULL)}}};
    file->DataDelay.values[1] = 10.4F;
    rb_design late = {.rate = 44100, .stages = {{.bank = rb_sofa_ring(file, 0, NULL)}}};
    for (size_t channel = 0; channel < 2; channel++) {
        double complex ratio =
            response_at(&late, channel, 0.1, 1000) / response_at(&plain, channel, 0.1, 1000);
        double complex wanted = cexp(-2 * RB_PI * I * 1000 * 10.4 * (double)channel / 44100);
        ck_assert_double_lt(cabs(ratio - wanted), 1e-3);
    }
    rb_bank_free(plain.stages[0].bank);
    rb_bank_free(late.stages[0].bank);
    mysofa_free(file);
}
END_TEST

START_TEST(another_kind_of_file_is_refused)
{
    rowband_error error;
    ck_assert_ptr_null(try_design("sofa: data/hall.wav", 48000, -90, &error));
    ck_assert_msg(strstr(error.message, "is not a SOFA file"), "%s", error.message);
}
END_TEST

void add_tests(TCase *tests)
{
    if (access(head, R_OK) != 0)
        skip_all("libmysofa's default head is not installed");
    tcase_add_loop_test(tests, orbit_is_quieter_and_later_in_the_far_ear, 0, RB_COUNT(rates));
    tcase_add_loop_test(tests, gain_and_timing_are_those_of_the_file_at_any_rate, 0,
                        RB_COUNT(rates));
    tcase_add_test(tests, the_files_delays_are_applied);
    tcase_add_test(tests, another_kind_of_file_is_refused);
}
