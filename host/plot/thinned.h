/* As many points of a design as a picture can use. */
#pragma once

#include "plot/sample_view.h"

/* Every `step`th point. Any first samples of a study stand for all; a list is read to its end. */
typedef struct {
    size_t step, count;
    double *values; /* of the output; NaN where it has none */
    Scale scale;    /* of those */
} Thinned;

/* Counts the failed points in the view's figure, and notes the thinning. */
bool thinned_read(SampleView *view, size_t most, Thinned *thinned, Error *error);

bool thinned_factor(const SampleView *view, const Thinned *thinned, int factor, double *values,
                    Error *error);

Span finite_span(const double *values, size_t count);
