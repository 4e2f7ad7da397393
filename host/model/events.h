/* Pulses: dates on which states are set anew. */
#pragma once

#include "model/model.h"

bool read_events(Model *model, const Entry *events, Error *error);

/* For questions of structure only: the derivative plus t times what the events add. It uses what
 * the state's course depends on, and is ZERO only if that is constant. */
Node state_change(Model *model, int state);

Node after_event(Model *model, const Event *event, Node expression);
bool is_set_by_events(const Model *model, StateSet states);

/* The first date from `origin` on; infinite if there is none. */
Node first_date(Model *model, const Event *event, Node origin);
