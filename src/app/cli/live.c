#include "cli/commands.h"
#include "cli/play.h"
#include "cli/report.h"

static int run(const rb_options *options)
{
    if (options->virtual_mic && options->output)
        return rb_report_usage("live", "--virtual-mic plays nothing; leave out --output");
    if (options->virtual_speakers && options->input)
        return rb_report_usage("live", "--virtual-speakers is the input; leave out --input");
    if ((options->virtual_mic || options->virtual_speakers) &&
        options->backend == RB_BACKEND_PORTAUDIO)
        return rb_report_usage("live", "only PipeWire has virtual devices; leave out --backend");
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
                "  rowband live de-ess --virtual-mic\n"
                "  rowband live head.sofa:speakers=5.1 --virtual-speakers --osc 9000\n"
                "  rowband live mine.yaml --block 64 --osc 9000\n",
    .least_arguments = 1,
    .most_arguments = 1,
    .run = run,
};
