/* The contours of a map, drawn and labelled. */
#pragma once

#include "plot/contour.h"
#include "plot/figure.h"
#include "plot/frame.h"

/* One contour for each level of each layer. Adds a note for a level that is left out. */
Contour *isolines_trace(Arena *arena, Figure *figure);

/* An overlay is dashed. Where there is no room for its label, it is named in `notes`. */
void isolines_draw(Canvas *canvas, const Frame *frame, const Figure *figure,
                   const Contour *contours, int layer, NameList *notes);
