/* WAV files that other programs wrote. */
#include "support/command.h"
#include "support/copying.h"
#include "support/suite.h"

#include <glob.h>
#include <limits.h>
#include <stdlib.h>

static char pattern[PATH_MAX];

/* libsndfile misreads the files with 24 bits in 4 bytes; these values are their authors'. */
static sound_file expected_of(const char *path)
{
    if (!strstr(path, "24bit-4byte"))
        return load_sound(path);
    static const float values[] = {-96, 23052, 8388607, -8360672};
    sound_file sound = silent_sound(0, 48000, 2, 2);
    for (size_t i = 0; i < 4; i++)
        sound.samples[i] = values[i] * 0x1p-23F;
    return sound;
}

START_TEST(each_is_decoded_to_the_right_values)
{
    glob_t found;
    ck_assert_int_eq(glob(pattern, 0, NULL, &found), 0);
    for (size_t i = 0; i < 2 * found.gl_pathc; i++) {
        const char *path = found.gl_pathv[i / 2];
        sound_file expected = expected_of(path);
        sound_file got = (i % 2 ? read_through_pipe : read_with_reader)(path, NULL);
        assert_sounds_match(got, expected, 0);
        free(got.samples);
        free(expected.samples);
    }
    globfree(&found);
}
END_TEST

void add_tests(TCase *tests)
{
    snprintf(pattern, sizeof pattern, "%s/*.wav", outside_file("data/wav-variants"));
    tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder);
    tcase_add_test(tests, each_is_decoded_to_the_right_values);
}
