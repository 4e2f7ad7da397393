/* Searches along one variable. Each is a state machine that asks for one value at a time, so that
 * the searches of a whole tile can share their launches. */
#pragma once

#include "base/status.h"

#include <stdbool.h>
#include <stddef.h>

typedef enum {
    SEARCH_NONE,
    SEARCH_ROOT,
    SEARCH_MAXIMUM,
    SEARCH_MINIMUM,
    SEARCH_ARGMAX,
    SEARCH_ARGMIN,
    SEARCH_MEAN,
    SEARCH_HOPF,
    SEARCH_FOLD,
    SEARCH_DERIVATIVE
} SearchKind;

enum { USUAL_SAMPLES = 48, FEWEST_SAMPLES = 2, MOST_SAMPLES = 1000 };

#define DERIVATIVE_ACCURACY 1e-6

/* Accuracies are relative. */
typedef struct {
    SearchKind kind;
    int samples;     /* of the range, before any refinement */
    double accuracy; /* without which there is no value */
    double goal;     /* aimed at */
    double noise;    /* expected in the function's values */
    bool is_nested;  /* in another search, for which a derivative has to pass through zero */
    bool is_single;  /* the function is computed in floats */
} Demands;

/* The head of a block of search_size() bytes. */
typedef struct {
    const Demands *demands;
    double from, to; /* a derivative is taken at `from` */
    double trial;    /* where the function is wanted next */
    int trials;
    bool is_done;
    bool is_inherited; /* the status is the function's own */
    Status status;
    double value, scale; /* the error is measured against the larger of the two */
} Search;

size_t search_size(SearchKind kind);
void search_begin(Search *search, const Demands *demands, double from, double to);

/* Gives it the function at `trial`: a finite value, or the reason why there is none. */
void search_feed(Search *search, double value, Status status);
