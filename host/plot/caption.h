/* The words around a figure: its title, the key to its marks, and its notes. */
#pragma once

#include "plot/canvas.h"
#include "plot/figure.h"

/* With counts of points. Where there are classes, `undefined` is one of those instead. */
Key mark_key(Arena *arena, const Field *field);

/* Above and below all that is drawn so far, from the left of `area`. */
void caption_draw(Canvas *canvas, const Figure *figure, Box area);

/* The same, with more notes after those of the figure. */
void caption_draw_with(Canvas *canvas, const Figure *figure, Box area, const NameList *more);
