/* What goes with curves and diagrams: strips for points without a value, and lines at levels. */
#pragma once

#include "plot/figure.h"
#include "plot/frame.h"

/* Along the bottom of the frame, or the top for +infinity. A run of marks is one strip. */
void guides_draw_marks(Canvas *canvas, const Frame *frame, const Field *field, int layer,
                       Mark mark);

void guides_draw_dashed(Canvas *canvas, double x0, double y0, double x1, double y1);
void guides_draw_levels(Canvas *canvas, const Frame *frame, const Figure *figure, bool labelled);
