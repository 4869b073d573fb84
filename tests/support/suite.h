/* What every test program is made of. */
#ifndef TEST_SUPPORT_SUITE_H
#define TEST_SUPPORT_SUITE_H

#include <check.h>

/* Each test file defines this, and adds its tests. */
void add_tests(TCase *tests);

/* Called from add_tests: ends the program, and ctest lists it as skipped. */
_Noreturn void skip_all(const char *why);

/* The path of a file among the outside recordings, which live beside the project and not in it.
 * Called from add_tests, it skips the program if the file is absent. */
const char *outside_file(const char *name);

#endif
