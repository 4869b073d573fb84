/* The limits that the library's parts share. docs/limits.md lists them for users. */
#ifndef RB_BASE_LIMITS_H
#define RB_BASE_LIMITS_H

#include <stddef.h>

#define RB_MAX_CHANNELS 64
#define RB_MAX_STAGES 16
#define RB_MAX_TAPS ((size_t)12000000) /* a minute at 192 kHz */
#define RB_MAX_TAP_VALUE 1e12          /* its square, summed over a bank, still fits a float */
#define RB_MAX_COLUMNS ((size_t)1 << 20)
#define RB_MAX_BANK_BYTES ((size_t)512 << 20) /* over all the stages of a preset */
#define RB_MIN_RATE 1.0
#define RB_MAX_RATE 6144000.0
#define RB_MIN_BLOCK 16
#define RB_MAX_BLOCK ((size_t)1 << 20)
#define RB_MIN_TOLERANCE_DB (-120.0) /* single precision leaves little below this */
#define RB_MAX_TOLERANCE_DB (-10.0)
#define RB_MAX_GAIN_DB 120.0

#endif
