/* The sensitivity indices of one output, with their 95% intervals. */
#pragma once

#include "store/layout.h"

enum { MOST_INDEX_KINDS = 3, LONGEST_STUDIED_VECTOR = 64 };

enum { SOBOL_FIRST, SOBOL_TOTAL, SOBOL_SECOND };
enum { MORRIS_MU_STAR, MORRIS_SIGMA, MORRIS_MU };

typedef struct {
    const char *name, *about;
    double least, most; /* that the true value can be */
    bool is_of_pairs;
    bool has_unit; /* that of the output */
} IndexKind;

int index_kind_count(const Design *design);
const IndexKind *index_kind(const Design *design, int kind);
size_t index_width(const Design *design, int kind); /* the factors, or their square */
int ranking_kind(const Design *design);             /* whose size tells how much a factor matters */

bool has_indices(const Design *design, const Output *output);

/* Indices are recorded as the sample doubles. The last entry is of the whole sample. */
int record_length(const Design *design);
size_t record_samples(const Design *design, int entry);

enum { ESTIMATE, LOW, HIGH, BOUNDS };

typedef struct {
    double *numbers[MOST_INDEX_KINDS][BOUNDS]; /* by entry, then by factor; NaN where undefined */
    size_t used;                               /* samples */
    const char *note;                          /* what a reader should know; may be empty */
} Indices;

Indices indices_new(Arena *arena, const Design *design); /* all undefined */
const double *final_indices(const Design *design, const Indices *indices, int kind, int bound);

/* The places of the values by falling size, with NaN last. */
int *rank_by_size(Arena *arena, const double *values, int count);

/* The pairs of a second-order index by falling size, as first * factors + second. */
IntList rank_pairs(Arena *arena, const Design *design, const Indices *indices);
const char *pair_name(Arena *arena, const Design *design, int pair);

const char *studied_name(Arena *arena, const Output *output, int element); /* R0, or z[2] */
