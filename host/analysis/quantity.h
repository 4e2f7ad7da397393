/* The quantities that outputs are made of. A new one is a row in quantity.c. */
#pragma once

#include "analysis/plan.h"
#include "expr/lower.h"

/* A use of a quantity, with arguments that are not lowered yet. */
typedef struct {
    Plan *plan;
    Scope *scope;
    const Syntax *syntax;
    const char *name;
    LIST(const Syntax *) arguments; /* those without a label */
} Call;

typedef struct {
    Node parts[COMPLEX_PARTS];
} Number;

/* A quantity whose unit is derived from its arguments labels its value itself. */
typedef enum { UNIT_NONE, UNIT_TIME, UNIT_RATE, UNIT_DERIVED } UnitKind;

typedef struct {
    const char *name, *usage;
    int least, most;     /* arguments without a label */
    const char *options; /* separated by spaces; null if it checks them itself */
    /* One of these two. A vector is complex. */
    bool (*scalar)(const Call *call, Node *node);
    bool (*vector)(const Call *call, Number *elements, int *length); /* up to MAX_STATES */
    double threshold;
    UnitKind unit;
    bool is_count;
    bool (*series)(const Call *call, NodeList *elements); /* in place of both: a real vector */
} Quantity;

const Quantity *find_quantity(const char *name); /* null if there is none */

void list_quantities(Arena *arena, NameList *names);

/* Checks the number of arguments and the names of the options. */
bool call_begin(Call *call, const Quantity *quantity, Plan *plan, Scope *scope,
                const Syntax *syntax);

const Syntax *call_option(const Call *call, const char *label); /* null if absent */

/* An expression that may use t and the states only if it `moves`. A null one leaves *node alone. */
bool call_expression(const Call *call, const Syntax *syntax, bool moves, Node *node);

/* `value` where the condition holds, and elsewhere that status and explanation. */
Node call_guarded(const Call *call, Node value, Node holds, Status status, const char *why);

/* Adds a state, or a list of states, to the set. Each must be among `allowed`, which are `kind`. */
bool call_states(const Call *call, const Syntax *syntax, StateSet allowed, const char *kind,
                 StateSet *set);

/* The same with marks by state, which serve an oversize model too. */
bool call_members(const Call *call, const Syntax *syntax, const bool *allowed, const char *kind,
                  bool *marks);
