/* PNG files, quickly. cairo's own writer cannot be tuned, and takes longer than all the drawing. */
#pragma once

#include <cairo.h>

/* Hands an RGB24 image surface to `write`, as cairo_surface_write_to_png_stream() would. */
cairo_status_t write_png(cairo_surface_t *image, double dots_per_inch, cairo_write_func_t write,
                         void *closure);
