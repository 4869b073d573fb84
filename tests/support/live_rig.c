#include "support/live_rig.h"

#include "player/osc.h"
#include "support/command.h"
#include "support/suite.h"

#include <arpa/inet.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
    RIG_CANNOT_RUN = 125
};

void require_rig(void)
{
    setenv("RIG", TEST_SOURCE_DIR "/tests/rigs/live-rig", 1);
    if (!has_program("sox") || !has_program("oscsend"))
        skip_all("sox or oscsend is not installed");
    // NOLINTNEXTLINE(cert-env33-c): a fixed line, and no test is running yet
    int status = system("\"$RIG\" --check");
    if (WIFEXITED(status) && WEXITSTATUS(status) == RIG_CANNOT_RUN)
        skip_all("this system cannot run the sound server");
}

size_t frames_in(const char *path)
{
    SF_INFO info = {0};
    SNDFILE *file = sf_open(path, SFM_READ, &info);
    if (!file)
        return 0;
    sf_close(file);
    return (size_t)info.frames;
}

void pause_or_fail(int tries, const char *condition, int line)
{
    ck_assert_msg(tries < 1500, "line %d waited in vain for %s", line, condition);
    usleep(40000);
}

unsigned free_port(void)
{
    int listener = rb_osc_listen(NULL, 0, NULL);
    struct sockaddr_in address = {0};
    socklen_t size = sizeof address;
    ck_assert_int_eq(getsockname(listener, (struct sockaddr *)&address, &size), 0);
    close(listener);
    return ntohs(address.sin_port);
}
