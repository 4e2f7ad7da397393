/* What the names in a model's expressions mean. */
#pragma once

#include "expr/lower.h"
#include "model/model.h"

bool check_new_name(const Phrase *name, Error *error);
bool declare(Model *model, Symbol symbol, Error *error);
Symbol *find_symbol(const Model *model, const char *name); /* null if there is none */

/* The index of the parameter or state named by the phrase, such as beta or S[2]. */
bool find_named(Model *model, SymbolKind kind, const Phrase *name, int *index, Error *error);

/* The same, but NO_ELEMENT where a shifted index leaves its group. */
bool find_shifted(Model *model, SymbolKind kind, const Phrase *name, int *index, Error *error);

/* Sets *node to an element of the symbol, reading its formula if need be. */
bool read_element_of(Scope *scope, const Syntax *place, Symbol *symbol, int element, Node *node);

const char *kind_text(SymbolKind kind); /* "a parameter" */

/* Fails once the expressions are too many. */
bool check_size(const Model *model, const Phrase *place, Error *error);
bool has_many_terms(const Model *model); /* too many to write out as code */

Scope model_scope(Model *model, Error *error);

/* Reads an expression that may use the kinds of leaf in `allowed`, besides parameters. */
bool read_expression(Model *model, const Phrase *phrase, unsigned allowed, Node *node,
                     Error *error);
bool read_entry_expression(Model *model, const Entry *entry, unsigned allowed, Node *node,
                           Error *error); /* leaves *node alone if the entry is null */

/* Rewrites `values` so that none uses a leaf of kind `op`, each of which stands for values[index].
 * Returns the index of one that depends on itself, or -1. */
int resolve_references(Graph *graph, Op op, Node *values, int count);
