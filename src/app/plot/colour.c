/* The maps are paths through Oklab (Björn Ottosson), where equal steps look equal. */
#include "plot/colour.h"

#include "base/numbers.h"

typedef struct stop {
    double lightness, chroma, hue; /* the hue in degrees */
} stop;

enum {
    STOPS = 7
};

static const stop maps[][STOPS] = {
    [RB_MAP_LEVEL] = {{0.13, 0.03, 275},
                      {0.27, 0.11, 290},
                      {0.41, 0.15, 325},
                      {0.55, 0.18, 365},
                      {0.69, 0.17, 400},
                      {0.83, 0.14, 435},
                      {0.97, 0.08, 465}},
    [RB_MAP_SIGNED] = {{0.44, 0.13, 255},
                       {0.62, 0.11, 250},
                       {0.80, 0.06, 245},
                       {0.98, 0.00, 245},
                       {0.80, 0.07, 40},
                       {0.62, 0.14, 33},
                       {0.44, 0.15, 25}},
};

static rb_colour encode(double light)
{
    double level = light <= 0.0031308 ? 12.92 * light : 1.055 * pow(light, 1 / 2.4) - 0.055;
    return (rb_colour)lround(255 * rb_clamp(level, 0, 1));
}

static rb_colour from_oklab(double lightness, double a, double b)
{
    double l = pow(lightness + 0.3963377774 * a + 0.2158037573 * b, 3);
    double m = pow(lightness - 0.1055613458 * a - 0.0638541728 * b, 3);
    double s = pow(lightness - 0.0894841775 * a - 1.2914855480 * b, 3);
    return encode(4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s) << 16 |
           encode(-1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s) << 8 |
           encode(-0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s);
}

rb_colour rb_colour_at(rb_colour_map map, double share)
{
    double place = rb_clamp(share, 0, 1) * (STOPS - 1);
    size_t below = rb_min((size_t)place, STOPS - 2);
    double lightness = 0;
    double a = 0;
    double b = 0;
    for (size_t i = below; i < below + 2; i++) {
        const stop *near = &maps[map][i];
        double weight = 1 - fabs(place - (double)i);
        lightness += weight * near->lightness;
        a += weight * near->chroma * cos(near->hue * RB_PI / 180);
        b += weight * near->chroma * sin(near->hue * RB_PI / 180);
    }
    return from_oklab(lightness, a, b);
}
