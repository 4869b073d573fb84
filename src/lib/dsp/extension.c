#include "dsp/extension.h"

#include "base/numbers.h"

/* The positive half of the Gauss-Legendre rule, with weights that sum to 1. */
static void gauss_legendre(double *nodes, double *weights, size_t half)
{
    int count = 2 * (int)half;
    for (size_t i = 0; i < half; i++) {
        double x = cos(RB_PI * ((double)i + 0.75) / (count + 0.5)), slope = 1;
        for (int round = 0; round < 6; round++) {
            double before = 1, value = x;
            for (int n = 2; n <= count; n++) {
                double next = ((2 * n - 1) * x * value - (n - 1) * before) / n;
                before = value;
                value = next;
            }
            slope = count * (x * value - before) / (x * x - 1);
            x -= value / slope;
        }
        nodes[i] = x;
        weights[i] = 2 / ((1 - x * x) * slope * slope);
    }
}

/* A sum of cosines (even) or sines (odd): its values at the nodes, and its coefficients. */
typedef struct wave {
    double value[RB_ORDERS];
    double band[RB_ORDERS + 1];
} wave;

static wave times_cosine(const wave *from, const double *angles, bool odd)
{
    wave product = {{0}, {0}};
    for (size_t k = 0; k < RB_ORDERS; k++) {
        product.value[k] = from->value[k] * cos(angles[k]);
        product.band[k + 1] += from->band[k] / 2;
        product.band[k ? k - 1 : 1] += from->band[k] / 2;
    }
    if (odd)
        product.band[0] = 0;
    return product;
}

static double inner(const wave *a, const wave *b, const double *weights)
{
    double sum = 0;
    for (size_t i = 0; i < RB_ORDERS; i++)
        sum += weights[i] * a->value[i] * b->value[i];
    return sum;
}

static void add_wave(wave *to, const wave *from, double scale)
{
    for (size_t i = 0; i < RB_ORDERS; i++) {
        to->value[i] += scale * from->value[i];
        to->band[i] += scale * from->band[i];
    }
}

/* Bands are nearly dependent over half a window, so each new wave is the last one times a cosine,
 * and not a fresh band. The earlier waves are taken out twice, since once leaves rounding that
 * grows. */
static void orthonormalise(rb_fit_tables *tables, const double *angles, const double *weights,
                           size_t odd)
{
    wave waves[RB_ORDERS] = {{{0}, {0}}}, next = {{0}, {0}};
    next.band[odd] = 1;
    for (size_t i = 0; i < RB_ORDERS; i++)
        next.value[i] = odd ? sin(angles[i]) : 1;
    for (size_t order = odd; order < tables->orders; order++) {
        for (int pass = 0; pass < 2; pass++)
            for (size_t earlier = odd; earlier < order; earlier++)
                add_wave(&next, &waves[earlier], -inner(&next, &waves[earlier], weights));
        add_wave(&waves[order], &next, 1 / sqrt(inner(&next, &next, weights)));
        for (size_t i = 0; i < RB_ORDERS; i++) {
            tables->analysis[odd][i][order] = (float)(weights[i] * waves[order].value[i] / 2);
            tables->synthesis[odd][order][i] = (float)waves[order].band[i];
        }
        next = times_cosine(&waves[order], angles, odd);
    }
}

void rb_extension_init(rb_fit_tables *tables, size_t orders, size_t block, size_t bins)
{
    *tables = (rb_fit_tables){.orders = orders};
    double nodes[RB_ORDERS] = {0}, weights[RB_ORDERS] = {0}, angles[RB_ORDERS],
           frames = (double)block;
    gauss_legendre(nodes, weights, orders);
    for (size_t i = 0; i < RB_ORDERS; i++) {
        /* The rule covers the block from half a frame before to half a frame after. */
        tables->nodes[i] = nodes[i] * frames / (frames - 1);

        angles[i] = RB_PI * nodes[i] * frames / (double)(2 * bins);
        double turn = -RB_PI * (double)i * (frames - 1) / (double)(2 * bins);
        tables->turn_re[i] = (float)(cos(turn) / (i ? 2 : 1));
        tables->turn_im[i] = (float)(sin(turn) / 2);
    }
    orthonormalise(tables, angles, weights, 0);
    orthonormalise(tables, angles, weights, 1);
}

double rb_extension_remove(double *values, const double *row, size_t block)
{
    double share = 0;
    for (size_t n = 0; n < block; n++)
        share += values[n] * row[n];
    for (size_t n = 0; n < block; n++)
        values[n] -= share * row[n];
    return share;
}

void rb_extension_rows(double *rows, size_t block, size_t bins, size_t bands)
{
    for (size_t index = 0; index <= 2 * bands; index++) {
        double *row = rows + index * block, energy = 0;
        for (size_t n = 0; n < block; n++) {
            double angle = RB_PI * ((double)n - (double)(block - 1) / 2) / (double)bins;
            if (index < 2)
                row[n] = index ? sin(angle) : 1;
            else
                row[n] = rows[(index - 2) * block + n] * cos(angle);
        }
        for (size_t pass = 0; pass < 2 * index; pass++)
            rb_extension_remove(row, rows + pass % index * block, block);
        for (size_t n = 0; n < block; n++)
            energy += row[n] * row[n];
        for (size_t n = 0; n < block; n++)
            row[n] /= sqrt(energy);
    }
}
