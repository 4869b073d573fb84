#include "fuzz/fuzz.h"
#include "player/osc.h"
#include "player/tracker.h"

#include <math.h>
#include <string.h>

static bool check_message(void *context, const rb_osc_message *message, rowband_error *error)
{
    (void)context, (void)error;
    require(message->address[0] == '/' && message->count <= RB_OSC_NOT_NUMBERS, "a whole message");
    const rb_tracker tracker = {0};
    const rb_pose_format *format = rb_tracker_format(&tracker, message->address);
    double angles[RB_ANGLES];
    if (format && rb_tracker_angles(&tracker, format, message->numbers, angles))
        require(isfinite(angles[0] + angles[1] + angles[2]), "finite angles");
    return true;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    void *packet = malloc(size);
    if (!packet)
        return 0;
    memcpy(packet, data, size);
    rowband_error error;
    rb_osc_decode(packet, size, 0, check_message, NULL, &error);
    free(packet);
    return 0;
}
