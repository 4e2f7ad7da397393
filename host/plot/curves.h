/* The layers of a figure as curves in one frame. */
#pragma once

#include "plot/figure.h"

enum { CURVE_CELLS = 2000 };

bool curves_render(const Figure *figure, const char *path, Error *error);
