/* Every example in the reference is a whole preset that works, with no warning. */
#include "preset/designing.h"
#include "support/command.h"
#include "support/suite.h"

#include <stdlib.h>

START_TEST(every_example_loads)
{
    static const char opening[] = "```yaml\n";
    char *page = load_bytes(TEST_SOURCE_DIR "/docs/presets.md", NULL);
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
    ck_assert_uint_ge(count, 10);
    free(page);
}

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_example_loads);
}
