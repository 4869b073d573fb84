#include "cli/commands.h"
#include "cli/loading.h"
#include "cli/render_batch.h"
#include "cli/report.h"
#include "output/output_file.h"
#include "preset/short.h"

#include <string.h>

static int render_one(rb_render_setup *setup, const char *input, const char *output)
{
    rb_render_result result;
    rowband_error error;
    bool done = rb_render_file(setup, input, output, &result, &error);
    rb_progress_end();
    if (!done)
        return rb_report_failure(&error);
    if (!setup->options->json)
        return RB_EXIT_DONE;
    cJSON *object = cJSON_CreateObject();
    rb_render_result_to_json(&result, object);
    return rb_json_print(object, rb_is_standard_output(output) ? stderr : stdout);
}

/* What is wrong with the arguments, or NULL. */
static const char *find_misuse(const rb_options *options)
{
    if (!options->into && options->argument_count < 3)
        return "render needs PRESET, IN and OUT, or --into DIR in place of OUT";
    if (!options->into && options->argument_count > 3)
        return "render takes one IN and one OUT; for many files, use --into DIR";
    if (options->into && options->plot)
        return "--plot draws one file, and cannot go with --into";
    if (options->side && strcmp(options->side, "-") == 0 &&
        (options->into || strcmp(options->arguments[1], "-") == 0))
        return "standard input can be read only once; give --side a file";
    for (size_t i = 1; options->into && i < options->argument_count; i++) {
        if (strcmp(options->arguments[i], "-") == 0)
            return "standard input has no name to take in --into's folder";
    }
    return NULL;
}

static int run(const rb_options *options)
{
    const char *first = options->arguments[0];
    if (!options->into && options->argument_count == 2 && rb_is_bare_sound(first))
        return rb_report_usage("render",
                               "'%s' is a sound file, and an argument is missing: render needs "
                               "PRESET, IN and OUT. Put a preset before it; or, if it is an "
                               "impulse response, give both IN and OUT",
                               first);
    const char *misuse = find_misuse(options);
    if (misuse)
        return rb_report_usage("render", "%s", misuse);
    rowband_error error;
    rowband_preset *preset = rb_load_preset(first, options, &error);
    if (!preset)
        return rb_report_failure(&error);
    rb_preset_set_rendered(preset, true);
    if (options->into)
        rb_note_bare_sound(first);

    const char *const *files = options->arguments + 1;
    size_t inputs = options->into ? options->argument_count - 1 : 1;
    rb_render_setup setup = {.options = options, .preset = preset};
    rb_engine_cache_init(&setup.engines, preset, options, inputs);
    rb_progress_start(&setup.progress, (double)inputs);
    int status = options->into ? rb_render_batch(&setup, files, inputs)
                               : render_one(&setup, files[0], files[1]);
    rb_engine_cache_destroy(&setup.engines);
    rowband_preset_free(preset);
    return status;
}

const rb_command rb_render_command = {
    .name = "render",
    .bit = RB_RENDER,
    .arguments = "PRESET IN OUT",
    .summary = "filter a file, or many with --into DIR",
    .about = "Filters IN and writes OUT, aligned with IN and as long as it. The container follows\n"
             "OUT's extension; - is standard input, or WAV on standard output. OUT appears only\n"
             "when it is whole. With --into DIR, give any number of IN and no OUT.\n",
    .examples = "  rowband render wah guitar.wav out.wav\n"
                "  rowband render lowpass:cutoff=200..8k in.flac out.flac --normalize\n"
                "  rowband render hall.wav:mix=30%,normalize=true in.wav out.wav --tail\n"
                "  rowband render room-morph takes/*.wav --into wet --tail\n"
                "  rowband render notch:cutoff=50,q=4 hum.wav - |\n"
                "    rowband render notch:cutoff=150,q=8 - out.wav\n"
                "  ffmpeg -i talk.m4a -f wav - | rowband render de-ess - talk.flac\n",
    .least_arguments = 2,
    .most_arguments = SIZE_MAX,
    .run = run,
};
