/* Holding what a rig heard to the definition, for a swept low-pass. */
#ifndef TEST_DEVICE_DEFINITION_H
#define TEST_DEVICE_DEFINITION_H

#include "support/sound_file.h"

#include <stdbool.h>

/* Writes p.yaml, and the mono in.wav for the microphone. */
void save_sweep_and_noise(double seconds);

/* The worse side's error, in dB, of heard.wav, given the program's own recording r.wav. It is 0 if
 * either is too short, or they differ. */
double heard_error_db(bool comb);

size_t first_sound(const sound_file *sound);

/* Fails the test if there is no such number. */
double json_number(const char *text, const char *key);

#endif
