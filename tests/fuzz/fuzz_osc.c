#include "fuzz/fuzz.h"
#include "player/osc.h"

#include <math.h>
#include <string.h>

static void check_control(void *context, rowband_control control, double value)
{
    (void)context;
    require(isfinite(value) || (isnan(value) && control == ROWBAND_CONTROL_POSITION),
            "a finite value, or a position of NaN");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    void *packet = malloc(size);
    if (!packet)
        return 0;
    memcpy(packet, data, size);
    rowband_error error;
    rb_osc_decode(packet, size, check_control, NULL, &error);
    free(packet);
    return 0;
}
