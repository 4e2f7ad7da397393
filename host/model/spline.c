#include "model/spline.h"

/* The slopes agree at each inner knot: a tridiagonal system, solved by elimination. */
static void solve_curvatures(Arena *arena, const double *times, const double *values, int count,
                             double *curvature) {
    double *upper = NEW(arena, double, count);
    for (int k = 1; k + 1 < count; k++) {
        double before = times[k] - times[k - 1], after = times[k + 1] - times[k];
        double bend = (values[k + 1] - values[k]) / after - (values[k] - values[k - 1]) / before;
        double pivot = 2 * (before + after) - before * upper[k - 1];
        upper[k] = after / pivot;
        curvature[k] = (6 * bend - before * curvature[k - 1]) / pivot;
    }
    for (int k = count - 2; k > 0; k--)
        curvature[k] -= upper[k] * curvature[k + 1];
}

Spline spline_through(Arena *arena, const double *times, const double *values, int count,
                      double first_curvature, double last_curvature) {
    double *curvature = NEW(arena, double, count);
    Spline spline;
    for (int p = 0; p < SPLINE_TERMS; p++)
        spline.terms[p] = NEW(arena, double, count);
    double *y = spline.terms[0];
    for (int k = 0; values && k < count; k++)
        y[k] = values[k];
    curvature[0] = first_curvature;
    curvature[count - 1] = last_curvature;
    solve_curvatures(arena, times, y, count, curvature);
    for (int k = 0; k + 1 < count; k++) {
        double width = times[k + 1] - times[k], chord = (y[k + 1] - y[k]) / width;
        spline.terms[1][k] = chord - width * (2 * curvature[k] + curvature[k + 1]) / 6;
        spline.terms[1][k + 1] = chord + width * (curvature[k] + 2 * curvature[k + 1]) / 6;
        spline.terms[2][k] = curvature[k] / 2;
        spline.terms[3][k] = (curvature[k + 1] - curvature[k]) / (6 * width);
    }
    return spline;
}
