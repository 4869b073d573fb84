/* Makes a mask from an array and drives its position sample by sample. The input's own waveform
 * is the position, so each sample chooses its own filter, and a pure tone gains harmonics:
 *
 *     sox -n -t f32 -r 48000 - synth 2 sine 220 | ./position | sox -t f32 -r 48000 -c 1 - out.wav
 */
#include <rowband/rowband.h>

#include <stdio.h>

enum {
    BLOCK = 256,
    TAPS = 32,
    COLUMNS = 2
};

int main(void)
{
    /* Position 0 lets the sound through, and position 1 is a moving average. */
    float bank[COLUMNS][TAPS] = {{1}};
    for (int tap = 0; tap < TAPS; tap++)
        bank[1][tap] = 1.0F / TAPS;

    rowband_error error;
    rowband_engine *engine = NULL;
    rowband_preset *preset = rowband_preset_from_bank(&bank[0][0], TAPS, COLUMNS, 1, &error);
    if (preset && rowband_preset_set(preset, "motion.control", "0.5", &error) == ROWBAND_OK)
        engine = rowband_engine_new(preset, 48000, 1, NULL, &error);
    rowband_preset_free(preset);
    if (!engine) {
        fprintf(stderr, "%s\n", error.message);
        return 1;
    }

    float sound[BLOCK];
    double positions[BLOCK];
    size_t frames;
    while ((frames = fread(sound, sizeof *sound, BLOCK, stdin)) > 0) {
        for (size_t i = 0; i < frames; i++)
            positions[i] = 0.5 + 0.5 * sound[i];
        rowband_engine_process_at(engine, sound, positions, sound, frames);
        fwrite(sound, sizeof *sound, frames, stdout);
    }
    rowband_engine_free(engine);
    return fflush(stdout) != 0 || ferror(stdout) || ferror(stdin);
}
