/* Indices in expressions. A model with groups is written out element by element as it is read, so
 * an index is always a known number, and sum() a plain sum. */
#pragma once

#include "expr/lower.h"
#include "model/group.h"

/* Consecutive states. */
typedef struct {
    int first, count;
} Members;

/* Whether it is sum(), size(), an index or a label. The scope may be that of an output. */
bool is_about_groups(const Model *model, const Syntax *syntax);
bool resolve_groups(Model *model, Scope *scope, const Syntax *syntax, Node *node);

/* For the model's own scope: X[i], and a bare X, which is the total over its groups. */
bool resolve_element(Scope *scope, const Syntax *syntax, Node *node);
bool resolve_total(Scope *scope, const Syntax *name, Symbol *symbol, Node *node);

/* The element that `indexed` picks; NO_ELEMENT where a shifted index leaves its group. */
bool find_element(Model *model, Scope *scope, const Symbol *symbol, const Syntax *indexed,
                  int *element);

/* The same for one index, whose value counts from 1. */
bool read_subscript(Model *model, Scope *scope, const Syntax *subscript, const Dimension *dimension,
                    const char *owner, int *value);

/* The states that S or S[i] stands for; none if the syntax names no state. */
bool find_states(Model *model, Scope *scope, const Syntax *syntax, Members *states);

/* Fills `bindings` with the indices of an element, and returns the innermost. */
const Binding *bind_element(const Shape *shape, int element, Binding *bindings);

/* What an index runs over, from the places where `body` uses it. The size is 0 if none shows it. */
Dimension infer_dimension(const Model *model, const char *index, const Syntax *body);

bool check_index_name(const Model *model, const Syntax *index, Error *error);

/* Counts one more reading of something with indices, and fails once they are too many. */
bool count_repetition(Model *model, const Phrase *place, Error *error);
