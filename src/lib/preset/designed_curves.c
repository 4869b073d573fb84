#include "preset/designed.h"

#include "mask/designed/curves.h"
#include "preset/message.h"
#include "preset/mistakes.h"
#include "text/csv.h"
#include "text/curve.h"
#include "text/decode.h"

#include <math.h>
#include <stdlib.h>

enum {
    MOST_CURVES = 256
};

static const double level_of_sound_db =
    40; /* a curve that goes higher is a level, and not a gain */

const char *const rb_curves_keys[] = {"curves", "column", "invert", "normalize",
                                      "taps",   "phase",  NULL};

typedef struct choices {
    const char *heading;
    bool invert, normalize;
} choices;

static bool parse_file(const rb_reader *reader, const rb_node *node, const char *heading,
                       rb_table *curve)
{
    char path[RB_PATH_SIZE];
    if (!rb_read_path(reader, node, path))
        return false;
    FILE *file = fopen(path, "rbe");
    if (!file)
        rb_fail_errno(reader->error, "cannot be read");
    char *text = file ? rb_read_text_file(file, RB_MAX_CSV_BYTES, reader->error) : NULL;
    if (file && !text && reader->error->status == ROWBAND_ERROR_INVALID)
        rb_fail(reader->error, ROWBAND_ERROR_INVALID,
                "expected text of Hz and dB; impulse responses go under 'impulses'");
    if (file)
        fclose(file);
    rb_warnings doubts = {0};
    bool read = text && rb_curve_parse(text, heading, curve, &doubts, reader->error);
    free(text);
    if (!read) {
        rb_fail_in_file(reader->error, path);
        return rb_node_locate(reader, node);
    }
    for (size_t i = 0; i < doubts.count; i++)
        rb_node_warn(reader, node, "%.100s: %s", node->text, doubts.text[i]);
    return true;
}

static bool read_curve(const rb_reader *reader, const rb_node *node, const choices *chosen,
                       rb_table *curve)
{
    if (!parse_file(reader, node, chosen->heading, curve))
        return false;
    double *db = curve->real + 1;
    double peak = -INFINITY;
    for (size_t row = 0; row < curve->rows; row++) {
        db[2 * row] *= chosen->invert ? -1 : 1;
        peak = fmax(peak, db[2 * row]);
    }
    for (size_t row = 0; chosen->normalize && row < curve->rows; row++)
        db[2 * row] -= peak;
    if (chosen->normalize || fabs(peak) <= level_of_sound_db)
        return true;
    if (peak > RB_MAX_GAIN_DB)
        return rb_node_fail(
            reader, node, "%.100s reaches %.4g dB, and a gain is at most %g; add 'normalize: true'",
            node->text, peak, RB_MAX_GAIN_DB);
    rb_node_warn(reader, node,
                 "%.100s peaks at %+.1f dB, and was used as a gain; if it is a measured level, add "
                 "'normalize: true'",
                 node->text, peak);
    return true;
}

rb_bank *rb_read_curves(const rb_reader *reader, const rb_node *mask, const rb_target *target)
{
    const rb_node *files = rb_node_get(mask, "curves");
    rb_table curves[MOST_CURVES] = {{0}};
    rb_curve_mask wanted = {
        .curves = curves, .count = rb_node_length(files), .phase = RB_PHASE_LINEAR};
    choices chosen = {0};
    if (!rb_check_keys(reader, mask, rb_curves_keys, rb_common_mask_keys) ||
        !rb_read_text(reader, rb_node_get(mask, "column"), &chosen.heading) ||
        !rb_read_flag(reader, rb_node_get(mask, "invert"), &chosen.invert) ||
        !rb_read_flag(reader, rb_node_get(mask, "normalize"), &chosen.normalize) ||
        !rb_read_taps_and_phase(reader, mask, &wanted.taps, &wanted.phase))
        return NULL;
    if (wanted.count == 0 || wanted.count > MOST_CURVES) {
        rb_node_fail(reader, files, "'curves' takes from 1 to %d files, not %zu", MOST_CURVES,
                     wanted.count);
        return NULL;
    }
    bool read = true;
    for (size_t i = 0; read && i < wanted.count; i++)
        read = read_curve(reader, rb_node_item(files, i), &chosen, &curves[i]);
    rb_bank *bank = read ? rb_located(reader, files, rb_curves_bank(&wanted, target)) : NULL;
    for (size_t i = 0; i < wanted.count; i++)
        rb_table_clear(&curves[i]);
    if (bank)
        rb_warn_of_unreached_columns(
            reader, files, bank,
            "add a 'motion', or give each curve a stage to hear them all at once");
    return bank;
}
