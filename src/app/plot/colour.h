/* Colours, and maps from values to colours. */
#ifndef RB_PLOT_COLOUR_H
#define RB_PLOT_COLOUR_H

#include <stdint.h>

typedef uint32_t rb_colour; /* sRGB, as 0xRRGGBB */

#define RB_PAPER 0xffffffU
#define RB_INK 0x1a1a1aU
#define RB_FAINT_INK 0x5c5c5cU
#define RB_GRID 0xe4e4e4U

/* For lines: three that colour-blind readers can tell apart (Okabe and Ito). */
#define RB_BLUE 0x0072b2U
#define RB_GREEN 0x009e73U
#define RB_VERMILION 0xd55e00U

typedef enum rb_colour_map {
    RB_MAP_LEVEL, /* dark to light in even steps of lightness, so that it survives grey print */
    RB_MAP_SIGNED /* blue, white in the middle, red */
} rb_colour_map;

/* `share` is clamped to 0..1. */
rb_colour rb_colour_at(rb_colour_map map, double share);

#endif
