/* The layers of a figure as curves in one frame. */
#pragma once

#include "plot/figure.h"

enum { CURVE_CELLS = 2000 };

bool curves_render(const Figure *figure, const char *path, Error *error);

/* One above another, over one horizontal axis. The first gives the title and that axis's label. */
bool curves_render_stack(const Figure *figures, int count, const char *path, Error *error);
