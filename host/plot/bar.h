/* The colour bar of a map. */
#pragma once

#include "plot/canvas.h"
#include "plot/shading.h"

/* To the right of `area`, with the figure's levels marked on it. */
void bar_draw(Canvas *canvas, const Shading *shading, Box area);
