#include "device/hush.h"

static FILE *real_stream;

void rb_hush_libraries(void)
{
    FILE *nowhere = real_stream ? NULL : fopen("/dev/null", "we");
    if (!nowhere)
        return;
    real_stream = stderr;
    stderr = nowhere;
}

FILE *rb_standard_error(void)
{
    return real_stream ? real_stream : stderr;
}
