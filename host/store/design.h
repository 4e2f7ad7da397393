/* Points that form no grid: the rows of a file, or the samples of a sensitivity study. */
#pragma once

#include "base/agreed.h"
#include "base/text.h"

#include <stdint.h>

typedef enum {
    DESIGN_GRID,
    DESIGN_POINTS,
    DESIGN_SOBOL,
    DESIGN_MORRIS,
    DESIGN_PRCC,
    DESIGN_KINDS
} DesignKind;

/* The direction numbers allow a study this many factors; a list of points has MOST_FACTORS. */
enum { MOST_STUDIED = 256, MOST_LISTED_NUMBERS = 1 << 29 };

typedef struct {
    const char *name, *unit, *about; /* never null; may be empty */
    const char *law_text;            /* its distribution, for people; empty in a list of points */
    bool logarithmic;
} Factor;

typedef struct {
    DesignKind kind;
    Factor *factors;
    int factor_count;
    size_t samples; /* rows of the file, or groups of points that are drawn together */
    uint64_t seed;
    bool has_pairs;     /* Sobol: second-order indices too */
    int levels;         /* Morris */
    double most_failed; /* the share of samples that may be left out */
} Design;

static inline bool is_study(const Design *design) {
    return design->kind > DESIGN_POINTS;
}

const char *design_name(DesignKind kind);
DesignKind design_named(const char *name); /* DESIGN_KINDS if there is none */

size_t sample_points(const Design *design); /* in each sample, which are consecutive */
size_t design_points(const Design *design);

void design_describe(const Design *design, Text *text); /* in a phrase */

/* The names of the dimensions in a result file. */
#define POINT_SCALE "point"
#define FACTOR_SCALE "factor"
#define OTHER_FACTOR_SCALE "other_factor"
#define RECORD_SCALE "sample_size"

bool is_design_dimension(const Design *design, const char *name);
