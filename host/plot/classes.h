/* The values of a count, sorted into a few classes with a colour each. */
#pragma once

#include "plot/field.h"

typedef struct {
    Key key;         /* by rising value, then any pool of rare values, then `undefined` */
    Colour *colours; /* for each tally */
} Classes;

Classes classes_make(Arena *arena, const Field *field);

/* NaN stands for `undefined`. */
static inline Colour class_colour(const Classes *classes, double value) {
    return isnan(value) ? UNDEFINED_CLASS_COLOUR : classes->colours[tally_index(value)];
}
