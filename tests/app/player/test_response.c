/* The curve on the screen is the gain that is heard. */
#include "player/studio.h"
#include "support/command.h"
#include "support/suite.h"

#include "base/numbers.h"
#include "screen/analysis.h"

#include <stdlib.h>

/* Each mask is a gain of 0.2, so a share s of it gives 1 - 0.8 s. */
static const struct {
    const char *preset;
    double held, gain; /* the mix axis is held at the first, unless it is NaN */
} mixes[] = {
    {"mask: {matrix: [[0.2]]}", NAN, 0.2},
    {"mask: {matrix: [[0.2]]}\nmix: 0.5", 0.5, 0.8},
    {"mask: {matrix: [[0.2]]}\nmotion: {mix: 0.25}", NAN, 0.8},
    {"stages:\n- {mask: {matrix: [[0.2]]}, motion: {mix: 0}}\n- mask: {matrix: [[0.2]]}", 0.5,
     0.12},
};

START_TEST(the_response_counts_the_mix_axis)
{
    save_text("p.yaml", mixes[_i].preset);
    studio *s = studio_open("p.yaml", constant_signal, NULL);
    ck_assert(rb_player_set_axis(s->player, "mix", mixes[_i].held, NAN));
    studio_run(s, 64 * (size_t)STUDIO_BLOCK);
    ck_assert_double_eq_tol(studio_last_sample(s), 0.5 * mixes[_i].gain, 1e-3);

    rb_analysis *analysis = calloc(1, sizeof *analysis);
    ck_assert(analysis && rb_analysis_init(analysis));
    rb_analysis_update(analysis, s->player, 1);
    ck_assert_double_eq_tol(sqrt(analysis->response[100]), mixes[_i].gain, 1e-3);
    rb_analysis_release(analysis);
    free(analysis);
    studio_close(s);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_loop_test(tests, the_response_counts_the_mix_axis, 0, (int)RB_COUNT(mixes));
}
