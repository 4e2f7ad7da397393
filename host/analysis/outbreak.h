/* Runs of the full model for kernels/outbreak.cl. Results that need the same dates share one. */
#pragma once

#include "analysis/plan.h"

typedef enum {
    KIND_SUM,
    KIND_FINAL,
    KIND_AT,
    KIND_PEAK,
    KIND_PEAK_TIME,
    KIND_WAVES,
    KIND_TROUGH,
    KIND_WAVE_PEAK,
    KIND_WAVE_TIME,
    KIND_COUNT
} Kind;

typedef struct {
    Node from, until;
    Node fade_out; /* NO_NODE without one */
} Dates;

/* What to measure. Members that the kind does not use are ZERO. */
typedef struct {
    Kind kind;
    Node expression;
    Node carried; /* what a sum starts from */
    Node total;   /* of states: what events add to this goes into the sum */
    Node wave, prominence;
} Measure;

typedef struct Outbreak {
    int solve;
    Dates dates;
    const char *endless; /* why the run cannot do without `until`; or null */
    const Node *initial;
    LIST(Measure) measures;
} Outbreak;

/* `initial` is from find_initial_states(). */
Node plan_measure(Plan *plan, const Node *initial, Dates dates, Measure measure, const char *name);

/* The same where `until` is sure to be finite. */
Node plan_bounded_measure(Plan *plan, const Node *initial, Dates dates, Measure measure,
                          const char *name);

/* Writes the programs, once all results are known. */
void finish_outbreaks(Plan *plan);
