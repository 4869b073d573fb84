#include "cli/commands.h"
#include "cli/report.h"

#include <errno.h>
#include <signal.h>
#include <string.h>

int main(int argc, char **argv)
{
    /* A closed pipe or a file-size limit is then a failed write, which is reported. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    int status = rb_run_command_line(argc > 1 ? (size_t)argc - 1 : 0, argv + 1);
    if (status == RB_EXIT_DONE && (fflush(stdout) != 0 || ferror(stdout))) {
        rb_report_error("cannot write to standard output: %s", strerror(errno));
        return RB_EXIT_FAILED;
    }
    return status;
}
