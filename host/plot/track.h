/* An axis laid along a side of the picture. Its points fall into cells, in rising order of value;
 * points closer together than the picture can show share a cell. */
#pragma once

#include "plot/scale.h"
#include "store/layout.h"

typedef struct {
    const Axis *axis;
    Scale scale;
    double start, step; /* the fractions of an evenly spaced axis */
    int bins, *cell_of_bin;
    int cells;
    double *centres; /* as fractions of the scale */
    bool has_infinite_values;
} Track;

Track track_make(Arena *arena, const Axis *axis, int most_cells);

int track_cell(const Track *track, size_t index); /* -1 for an infinite value */

/* The cell nearest to each of `pixels` equal parts of the side. */
int *track_pixel_cells(Arena *arena, const Track *track, int pixels);

/* The pixel that holds a fraction of the side. */
static inline int pixel_at(double fraction, int pixels) {
    double place = fraction * pixels;
    return place >= pixels ? pixels - 1 : place > 0 ? (int)place : 0;
}

/* The least and greatest finite values. */
void axis_extent(const Axis *axis, double *low, double *high);
