/* Everything that a picture shows, before it is laid out. */
#pragma once

#include "plot/classes.h"
#include "plot/view.h"
#include "store/reader.h"

typedef struct {
    double value;
    double cut; /* a little above it, so that rounding errors on a plateau draw nothing */
    const char *label;
} Level;

typedef struct {
    Field field;
    Classes classes;  /* of a map of counts */
    Scale scale;      /* of the values */
    bool is_constant; /* to the tolerance */
    double threshold; /* NaN if none */
    LIST(Level) levels;
    const char *title, *subtitle, *x_label, *y_label, *value_label; /* may be empty */
    const char *layers_label, *const *layer_names;                  /* may be null */
    NameList notes;
} Figure;

/* Reads the view at no more than `width` by `height` cells to a layer. */
bool figure_read(Figure *figure, Arena *arena, Reader *reader, const View *view, int width,
                 int height, Error *error);

const char *with_unit(Arena *arena, const char *label, const char *unit);
const char *parameter_label(Arena *arena, const char *name, const char *about, const char *unit);
const char *picture_title(const Layout *layout);
