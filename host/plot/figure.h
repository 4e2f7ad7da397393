/* Everything that a picture shows, before it is laid out. */
#pragma once

#include "plot/classes.h"
#include "plot/view.h"
#include "store/reader.h"

typedef struct {
    double value;
    double cut; /* a little above it, so that rounding errors on a plateau draw nothing */
    const char *label;
    const Field *overlay; /* the values of a named output; null for those of the figure */
} Level;

typedef struct {
    Field field;
    Classes classes;  /* of a map of counts */
    Scale scale;      /* of the values */
    bool is_constant; /* to the tolerance */
    bool has_range;   /* the scale was given, so values may lie beyond it */
    double threshold; /* NaN if none */
    LIST(Level) levels;
    const char *title, *subtitle, *x_label, *y_label, *value_label; /* may be empty */
    const char *value_name;                                         /* without its unit */
    const char *layers_label, *const *layer_names;                  /* may be null */
    NameList notes;
} Figure;

/* Reads the view at no more than `width` by `height` cells to a layer. */
bool figure_read(Figure *figure, Arena *arena, Reader *reader, const View *view, int width,
                 int height, Error *error);

/* False beyond a range that was given, and for a level of another output. */
bool figure_scale_has(const Figure *figure, const Level *level);
bool figure_is_cut_below(const Figure *figure);
bool figure_is_cut_above(const Figure *figure);

/* For a vertical axis: longer by `share` at each end, unless the range was given. */
Scale figure_padded_scale(const Figure *figure, double share);

void figure_retitle(Figure *figure, const Wording *wording);

const char *with_unit(Arena *arena, const char *label, const char *unit);
const char *parameter_label(Arena *arena, const char *name, const char *about, const char *unit);
const char *picture_title(const Layout *layout);
