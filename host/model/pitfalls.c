#include "model/pitfalls.h"

#include "base/calendar.h"
#include "base/text.h"
#include "expr/transform.h"
#include "model/family.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double days_in[UNIT_OTHER] = {1, 7, 365.25 / 12, 365.25};

/* The first word of a unit such as "cells/ml/day" that is one of time. */
static CalendarUnit time_within(Arena *arena, const char *unit) {
    static const char letters[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
    CalendarUnit found = UNIT_OTHER;
    while (unit && *unit && found == UNIT_OTHER) {
        size_t length = strspn(unit, letters);
        found = calendar_unit(arena_format(arena, "%.*s", (int)length, unit));
        unit += length ? length : 1;
    }
    return found;
}

/* The 365 of a season converts nothing. */
static Node drop_season(Graph *graph, Node node, const Term *term, const void *context) {
    (void)graph;
    (void)node;
    (void)context;
    return term->op == OP_SIN || term->op == OP_COS || term->op == OP_MOD ? ONE : NO_NODE;
}

typedef struct {
    Model *model;
    double factor;    /* between the two units */
    bool *is_derived; /* by parameter: it is, or is defined by, the one in question */
    bool is_converted;
} Conversion;

static bool is_factor(const Conversion *conversion, Term term) {
    const Model *model = conversion->model;
    if (term.op == OP_PARAMETER)
        term = term_of(&model->graph, model->parameters.items[term.index].value);
    return term.op == OP_CONSTANT &&
           fabs(fabs(log(fabs(term.value))) - fabs(log(conversion->factor))) < 0.1;
}

/* Returns whether the expression uses the parameter, and notes if it also holds the factor. */
static bool look_through(Conversion *conversion, Node expression) {
    Graph *graph = &conversion->model->graph;
    if (expression == NO_NODE)
        return false;
    expression = rewrite(graph, expression, drop_season, NULL);
    NodeList nodes = nodes_below(graph, &expression, 1);
    bool uses = false, has_factor = false;
    for (int i = 0; i < nodes.count; i++) {
        Term term = term_of(graph, nodes.items[i]);
        bool is_own = term.op == OP_PARAMETER && conversion->is_derived[term.index];
        uses |= is_own;
        has_factor |= !is_own && is_factor(conversion, term);
    }
    free(nodes.items);
    conversion->is_converted |= uses && has_factor;
    return uses;
}

static bool is_used_unconverted(Model *model, int parameter, double factor) {
    Conversion conversion = {model, factor, NEW(&model->graph.arena, bool, model->parameters.count),
                             false};
    conversion.is_derived[parameter] = true;
    for (int p = 0; p < model->parameters.count; p++)
        conversion.is_derived[p] |= look_through(&conversion, model->parameters.items[p].value);
    bool is_used = false;
    for (int i = 0; model->has_flows && i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        is_used |= look_through(&conversion, flow->mean != NO_NODE ? flow->mean : flow->rate);
    }
    for (int i = 0; !model->has_flows && i < model->states.count; i++)
        is_used |= look_through(&conversion, model->states.items[i].derivative);
    return is_used && !conversion.is_converted;
}

static void warn_of_units(Model *model, const Notes *notes) {
    CalendarUnit own = time_within(&model->graph.arena, model->time_unit);
    for (int p = 0; own != UNIT_OTHER && p < model->parameters.count; p++) {
        const Parameter *parameter = &model->parameters.items[p];
        CalendarUnit other = time_within(&model->graph.arena, parameter->unit);
        if (other != UNIT_OTHER && other != own &&
            is_used_unconverted(model, p, days_in[other] / days_in[own]))
            note(notes,
                 "warning: %s has the unit '%s', but time_unit is '%s'; units are only labels, so "
                 "convert it where it is used",
                 parameter->name, parameter->unit, model->time_unit);
    }
}

/* A latent stage, a reservoir, or the recovered who relapse. */
static bool carries_infection(Model *model, int state) {
    Node change = model->states.items[state].derivative;
    return (states_in(model, change) & model->infected) &&
           without_states(model, change, model->infected | STATE_BIT(state)) == ZERO;
}

static void warn_of_unlisted_states(Model *model, const Notes *notes) {
    StateSet feeding = 0, families = 0;
    for (int i = 0; i < model->states.count; i++)
        if (has_state(model->infected, i))
            feeding |= states_in(
                model, without_states(model, model->states.items[i].derivative, model->infected));
    for (int i = 0; i < model->states.count; i++)
        if (has_state(feeding, i) && carries_infection(model, i))
            families |= family_bit(model, i);
    if (families)
        note(notes,
             "warning: 'infected' leaves out %s, which only infection fills and from which "
             "infection comes; R0 needs every such state listed",
             family_names(model, families));
}

void warn_of_pitfalls(Model *model, const Notes *notes) {
    if (model->is_oversize)
        return;
    warn_of_units(model, notes);
    if (!model->stages && !is_discrete(model))
        warn_of_unlisted_states(model, notes);
}
