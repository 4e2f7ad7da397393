/* The classes of a map of counts, in place of a colour bar. */
#pragma once

#include "plot/canvas.h"
#include "plot/figure.h"

void legend_draw(Canvas *canvas, const Figure *figure, Box area); /* to the right of `area` */
