/* The `groups` of a model, and the names of what belongs to them. */
#pragma once

#include "base/text.h"
#include "model/model.h"

enum { MOST_ELEMENTS = 1 << 20 };

bool declare_group(Model *model, const Entry *entry, Error *error);

int find_group(const Model *model, const char *name); /* NO_GROUP if there is none */
Dimension group_dimension(const Model *model, int group, const char *index);

/* The position, from 1, of a label in the dimension; or 0. */
int find_label(const Model *model, const Dimension *dimension, const char *label);
bool is_label(const Model *model, const char *name); /* of any group */

const char *element_name(Model *model, const Symbol *symbol, int element);        /* "C[1,2]" */
const char *example_element(Model *model, const Symbol *symbol, bool is_general); /* "C[i,j]" */

/* Gives a formula or an array with indices room for its elements, none of which is known yet. */
bool make_elements(Model *model, Symbol *symbol, Error *error);

/* Whether two states belong to the same groups, as far as both have the same kinds of group. */
bool share_groups(const Model *model, int state, int other);
