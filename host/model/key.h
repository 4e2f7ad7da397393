/* Keys with indices, such as S[age] or S[i] -> E[i], each of which stands for many entries. */
#pragma once

#include "model/index.h"

typedef struct {
    Phrase name;
    const Syntax *syntax; /* of the whole key; null if it has no indices */
} Key;

bool read_key(Model *model, const Phrase *written, Key *key, Error *error);
Phrase without_indices(Arena *arena, const Phrase *written);

/* Whether it picks some elements only, as I[1] and S[north, j] do. */
bool is_exception(Model *model, const Phrase *written);

/* Sets the symbol's name and shape. That of a formula may have to wait for settle_shapes(). */
bool read_declaration(Model *model, const Phrase *written, Symbol *symbol, Error *error);
bool settle_shapes(Model *model, Error *error);

/* All values of the indices in some keys. */
typedef struct {
    Binding bindings[2 * MOST_INDICES];
    int count;
    bool has_begun;
} Loop;

bool loop_open(Model *model, const Phrase *keys, int count, Loop *loop, Error *error);

/* Gives the indices their next values. Returns false, and unbinds them, at the end or if `goes_on`
 * is false. */
bool loop_next(Model *model, Loop *loop, bool goes_on);

bool loop_shape(const Loop *loop, const Phrase *place, Shape *shape, Error *error);

/* Reads each entry of the map once for every element that its key stands for, and the exceptions
 * last. find_keyed() then gives that element. */
bool each_element(Model *model, const Entry *map, bool (*read)(Model *, const Entry *, Error *),
                  Error *error);
bool find_keyed(Model *model, SymbolKind kind, const Phrase *key, int *index, Error *error);

/* Under indices, a list stands for its entry at their values. */
bool pick_from_list(const Binding *bindings, const Entry **entry, Error *error);

/* In a list of states: I and I[age] are all of its elements, and I[2] is one. */
bool find_listed_states(Model *model, const Phrase *written, Members *states, Error *error);
