/* Streaming the points of a view from the file into a field. */
#pragma once

#include "plot/field.h"
#include "plot/view.h"
#include "store/reader.h"

/* A complex output gives the logarithm of its modulus. */
bool gather(Reader *reader, const View *view, Field *field, Error *error);
