/* A heat map, or panels of them with one colour bar or legend. */
#pragma once

#include "plot/figure.h"

/* The pixels of each panel. */
void map_resolution(int panels, int *width, int *height);

bool map_render(Figure *figure, Arena *arena, const char *path, Error *error);
