/* Whole files through our reader and writer. A failure here fails the test. */
#ifndef TEST_SUPPORT_COPYING_H
#define TEST_SUPPORT_COPYING_H

#include "output/writer.h"
#include "support/sound_file.h"

/* `warnings` may be NULL, and then there must be none. */
sound_file read_with_reader(const char *path, rb_warnings *warnings);

/* The same, with the file's bytes coming down a pipe. */
sound_file read_through_pipe(const char *path, rb_warnings *warnings);

rb_writer_totals write_with_writer(rb_writer_request request, sound_file sound);
void copy_sound(const char *from, const char *to);

#endif
