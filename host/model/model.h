/* A validated model: names, and expressions in parameters, states and time. */
#pragma once

#include "expr/graph.h"
#include "model/document.h"

#include <stdint.h>

enum { MAX_STATES = 64, MOST_OUTPUTS = 1000, OUTSIDE = -1 };

typedef uint64_t StateSet;

#define STATE_BIT(state) ((state) < 0 ? 0 : (StateSet)1 << (state))

static inline bool has_state(StateSet set, int state) {
    return (set & STATE_BIT(state)) != 0;
}

typedef struct {
    const char *name, *unit, *about;
    Node value, min, max; /* may use other parameters; a missing bound is NO_NODE */
} Parameter;

typedef struct {
    const char *name;
    Phrase declared;
    Node initial;    /* in parameters and OP_FREE_STATE */
    Node derivative; /* gain + rest; in discrete time that is `next`, and this is its change */
    Node next;
    Node gain; /* the new infections, as the reproduction numbers count them */
    Node rest;
    Node given_free; /* from `disease_free` */
    /* For a reading: the stage that it reads, and its weight by age; NO_NODE for an exit. */
    int stage;
    Node weight;
} State;

/* Under `equations`, the flows are only the new infections, with a source where one is evident. */
typedef struct {
    int from, to;
    Node rate;
    bool counts_as_infection; /* for the reproduction numbers */
    Phrase written;
    Node mean, shape, fraction; /* of a stay, whose exit is then the rate; shape may be INFINITE */
} Flow;

typedef struct {
    Node date;
    Node value[MAX_STATES]; /* in the states before it; NO_NODE for those that it leaves alone */
    Phrase written;
} Event;

typedef struct {
    Node value, date;
    const char *name;
} TableUse;

typedef enum { SYMBOL_PARAMETER, SYMBOL_STATE, SYMBOL_FORMULA, SYMBOL_TABLE } SymbolKind;

typedef struct {
    SymbolKind kind;
    Phrase name;
    int index;      /* of a parameter, state or table */
    Phrase formula; /* of a definition or a named flow */
    Node node;      /* NO_NODE until first used */
} Symbol;

typedef struct {
    Graph graph; /* its arena holds the whole model */
    const Source *source;
    const char *name, *about, *time_unit;
    Node period; /* NO_NODE without one */
    Node start;
    LIST(Parameter) parameters;
    LIST(State) states;
    LIST(Flow) flows;
    LIST(Event) events;
    LIST(struct Table *) tables;
    LIST(TableUse) table_uses;
    LIST(Symbol) symbols;
    IntList unfinished; /* the formulas being read, outermost first */
    int depth;          /* of the expression that waits for a table's rows */
    StateSet infected;
    /* A stage is a state that is left `after` a stay. Each such exit, and each by_age(), is a
     * reading: a hidden state after the user's, with no equation, and infected if its stage is. */
    StateSet stages, readings;
    bool is_reading_parameters; /* or the period, which tables need */
    bool is_complete;           /* no more readings can be added */
    bool is_frozen;
    bool has_flows, has_given_free;
    bool holds_given_free; /* frozen at a value of a moving solution, which then solves nothing */
    const Entry *outputs;  /* a map, or null */
} Model;

Model *model_read(const Source *source, Error *error); /* the source must outlive the model */
void model_free(Model *model);

static inline StateSet all_states(const Model *model) {
    return model->states.count == MAX_STATES ? ~(StateSet)0 : STATE_BIT(model->states.count) - 1;
}

/* Those that the user declared. */
static inline int own_state_count(const Model *model) {
    return model->states.count - __builtin_popcountll(model->readings);
}

static inline bool is_discrete(const Model *model) {
    return model->graph.is_discrete;
}

static inline bool is_stay(const Flow *flow) {
    return flow->mean != NO_NODE;
}

/* Whether a flow enters the infected states from elsewhere, whatever `infection:` says. */
static inline bool enters_infection(const Model *model, const Flow *flow) {
    return has_state(model->infected, flow->to) && !has_state(model->infected, flow->from);
}
