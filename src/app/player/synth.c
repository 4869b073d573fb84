#include "player/synth.h"

#include "base/error.h"
#include "base/numbers.h"

#include <stdlib.h>

/* White, between -1 and 1. */
static double next_noise(unsigned short state[3])
{
    return 2 * erand48(state) - 1;
}

/* Pink: low-passes two octaves apart, each half as strong as the one below. */
static void make_noise(float *samples, size_t frames, double rate)
{
    unsigned short state[3] = {1, 2, 3};
    double level[6] = {0};
    double speed[RB_COUNT(level)];
    for (size_t k = 0; k < RB_COUNT(level); k++)
        speed[k] = 1 - exp(-2 * RB_PI * ldexp(20, 2 * (int)k) / rate);
    for (size_t i = 0; i < frames; i++) {
        double white = next_noise(state);
        double sum = 0;
        for (size_t k = 0; k < RB_COUNT(level); k++) {
            level[k] += speed[k] * (white - level[k]);
            sum += level[k] / (1 << k);
        }
        samples[i] = (float)sum;
    }
}

static void make_clicks(float *samples, size_t frames, double rate)
{
    (void)rate;
    samples[frames / 2] = 1;
}

/* 110 Hz, from harmonics that stop short of aliasing. The loop holds 11 cycles. */
static void make_saw(float *samples, size_t frames, double rate)
{
    int harmonics = (int)(fmin(0.45 * rate, 20000) / 110);
    for (size_t i = 0; i < frames; i++) {
        double angle = 2 * RB_PI * 11 * (double)i / (double)frames;
        double sum = 0;
        for (int k = 1; k <= harmonics; k++)
            sum += sin(k * angle) / k;
        samples[i] = (float)sum;
    }
}

/* Equal time for each octave, faded at both ends. */
static void make_chirp(float *samples, size_t frames, double rate)
{
    double low = 40;
    double high = fmin(0.45 * rate, 16000);
    double angle = 0;
    for (size_t i = 0; i < frames; i++) {
        double t = (double)i / (double)frames;
        samples[i] = (float)(sin(angle) * fmin(1, 100 * fmin(t, 1 - t)));
        angle += 2 * RB_PI * low * pow(high / low, t) / rate;
    }
}

/* One bar of kick, snare and hi-hat. */
static void make_drums(float *samples, size_t frames, double rate)
{
    static const char pattern[] = "khshkksh";
    unsigned short state[3] = {4, 5, 6};
    size_t step = rb_divide_up(frames, sizeof pattern - 1);
    double previous = 0;
    for (size_t i = 0; i < frames; i++) {
        double t = (double)(i % step) / rate;
        double white = next_noise(state);
        double sum = 0.12 * (white - previous) * exp(-t / 0.02);
        previous = white;
        if (pattern[i / step] == 'k')
            sum += sin(2 * RB_PI * (50 * t + 2.5 * (1 - exp(-t / 0.025)))) * exp(-t / 0.08);
        if (pattern[i / step] == 's')
            sum += (0.5 * white + 0.4 * sin(2 * RB_PI * 190 * t)) * exp(-t / 0.05);
        samples[i] = (float)(sum * fmin(1, 10 * (1 - (double)(i % step) / (double)step)));
    }
}

static const struct {
    const char *name;
    void (*make)(float *samples, size_t frames, double rate);
    double seconds, peak;
} sounds[RB_SOUND_COUNT] = {
    [RB_SOUND_NOISE] = {"noise", make_noise, 8, 0.35},
    [RB_SOUND_CLICKS] = {"clicks", make_clicks, 0.5, 0.3},
    [RB_SOUND_SAW] = {"saw", make_saw, 0.1, 0.2},
    [RB_SOUND_CHIRP] = {"chirp", make_chirp, 4, 0.15},
    [RB_SOUND_DRUMS] = {"drums", make_drums, 2, 0.5},
};

const char *rb_sound_name(rb_sound sound)
{
    return sounds[sound].name;
}

double rb_sound_peak(rb_sound sound)
{
    return sounds[sound].peak;
}

bool rb_sound_make(rb_sound sound, double rate, rb_loop *loop, rowband_error *error)
{
    size_t frames = rb_max(1, (size_t)round(sounds[sound].seconds * rate));
    float *samples = calloc(frames, sizeof *samples);
    if (!samples)
        return rb_fail_memory(error);
    sounds[sound].make(samples, frames, rate);

    float peak = 0;
    for (size_t i = 0; i < frames; i++)
        peak = fmaxf(peak, fabsf(samples[i]));
    for (size_t i = 0; peak > 0 && i < frames; i++)
        samples[i] *= (float)sounds[sound].peak / peak;
    *loop = (rb_loop){samples, frames, 1};
    return true;
}
