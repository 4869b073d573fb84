/* The weights of measured points, by plain search. It shares no code with the library. */
#ifndef TEST_MEASURED_DEFINITION_H
#define TEST_MEASURED_DEFINITION_H

#include <stdbool.h>
#include <stddef.h>

#define MOST_POINTS 128

/* `order` is 0 for nearest, 1 for linear or 3 for cubic. The marks rise, and `turn` is 0 unless
 * they wrap. */
void line_weights(const double *marks, size_t count, int order, double turn, double value,
                  double *weights);

/* For up to 12 points of three coordinates each, in general position; on a sphere, of length 1. */
void scattered_weights(const double *points, size_t count, size_t dimensions, bool on_sphere,
                       const double point[3], double *weights);

/* The direction of a source, as a head hears it. The angles are azimuth, elevation, yaw, pitch and
 * roll. */
void heard_direction(const double angles[5], double direction[3]);

#endif
