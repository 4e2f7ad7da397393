/* Frames in rows and columns, one for each layer of a figure. */
#pragma once

#include "plot/figure.h"
#include "plot/frame.h"

Box panel_box(int panels, int panel); /* the first starts at (0, 0) */
Box panels_area(int panels);

/* Its outline, ticks and name. Only the outer panels have labels on their ticks. */
void panel_frame(Canvas *canvas, const Figure *figure, const Frame *frame, int panel,
                 bool has_y_ticks);

/* Adds a note on what changes from panel to panel, where their names do not say it all. */
void panels_explain(Figure *figure, Arena *arena);
