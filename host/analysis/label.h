/* The unit and threshold of a value, which an output that is just that value takes. */
#pragma once

#include "analysis/plan.h"

typedef struct Label {
    Node node;
    const char *quantity; /* the one that it is a value of; empty if none */
    const char *unit;     /* empty if unknown */
    double threshold;     /* NaN if there is none */
    bool is_count;
} Label;

void put_label(Plan *plan, Node node, Label label);
Label label_of(const Plan *plan, Node node);
