/* A model whose flows, taken as random steps of one individual, move a single count up and down. */
#pragma once

#include "model/model.h"

typedef struct {
    int state;              /* the infected one, whose count is OP_HELD 0 */
    Node up, down;          /* total rates */
    Node value[MAX_STATES]; /* of each state in that count; NO_NODE if it does not follow from it */
} BirthDeath;

/* Returns why the model is no such chain, or null. */
const char *find_birth_death(Model *model, const Node *initial, BirthDeath *chain);
