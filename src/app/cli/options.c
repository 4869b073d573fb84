#include "cli/options.h"

#include "base/limits.h"
#include "base/numbers.h"
#include "player/osc.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum {
    PLAYING = RB_LIVE | RB_AUDITION,
    FILTERING = RB_RENDER | RB_INSPECT | PLAYING,
    EVERY = FILTERING | RB_PRESETS | RB_DEVICES,
    MAX_JOBS = 1024,
    MAX_PORT = 65535,
    HELP_COLUMN = 26
};

#define DEFAULT_TOLERANCE_DB (-90.0)
#define DEFAULT_PEAK_DB (-1.0)

typedef enum option_kind {
    FLAG,   /* bool */
    TEXT,   /* const char * */
    NUMBER, /* double */
    COUNT,  /* size_t */
    SET,
    FORM,
    BANDS,
    ENGINE,
    FORMAT,
    NORMALIZE,
    SOURCE,
    EXPORT,
    BACKEND,
    VIRTUAL, /* const char *, and the name may be left out */
    OSC,
    TRACKER,
    INVERT
} option_kind;

typedef struct option {
    const char *name;
    const char *value; /* as the help shows it; for a choice, the names in the order of its enum */
    unsigned commands;
    option_kind kind;
    size_t field;
    double low, high;
    const char *help;
} option;

#define AT(name) offsetof(rb_options, name)

static const option table[] = {
    {"set", "KEY=VALUE", FILTERING, SET, 0, 0, 0, "override a preset key: --set motion.rate=2"},
    {"form", "conv|comb", FILTERING, FORM, 0, 0, 0,
     "move as a source does (conv), or a listener (comb)"},
    {"side", "FILE", RB_RENDER, TEXT, AT(side), 0, 0, "the sound that a side chain follows"},
    {"tail", "", RB_RENDER, FLAG, AT(tail), 0, 0, "keep the ring-out after the input ends"},
    {"format", "s16|s24|s32|f32|f64", RB_RENDER, FORMAT, 0, 0, 0,
     "sample format (default: the input's)"},
    {"normalize", "[DB]", RB_RENDER, NORMALIZE, AT(normalize_db), -RB_MAX_GAIN_DB, 0,
     "scale the peak to DB, in dBFS (default -1)"},
    {"dither", "", RB_RENDER, FLAG, AT(dither), 0, 0, "add TPDF dither to integer samples"},
    {"into", "DIR", RB_RENDER, TEXT, AT(into), 0, 0,
     "render every IN into DIR, under its own name"},
    {"jobs", "N", RB_RENDER, COUNT, AT(jobs), 1, MAX_JOBS, "files at once (default: one a core)"},
    {"source", "noise|clicks|saw|chirp|drums|mic", RB_AUDITION, SOURCE, 0, 0, 0,
     "a built-in sound in place of FILE"},
    {"input", "DEV", PLAYING, TEXT, AT(input), 0, 0, "input device, by number or part of its name"},
    {"output", "DEV", PLAYING, TEXT, AT(output), 0, 0, "output device, likewise"},
    {"side", "FILE", RB_AUDITION, TEXT, AT(side), 0, 0, "the sound that a side chain follows"},
    {"side", "DEV", RB_LIVE, TEXT, AT(side), 0, 0, "the input that a side chain follows"},
    {"virtual-mic", "[NAME]", RB_LIVE, VIRTUAL, AT(virtual_mic), 0, 0,
     "play nothing, and be a microphone for other programs"},
    {"virtual-speakers", "[NAME]", RB_LIVE, VIRTUAL, AT(virtual_speakers), 0, 0,
     "be an output for other programs, and filter them"},
    {"backend", "auto|pipewire|portaudio", PLAYING | RB_DEVICES, BACKEND, 0, 0, 0,
     "sound system (default: PipeWire if it answers)"},
    {"rate", "HZ", PLAYING | RB_INSPECT, NUMBER, AT(rate), RB_MIN_RATE, RB_MAX_RATE,
     "sample rate (default: the device's, else 48000)"},
    {"channels", "N", PLAYING | RB_INSPECT, COUNT, AT(channels), 1, RB_MAX_CHANNELS,
     "channels of input"},
    {"record", "FILE", PLAYING, TEXT, AT(record), 0, 0, "also write what is heard to FILE"},
    {"seconds", "S", PLAYING, NUMBER, AT(seconds), 0.001, 1e9, "stop after S seconds"},
    {"osc", "[ADDRESS:]PORT", PLAYING, OSC, 0, 1, MAX_PORT,
     "take OSC messages (default address: loopback)"},
    {"tracker", "KIND:/ADDRESS", PLAYING, TRACKER, 0, 0, 0,
     "an unknown head tracker; KIND is ypr or quaternion"},
    {"invert", "yaw,pitch,roll", PLAYING, INVERT, 0, 0, 0, "turn the signs of a tracker's angles"},
    {"plot", "FILE", RB_RENDER | RB_INSPECT, TEXT, AT(plot), 0, 0,
     "draw a picture, as .png, .svg or .pdf"},
    {"export", "C|F|conv|comb FILE", RB_INSPECT, EXPORT, 0, 0, 0,
     "write a matrix, as .npy or .csv"},
    {"block", "N", FILTERING, COUNT, AT(block), RB_MIN_BLOCK, RB_MAX_BLOCK,
     "frames at a time (default 256; a render picks its own)"},
    {"tolerance", "DB", FILTERING, NUMBER, AT(tolerance_db), RB_MIN_TOLERANCE_DB,
     RB_MAX_TOLERANCE_DB, "allowed error, relative to the sound (default -90)"},
    {"bands", "K", FILTERING, BANDS, 0, 0, RB_MAX_BLOCK,
     "use bands 0 to K only, whatever the error"},
    {"engine", "auto|bands|terms|direct", FILTERING, ENGINE, 0, 0, 0,
     "force one way of computing, for checks"},
    {"json", "", EVERY, FLAG, AT(json), 0, 0, "print the result as one JSON object"},
    {"help", "", EVERY, FLAG, AT(help), 0, 0, "show this help"},
};

/* The words that are still to be read. */
typedef struct word_queue {
    char **next, **end;
} word_queue;

static const char *take_word(word_queue *words)
{
    return words->next < words->end ? *words->next++ : NULL;
}

/* A finite number, with or without the unit that the option's help names. */
static bool parse_number(const char *text, double *number)
{
    char *rest = NULL;
    *number = strtod(text, &rest);
    if (rest == text || !isfinite(*number))
        return false;
    rest += *rest == ' ';
    return !*rest || strcasecmp(rest, "dB") == 0 || strcasecmp(rest, "Hz") == 0 ||
           strcmp(rest, "s") == 0;
}

static bool read_number(const option *spec, const char *text, double *number, rowband_error *error)
{
    bool whole = spec->kind == COUNT || spec->kind == BANDS || spec->kind == OSC;
    if (parse_number(text, number) && *number >= spec->low && *number <= spec->high &&
        (!whole || *number == floor(*number)))
        return true;
    return rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                   "--%s takes a %snumber from %.10g to %.10g, not '%s'", spec->name,
                   whole ? "whole " : "", spec->low, spec->high, text);
}

static bool read_choice(const option *spec, const char *text, int *choice, rowband_error *error)
{
    const char *name = spec->value;
    for (*choice = 0;; ++*choice) {
        size_t length = strcspn(name, "| ");
        if (length == strlen(text) && strncmp(name, text, length) == 0)
            return true;
        if (name[length] != '|')
            return rb_fail(error, ROWBAND_ERROR_ARGUMENT, "--%s takes %s, not '%s'", spec->name,
                           spec->value, text);
        name += length + 1;
    }
}

static bool fail_missing(const option *spec, rowband_error *error)
{
    return rb_fail(error, ROWBAND_ERROR_ARGUMENT, "--%s needs a value: --%s %s", spec->name,
                   spec->name, spec->value);
}

static bool store_choice(rb_options *options, const option *spec, const char *text,
                         word_queue *words, rowband_error *error)
{
    int choice = 0;
    if (!read_choice(spec, text, &choice, error))
        return false;
    if (spec->kind == FORM) {
        options->form = choice;
    } else if (spec->kind == ENGINE) {
        options->path = (rowband_path)choice;
    } else if (spec->kind == FORMAT) {
        options->format = (rb_sample_format)(RB_S16 + choice);
    } else if (spec->kind == BACKEND) {
        options->backend = (rb_backend_choice)choice;
    } else if (spec->kind == SOURCE) {
        options->source = text;
    } else {
        const char *path = take_word(words);
        if (!path)
            return fail_missing(spec, error);
        options->exports[options->export_count++] = (rb_export){text, path};
    }
    return true;
}

/* An IPv6 address may be in brackets. */
static bool store_osc(rb_options *options, const option *spec, const char *text,
                      rowband_error *error)
{
    const char *colon = strrchr(text, ':');
    double port = 0;
    if (!read_number(spec, colon ? colon + 1 : text, &port, error))
        return false;
    int length = colon ? (int)(colon - text) : 0;
    int bracket = length >= 2 && text[0] == '[' && colon[-1] == ']';
    options->osc_port = (size_t)port;
    snprintf(options->osc_address, sizeof options->osc_address, "%.*s", length - 2 * bracket,
             text + bracket);
    return !colon || rb_osc_is_address(options->osc_address) ||
           rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                   "--osc takes an address of this computer in figures, such as 127.0.0.1:9000, "
                   "not '%s'",
                   text);
}

static bool store_value(rb_options *options, const option *spec, const char *text,
                        word_queue *words, rowband_error *error)
{
    void *field = (char *)options + spec->field;
    double number = 0;
    switch (spec->kind) {
    case OSC:
        return store_osc(options, spec, text, error);
    case TRACKER:
        return rb_tracker_parse_format(&options->tracker, text) ||
               rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                       "--tracker takes ypr:/ADDRESS or quaternion:/ADDRESS, not '%s'", text);
    case INVERT:
        return rb_tracker_parse_inversions(&options->tracker, text) ||
               rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                       "--invert takes yaw, pitch or roll, or several with commas, not '%s'", text);
    case VIRTUAL:
    case TEXT:
        *(const char **)field = text;
        return true;
    case NUMBER:
    case NORMALIZE:
        return read_number(spec, text, field, error);
    case COUNT:
    case BANDS:
        if (!read_number(spec, text, &number, error))
            return false;
        if (spec->kind == COUNT)
            *(size_t *)field = (size_t)number;
        else
            options->bands = (int)number;
        return true;
    case SET:
        if (text[0] == '=' || !strchr(text, '='))
            return rb_fail(error, ROWBAND_ERROR_ARGUMENT,
                           "--set takes KEY=VALUE, such as motion.rate=2, not '%s'", text);
        options->settings[options->setting_count++] = text;
        return true;
    default:
        return store_choice(options, spec, text, words, error);
    }
}

static bool takes_next_word(const char *word)
{
    for (size_t i = 0; i < RB_COUNT(table) && strncmp(word, "--", 2) == 0; i++)
        if (strcmp(word + 2, table[i].name) == 0)
            return table[i].kind != FLAG && table[i].kind != VIRTUAL;
    return false;
}

/* The next word is a device's name unless it is an option, or the only word that could be PRESET.
 */
static bool has_name_next(const rb_options *options, const word_queue *words)
{
    if (words->next == words->end || **words->next == '-')
        return false;
    bool has_preset = options->argument_count > 0;
    for (char **word = words->next + 1; word < words->end && !has_preset; word++)
        has_preset = **word != '-' && !takes_next_word(word[-1]);
    return has_preset;
}

/* `text` is what followed an equals sign, or NULL. */
static bool read_option(rb_options *options, const option *spec, const char *text,
                        word_queue *words, rowband_error *error)
{
    if (spec->kind == FLAG) {
        *(bool *)((char *)options + spec->field) = true;
        return !text || rb_fail(error, ROWBAND_ERROR_ARGUMENT, "--%s takes no value", spec->name);
    }
    if (spec->kind == NORMALIZE) {
        double level = 0;
        options->normalize = true;
        if (!text && (words->next == words->end || !parse_number(*words->next, &level)))
            return true;
    }
    if (spec->kind == VIRTUAL && !text && !has_name_next(options, words))
        text = spec->field == AT(virtual_mic) ? "rowband-mic" : "rowband-speakers";
    if (!text)
        text = take_word(words);
    if (!text || !*text || strncmp(text, "--", 2) == 0)
        return fail_missing(spec, error);
    return store_value(options, spec, text, words, error);
}

static const option *find_option(const char *word, rb_command_bit command, rowband_error *error)
{
    int length = (int)strcspn(word, "=");
    bool is_anothers = false;
    for (size_t i = 0; i < RB_COUNT(table) && word[1] == '-'; i++) {
        const char *name = table[i].name;
        if (strlen(name) + 2 != (size_t)length || strncmp(name, word + 2, strlen(name)) != 0)
            continue;
        if (table[i].commands & command)
            return &table[i];
        is_anothers = true;
    }
    rb_fail(error, ROWBAND_ERROR_ARGUMENT,
            is_anothers ? "%.*s is an option of another command" : "unknown option '%.*s'", length,
            word);
    return NULL;
}

bool rb_options_parse(rb_options *options, rb_command_bit command, size_t count, char **words,
                      rowband_error *error)
{
    *options = (rb_options){.arguments = calloc(count + 1, sizeof(char *)),
                            .settings = calloc(count + 1, sizeof(char *)),
                            .exports = calloc(count + 1, sizeof(rb_export)),
                            .form = -1,
                            .bands = -1,
                            .tolerance_db = DEFAULT_TOLERANCE_DB,
                            .normalize_db = DEFAULT_PEAK_DB};
    if (!options->arguments || !options->settings || !options->exports)
        return rb_fail_memory(error);

    word_queue queue = {words, words + count};
    bool options_ended = false;
    for (const char *word = take_word(&queue); word; word = take_word(&queue)) {
        if (options_ended || word[0] != '-' || !word[1]) {
            options->arguments[options->argument_count++] = word;
        } else if (strcmp(word, "--") == 0) {
            options_ended = true;
        } else if (strcmp(word, "-h") == 0) {
            options->help = true;
        } else {
            const option *spec = find_option(word, command, error);
            const char *equals = strchr(word, '=');
            if (!spec || !read_option(options, spec, equals ? equals + 1 : NULL, &queue, error))
                return false;
        }
    }
    return true;
}

void rb_options_free(rb_options *options)
{
    free(options->arguments);
    free(options->settings);
    free(options->exports);
}

void rb_options_describe(rb_command_bit command, FILE *stream)
{
    for (size_t i = 0; i < RB_COUNT(table); i++) {
        if (!(table[i].commands & command))
            continue;
        int width = fprintf(stream, "  --%s %s", table[i].name, table[i].value);
        if (width >= HELP_COLUMN - 1) {
            fputc('\n', stream);
            width = 0;
        }
        fprintf(stream, "%*s%s\n", HELP_COLUMN - width, "", table[i].help);
    }
}
