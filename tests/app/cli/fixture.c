#include "cli/fixture.h"

#include <cjson/cJSON.h>

void save_taps_preset(const char *path, size_t taps, size_t origin, double at_origin, double at_end)
{
    FILE *file = fopen(path, "w");
    ck_assert_ptr_nonnull(file);
    fprintf(file, "rowband: 1\nmask:\n  origin: %zu\n  matrix:\n", origin);
    for (size_t k = 0; k < taps; k++)
        fprintf(file, "    - [%g]\n", (k == origin ? at_origin : 0) + (k == taps - 1 ? at_end : 0));
    ck_assert_int_eq(fclose(file), 0);
}

static void set_up(void)
{
    enter_temporary_folder();
    save_noise("in.wav", WAV_16, 48000, 2, INPUT_FRAMES);
    save_taps_preset("unit.yaml", 1, 0, 1, 0);
    save_taps_preset("echo.yaml", ECHO_FRAMES + 1, 0, 1, 0.5);
}

void add_fixture(TCase *tests)
{
    tcase_add_checked_fixture(tests, set_up, leave_temporary_folder);
}

void assert_refused(command_result result, int status, const char *cause)
{
    assert_contains(result.err, cause);
    ck_assert_msg(count_lines(result.err) == 1, "not one line: %s", result.err);
    ck_assert_int_eq(result.status, status);
    ck_assert_str_eq(result.out, "");
}

double json_number(const char *text, const char *key, const char *inner)
{
    cJSON *object = cJSON_ParseWithOpts(text, NULL, true);
    ck_assert_msg(object, "not JSON: %s", text);
    const cJSON *item = cJSON_GetObjectItemCaseSensitive(object, key);
    if (inner)
        item = cJSON_GetObjectItemCaseSensitive(item, inner);
    ck_assert_msg(cJSON_IsNumber(item), "no %s in %s", key, text);
    double number = cJSON_GetNumberValue(item);
    cJSON_Delete(object);
    return number;
}
