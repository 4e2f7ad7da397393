/* The distribution of a factor. */
#pragma once

#include <stdbool.h>

typedef enum {
    LAW_UNIFORM,
    LAW_LOGUNIFORM,
    LAW_NORMAL,
    LAW_LOGNORMAL,
    LAW_TRIANGULAR,
    LAW_KINDS
} LawKind;

enum { MOST_LAW_NUMBERS = 3 };

typedef struct {
    const char *name, *numbers; /* as a scan file writes them */
    int count;
    bool logarithmic;
} LawForm;

extern const LawForm law_forms[LAW_KINDS];

typedef struct {
    LawKind kind;
    double numbers[MOST_LAW_NUMBERS];
    double min, max; /* it is cut off there; they may be infinite */
    /* Set by law_prepare(). */
    double low, high;     /* the ends of its range */
    double before, after; /* the shares that are cut off at each end */
    double kept;
} Law;

/* Null if the law is sound, or else what is wrong with it. */
const char *law_prepare(Law *law);

double law_quantile(const Law *law, double share);
void law_quantiles(const Law *laws, double *shares, int count); /* each by its own law, in place */
