#include "support/suite.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    SKIPPED = 77,
    TIMEOUT_SECONDS = 240,
    MOST_MARKS = 1000
};

void mark_early_point(const char *file, int line)
{
    static _Thread_local size_t marks;
    if (marks++ < MOST_MARKS)
        (_mark_point)(file, line);
}

void skip_all(const char *why)
{
    printf("skipped: %s\n", why);
    fflush(stdout);
    _exit(SKIPPED);
}

const char *outside_file(const char *name)
{
    static char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/../shared/%s", TEST_SOURCE_DIR, name);
    if (access(path, R_OK) != 0)
        skip_all("the outside files in ../shared are absent");
    return path;
}

int main(int argc, char **argv)
{
    (void)argc;
    Suite *suite = suite_create(argv[0]);
    TCase *tests = tcase_create("all");
    tcase_set_timeout(tests, TIMEOUT_SECONDS);
    add_tests(tests);
    suite_add_tcase(suite, tests);
    SRunner *runner = srunner_create(suite);
    srunner_run_all(runner, CK_ENV);
    int passed = srunner_ntests_run(runner) > 0 && srunner_ntests_failed(runner) == 0;
    srunner_free(runner);
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
