/* Running the program, and others, in a temporary folder. A failure here fails the test. */
#ifndef TEST_SUPPORT_COMMAND_H
#define TEST_SUPPORT_COMMAND_H

#include <check.h>

#include <stdbool.h>
#include <string.h>
#include <sys/types.h>

#define COMMAND_PRINTF __attribute__((format(printf, 1, 2)))

/* A fixture: tcase_add_checked_fixture(tests, enter_temporary_folder, leave_temporary_folder).
 * Inside, `rowband` on the PATH is the program under test. */
void enter_temporary_folder(void);
void leave_temporary_folder(void);

typedef struct command_result {
    int status; /* 128 plus the signal's number, if one ended it */
    const char *out, *err;
} command_result;

/* Runs a line of bash, with pipefail and no input. The texts live until the next command ends. */
command_result run_command(const char *format, ...) COMMAND_PRINTF;

/* The same, and the status must be 0. */
command_result run_ok(const char *format, ...) COMMAND_PRINTF;

/* Starts a line in the background. Begin it with `exec` to signal the program. */
pid_t start_command(const char *format, ...) COMMAND_PRINTF;
command_result finish_command(pid_t process);

bool has_program(const char *name);
bool file_exists(const char *path);
void save_bytes(const char *path, const void *bytes, size_t size);
void save_text(const char *path, const char *text);

/* The whole file, with a NUL after it; free it. `size` may be NULL. */
char *load_bytes(const char *path, size_t *size);

size_t count_lines(const char *text);

#define assert_contains(text, part)                                                                \
    ck_assert_msg(strstr(text, part), "no \"%s\" in: %.2000s", part, text)

#endif
