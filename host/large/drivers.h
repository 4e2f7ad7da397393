/* The analyses of large systems. docs/methods.md describes them. */
#pragma once

#include "device/device.h"

enum { LEADING_MULTIPLIERS = 8 };

/* The variants of drive_threshold(). */
enum { FINDS_ROOT = 1, STARTS_DENSE = 2 };

/* One result: the growth rate, or the R for which the gain 1/R stops all growth. */
bool drive_threshold(Device *device, const Recipe *recipe, const Batch *batch, Error *error);

/* For each leading multiplier, the logarithm of its modulus and the cosine and sine of its angle.
 */
bool drive_multipliers(Device *device, const Recipe *recipe, const Batch *batch, Error *error);

/* For each state, its value in the attracting equilibrium or periodic orbit. */
bool drive_settling(Device *device, const Recipe *recipe, const Batch *batch, Error *error);

/* For each type, the chance of survival: after one pass, or for ever. */
enum { FOR_EVER = 1 };
bool drive_survival(Device *device, const Recipe *recipe, const Batch *batch, Error *error);
