/* A short mask that is blended into another over many frames. The lanes are frames, not taps, so
 * nothing is summed across a vector. */
#ifndef RB_DSP_KERNELS_BLEND_H
#define RB_DSP_KERNELS_BLEND_H

#include "dsp/kernels.h"
#include "dsp/kernels_vector.h"

#define BLEND_VECTORS 4

/* With `shares`, both inputs are the same. */
INLINE void blend_frames(float *out, const float *in, const float *changing, const float *shares,
                         const float *taps, size_t length, size_t count)
{
    for (size_t n = 0; n < count; n += BLEND_VECTORS * WIDTH) {
        vector fixed[BLEND_VECTORS] = {{0}}, change[BLEND_VECTORS] = {{0}};
        for (size_t k = 0; k < length; k++) {
            UNROLLED for (size_t i = 0; i < BLEND_VECTORS; i++)
            {
                fixed[i] += taps[k] * load(in + n + i * WIDTH - k);
                change[i] += taps[length + k] * load(changing + n + i * WIDTH - k);
            }
        }
        UNROLLED for (size_t i = 0; i < BLEND_VECTORS; i++)
        {
            vector share = shares ? load(shares + n + i * WIDTH) : splat(1);
            store(out + n + i * WIDTH, fixed[i] + share * change[i]);
        }
    }
}

static void blend_after(float *out, const float *in, const float *shares, const float *taps,
                        size_t length, size_t count)
{
    blend_frames(out, in, in, shares, taps, length, count);
}

static void blend_before(float *out, const float *in, const float *shared_in, const float *taps,
                         size_t length, size_t count)
{
    blend_frames(out, in, shared_in, NULL, taps, length, count);
}

#endif
