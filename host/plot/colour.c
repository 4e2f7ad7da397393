#include "plot/colour.h"

#include <math.h>
#include <stdbool.h>

static double cube(double x) {
    return x * x * x;
}

/* Linear sRGB by Ottosson's definition of OKLab. False if a screen cannot show the colour. */
static bool to_linear(double lightness, double chroma, double degrees, double rgb[3]) {
    double a = chroma * cos(degrees * M_PI / 180), b = chroma * sin(degrees * M_PI / 180);
    double l = cube(lightness + 0.3963377774 * a + 0.2158037573 * b);
    double m = cube(lightness - 0.1055613458 * a - 0.0638541728 * b);
    double s = cube(lightness - 0.0894841775 * a - 1.2914855480 * b);
    rgb[0] = 4.0767416621 * l - 3.3077115913 * m + 0.2309699292 * s;
    rgb[1] = -1.2684380046 * l + 2.6097574011 * m - 0.3413193965 * s;
    rgb[2] = -0.0041960863 * l - 0.7034186147 * m + 1.7076147010 * s;
    return fmin(rgb[0], fmin(rgb[1], rgb[2])) >= 0 && fmax(rgb[0], fmax(rgb[1], rgb[2])) <= 1;
}

static Colour encode(double linear) {
    double curved = linear <= 0.0031308 ? 12.92 * linear : 1.055 * pow(linear, 1 / 2.4) - 0.055;
    return (Colour)lround(255 * curved);
}

/* Gives up chroma to stay on the screen, so that lightness is kept. */
static Colour from_oklch(double lightness, double chroma, double degrees) {
    double rgb[3];
    while (!to_linear(lightness, chroma, degrees, rgb))
        chroma *= 0.99;
    return encode(rgb[0]) << 16 | encode(rgb[1]) << 8 | encode(rgb[2]);
}

/* Chroma dips at teal, where screens have least of it: running along their limit shows as a band.
 */
Colour colour_sequential(double fraction) {
    double chroma = 0.088 + 0.2 * pow(fraction - 0.37, 2);
    return from_oklch(0.27 + 0.67 * fraction, chroma, 290 - 186 * fraction);
}

Colour colour_diverging(double side) {
    double depth = fabs(side), chroma = sin(depth * 0.72 * M_PI);
    return side < 0 ? from_oklch(0.97 - 0.6 * depth, 0.13 * chroma, 230 + 32 * depth)
                    : from_oklch(0.97 - 0.6 * depth, 0.165 * chroma, 60 - 42 * depth);
}

/* They differ in lightness as well as hue, for print and for colour-blind readers. */
Colour colour_of_curve(int index) {
    static const double lch[CURVE_COLOURS][3] = {{0.48, 0.15, 255}, {0.62, 0.19, 38},
                                                 {0.62, 0.13, 162}, {0.79, 0.16, 85},
                                                 {0.30, 0.08, 300}, {0.76, 0.12, 228}};
    const double *chosen = lch[index % CURVE_COLOURS];
    return from_oklch(chosen[0], chosen[1], chosen[2]);
}

/* Paul Tol's "muted" scheme, made for colour-blind readers. Periods 1 to 4 and their doubles often
 * touch, so they differ in lightness. The colour most like that of failures comes last. */
Colour colour_of_class(int index) {
    static const Colour colours[CLASS_COLOURS] = {0x88CCEE, 0x332288, 0xCC6677, 0xDDCC77, 0x999933,
                                                  0x882255, 0x44AA99, 0x117733, 0xAA4499};
    return colours[index];
}
