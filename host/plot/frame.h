/* A plotting area with its ticks and axis labels. */
#pragma once

#include "plot/canvas.h"
#include "plot/scale.h"

typedef struct {
    Box box;
    Scale x, y;
    bool whole_y; /* ticks at whole numbers only */
} Frame;

/* The place on the page of a fraction of the scale. */
double frame_x(const Frame *frame, double fraction);
double frame_y(const Frame *frame, double fraction);

/* The place of a value, kept inside the frame. */
double frame_value_x(const Frame *frame, double value);
double frame_value_y(const Frame *frame, double value);

void frame_x_grid(Canvas *canvas, const Frame *frame);
void frame_grid(Canvas *canvas, const Frame *frame);
void frame_outline(Canvas *canvas, const Frame *frame);
void frame_x_ticks(Canvas *canvas, const Frame *frame, bool labelled);
void frame_y_ticks(Canvas *canvas, const Frame *frame, bool labelled);

/* Centred on `area`, below and left of all that is drawn so far. */
void frame_labels(Canvas *canvas, Box area, const char *x_label, const char *y_label);
