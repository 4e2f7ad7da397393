/* Reading axes, and the constants they are made of. */
#pragma once

#include "model/document.h"
#include "store/layout.h"

/* A finite number, which may be written as an expression without names: 1/7, 2*pi. */
bool read_constant(const Phrase *phrase, double *value, Error *error);
bool read_number(const Phrase *phrase, double *value, Error *error); /* which may be infinite */

/* Both fill in the points of the axis, and leave its name, unit and description alone. */
bool axis_from_entry(Arena *arena, const Entry *entry, Axis *axis, Error *error);
bool axis_from_flag(Arena *arena, const Phrase *text, Axis *axis, Error *error);

/* Fails, at `place`, if a scan cannot have this many points. */
bool check_point_count(double points, const Phrase *place, Error *error);
