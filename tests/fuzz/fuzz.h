/* What every fuzz target is made of. */
#ifndef TEST_FUZZ_FUZZ_H
#define TEST_FUZZ_FUZZ_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

/* Each target defines this, and returns 0. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Unlike assert(), it stays in a release build. */
static inline void require(bool holds, const char *what)
{
    if (holds)
        return;
    fprintf(stderr, "required: %s\n", what);
    abort();
}

#endif
