/* What an aperiodic model is like after its last switch, knot and event. */
#pragma once

#include "model/model.h"

typedef struct {
    Node date;        /* of the last change so far; minus infinity if there is none */
    Node is_constant; /* whether all that was looked at stops depending on t after it */
} Lasting;

Lasting lasting_model(Model *model);

/* The condition on the parameters under which nothing depends on t, as when amplitudes are 0. */
Node is_unforced(Model *model);

/* Returns the expression as it is after the last change, and takes it into account. */
Node lasting_form(Model *model, Node expression, Lasting *lasting);
