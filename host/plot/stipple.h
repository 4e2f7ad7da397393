/* From the dots of a diagram to pixels. */
#pragma once

#include "plot/scatter.h"

/* Dots are placed on a grid this much finer than the pixels of a PNG. */
enum { FINENESS = 3 };

typedef struct {
    int width, height; /* of the fine grid; the height is the scatter's rows */
    double margin;     /* at each end of the axis, as a share of its length */
} Sheet;

/* Black on white, in rows from the top. Each pixel is the mean of `shrink` by `shrink` places on
 * the grid. */
Colour *stipple_pixels(Arena *arena, const Scatter *scatter, const Field *field, int layer,
                       Sheet sheet, int shrink);

/* Where a fraction of the axis lies across the sheet. */
static inline double sheet_fraction(Sheet sheet, double fraction) {
    return (fraction + sheet.margin) / (1 + 2 * sheet.margin);
}
