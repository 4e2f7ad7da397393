/* Contours of named outputs, over the map of another. */
#pragma once

#include "plot/figure.h"

/* Adds the view's overlays to the levels of a figure that was read at this size. */
bool overlays_read(Figure *figure, Arena *arena, Reader *reader, const View *view, int width,
                   int height, Error *error);
