/* Who counts towards a final size. */
#pragma once

#include "analysis/quantity.h"

typedef struct {
    Node rate;  /* of the new infections that count */
    Node total; /* of the infected states whose initial occupants count */
} Cases;

bool find_cases(const Call *call, Cases *cases);
