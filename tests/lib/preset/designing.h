/* From a preset's text to its design, at 48 kHz. A result other than the one asked for fails the
 * test. */
#ifndef TEST_PRESET_DESIGNING_H
#define TEST_PRESET_DESIGNING_H

#include "preset/preset.h"

/* An input of ten seconds, at the default tolerance. */
extern const rb_design_request usual_request;

rowband_preset *parse_preset(const char *text);

/* Both free the preset. */
rb_design *design_preset(rowband_preset *preset);
rowband_error refusal_of_preset(rowband_preset *preset);

rb_design *design_text(const char *text);

/* The error of parsing, or else of designing. */
rowband_error refusal_of_text(const char *text);

/* Holds channel 0 to a matrix as the paper writes it: a row for each tap. */
void assert_matrix(const rb_bank *bank, size_t taps, size_t columns, const double *expected);

double position_at(const rb_stage_design *stage, double seconds);

#endif
