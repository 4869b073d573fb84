/* rowband: filters that change while they play, with a new impulse response, or mask, for every
 * sample.
 *
 * Load a preset, make an engine from it, and process frames:
 *
 *     rowband_error error;
 *     rowband_preset *preset = rowband_preset_load("wah", &error);
 *     rowband_engine *engine = rowband_engine_new(preset, 48000, 2, NULL, &error);
 *     rowband_engine_process(engine, in, out, frames);
 *
 * The library's own code never prints or exits. Beneath it, libmpg123 may print about a damaged
 * MP3, and FFTW or soxr ends the process if memory runs out inside it.
 *
 * Separate objects may be used on separate threads; one object belongs to one thread at a time,
 * except where a function says "any thread". Functions marked "real-time" never allocate, lock or
 * make a system call. */
#ifndef ROWBAND_ROWBAND_H
#define ROWBAND_ROWBAND_H

#include <stddef.h>
#include <stdint.h>

#if defined(__GNUC__)
#define ROWBAND_API __attribute__((visibility("default")))
#else
#define ROWBAND_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

/** The library's version, as "major.minor.patch". */
ROWBAND_API const char *rowband_version(void);

/* Errors */

typedef enum rowband_status {
    ROWBAND_OK = 0,
    ROWBAND_ERROR_ARGUMENT = 1, /**< the caller passed something that cannot be used */
    ROWBAND_ERROR_MEMORY = 2,   /**< an allocation failed */
    ROWBAND_ERROR_FILE = 3,     /**< a file is missing or cannot be read */
    ROWBAND_ERROR_INVALID = 4,  /**< a preset, or a file that it names, is wrong */
    ROWBAND_ERROR_LIMIT = 5     /**< the input is past a stated limit */
} rowband_status;

/** Filled by a call that fails; pass NULL to go without. The message is UTF-8, says what, where
 * and how to fix it, and holds no control character but the newlines around a quoted line. */
typedef struct rowband_error {
    rowband_status status;
    char message[1020];
} rowband_error;

/* Presets: masks and motions, described for any sample rate */

typedef struct rowband_preset rowband_preset;

/** Loads a shipped preset by name ("wah"), a preset file by path, or a short preset such as
 * "wah:rate=3", "lowpass:cutoff=200..8k" or "hall.wav:mix=30%". NULL on failure. */
ROWBAND_API rowband_preset *rowband_preset_load(const char *name_or_path, rowband_error *error);

/** Reads a preset from `size` bytes of YAML. Paths in it are relative to `directory`, or to the
 * working directory if that is NULL. NULL on failure. */
ROWBAND_API rowband_preset *rowband_preset_parse(const char *text, size_t size,
                                                 const char *directory, rowband_error *error);

/** Makes a preset from a copy of `values`, where tap k of a column's channel is
 * values[(column * channels + channel) * taps + k]. It behaves as `mask: {matrix: ...}`; give it
 * a motion, an origin and so on with rowband_preset_set(). NULL on failure. */
ROWBAND_API rowband_preset *rowband_preset_from_bank(const float *values, size_t taps,
                                                     size_t columns, size_t channels,
                                                     rowband_error *error);

/** The same with no copy, for large banks. `values` must stay as they are until the preset and
 * every engine made from it have been freed. */
ROWBAND_API rowband_preset *rowband_preset_borrow_bank(const float *values, size_t taps,
                                                       size_t columns, size_t channels,
                                                       rowband_error *error);

/** Overrides a key by dotted path, such as ("motion.rate", "2") or ("stages.0.mask.cutoff",
 * "[200, 900]"). Whether the keys make sense together is checked when an engine is made. */
ROWBAND_API rowband_status rowband_preset_set(rowband_preset *preset, const char *key,
                                              const char *value, rowband_error *error);

/** The preset's `about` text, or "". It lives until the preset is changed or freed. */
ROWBAND_API const char *rowband_preset_about(const rowband_preset *preset);

/** The files that the preset is made of, any of its own first, counted from 0; NULL past the last.
 */
ROWBAND_API const char *rowband_preset_file(const rowband_preset *preset, size_t index);

/** Frees a preset, or nothing if NULL. Engines made from it live on. */
ROWBAND_API void rowband_preset_free(rowband_preset *preset);

/** Writes the path of the folder that holds the shipped presets, each as NAME.yaml. */
ROWBAND_API rowband_status rowband_preset_directory(char *path, size_t size, rowband_error *error);

/* Engines: a preset at work, at one rate and channel count */

typedef struct rowband_engine rowband_engine;

typedef enum rowband_form {
    /** Convolution: the mask is chosen when a sample goes in, as for a source that moves. */
    ROWBAND_CONV = 0,
    /** Combination, not a comb filter: it is chosen when a sample comes out, as for a listener. */
    ROWBAND_COMB = 1
} rowband_form;

typedef enum rowband_path {
    ROWBAND_PATH_AUTO = 0,
    ROWBAND_PATH_BANDS = 1,
    ROWBAND_PATH_TERMS = 2,
    ROWBAND_PATH_DIRECT = 3
} rowband_path;

typedef enum rowband_option_key {
    ROWBAND_OPTION_END = 0,
    /** The usual frames in a call, from 16; default 256. It is a hint: calls of any size work,
     * with no added latency. 0 picks the fastest, for work on files. One of more than 131072 is
     * worked in parts of that length. */
    ROWBAND_OPTION_BLOCK = 1,
    /** Allowed error of each channel and stage, in dB relative to its exact output on white or
     * pink noise; default -90. */
    ROWBAND_OPTION_TOLERANCE = 2,
    /** Use bands 0 to this one only, whatever the error; default -1, as many as are needed. */
    ROWBAND_OPTION_BANDS = 3,
    /** A rowband_path, taken in every block where it can meet the tolerance. */
    ROWBAND_OPTION_PATH = 4,
    /** A rowband_form for every stage; default -1, the preset's own. */
    ROWBAND_OPTION_FORM = 5,
    /** The input's length in seconds, for `duration` and times like `50%`; default -1, unknown. */
    ROWBAND_OPTION_DURATION = 6
} rowband_option_key;

/** Options come as a list that ends with {ROWBAND_OPTION_END, 0}, or NULL for the defaults. */
typedef struct rowband_option {
    rowband_option_key key;
    double value;
} rowband_option;

/** Designs the preset's masks for `rate` Hz and `channels` of input. NULL on failure. Several
 * threads may make engines from one preset at once. */
ROWBAND_API rowband_engine *rowband_engine_new(const rowband_preset *preset, double rate,
                                               size_t channels, const rowband_option *options,
                                               rowband_error *error);

/** Makes a fresh engine that shares the masks of `engine`, and so is quick to make. It has the
 * same options but for those given, which cannot be the tolerance or the duration. Any thread. */
ROWBAND_API rowband_engine *rowband_engine_copy(const rowband_engine *engine,
                                                const rowband_option *options,
                                                rowband_error *error);

/** Frees an engine, or nothing if NULL. */
ROWBAND_API void rowband_engine_free(rowband_engine *engine);

/** What the user should know of how the masks were made, counted from 0; NULL past the last. */
ROWBAND_API const char *rowband_engine_warning(const rowband_engine *engine, size_t index);

/** Channels of output: more than the input's when a mono input fans out. */
ROWBAND_API size_t rowband_engine_output_channels(const rowband_engine *engine);

/** Frames by which the output is late: the masks' origins, and N - 1 for a cyclic mask. */
ROWBAND_API size_t rowband_engine_latency(const rowband_engine *engine);

/** Filters any number of interleaved frames; whole blocks cost least. `out` may be `in` if the
 * channel counts are equal. NaN and infinity in the input count as 0. Real-time. */
ROWBAND_API void rowband_engine_process(rowband_engine *engine, const float *in, float *out,
                                        size_t frames);

/** The same, with a position for every frame in place of the motion. The last one then holds, as
 * if set with ROWBAND_CONTROL_POSITION. Give the preset a `control` motion for this: under any
 * other, the late taps of a long comb are worked out ahead, and follow late; and a `follow` stage
 * takes the positions early, by the latency of the stages before it. Real-time. */
ROWBAND_API void rowband_engine_process_at(rowband_engine *engine, const float *in,
                                           const double *positions, float *out, size_t frames);

/** Gives the next call that processes its side chain: as many frames, interleaved, of up to 64
 * channels. A call that is given none hears silence there; see ROWBAND_USES_SIDE. Real-time. */
ROWBAND_API rowband_status rowband_engine_feed_side(rowband_engine *engine, const float *side,
                                                    size_t channels);

typedef enum rowband_control {
    /** Takes the position over, and glides there. It drives the stages with a `control` motion;
     * if there is none, those that move; if none moves, all. NaN gives it back to the motion. */
    ROWBAND_CONTROL_POSITION = 0,
    ROWBAND_CONTROL_MIX = 1,    /**< share of the filtered sound, 0 to 1; starts as the preset's */
    ROWBAND_CONTROL_GAIN = 2,   /**< dB; starts as the preset's */
    ROWBAND_CONTROL_BYPASS = 3, /**< 1 for the input alone, as late as the filtered sound */
    ROWBAND_CONTROL_SPEED = 4,  /**< of LFOs, points and formulas, 0 to 1000 times; starts as 1 */
    /** How far motions swing, 0 to 1000 times; starts as 1. At 0 a follower stays where silence
     * leaves it, and the others in their middle. */
    ROWBAND_CONTROL_DEPTH = 5,
    ROWBAND_CONTROL_TEMPO = 6, /**< beats a minute, for LFOs in `beats`; starts as the preset's */
    /** Says where in a song the next frame is: in beats for LFOs in `beats`, and in seconds for
     * other LFOs, points and formulas. They glide there if it is a jump, and the sound rings on. */
    ROWBAND_CONTROL_BEAT = 7,
    ROWBAND_CONTROL_TIME = 8
} rowband_control;

/** Moves a control smoothly, from the next frame processed; at once if there has been none since
 * the engine was made or reset. Real-time, any thread. */
ROWBAND_API void rowband_engine_set(rowband_engine *engine, rowband_control control, double value);

/** Forgets all sound and sets the motion's clock to `frame`; the controls keep their settings.
 * It neither allocates nor locks, but takes time in proportion to the masks' length. */
ROWBAND_API void rowband_engine_reset(rowband_engine *engine, int64_t frame);

typedef enum rowband_property {
    ROWBAND_RATE = 0,
    ROWBAND_BLOCK = 1,         /**< frames in a block */
    ROWBAND_TAIL = 2,          /**< frames of ring-out that follow the aligned output */
    ROWBAND_KEEPS_TAIL = 3,    /**< 1 if the preset says `tail: true` */
    ROWBAND_USES_DURATION = 4, /**< 1 if the masks or motions depend on ROWBAND_OPTION_DURATION */
    ROWBAND_MEMORY = 5,        /**< bytes held, shared masks included */
    ROWBAND_POSITION = 6,      /**< the value of ROWBAND_CONTROL_POSITION that would hold it here */
    ROWBAND_MIX = 7,
    ROWBAND_GAIN = 8,
    ROWBAND_BLOCKS_STILL = 9, /**< blocks on each path since the last reset, over all stages */
    ROWBAND_BLOCKS_BANDS = 10,
    ROWBAND_BLOCKS_TERMS = 11,
    ROWBAND_BLOCKS_DIRECT = 12,
    ROWBAND_BAD_SAMPLES = 13,   /**< input samples that were NaN or infinite */
    ROWBAND_BAD_POSITIONS = 14, /**< positions that were, and for which the last good one held */
    ROWBAND_TEMPO = 15,
    ROWBAND_USES_TEMPO = 16, /**< 1 if an LFO is timed in `beats` */
    ROWBAND_USES_SIDE = 17   /**< 1 if a motion follows the side chain, which must then be fed */
} rowband_property;

/** A figure about the engine, or NaN for a property that this version lacks. Real-time, any
 * thread. */
ROWBAND_API double rowband_engine_get(const rowband_engine *engine, rowband_property property);

/** The kernel set in use: "generic", "avx2" or "avx512". */
ROWBAND_API const char *rowband_engine_simd(const rowband_engine *engine);

/* Axes: the named values that move the masks, such as "cutoff", "yaw" and "mix". A name stands for
 * that axis in each stage where it is a `control`; if there is none, where it moves; or else in
 * all. These functions are real-time, and all but rowband_axis_feed() are for any thread. */

/** The names, counted from 0; NULL past the last, which is always "mix". */
ROWBAND_API const char *rowband_axis_name(const rowband_engine *engine, size_t index);

/** "deg", "m" or ""; NULL if there is no such axis. */
ROWBAND_API const char *rowband_axis_unit(const rowband_engine *engine, const char *name);

typedef enum rowband_axis_property {
    ROWBAND_AXIS_LOW = 0, /**< the ends of its extent */
    ROWBAND_AXIS_HIGH = 1,
    ROWBAND_AXIS_TURN = 2,       /**< after which it comes round again, such as 360; or 0 */
    ROWBAND_AXIS_VALUE = 3,      /**< at the last frame processed */
    ROWBAND_AXIS_MOTION = 4,     /**< a rowband_motion_kind, from rowband/inspect.h */
    ROWBAND_AXIS_IS_POSITION = 5 /**< 1 if ROWBAND_CONTROL_POSITION moves it too */
} rowband_axis_property;

/** A figure about an axis, or NaN if there is no such axis or property. */
ROWBAND_API double rowband_axis_get(const rowband_engine *engine, const char *name,
                                    rowband_axis_property property);

/** Takes an axis over, and glides to a value in its units, the short way round; NaN gives it back
 * to its motion. A negative glide is the preset's. For values that come at a steady pace, as a
 * head tracker's do, 1.9 periods make a smooth path that is less than one period late. */
ROWBAND_API rowband_status rowband_axis_set(rowband_engine *engine, const char *name, double value,
                                            double glide_seconds);

/** Gives the next call that processes a value of the axis for each of its frames. The last one then
 * holds. What is said of rowband_engine_process_at() goes for this too. */
ROWBAND_API rowband_status rowband_axis_feed(rowband_engine *engine, const char *name,
                                             const double *values);

#ifdef __cplusplus
}
#endif

#endif
