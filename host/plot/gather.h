/* Streaming the points of a view from the file into the cells of a field. */
#pragma once

#include "plot/field.h"
#include "plot/view.h"
#include "store/reader.h"

/* Takes a point: the view's element, or all of them for a diagram. A complex output gives the
 * logarithm of its modulus. */
typedef void Collector(void *target, size_t cell, const double *values, size_t count,
                       Status status);

/* `field` only says which cell each point falls in. */
bool gather(Reader *reader, const View *view, const Field *field, Collector *collect, void *target,
            Error *error);
