#include "support/command.h"

#include <fcntl.h>
#include <ftw.h>
#include <limits.h>
#include <signal.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    LINE_BYTES = 8192,
    SIGNALLED = 128,
    NOT_RUN = 127,
    OPEN_FOLDERS = 16
};

/* The test works in folder/work; what commands print is kept beside that. */
static char folder[PATH_MAX / 2];
static char *printed[2];

void enter_temporary_folder(void)
{
    const char *parent = getenv("TMPDIR");
    snprintf(folder, sizeof folder, "%s/rowband-test-XXXXXX", parent ? parent : "/tmp");
    ck_assert_ptr_nonnull(mkdtemp(folder));
    ck_assert(chdir(folder) == 0 && mkdir("work", S_IRWXU) == 0 && chdir("work") == 0);

    const char *program = TEST_PROGRAM;
    const char *old_path = getenv("PATH");
    char path[LINE_BYTES];
    snprintf(path, sizeof path, "%.*s:%s", (int)(strrchr(program, '/') - program), program,
             old_path ? old_path : "/usr/bin:/bin");
    setenv("PATH", path, 1);
}

static int remove_entry(const char *path, const struct stat *status, int kind, struct FTW *walk)
{
    (void)status;
    (void)kind;
    (void)walk;
    return remove(path);
}

void leave_temporary_folder(void)
{
    ck_assert_int_eq(chdir("/"), 0);
    nftw(folder, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS);
}

static void printed_path(char path[PATH_MAX], pid_t process, int stream)
{
    snprintf(path, PATH_MAX, "%s/%ld.%d", folder, (long)process, stream);
}

static pid_t start_line(const char *line)
{
    ck_assert_msg(folder[0], "commands need enter_temporary_folder");
    pid_t process = fork();
    ck_assert_int_ge(process, 0);
    if (process > 0)
        return process;
    dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
    for (int stream = STDOUT_FILENO; stream <= STDERR_FILENO; stream++) {
        char path[PATH_MAX];
        printed_path(path, getpid(), stream);
        dup2(open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, S_IRUSR | S_IWUSR), stream);
    }
    /* A shell's background jobs, such as this test may be, inherit these as ignored. */
    signal(SIGINT, SIG_DFL);
    signal(SIGHUP, SIG_DFL);
    execlp("bash", "bash", "-o", "pipefail", "-c", line, (char *)NULL);
    _exit(NOT_RUN);
}

command_result finish_command(pid_t process)
{
    int status = 0;
    ck_assert_int_eq(waitpid(process, &status, 0), process);
    for (int i = 0; i < 2; i++) {
        char path[PATH_MAX];
        printed_path(path, process, STDOUT_FILENO + i);
        free(printed[i]);
        printed[i] = load_bytes(path, NULL);
    }
    return (command_result){WIFEXITED(status) ? WEXITSTATUS(status) : SIGNALLED + WTERMSIG(status),
                            printed[0], printed[1]};
}

#define FORMAT_LINE(line, format)                                                                  \
    do {                                                                                           \
        va_list arguments;                                                                         \
        va_start(arguments, format);                                                               \
        vsnprintf(line, sizeof(line), format, arguments);                                          \
        va_end(arguments);                                                                         \
    } while (0)

pid_t start_command(const char *format, ...)
{
    char line[LINE_BYTES];
    FORMAT_LINE(line, format);
    return start_line(line);
}

command_result run_command(const char *format, ...)
{
    char line[LINE_BYTES];
    FORMAT_LINE(line, format);
    return finish_command(start_line(line));
}

command_result run_ok(const char *format, ...)
{
    char line[LINE_BYTES];
    FORMAT_LINE(line, format);
    command_result result = finish_command(start_line(line));
    ck_assert_msg(result.status == 0, "status %d from %.1000s: %.2000s", result.status, line,
                  result.err);
    return result;
}

bool has_program(const char *name)
{
    for (const char *rest = getenv("PATH"); rest && *rest;) {
        size_t length = strcspn(rest, ":");
        char path[PATH_MAX];
        snprintf(path, sizeof path, "%.*s/%s", (int)length, rest, name);
        if (access(path, X_OK) == 0)
            return true;
        rest += length + (rest[length] == ':');
    }
    return false;
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

void save_bytes(const char *path, const void *bytes, size_t size)
{
    FILE *file = fopen(path, "wb");
    ck_assert_msg(file, "cannot write %s", path);
    ck_assert_uint_eq(fwrite(bytes, 1, size, file), size);
    ck_assert_int_eq(fclose(file), 0);
}

void save_text(const char *path, const char *text)
{
    save_bytes(path, text, strlen(text));
}

char *load_bytes(const char *path, size_t *size)
{
    struct stat status = {0};
    FILE *file = fopen(path, "rb");
    ck_assert_msg(file && fstat(fileno(file), &status) == 0, "cannot read %s", path);
    char *bytes = calloc((size_t)status.st_size + 1, 1);
    ck_assert_ptr_nonnull(bytes);
    size_t count = fread(bytes, 1, (size_t)status.st_size, file);
    fclose(file);
    if (size)
        *size = count;
    return bytes;
}

size_t count_lines(const char *text)
{
    size_t count = 0;
    for (; *text; text++)
        count += *text == '\n';
    return count;
}
