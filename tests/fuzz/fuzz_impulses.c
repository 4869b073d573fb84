/* Any bytes as a file of impulse responses, named twice. The last byte chooses the options. */
#include "fuzz/fuzz.h"
#include "mask/measured/impulses.h"

#include <math.h>
#include <sys/mman.h>
#include <unistd.h>

static void require_sound_bank(const rb_bank *bank)
{
    require(bank->origin < bank->taps, "the origin is a tap");
    for (size_t i = 0; i < bank->columns * bank->channels * bank->stride; i++)
        require(i % bank->stride < bank->taps ? isfinite(bank->values[i]) : bank->values[i] == 0,
                "taps are finite, and padding is zero");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size == 0)
        return 0;
    unsigned bits = data[--size];
    int descriptor = memfd_create("impulses", 0);
    require(descriptor >= 0 && write(descriptor, data, size) == (ssize_t)size, "a file in memory");
    char path[32];
    snprintf(path, sizeof path, "/proc/self/fd/%d", descriptor);
    rb_impulse_options options = {
        .rate = 48000,
        .file_rate = 48000,
        .layout = (rb_impulse_layout)((bits & 3) % 3),
        .origin = {.frame = (bits & 12) == 4, .is_peak = (bits & 12) == 8},
        .trim_db = bits & 16 ? -20 : 0,
        .predelay = bits & 32 ? 1e-4 : 0,
        .normalize = bits & 64,
        .max_bytes = 1 << 20,
        .warnings = &(rb_warnings){0}};
    rb_impulse_findings findings;
    rowband_error error = {0};
    rb_bank *bank = rb_impulses_load((const char *[]){path, path}, 2, &options, &findings, &error);
    if (bank)
        require_sound_bank(bank);
    else
        require(error.message[0] != '\0', "a failure has a message");
    rb_bank_free(bank);
    close(descriptor);
    return 0;
}
