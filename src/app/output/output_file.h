/* A file that takes its name only when it is whole. Until then, a file of that name is untouched,
 * and a failure or a signal leaves nothing behind. Devices, FIFOs and "-" (standard output) are
 * written directly. A symbolic link is followed, not replaced. */
#ifndef RB_OUTPUT_OUTPUT_FILE_H
#define RB_OUTPUT_OUTPUT_FILE_H

#include "base/error.h"

typedef struct rb_output_file rb_output_file;

/* NULL on failure. */
rb_output_file *rb_output_file_open(const char *path, rowband_error *error);

/* For a recording: the file has its name from the start, and is never removed. */
rb_output_file *rb_output_file_open_in_place(const char *path, rowband_error *error);

bool rb_is_standard_output(const char *path);

/* Whether a path is a pipe, a device or standard output. */
bool rb_output_is_stream(const char *path);

/* For messages: the path in quotes, or "standard output". */
const char *rb_output_file_name(const rb_output_file *file);

int rb_output_file_descriptor(const rb_output_file *file);

/* True for a regular file of our own, which may be read back and rewritten. */
bool rb_output_file_seeks(const rb_output_file *file);

/* Unbuffered. */
bool rb_output_file_write(rb_output_file *file, const void *bytes, size_t size,
                          rowband_error *error);

/* Fills in "cannot write NAME: " and the text of an errno value, and returns false. */
bool rb_output_file_fail(const rb_output_file *file, int cause, rowband_error *error);

/* Gives the file its name. It must still be freed. */
bool rb_output_file_commit(rb_output_file *file, rowband_error *error);

/* Discards the file unless it was committed. Takes NULL. */
void rb_output_file_free(rb_output_file *file);

/* Whether two paths lead to one existing regular file, by any link. "-" is standard input as
 * `input`, and standard output as `output`. */
bool rb_same_file(const char *input, const char *output);

#endif
