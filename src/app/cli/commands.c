#include "cli/commands.h"

#include "cli/report.h"

#include <string.h>

static const rb_command *const commands[] = {
    /* In the order of the help. */
    &rb_render_command,
    &rb_live_command,
    &rb_audition_command,
    &rb_inspect_command,
    &rb_presets_command,
    &rb_devices_command,
    NULL,
};

static int print_help(void)
{
    printf("rowband: audio filters that change with every sample\n\nUsage:\n");
    for (const rb_command *const *command = commands; *command; command++)
        printf("  rowband %-8s %-14s %s\n", (*command)->name, (*command)->arguments,
               (*command)->summary);
    printf("  rowband --help | --version\n\n"
           "A preset has a mask, which is the filter, and a motion, which moves it.\n"
           "PRESET is a shipped preset, a YAML file, a shape, or a file to make a mask of:\n"
           "an impulse response, a frequency curve, a SOFA head or a picture. Any of them\n"
           "may be followed by :KEY=VALUE,KEY=VALUE. 'rowband presets --help' has the keys.\n"
           "'rowband COMMAND --help' lists a command's options. With no command, rowband\n"
           "renders a demonstration.\n\n"
           "Examples:\n"
           "  rowband presets\n"
           "  rowband render wah guitar.wav out.wav\n"
           "  rowband render lowpass:cutoff=200..8k in.wav out.wav\n"
           "  rowband render hall.wav:mix=30%%,normalize=true in.wav out.wav\n"
           "  rowband audition phaser --source drums\n");
    return RB_EXIT_DONE;
}

static int print_command_help(const rb_command *command)
{
    printf("Usage: rowband %s %s%s[OPTIONS]\n\n%s\nOptions:\n", command->name, command->arguments,
           *command->arguments ? " " : "", command->about);
    rb_options_describe(command->bit, stdout);
    printf("\nExamples:\n%s", command->examples);
    return RB_EXIT_DONE;
}

static int run_parsed(const rb_command *command, const rb_options *options)
{
    if (options->help)
        return print_command_help(command);
    if (options->argument_count < command->least_arguments)
        return rb_report_usage(command->name, "%s needs %s", command->name, command->arguments);
    if (options->argument_count > command->most_arguments)
        return rb_report_usage(command->name, "unexpected argument '%s'",
                               options->arguments[command->most_arguments]);
    return command->run(options);
}

static int run_command(const rb_command *command, size_t count, char **words)
{
    rb_options options;
    rowband_error error;
    int status = rb_options_parse(&options, command->bit, count, words, &error)
                     ? run_parsed(command, &options)
                     : rb_report_usage(command->name, "%s", error.message);
    rb_options_free(&options);
    return status;
}

static const rb_command *find_command(const char *name)
{
    const rb_command *const *command = commands;
    while (*command && strcmp((*command)->name, name) != 0)
        command++;
    return *command;
}

int rb_run_command_line(size_t count, char **words)
{
    if (count == 0)
        return rb_demonstrate();
    const char *first = words[0];
    if (strcmp(first, "--help") == 0 || strcmp(first, "-h") == 0 || strcmp(first, "help") == 0) {
        const rb_command *topic = count > 1 ? find_command(words[1]) : NULL;
        return topic ? print_command_help(topic) : print_help();
    }
    if (strcmp(first, "--version") == 0) {
        printf("rowband %s\n", rowband_version());
        return RB_EXIT_DONE;
    }
    if (strcmp(first, "--complete-preset") == 0 && count == 2) /* only for src/packaging */
        return rb_complete_preset(words[1]);
    const rb_command *command = find_command(first);
    if (command)
        return run_command(command, count - 1, words + 1);
    if (first[0] == '-')
        return rb_report_usage(NULL, "a command must come before '%s'", first);
    return rb_report_usage(NULL, "unknown command '%s'", first);
}
