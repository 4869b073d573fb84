#include "measured/definition.h"

#include <math.h>
#include <string.h>

void line_weights(const double *marks, size_t count, int order, double turn, double value,
                  double *weights)
{
    /* Two more marks at either end: the ring's next, or the end column again. */
    double at[MOST_POINTS + 4];
    size_t column[MOST_POINTS + 4], last = count - 1;
    for (size_t i = 0; i < count + 4; i++) {
        size_t round = (i + 2 * count - 2) % count, held = i < 2 ? 0 : i - 2 > last ? last : i - 2;
        double beyond = (double)i - 2 - (double)held;
        column[i] = turn > 0 ? round : held;
        at[i] = turn > 0 ? marks[round] + turn * ((beyond > 0) - (beyond < 0))
                         : marks[held] + beyond * (i < 2 ? marks[1] - marks[0]
                                                         : marks[last] - marks[last - 1]);
    }
    value = turn > 0 ? value - turn * floor((value - marks[0]) / turn)
                     : fmax(marks[0], fmin(marks[last], value));
    size_t left = 2;
    while (left < count + 1 && at[left + 1] <= value)
        left++;
    size_t first =
        order == 3 ? left - 1 : left + (order == 0 && 2 * value >= at[left] + at[left + 1]);
    memset(weights, 0, count * sizeof *weights);
    for (size_t i = first; i <= first + (size_t)order; i++) {
        double weight = 1;
        for (size_t k = first; k <= first + (size_t)order; k++)
            weight *= k == i ? 1 : (value - at[k]) / (at[i] - at[k]);
        weights[column[i]] += weight;
    }
}

static double dot(const double *a, const double *b)
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Gauss and Jordan, with the answer left in the last column. */
static void solve(double rows[5][6], size_t size)
{
    for (size_t i = 0; i < size; i++) {
        size_t pivot = i;
        for (size_t k = i; k < size; k++)
            pivot = fabs(rows[k][i]) > fabs(rows[pivot][i]) ? k : pivot;
        double row[6];
        for (size_t j = 0; j < 6; j++)
            row[j] = rows[pivot][j] / rows[pivot][i];
        memcpy(rows[pivot], rows[i], sizeof row);
        for (size_t k = 0; k < size; k++)
            for (size_t j = 6; j-- > i;)
                rows[k][j] = k == i ? row[j] : rows[k][j] - rows[k][i] * row[j];
    }
}

/* Mixes some corners to come as near as they can to the point. Returns the distance, and breaks
 * ties as Delaunay does, by the least mean square, or as the hull does, by the least sum. */
static double mix_of(const double *const *corners, size_t size, bool on_sphere, const double *point,
                     double *mix)
{
    double rows[5][6] = {{0}}, sum = 0, squares = 0, foot[3] = {0};
    for (size_t i = 0; i < size; i++) {
        for (size_t k = 0; k < size; k++)
            rows[i][k] = dot(corners[i], corners[k]);
        rows[i][size] = rows[size][i] = rows[size][5] = 1;
        rows[i][5] = dot(corners[i], point);
    }
    solve(rows, size + !on_sphere);
    for (size_t i = 0; i < size; i++) {
        mix[i] = size == 1 ? 1 : rows[i][5];
        if (!(mix[i] >= 0))
            return INFINITY;
        sum += mix[i];
        squares += mix[i] * dot(corners[i], corners[i]);
        for (size_t k = 0; k < 3; k++)
            foot[k] += mix[i] * corners[i][k];
    }
    double length = on_sphere ? sqrt(dot(foot, foot)) : 1;
    for (size_t k = 0; k < 3; k++)
        foot[k] = foot[k] / length - point[k];
    for (size_t i = 0; i < size; i++)
        mix[i] /= sum;
    double distance = sqrt(dot(foot, foot));
    return distance > 1e-8 ? distance : -1 / (1 + squares);
}

void scattered_weights(const double *points, size_t count, size_t dimensions, bool on_sphere,
                       const double point[3], double *weights)
{
    double least = INFINITY;
    for (unsigned set = 1; set < 1U << count; set++) {
        if ((size_t)__builtin_popcount(set) > dimensions + !on_sphere)
            continue;
        const double *corners[4];
        double mix[4];
        size_t size = 0;
        for (size_t i = 0; i < count; i++)
            if (set >> i & 1)
                corners[size++] = points + 3 * i;
        double cost = mix_of(corners, size, on_sphere, point, mix);
        for (size_t i = 0, k = 0; cost < least && i < count; i++)
            weights[i] = set >> i & 1 ? mix[k++] : 0;
        least = fmin(least, cost);
    }
}

void heard_direction(const double angles[5], double direction[3])
{
    double c[5], s[5];
    for (size_t i = 0; i < 5; i++) {
        c[i] = cos(angles[i] * M_PI / 180);
        s[i] = sin(angles[i] * M_PI / 180);
    }
    const double source[3] = {c[0] * c[1], s[0] * c[1], s[1]};
    /* The nose turns left and then up. About it, the left ear then rises towards the crown. */
    const double nose[3] = {c[2] * c[3], s[2] * c[3], s[3]}, ear[3] = {-s[2], c[2], 0};
    const double crown[3] = {-c[2] * s[3], -s[2] * s[3], c[3]};
    direction[0] = dot(source, nose);
    direction[1] = c[4] * dot(source, ear) + s[4] * dot(source, crown);
    direction[2] = c[4] * dot(source, crown) - s[4] * dot(source, ear);
}
