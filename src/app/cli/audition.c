#include "cli/commands.h"
#include "cli/loading.h"
#include "cli/play.h"
#include "cli/report.h"

static int run(const rb_options *options)
{
    const char *file = options->arguments[1];
    if (file && options->source)
        return rb_report_usage("audition", "give FILE or --source, not both");
    if (!file && !options->source)
        rb_note_bare_sound(options->arguments[0]);
    return rb_play("audition", options, file, file || options->source ? options->source : "noise");
}

const rb_command rb_audition_command = {
    .name = "audition",
    .bit = RB_AUDITION,
    .arguments = "PRESET [FILE]",
    .summary = "loop a sound through a mask, and play with it",
    .about = "Loops FILE, or pink noise, through a preset, until q or Ctrl-C. Saving the\n"
             "preset changes the sound; ? lists the keys. With no sound device, --record and\n"
             "--seconds together write the sound to a file.\n",
    .examples = "  rowband audition sweep\n"
                "  rowband audition mine.yaml guitar.wav\n"
                "  rowband audition phaser --source drums --record out.wav --seconds 8\n",
    .least_arguments = 1,
    .most_arguments = 2,
    .run = run,
};
