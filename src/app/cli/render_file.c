#include "cli/render_file.h"

#include "base/limits.h"
#include "base/numbers.h"
#include "cli/loading.h"
#include "cli/report.h"
#include "output/normalizer.h"
#include "output/output_file.h"
#include "output/sndfile_lock.h"
#include "plot/figure.h"
#include "plot/spectrogram.h"

#include <limits.h>
#include <string.h>

#define LEAST_LOSSY_OVER_DB 0.1 /* less is lost in what the codec itself adds */

typedef struct render {
    rb_render_setup *setup;
    const char *input, *output;
    rb_sound_reader *reader;
    rowband_engine *engine;
    rb_side *side; /* NULL if the preset has no use for one */
    rb_writer *writer;
    rb_normalizer *normalizer;      /* NULL without --normalize */
    rb_spectrogram *before, *after; /* NULL without --plot */
    int64_t frames_read;
    double share_done;
} render;

static const char *display_name(const char *path, const char *standard_stream)
{
    return strcmp(path, "-") == 0 ? standard_stream : path;
}

static bool keeps_tail(const render *self)
{
    return self->setup->options->tail || rowband_engine_get(self->engine, ROWBAND_KEEPS_TAIL) != 0;
}

static bool check_target(const render *self, const char *target, rowband_error *error)
{
    if (rb_same_file(self->input, target))
        return rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                       "'%s' is the same file as the input; give the output another name",
                       display_name(target, "standard output"));
    const char *side = self->setup->options->side;
    if (side && rb_same_file(side, target))
        return rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                       "'%s' is the same file as the side chain; give the output another name",
                       display_name(target, "standard output"));
    return rb_spares_preset(self->setup->preset, target, error);
}

static bool check_plot(const render *self, rowband_error *error)
{
    const char *plot = self->setup->options->plot;
    if (!plot)
        return true;
    if (rb_same_file(self->output, plot))
        return rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                       "the plot '%s' is the same file as the output", plot);
    return rb_figure_check_path(plot, error) && check_target(self, plot, error);
}

static bool start_plot(render *self, rowband_error *error)
{
    if (!self->setup->options->plot)
        return true;
    const rb_sound_info *sound = rb_sound_reader_info(self->reader);
    self->before = rb_spectrogram_new(sound->rate, sound->channels, error);
    self->after =
        rb_spectrogram_new(sound->rate, rowband_engine_output_channels(self->engine), error);
    return self->before && self->after;
}

static bool save_plot(const render *self, rowband_error *error)
{
    const rb_options *options = self->setup->options;
    if (!options->plot)
        return true;
    char title[2 * NAME_MAX];
    snprintf(title, sizeof title, "%s through %s",
             basename(display_name(self->input, "Standard input")),
             basename(options->arguments[0]));
    rb_make_printable(title);
    return rb_spectrogram_plot(self->before, self->after, title, options->plot, error);
}

static bool make_engine(render *self, rowband_error *error)
{
    self->engine =
        rb_engine_cache_get(&self->setup->engines, rb_sound_reader_info(self->reader), error);
    if (!self->engine && self->setup->options->into)
        rb_fail(error, error->status, "cannot render '%s': %s", self->input, error->message);
    return self->engine != NULL;
}

static bool open_side(render *self, rowband_error *error)
{
    const char *path = self->setup->options->side;
    if (!rb_side_check(self->engine, path, "FILE", error))
        return false;
    if (rowband_engine_get(self->engine, ROWBAND_USES_SIDE) == 0)
        return true;
    self->side = rb_side_open(path, rb_sound_reader_info(self->reader)->rate, error);
    return self->side != NULL;
}

static bool open_output(render *self, rowband_error *error)
{
    const rb_options *options = self->setup->options;
    const rb_sound_info *sound = rb_sound_reader_info(self->reader);
    int64_t tail = keeps_tail(self) ? (int64_t)rowband_engine_get(self->engine, ROWBAND_TAIL) : 0;
    rb_writer_request request = {.path = self->output,
                                 .rate = sound->rate,
                                 .channels = rowband_engine_output_channels(self->engine),
                                 .format = options->format,
                                 .source = sound,
                                 .frames = sound->frames < 0 ? 0 : sound->frames + tail,
                                 .dither = options->dither};
    if (options->normalize && !(self->normalizer = rb_normalizer_new(request.channels, error)))
        return false;
    self->writer = rb_writer_open(&request, error);
    return self->writer != NULL;
}

static void advance_to(render *self, double share)
{
    rb_progress_advance(&self->setup->progress, share - self->share_done);
    self->share_done = share;
}

static bool read_input(void *context, float *samples, size_t capacity, size_t *frames,
                       rowband_error *error)
{
    render *self = context;
    const rb_sound_info *sound = rb_sound_reader_info(self->reader);
    if (!rb_sound_reader_read(self->reader, samples, capacity, frames, error))
        return false;
    self->frames_read += (int64_t)*frames;
    if (self->before)
        rb_spectrogram_add(self->before, samples, *frames);
    if (sound->frames > 0)
        advance_to(self, (double)self->frames_read / (double)sound->frames);
    else if (!self->setup->options->into)
        rb_progress_show_time(&self->setup->progress, (double)self->frames_read / sound->rate);
    return true;
}

static bool write_output(void *context, const float *samples, size_t frames, rowband_error *error)
{
    const render *self = context;
    if (self->after)
        rb_spectrogram_add(self->after, samples, frames);
    return rb_writer_write(self->writer, samples, frames, error);
}

static bool take_filtered(void *context, const float *samples, size_t frames, rowband_error *error)
{
    const render *self = context;
    return self->normalizer ? rb_normalizer_add(self->normalizer, samples, frames, error)
                            : write_output(context, samples, frames, error);
}

static bool run(render *self, rb_render_result *result, rowband_error *error)
{
    const rb_sound_info *sound = rb_sound_reader_info(self->reader);
    rb_filtering filtering = {self->engine, sound->channels, keeps_tail(self), self,
                              read_input,   take_filtered,   self->side};
    if (!rb_filter_sound(&filtering, &result->filtering, error))
        return false;
    double peak = rb_from_db(self->setup->options->normalize_db);
    if (self->normalizer && !rb_normalizer_drain(self->normalizer, peak, write_output, self, error))
        return false;
    result->rate = sound->rate;
    result->channels = rowband_engine_output_channels(self->engine);
    result->block = (size_t)rowband_engine_get(self->engine, ROWBAND_BLOCK);
    result->simd = rowband_engine_simd(self->engine);
    result->written = rb_writer_totals_of(self->writer);
    return rb_writer_finish(self->writer, error);
}

static void warn_of_level(const render *self, const rb_writer_totals *written)
{
    const char *output = display_name(self->output, "standard output");
    if (written->invalid > 0)
        rb_report_warning("%s: %lld samples overflowed and were written as 0; lower the level",
                          output, (long long)written->invalid);
    double over = rb_to_db(written->peak);
    if (written->clipped == 0 && !(written->lossy && over >= LEAST_LOSSY_OVER_DB))
        return;
    double fitting = floor(10 * (rowband_engine_get(self->engine, ROWBAND_GAIN) - over)) / 10;
    if (fitting < -RB_MAX_GAIN_DB)
        rb_report_warning("%s: the peak is %.1f dB over full scale, which is more than a gain can "
                          "take back; check the input and the mask, or use --normalize",
                          output, over);
    else if (written->lossy)
        rb_report_warning("%s: the peak is %.1f dB over full scale, and will clip when played; use "
                          "--set gain=%.1f or --normalize",
                          output, over, fitting);
    else
        rb_report_warning(
            "%s: %lld %s clipped, by up to %.1f dB; use --set gain=%.1f, --normalize, or "
            "--format f32 in a .wav",
            output, (long long)written->clipped, written->clipped == 1 ? "sample" : "samples", over,
            fitting);
}

static void warn(const render *self, const rb_render_result *result)
{
    const char *input = display_name(self->input, "standard input");
    const rb_warnings *warnings = rb_sound_reader_warnings(self->reader);
    for (size_t i = 0; i < warnings->count; i++)
        rb_report_warning("%s", warnings->text[i]);
    if (result->written.lost_layout)
        rb_report_warning("%s: this format cannot hold the input's layout, so some channels may "
                          "play on other speakers; write .wav or .flac, as s16 or s24",
                          display_name(self->output, "standard output"));
    if (self->side)
        rb_side_warn(self->side);
    if (result->filtering.bad_samples > 0)
        rb_report_warning("%s: %.0f samples were NaN or infinite, and count as 0", input,
                          result->filtering.bad_samples);
    if (result->filtering.bad_positions > 0)
        rb_report_warning(
            "%s: the motion's formula was NaN or infinite for %.0f frames, which kept "
            "the last good position",
            input, result->filtering.bad_positions);
    warn_of_level(self, &result->written);
    if (result->filtering.cut_tail)
        rb_report_note("%s: the sound still rings at the end; --tail keeps the other %.2f s",
                       display_name(self->output, "standard output"),
                       rowband_engine_get(self->engine, ROWBAND_TAIL) / result->rate);
}

bool rb_render_file(rb_render_setup *setup, const char *input, const char *output,
                    rb_render_result *result, rowband_error *error)
{
    render self = {.setup = setup, .input = input, .output = output};
    bool done = check_target(&self, output, error) && check_plot(&self, error) &&
                (self.reader = rb_sound_reader_open(input, rb_sndfile_lock(), error)) &&
                make_engine(&self, error) && open_side(&self, error) && start_plot(&self, error) &&
                open_output(&self, error) && run(&self, result, error);
    advance_to(&self, 1);
    if (done)
        warn(&self, result);
    done = done && save_plot(&self, error);
    rb_spectrogram_free(self.before);
    rb_spectrogram_free(self.after);
    rb_writer_free(self.writer);
    rb_normalizer_free(self.normalizer);
    rb_side_close(self.side);
    rowband_engine_free(self.engine);
    rb_sound_reader_close(self.reader);
    return done;
}

void rb_render_result_to_json(const rb_render_result *result, cJSON *object)
{
    static const char *const paths[RB_PATH_COUNT] = {"still", "bands", "terms", "direct"};
    cJSON_AddNumberToObject(object, "frames", (double)result->written.frames);
    cJSON_AddNumberToObject(object, "channels", (double)result->channels);
    cJSON_AddNumberToObject(object, "rate", result->rate);
    cJSON_AddNumberToObject(object, "peak", result->written.peak);
    cJSON_AddNumberToObject(object, "clipped", (double)result->written.clipped);
    cJSON_AddStringToObject(object, "simd", result->simd);
    cJSON_AddNumberToObject(object, "engine_seconds", result->filtering.engine_seconds);
    cJSON_AddNumberToObject(object, "block", (double)result->block);
    cJSON *blocks = cJSON_AddObjectToObject(object, "blocks");
    for (size_t i = 0; i < RB_PATH_COUNT; i++)
        cJSON_AddNumberToObject(blocks, paths[i], result->filtering.blocks[i]);
}
