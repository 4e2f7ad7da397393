#include "plot/track.h"

#include <math.h>

void axis_extent(const Axis *axis, double *low, double *high) {
    const double ends[] = {axis->from, axis->to}, *values = axis->values ? axis->values : ends;
    *low = INFINITY;
    *high = -INFINITY;
    for (size_t i = 0; i < (axis->values ? axis->count : 2); i++)
        if (isfinite(values[i]))
            range_include(low, high, values[i]);
}

static double fraction_of(const Track *track, size_t index) {
    if (track->axis->values)
        return scale_fraction(&track->scale, track->axis->values[index]);
    return track->start + track->step * (double)index;
}

static void gather_cells(Arena *arena, Track *track) {
    double *first = NEW(arena, double, track->bins), *last = NEW(arena, double, track->bins);
    for (int bin = 0; bin < track->bins; bin++) {
        first[bin] = INFINITY;
        last[bin] = -INFINITY;
    }
    for (size_t i = 0; i < track->axis->count; i++) {
        double fraction = fraction_of(track, i);
        int bin = pixel_at(fraction, track->bins);
        if (isfinite(fraction))
            range_include(&first[bin], &last[bin], fmin(fmax(fraction, 0), 1));
        else
            track->has_infinite_values = true;
    }
    for (int bin = 0; bin < track->bins; bin++) {
        track->cell_of_bin[bin] = track->cells;
        if (first[bin] <= last[bin])
            track->centres[track->cells++] = (first[bin] + last[bin]) / 2;
    }
    track->cells += !track->cells;
}

Track track_make(Arena *arena, const Axis *axis, int most_cells) {
    double low = 0, high = 0;
    axis_extent(axis, &low, &high);
    Track track = {.axis = axis,
                   .scale = scale_make(low, high, axis->logarithmic),
                   .bins = most_cells,
                   .cell_of_bin = NEW(arena, int, most_cells),
                   .centres = NEW(arena, double, most_cells)};
    track.start = scale_fraction(&track.scale, axis->from);
    if (axis->count > 1)
        track.step =
            (scale_fraction(&track.scale, axis->to) - track.start) / (double)(axis->count - 1);
    gather_cells(arena, &track);
    return track;
}

int track_cell(const Track *track, size_t index) {
    double fraction = fraction_of(track, index);
    return isfinite(fraction) ? track->cell_of_bin[pixel_at(fraction, track->bins)] : -1;
}

int *track_pixel_cells(Arena *arena, const Track *track, int pixels) {
    int *cells = NEW(arena, int, pixels), cell = 0;
    for (int pixel = 0; pixel < pixels; pixel++) {
        while (cell + 1 < track->cells &&
               (pixel + 0.5) / pixels > (track->centres[cell] + track->centres[cell + 1]) / 2)
            cell++;
        cells[pixel] = cell;
    }
    return cells;
}
