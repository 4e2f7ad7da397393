/* What a result file holds, apart from the numbers. Points are numbered in row-major order: the
 * last axis runs fastest. */
#pragma once

#include "base/agreed.h"
#include "base/source.h"
#include "base/status.h"
#include "store/design.h"
#include "store/share.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* HDF5 allows 32 dimensions, and a vector takes one. */
enum { MAX_AXES = 31 };

typedef struct {
    const char *name, *unit, *about; /* never null; may be empty */
    size_t count;
    bool logarithmic;
    double from, to;      /* the ends, when `values` is null */
    const double *values; /* a list, in any order */
    Share share;          /* if it has a total, the values are the numbers of those points */
} Axis;

double axis_value(const Axis *axis, size_t index);

typedef struct {
    const char *name, *expression, *unit; /* never null; the unit is empty when unknown */
    int length;                           /* of a vector; 0 for a single number */
    bool is_complex;                      /* stored in three parts: re, im, log_abs */
    bool is_count;                        /* takes whole values only */
    double threshold; /* where the behaviour changes, such as 1 for R0; NaN if nowhere */
} Output;

static inline int output_parts(const Output *output) {
    return output->is_complex ? COMPLEX_PARTS : 1;
}

int output_elements(const Output *output);       /* at least 1 */
bool expression_says_more(const Output *output); /* than the name */

/* One output over consecutive points. A part holds output_elements() numbers per point. A vector
 * has one status per point. */
typedef struct {
    double *parts[COMPLEX_PARTS];
    uint8_t *status;
} OutputBlock;

OutputBlock block_new(Arena *arena, const Output *output, size_t points);

/* How many points of these outputs to read at a time: a few hundred KB, or one point. */
size_t block_points(const Output *outputs, int output_count);

/* The length of the block that starts at `first`, when `total` are taken `step` at a time. */
size_t block_length(size_t first, size_t total, size_t step);

/* Widens [low, high] to hold the value, unless that is NaN. */
static inline void range_include(double *low, double *high, double value) {
    *low = value < *low ? value : *low;
    *high = value > *high ? value : *high;
}

typedef struct {
    size_t points;        /* solved again */
    double worst;         /* the largest relative disagreement */
    const char *quantity; /* where it was found; never null */
    const double
        *noises; /* by output: how far the tolerance lets it move, typically; may be null */
} Audit;

typedef struct {
    const Axis *axes; /* possibly none: a single point */
    int axis_count;
    const Output *outputs;
    int output_count;
    const char *title; /* for pictures */
    const char *model_name, *model_text, *scan_text;
    const char *device, *precision;
    double tolerance;
    const double *contours; /* levels that pictures draw unless told otherwise */
    int contour_count;
    const Attachment *tables; /* the files that the model names */
    int table_count;
    Design design; /* unless it is a grid, the one axis numbers its points */
    Share share;
} Layout;

size_t layout_points(const Layout *layout);
bool layout_holds(const Layout *layout, size_t first, size_t count); /* all of these points */
