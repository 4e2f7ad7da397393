/* What has one element for each group, or for each pair or triple of groups. The last index runs
 * fastest. */
#pragma once

#include "base/memory.h"

enum { MOST_INDICES = 3, NO_GROUP = -1, NO_ELEMENT = -2 };

typedef struct {
    const char *name;
    int size;
    NameList labels; /* possibly none */
} Group;

typedef struct {
    int size;          /* 0 until it is known */
    int group;         /* NO_GROUP if only the size is known */
    const char *index; /* its name in a formula */
    NameList labels;   /* as a file gives them */
} Dimension;

typedef struct {
    int rank;
    Dimension dimensions[MOST_INDICES];
} Shape;

static inline int shape_elements(const Shape *shape) {
    int count = 1;
    for (int d = 0; d < shape->rank; d++)
        count *= shape->dimensions[d].size;
    return count;
}

/* The value of an index, which counts from 1. */
typedef struct Binding {
    Dimension range;
    const char *alias; /* a second name, or null */
    int value;
    const struct Binding *outer;
} Binding;
