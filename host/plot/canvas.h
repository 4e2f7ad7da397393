/* A page to draw on, in points, with y running down. It is cut to fit whatever is drawn. */
#pragma once

#include "base/error.h"
#include "base/memory.h"
#include "plot/colour.h"

#include <cairo.h>

#define PIXELS_PER_POINT 2.5

typedef struct {
    double left, top, right, bottom;
} Box;

typedef struct {
    cairo_t *cairo;
    bool measuring; /* nothing is kept, so slow painting can be skipped */
    bool is_vector; /* SVG or PDF, which may be printed or enlarged */
    Box ink;        /* around the text and boxes so far */
    Arena arena;
} Canvas;

/* Calls `draw` twice: to measure the page, then to paint it. Replaces the file. */
bool canvas_render(const char *path, void (*draw)(Canvas *canvas, const void *subject),
                   const void *subject, Error *error);

void canvas_claim(Canvas *canvas, Box box); /* makes it part of the page */
void canvas_colour(Canvas *canvas, Colour colour);
void canvas_stroke(Canvas *canvas, Colour colour, double width); /* the current path */
void canvas_stroke_haloed(Canvas *canvas, double width); /* black, and visible on any colour */
void canvas_line(Canvas *canvas, double x0, double y0, double x1, double y1); /* adds to the path */
void canvas_box(Canvas *canvas, Box box);                                     /* adds to the path */
void canvas_fill(Canvas *canvas, Box box, Colour colour);
void canvas_image(Canvas *canvas, Box box, Colour *pixels, int width, int height);
