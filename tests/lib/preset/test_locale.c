/* A host may have set any locale: this one has decimal commas, and a capital I that is not i's. */
#include "preset/designing.h"
#include "support/command.h"
#include "support/suite.h"

#include <locale.h>
#include <stdlib.h>
#include <unistd.h>

START_TEST(a_turkish_locale_changes_nothing)
{
    run_ok("localedef -i tr_TR -f ISO-8859-9 ./built");
    char *folder = get_current_dir_name();
    setenv("LOCPATH", folder, 1);
    free(folder);
    ck_assert_ptr_nonnull(setlocale(LC_ALL, "built"));
    ck_assert_str_eq(localeconv()->decimal_point, ",");

    save_text("m.csv", "0.5,1.5e-1\n");
    rb_design *design = design_text("MIX: 0.25\nmask: {MATRIX: m.csv}\nmotion: {LFO: TRIANGLE}");
    assert_matrix(design->stages[0].bank, 1, 2, (const double[]){0.5, 0.15});
    ck_assert_double_eq(design->mix, 0.25);
    rb_design_release(design);
    setlocale(LC_ALL, "C");
}

void add_tests(TCase *tests)
{
    if (access("/usr/share/i18n/locales/tr_TR", R_OK) != 0)
        skip_all("the locales package is not installed");
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_test(tests, a_turkish_locale_changes_nothing);
}
