/* Level lines of a field, by marching squares. */
#pragma once

#include "plot/field.h"

typedef struct {
    double x, y; /* fractions of the sides */
} Place;

typedef LIST(Place) Polyline;
typedef LIST(Polyline) Contour;

/* Lines stop at cells without a value. False, with no lines, if they would have more than
 * `most_places`: noise, which would blacken the map and take long to draw. */
bool contour_trace(Arena *arena, const Field *field, int layer, double level, int most_places,
                   Contour *contour);
