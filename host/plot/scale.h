/* A range of numbers laid along a line, and its ticks. */
#pragma once

#include "base/memory.h"

#include <stdbool.h>

typedef struct {
    double low, high; /* finite, and low < high */
    bool logarithmic;
} Scale;

/* Widens a range that is empty or a single number. */
Scale scale_make(double low, double high, bool logarithmic);
Scale scale_padded(Scale scale, double share); /* by that share of its length at each end */

double scale_fraction(const Scale *scale, double value); /* 0 at low, 1 at high */
double scale_value(const Scale *scale, double fraction);

typedef struct {
    double value;
    const char *label; /* null for a minor tick */
} Tick;

typedef LIST(Tick) Ticks;

/* Round values, with at most about `most` steps between the labelled ones. */
Ticks scale_ticks(Arena *arena, const Scale *scale, int most, bool whole_only);

/* With a true minus sign and a raised power of ten. */
const char *number_label(Arena *arena, double value, int digits);
