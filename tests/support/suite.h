/* What every test program is made of. */
#ifndef TEST_SUPPORT_SUITE_H
#define TEST_SUPPORT_SUITE_H

#include <check.h>

/* Check notes each assertion that passes in a file, to say after which one a test crashed. In a
 * loop over samples that is most of a test's time, so only the first of them are noted. */
void mark_early_point(const char *file, int line);
#define _mark_point(file, line) mark_early_point(file, line)

/* Each test file defines this, and adds its tests. */
void add_tests(TCase *tests);

/* Called from add_tests: ends the program, and ctest lists it as skipped. */
_Noreturn void skip_all(const char *why);

/* The path of a file among the outside recordings, which live beside the project and not in it.
 * Called from add_tests, it skips the program if the file is absent. */
const char *outside_file(const char *name);

#endif
