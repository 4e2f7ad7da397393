/* What the kinds of search share. */
#pragma once

#include "search/search.h"

typedef struct {
    double x, f;
} Sample;

typedef struct {
    size_t size;
    /* The first sample, at `from`, finds all but the head unset. */
    void (*feed)(Search *search, Sample sample, Status status);
} Machine;

extern const Machine root_machine, extremum_machine, mean_machine, derivative_machine,
    change_machine;

void search_succeed(Search *search, double value, double scale);
void search_fail(Search *search, Status status);
void search_inherit(Search *search, Status status);

/* What the error of a place in the range is measured against, where that is near zero. */
double place_scale(const Search *search);

/* The sample after x, on the way from `from` to `to`. */
double next_sample(const Search *search, double x);
