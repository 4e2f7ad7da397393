/* Horizontal bars with names: ranked indices, or a tornado. */
#pragma once

#include "plot/figure.h"
#include "store/indices.h"

enum { MOST_BAR_KINDS = 2, MOST_BARS = 24 };

typedef struct {
    const char *name;
    double values[MOST_BAR_KINDS][BOUNDS]; /* NaN for no bar, or no interval */
    const char *absence;                   /* what to write where there is no bar */
} BarRow;

typedef struct {
    LIST(BarRow) rows;
    int kinds;                         /* of bar in each row; a single one is coloured by sign */
    const char *names[MOST_BAR_KINDS]; /* for the key to several */
    const char *label;
} Bars;

/* One chart under another. The figure gives only the words around them. */
bool bars_render(const Figure *figure, const Bars *charts, int count, const char *path,
                 Error *error);
