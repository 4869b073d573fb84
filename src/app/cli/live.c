#include "cli/commands.h"
#include "cli/play.h"

static int run(const rb_options *options)
{
    return rb_play("live", options, NULL, "mic");
}

const rb_command rb_live_command = {
    .name = "live",
    .bit = RB_LIVE,
    .arguments = "PRESET",
    .summary = "microphone to speakers",
    .about = "Plays the microphone through a preset, until q or Ctrl-C. Wear headphones:\n"
             "speakers feed back. Saving the preset changes the sound; ? lists the keys.\n",
    .examples = "  rowband live wah\n"
                "  rowband live telephone-fade --input USB --record take.wav\n"
                "  rowband live mine.yaml --block 64 --osc 9000\n",
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run,
};
