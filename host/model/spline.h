/* Cubic splines through numbers. */
#pragma once

#include "base/memory.h"

enum { SPLINE_TERMS = 4 };

/* terms[p][k] multiplies (x - times[k])^p from knot k on. The last knot has its value and slope. */
typedef struct {
    double *terms[SPLINE_TERMS];
} Spline;

/* With these second derivatives at the two ends. Null values are all zero. */
Spline spline_through(Arena *arena, const double *times, const double *values, int count,
                      double first_curvature, double last_curvature);
