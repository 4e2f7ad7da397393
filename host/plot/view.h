/* Which part of a result a picture shows, as chosen by the options and the shape of the scan. */
#pragma once

#include "plot/wording.h"
#include "store/layout.h"

enum { NO_AXIS = -1, MOST_LAYERS = 12 };

/* A contour of a named output, over the map. */
typedef struct {
    int output, element;
    double level;
} Overlay;

typedef struct {
    const Layout *layout;
    int output, element;
    bool is_diagram; /* a dot for every element, over the x axis; the layers are panels */
    int x_axis, y_axis, layer_axis; /* without a y axis the layers are curves, with one panels */
    size_t held[MAX_AXES];          /* the index on each other axis */
    size_t layers[MOST_LAYERS];     /* indices on the layer axis, by rising value */
    int layer_count;                /* at least 1 */
    LIST(double) levels;            /* from the options */
    LIST(Overlay) overlays;
    bool has_own_levels, has_range;
    double low, high; /* of that range */
    Wording wording;
    NameList notes; /* what the picture must say about the choice */
} View;

bool has_axis_to_draw(const Layout *layout);

/* From NAME or NAME[k]. The element is left alone if none is named. */
bool find_output(Arena *arena, const Layout *layout, const char *text, int *output, int *element,
                 Error *error);

/* Whether any kind of picture has that option, and the value is not null. */
bool check_option(Arena *arena, const char *name, const char *value, Error *error);

/* `output` and `options` are as for floqscan_plot(). Without `layered`, a view is one curve, one
 * diagram or one map. */
bool view_choose(View *view, Arena *arena, const Layout *layout, const char *output,
                 const char *const *options, bool layered, Error *error);

const char *axis_setting(Arena *arena, const Axis *axis, size_t index, int digits); /* "a = 4.2" */
