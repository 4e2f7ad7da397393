/* A validated model: names, and expressions in parameters, states and time. */
#pragma once

#include "expr/graph.h"
#include "expr/parser.h"
#include "model/document.h"
#include "model/shape.h"

#include <stdint.h>

/* Beyond MAX_STATES a model is oversize: it has groups, and no StateSet can describe it. */
enum { MAX_STATES = 64, MAX_GROUPED_STATES = 4096, MOST_OUTPUTS = 1000, OUTSIDE = -1 };

typedef uint64_t StateSet;

#define STATE_BIT(state) ((state) < 0 ? 0 : (StateSet)1 << (state))

static inline bool has_state(StateSet set, int state) {
    return (set & STATE_BIT(state)) != 0;
}

typedef struct {
    const char *name, *unit, *about;
    Node value, min, max; /* may use other parameters; a missing bound is NO_NODE */
    Phrase declared;
} Parameter;

typedef struct {
    const char *name;
    Phrase declared;
    Node initial;    /* in parameters and OP_FREE_STATE */
    Node derivative; /* gain + rest; in discrete time that is `next`, and this is its change */
    Node next;
    Node gain; /* the new infections, as the reproduction numbers count them */
    Node rest;
    const Phrase *infections; /* its key under `new_infections`; or null */
    Node given_free;          /* from `disease_free` */
    /* For a reading: the stage that it reads, and its weight by age; NO_NODE for an exit. */
    int stage;
    Node weight;
    bool is_infected;
    int family, element; /* the name that declared it, counting from 0, and its place there */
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
    Node *value; /* by state, in the states before it; NO_NODE for those that it leaves alone */
    Phrase written;
} Event;

typedef struct {
    Node value, date;
    const char *name;
} TableUse;

typedef enum {
    SYMBOL_PARAMETER,
    SYMBOL_STATE,
    SYMBOL_FORMULA,
    SYMBOL_TABLE,
    SYMBOL_ARRAY,
    SYMBOL_GROUP
} SymbolKind;

typedef struct {
    SymbolKind kind;
    Phrase name;
    int index;          /* of a table or group, or of the first parameter or state */
    Phrase formula;     /* of a definition or a named flow */
    const Syntax *body; /* that, parsed once for all its elements */
    Node node;          /* NO_NODE until first used */
    Shape shape;
    Node *elements; /* in place of `node`, if it has indices */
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
    LIST(Group) groups;
    LIST(Symbol) families;   /* the symbols of the states */
    const Binding *bindings; /* the indices that have a value at the place being read */
    Binding *free_index;     /* while an output is read: the index that it runs over */
    int repetitions;         /* of all sums and indexed entries so far */
    double room_taken;       /* by the elements of arrays and formulas */
    bool is_oversize;
    IntList unfinished; /* the formulas being read, outermost first */
    int depth;          /* of the expression that waits for a table's rows */
    StateSet infected;  /* of an oversize model, only whether there are any */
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

/* The same, where each entry of an array that one of the texts names becomes a parameter. */
Model *model_read_for(const Source *source, const NameList *texts, Error *error);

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

static inline bool is_infected(const Model *model, int state) {
    return state >= 0 && state < model->states.count && model->states.items[state].is_infected;
}

static inline bool has_groups(const Model *model) {
    return model->groups.count > 0;
}

/* Whether a flow enters the infected states from elsewhere, whatever `infection:` says. */
static inline bool enters_infection(const Model *model, const Flow *flow) {
    return is_infected(model, flow->to) && !is_infected(model, flow->from);
}
