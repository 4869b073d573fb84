/* Text as taps, and as a curve. */
#include "base/limits.h"
#include "fuzz/tables.h"
#include "text/curve.h"
#include "text/decode.h"
#include "text/taps.h"

static void try_taps(char *text)
{
    rowband_error error = {0};
    rb_text_taps taps;
    if (!rb_taps_parse(text, &taps, &(rb_warnings){0}, &error)) {
        require(error.message[0] != '\0', "a failure has a message");
        return;
    }
    require_sound_table(&taps.table, RB_CELLS_REAL);
    require(taps.rate == 0 || (taps.rate >= RB_MIN_RATE && taps.rate <= RB_MAX_RATE),
            "the rate is usable");
    require(isfinite(taps.start), "the start is finite");
    rb_table_clear(&taps.table);
}

static void try_curve(char *text, const char *heading)
{
    rowband_error error = {0};
    rb_table curve;
    if (!rb_curve_parse(text, heading, &curve, &(rb_warnings){0}, &error)) {
        require(error.message[0] != '\0', "a failure has a message");
        return;
    }
    require_sound_table(&curve, RB_CELLS_CURVE);
    require(curve.columns == 2 && curve.rows >= 2 && curve.real[0] >= 0, "a curve has two points");
    for (size_t row = 1; row < curve.rows; row++)
        require(curve.real[2 * row] >= curve.real[2 * row - 2], "frequencies never fall");
    rb_table_clear(&curve);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    for (int way = 0; way < 3; way++) {
        char *text = rb_decode_text(data, size, NULL);
        if (text && way == 0)
            try_taps(text);
        else if (text)
            try_curve(text, way == 1 ? NULL : "raw");
        free(text);
    }
    return 0;
}
