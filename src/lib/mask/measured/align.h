/* Splitting measured responses so that their arrivals move between measurements. */
#ifndef RB_MASK_MEASURED_ALIGN_H
#define RB_MASK_MEASURED_ALIGN_H

#include "mask/geometry/geometry.h"
#include "mask/measured/layer.h"

/* Takes the direct sound out of rest->bank, and gives both layers their spaces. At a measured
 * point they add up to the measurement, though their origin may be a later tap. `rest` is left
 * empty if next to nothing remains in it. Release both layers, even on failure. */
bool rb_align(rb_geometry *geometry, double rate, rb_layer *direct, rb_layer *rest,
              rowband_error *error);

#endif
