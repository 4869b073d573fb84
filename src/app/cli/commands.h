/* The program's commands. Each is defined in the file of its name and listed in commands.c. */
#ifndef RB_CLI_COMMANDS_H
#define RB_CLI_COMMANDS_H

#include "cli/options.h"

enum {
    RB_EXIT_DONE = 0,
    RB_EXIT_FAILED = 1,
    RB_EXIT_USAGE = 2
};

typedef struct rb_command {
    const char *name;
    rb_command_bit bit;
    const char *arguments; /* "PRESET [FILE]" */
    const char *summary;   /* a few words, for the list of commands */
    const char *about;     /* whole lines, for the command's help */
    const char *examples;  /* whole lines, each indented by two spaces */
    size_t least_arguments, most_arguments;
    int (*run)(const rb_options *options); /* returns the exit status */
} rb_command;

extern const rb_command rb_render_command;
extern const rb_command rb_live_command;
extern const rb_command rb_audition_command;
extern const rb_command rb_inspect_command;
extern const rb_command rb_presets_command;
extern const rb_command rb_devices_command;

/* Runs the words that follow the program's name, and returns the exit status. */
int rb_run_command_line(size_t count, char **words);

/* What the program does when it is given no arguments. */
int rb_demonstrate(void);

/* Prints the ways to complete a PRESET that starts with `word`, one a line. */
int rb_complete_preset(const char *word);

#endif
