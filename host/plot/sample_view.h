/* Pictures of a list of points or of a study. */
#pragma once

#include "plot/figure.h"

typedef struct {
    Arena *arena;
    Reader *reader;
    const Design *design;
    const Output *output;
    int output_index, element;
    const char *name; /* of that element */
    Indices indices;  /* if it has them */
    const int *order; /* of the factors: by falling importance, if that is known */
    int factor;       /* the only one to show, or -1 */
    Wording wording;
    Figure figure; /* only the words */
} SampleView;

typedef bool SampleRenderer(SampleView *view, const char *path, Error *error);

SampleRenderer indices_render, pairs_render, plane_render, convergence_render, cloud_render,
    histogram_render;

const char *sample_value_label(const SampleView *view);

/* Returns how many factors to show, and adds a note if that is not all. */
int shown_factors(SampleView *view, int most);

/* `output` and `options` are as for floqscan_plot(). */
bool plot_samples(Reader *reader, const char *output, const char *path, const char *const *options,
                  Error *error);
