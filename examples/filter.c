/* Filters mono 32-bit floats at 48 kHz from standard input to standard output:
 *
 *     sox in.wav -t f32 -r 48000 -c 1 - | ./filter wah | sox -t f32 -r 48000 -c 1 - out.wav */
#include <rowband/rowband.h>

#include <stdio.h>

enum {
    BLOCK = 256,
    MOST_CHANNELS = 64 /* a mono input fans out to the mask's channels */
};

int main(int argc, char **argv)
{
    rowband_error error;
    rowband_preset *preset = rowband_preset_load(argc > 1 ? argv[1] : "sweep", &error);
    rowband_engine *engine = preset ? rowband_engine_new(preset, 48000, 1, NULL, &error) : NULL;
    rowband_preset_free(preset);
    if (!engine) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }

    static float in[BLOCK], out[BLOCK * MOST_CHANNELS];
    size_t frames;
    while ((frames = fread(in, sizeof *in, BLOCK, stdin)) > 0) {
        rowband_engine_process(engine, in, out, frames);
        fwrite(out, sizeof *out * rowband_engine_output_channels(engine), frames, stdout);
    }
    rowband_engine_free(engine);
    return fflush(stdout) != 0 || ferror(stdout) || ferror(stdin);
}
