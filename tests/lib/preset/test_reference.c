/* Every example in the reference is a whole preset that works, with no warning. */
#include "preset/designing.h"
#include "support/command.h"
#include "support/suite.h"

#include <stdlib.h>

static const char *const pages[] = {TEST_SOURCE_DIR "/docs/presets.md",
                                    TEST_SOURCE_DIR "/docs/masks.md",
                                    TEST_SOURCE_DIR "/docs/motions.md"};

START_TEST(every_example_loads)
{
    static const char opening[] = "```yaml\n";
    char *page = load_bytes(pages[_i], NULL);
    size_t count = 0;
    for (char *example = strstr(page, opening); example; count++) {
        example += strlen(opening);
        char *end = strstr(example, "```");
        ck_assert_ptr_nonnull(end);
        *end = '\0';
        rb_design *design = design_text(example);
        ck_assert_msg(design->warnings.count == 0, "%s\n%s", design->warnings.text[0], example);
        rb_design_release(design);
        example = strstr(end + 1, opening);
    }
    ck_assert_uint_ge(count, 2);
    free(page);
}

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_example_loads, 0, sizeof pages / sizeof *pages);
}
