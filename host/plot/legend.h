/* A key to colours, such as the classes of a map of counts. */
#pragma once

#include "plot/canvas.h"

/* To the right of `area`. The title may be empty. */
void legend_draw_key(Canvas *canvas, const Key *key, const char *title, Box area);
