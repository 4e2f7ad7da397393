/* From values to colours, and from a layer of a figure to pixels. */
#pragma once

#include "plot/figure.h"

enum { SHADES = 512 };

typedef struct {
    const Figure *figure;
    Colour shades[SHADES]; /* evenly along the figure's scale */
} Shading;

Shading shading_make(const Figure *figure);
Colour shading_at(const Shading *shading, double fraction);

/* Rows from the top. Scattered marks are enlarged by up to `most_growth` pixels on each side. */
Colour *shading_pixels(Arena *arena, const Shading *shading, int layer, int width, int height,
                       int most_growth);
