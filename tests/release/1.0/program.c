/* A program written for release 1.0, which calls every public function. Its masks are small
 * enough for the results to be worked out by hand. */
#include <rowband/inspect.h>
#include <rowband/matrix.h>
#include <rowband/rowband.h>

#include <math.h>
#include <stdio.h>
#include <string.h>

static int failures;

static void expect(int holds, const char *what, int line)
{
    if (!holds) {
        fprintf(stderr, "line %d: not so that %s\n", line, what);
        failures++;
    }
}

#define EXPECT(condition) expect(!!(condition), #condition, __LINE__)
#define EXPECT_OK(call) EXPECT((call) == ROWBAND_OK)
#define EXPECT_NEAR(value, wanted) EXPECT(fabs((double)(value) - (wanted)) < 1e-4)
#define EXPECT_REALS(values, ...)                                                                  \
    EXPECT(are_reals(values, sizeof(values) / sizeof *(values), (const double[]){__VA_ARGS__}))

static int are_reals(const rowband_complex *values, size_t count, const double *wanted)
{
    for (size_t i = 0; i < count; i++)
        if (!(hypot(values[i].re - wanted[i], values[i].im) < 1e-9))
            return 0;
    return 1;
}

static void use_presets(void)
{
    rowband_error error;
    EXPECT(!rowband_preset_load("./no-such-preset.yaml", &error));
    EXPECT(error.status == ROWBAND_ERROR_FILE && strstr(error.message, "no-such-preset"));

    char folder[4096] = "";
    EXPECT_OK(rowband_preset_directory(folder, sizeof folder, &error));
    rowband_preset *preset = rowband_preset_load("wah", &error);
    EXPECT(preset && *folder && strstr(rowband_preset_file(preset, 0), folder));
    rowband_preset_free(preset);

    const char text[] = "rowband: 1\nabout: Half\nmask: {matrix: [[0.5]]}\n";
    preset = rowband_preset_parse(text, strlen(text), NULL, &error);
    EXPECT(preset && strcmp(rowband_preset_about(preset), "Half") == 0);
    rowband_preset_free(preset);
}

/* One frame late, with a gain of 1 at position 0 and of 0.5 at position 1. */
static rowband_engine *new_fader(void)
{
    const float bank[] = {0, 1, 0, 0.5F};
    const rowband_option options[] = {{ROWBAND_OPTION_BLOCK, 64}, {ROWBAND_OPTION_END, 0}};
    rowband_preset *preset = rowband_preset_from_bank(bank, 2, 2, 1, NULL);
    EXPECT_OK(rowband_preset_set(preset, "motion.control", "0", NULL));
    EXPECT_OK(rowband_preset_set(preset, "mask.origin", "1", NULL));
    rowband_engine *engine = rowband_engine_new(preset, 48000, 1, options, NULL);
    rowband_preset_free(preset);
    return engine;
}

static void use_engine(rowband_engine *engine)
{
    EXPECT(rowband_engine_output_channels(engine) == 1);
    EXPECT(rowband_engine_latency(engine) == 1);
    EXPECT(rowband_engine_get(engine, ROWBAND_RATE) == 48000);
    EXPECT(rowband_engine_get(engine, ROWBAND_BLOCK) == 64);
    EXPECT(!rowband_engine_warning(engine, 0));
    EXPECT(*rowband_engine_simd(engine));

    const float in[3] = {1, 1, 1};
    float out[3];
    rowband_engine_process(engine, in, out, 3);
    EXPECT_NEAR(out[0], 0);
    EXPECT_NEAR(out[1], 1);

    rowband_engine_reset(engine, 0);
    rowband_engine_set(engine, ROWBAND_CONTROL_GAIN, -20);
    rowband_engine_process(engine, in, out, 3);
    EXPECT_NEAR(out[0], 0);
    EXPECT_NEAR(out[1], 0.1);

    rowband_engine *copy = rowband_engine_copy(engine, NULL, NULL);
    rowband_engine_process_at(copy, in, (const double[]){1, 1, 1}, out, 3);
    EXPECT_NEAR(out[2], 0.5);
    rowband_engine_free(copy);
}

static void look_inside(const rowband_engine *engine)
{
    EXPECT(rowband_stage_count(engine) == 1);
    EXPECT(rowband_stage_get(engine, 0, ROWBAND_STAGE_TAPS) == 2);
    EXPECT(rowband_stage_get(engine, 0, ROWBAND_STAGE_MOTION) == ROWBAND_MOTION_CONTROL);

    float taps[2];
    EXPECT_OK(rowband_stage_column(engine, 0, 0, 1, taps));
    EXPECT_NEAR(taps[1], 0.5);
    EXPECT_OK(rowband_stage_mask(engine, 0, 0, 0.5, taps));
    EXPECT_NEAR(taps[1], 0.75);

    double values[2] = {1, 1};
    EXPECT_OK(rowband_stage_motion(engine, 0, 0, 1, 2, values));
    EXPECT_NEAR(values[1], 0);
    /* The gains are 0.75 + 0.25 and 0.75 - 0.25, so band 1 has a tenth of the energy. */
    EXPECT_OK(rowband_stage_bands(engine, 0, NULL, 2, values));
    EXPECT_NEAR(values[0], 0.1);
    EXPECT_NEAR(values[1], 0);
}

static void use_matrices(void)
{
    const rowband_complex mask[4] = {{1, 0}, {2, 0}, {3, 0}, {4, 0}};
    const rowband_complex x[2] = {{1, 0}, {10, 0}};
    rowband_complex response[4], matrix[4], result[4], y[2];

    EXPECT_OK(rowband_matrix_response(2, 2, mask, response));
    EXPECT_REALS(response, 5, -2, -1, 0);
    EXPECT_OK(rowband_matrix_mask(2, 2, response, result));
    EXPECT_REALS(result, 1, 2, 3, 4);
    EXPECT_OK(rowband_matrix_operator(ROWBAND_CONV, 2, mask, matrix));
    EXPECT_REALS(matrix, 1, 4, 3, 2);
    EXPECT_OK(rowband_matrix_from_operator(ROWBAND_COMB, 2, matrix, result));
    EXPECT_REALS(result, 1, 2, 4, 3);

    EXPECT_OK(rowband_matrix_from_bands(2, response, 1, result));
    EXPECT_REALS(result, 5, -2, 0, 0);
    EXPECT_OK(rowband_matrix_band(2, response, 1, result));
    EXPECT_REALS(result, 0, 0, -1, 0);
    double energies[2];
    EXPECT_OK(rowband_matrix_band_energies(2, response, energies));
    EXPECT_NEAR(energies[0], 29);
    EXPECT_NEAR(energies[1], 1);
    EXPECT_OK(rowband_matrix_apply_bands(ROWBAND_CONV, 2, response, 2, x, y));
    EXPECT_REALS(y, 41, 23);

    const rowband_complex *c = mask, *d = mask + 2;
    EXPECT_OK(rowband_matrix_term(2, c, d, result));
    EXPECT_REALS(result, 3, 4, 6, 8);
    EXPECT_OK(rowband_matrix_apply_term(ROWBAND_COMB, 2, c, d, x, y));
    EXPECT_REALS(y, 63, 48);
}

int main(void)
{
    EXPECT(strchr(rowband_version(), '.'));
    use_presets();
    use_matrices();
    rowband_engine *engine = new_fader();
    if (!engine) {
        fputs("cannot make an engine\n", stderr);
        return 1;
    }
    look_inside(engine);
    use_engine(engine);
    rowband_engine_free(engine);
    return failures > 0;
}
