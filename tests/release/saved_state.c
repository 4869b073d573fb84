/* Sessions that a host saved with the plug-in of release 1.0 open with today's. */
#include "plugin/host.h"
#include "support/suite.h"

#include <string.h>

#define SESSIONS TEST_SOURCE_DIR "/tests/release/1.0/sessions/"

/* Returns the plug-in's first output for an input of 1, once it has said what it plays. */
static float restore(const char *uri, const char *session, const char *playing)
{
    host *plugin = host_new(uri);
    host_restore(plugin, session);
    float left = 1;
    float right = 1;
    host_run(plugin, &left, strstr(uri, "stereo") ? &right : NULL, 1);
    ck_assert_str_eq(host_log(plugin), "");
    ck_assert_msg(strstr(host_announced(plugin), playing), "plays %s", host_announced(plugin));
    host_free(plugin);
    return left;
}

START_TEST(a_shipped_preset_saved_by_name)
{
    restore("urn:rowband:stereo", SESSIONS "shipped", "/wah.yaml");
}
END_TEST

START_TEST(a_preset_file_saved_by_path)
{
    ck_assert_float_eq_tol(restore("urn:rowband:mono", SESSIONS "file", "/quarter.yaml"), 0.25F,
                           1e-4F);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_shipped_preset_saved_by_name);
    tcase_add_test(tests, a_preset_file_saved_by_path);
}
