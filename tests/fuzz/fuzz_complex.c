#include "fuzz/fuzz.h"
#include "text/number.h"

#include <math.h>
#include <string.h>

static void check_complex(const char *text)
{
    double value[2];
    if (rb_parse_complex(text, value) != RB_NUMBER_OK)
        return;
    char printed[80];
    snprintf(printed, sizeof printed, "%.17g%+.17gj", value[0], value[1]);
    double again[2];
    require(rb_parse_complex(printed, again) == RB_NUMBER_OK && again[0] == value[0] &&
                again[1] == value[1],
            "a printed number reads back the same");
}

static void check_real(const char *text, rb_unit unit)
{
    double value = 0;
    if (rb_parse_number(text, unit, &value) != RB_NUMBER_OK)
        return;
    require(isfinite(value), "a number is finite");
    char *end = NULL;
    double expected = strtod(text, &end);
    require(*end != '\0' || fabs(value - expected) <= 3e-16 * fabs(expected) + 5e-324,
            "a plain number is what strtod() reads");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);
    require(text != NULL, "there is memory");
    check_complex(text);
    for (rb_unit unit = RB_UNIT_NONE; unit <= RB_UNIT_SLOPE; unit++)
        check_real(text, unit);
    free(text);
    return 0;
}
