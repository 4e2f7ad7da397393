/* Text on a canvas. */
#pragma once

#include "plot/canvas.h"

enum { TITLE_SIZE = 12, LABEL_SIZE = 10, TICK_SIZE = 9, NOTE_SIZE = 8 };

typedef struct {
    double size;
    double along, down; /* where the anchor is in the text: (0, 0) top left, (1, 1) bottom right */
    Colour colour;
    bool turned; /* to read upwards */
} Lettering;

double lettering_width(Canvas *canvas, double size, const char *text);
void lettering_draw(Canvas *canvas, double x, double y, Lettering style, const char *text);

/* Lines no wider than `width`, anchored as one block. An ellipsis stands for what does not fit.
 * Returns the depth of the block. */
double lettering_paragraph(Canvas *canvas, double x, double y, Lettering style, const char *text,
                           double width, int most_lines);
