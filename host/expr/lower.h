/* From a syntax tree to the graph. What names mean is up to the scope. */
#pragma once

#include "expr/graph.h"
#include "expr/parser.h"

typedef struct Scope Scope;

struct Scope {
    Graph *graph;
    Error *error;
    /* Sees every name, call and index first. It sets *node if it knows the meaning, and returns
     * false after an error. */
    bool (*resolve)(Scope *scope, const Syntax *syntax, Node *node);
    /* Adds the names to suggest in place of an unknown one. */
    void (*list_names)(const Scope *scope, NameList *names);
    void *context;
    int depth;
};

bool lower(Scope *scope, const Syntax *syntax, Node *node);
bool lower_phrase(Scope *scope, const Phrase *phrase, Node *node);

bool is_reserved_name(const char *name);
