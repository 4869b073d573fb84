#include "cli/commands.h"
#include "cli/json.h"
#include "cli/report.h"
#include "preset/base.h"
#include "preset/printing.h"
#include "preset/shipped.h"
#include "preset/tree.h"
#include "text/decode.h"

#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

static cJSON *describe(const char *name, const rowband_preset *preset)
{
    cJSON *object = cJSON_CreateObject();
    rb_json_add_text(object, "name", name);
    rb_json_add_text(object, "about", rowband_preset_about(preset));
    /* A shape has no file of its own, though its settings may name some. */
    rb_base base;
    if (rowband_preset_file(preset, 0) &&
        !(rb_find_base(name, &base, NULL) && base.kind == RB_BASE_SHAPE))
        rb_json_add_text(object, "path", rowband_preset_file(preset, 0));
    return object;
}

/* A preset that cannot be loaded is reported, and left out. */
static bool add_preset(cJSON *list, const char *folder, const char *name)
{
    char path[PATH_MAX + NAME_MAX + 1 + sizeof RB_PRESET_EXTENSION];
    snprintf(path, sizeof path, "%s/%s" RB_PRESET_EXTENSION, folder, name);
    rowband_error error;
    rowband_preset *preset = rowband_preset_load(path, &error);
    if (!preset) {
        rb_report_failure(&error);
        return false;
    }
    cJSON_AddItemToArray(list, describe(name, preset));
    rowband_preset_free(preset);
    return true;
}

static const char *text_of(const cJSON *object, const char *key)
{
    const char *text = cJSON_GetStringValue(cJSON_GetObjectItem(object, key));
    return text ? text : "";
}

static void print_table(const cJSON *list)
{
    const cJSON *item = NULL;
    int width = 0;
    cJSON_ArrayForEach(item, list)
    {
        int length = (int)strlen(text_of(item, "name"));
        width = length > width ? length : width;
    }
    cJSON_ArrayForEach(item, list)
    {
        const char *about = text_of(item, "about");
        printf("%-*s  %.*s\n", width, text_of(item, "name"), (int)strcspn(about, "\n"), about);
    }
}

static int list_presets(bool as_json)
{
    char folder[PATH_MAX];
    rowband_error error;
    if (rowband_preset_directory(folder, sizeof folder, &error) != ROWBAND_OK)
        return rb_report_failure(&error);
    rb_preset_names names;
    if (!rb_preset_names_read(&names, folder)) {
        rb_report_error("cannot list '%s': %s", folder, strerror(errno));
        return RB_EXIT_FAILED;
    }
    cJSON *object = cJSON_CreateObject();
    cJSON *list = cJSON_AddArrayToObject(object, "presets");
    bool all_loaded = true;
    for (size_t i = 0; i < names.count; i++)
        all_loaded &= add_preset(list, folder, names.entries[i]->d_name);
    rb_preset_names_release(&names);
    int status = RB_EXIT_DONE;
    if (as_json) {
        status = rb_json_print(object, stdout);
    } else {
        print_table(list);
        cJSON_Delete(object);
    }
    return all_loaded ? status : RB_EXIT_FAILED;
}

/* The whole of a text file, safe for a terminal; free it. NULL on failure. */
static char *read_text(const char *path)
{
    FILE *file = fopen(path, "r");
    rowband_error error;
    char *text = file ? rb_read_text_file(file, RB_MAX_PRESET_BYTES, &error) : NULL;
    if (text)
        rb_make_printable(text);
    else
        rb_report_error("cannot read '%s': %s", path, file ? error.message : strerror(errno));
    if (file)
        fclose(file);
    return text;
}

/* A file is shown as it is, with its comments, and a short preset as the YAML that it stands for.
 */
static char *text_of_preset(const char *name, const rowband_preset *preset)
{
    rb_base base;
    if (rb_find_base(name, &base, NULL) && base.kind == RB_BASE_PRESET && !base.settings)
        return read_text(rowband_preset_file(preset, 0));
    rowband_error error;
    char *text = rb_preset_to_yaml(preset, &error);
    if (!text)
        rb_report_failure(&error);
    return text;
}

static int print_preset(const char *name, const rowband_preset *preset, bool as_json)
{
    char *text = text_of_preset(name, preset);
    if (!text)
        return RB_EXIT_FAILED;
    int status = RB_EXIT_DONE;
    if (as_json) {
        cJSON *object = describe(name, preset);
        rb_json_add_text(object, "text", text);
        status = rb_json_print(object, stdout);
    } else {
        fputs(text, stdout);
    }
    free(text);
    return status;
}

static int run(const rb_options *options)
{
    const char *name = options->arguments[0];
    if (!name)
        return list_presets(options->json);
    rowband_error error;
    rowband_preset *preset = rowband_preset_load(name, &error);
    if (!preset)
        return rb_report_failure(&error);
    int status = print_preset(name, preset, options->json);
    rowband_preset_free(preset);
    return status;
}

const rb_command rb_presets_command = {
    .name = "presets",
    .bit = RB_PRESETS,
    .arguments = "[PRESET]",
    .summary = "list the shipped presets, or print one",
    .about = "Lists the shipped presets. With a PRESET, prints its YAML, to start your own from.\n"
             "\n"
             "Every command takes a short preset, BASE:KEY=VALUE,KEY=VALUE. A..B is a list.\n"
             "  BASE                          some of its keys\n"
             "  a shipped or YAML preset      those that it has: wah:rate=3\n"
             "  lowpass, highpass             cutoff, q, slope\n"
             "  bandpass, notch               cutoff, q\n"
             "  peak, lowshelf, highshelf     cutoff, q, gain\n"
             "  tilt                          slope\n"
             "  delay, attenuation            time\n"
             "  vowel                         vowel=a..i..u\n"
             "  an impulse response           normalize=true, predelay, trim, tail=true\n"
             "  a curve of Hz and dB, a PNG   phase=minimum; a curve also invert=true, column\n"
             "  a SOFA file, or head          azimuth, elevation\n"
             "All take mix and gain. A list is travelled once over a render, and by hand when\n"
             "live, unless you give it a motion:\n"
             "  lfo=sine,rate=2               or rate=128bpm, or beats=1/2,tempo=128\n"
             "  points=[[0,0],[2.5,1]]        seconds, and position from 0 to 1\n"
             "  formula='0.5+0.5*sin(t^2)'    in the time t\n"
             "  attack=5ms,release=200ms      follow the level; with input=side, that of --side\n"
             "  q.lfo=sine,q.rate=3           a motion for one list alone\n"
             "  mix.formula='t>3.2 && t<4'    a motion for mix, to filter only part of a sound\n"
             "For filters in series, pipe one render into the next, or write YAML with stages:\n"
             "'rowband presets telephone-fade' shows how.\n",
    .examples = "  rowband presets\n"
                "  rowband presets wah > my-wah.yaml\n"
                "  rowband presets lowpass:cutoff=300..6k,q=4,lfo=sine,rate=2\n",
    .most_arguments = 1,
    .run = run,
};
