/* The values that floqscan_get() gives. They lie in the session's value_arena. */
#pragma once

#include "api/session.h"

void forget_values(floqscan *session);
void keep_output(floqscan *session, const Output *output, const OutputBlock *block);

/* `length` is 0 for a single number. Returns the value kept, which is ok and has no parameter. */
floqscan_value *keep_real(floqscan *session, const char *name, const char *unit, size_t length,
                          const double *numbers);
