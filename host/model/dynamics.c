#include "model/dynamics.h"

#include "base/text.h"
#include "expr/evaluate.h"
#include "expr/transform.h"
#include "model/group.h"
#include "model/index.h"
#include "model/key.h"
#include "model/names.h"
#include "model/stages.h"

#include <math.h>
#include <string.h>

enum { MOST_FLOWS = 4096 };

typedef bool (*FlowVisitor)(Model *model, const Entry *flow, Error *error);

static bool visit_flows(Model *model, const Entry *flows, FlowVisitor visit, Error *error) {
    if (flows && flows->kind != ENTRY_MAP && !entry_expect(flows, ENTRY_LIST, error))
        return false;
    for (int i = 0; flows && i < flows->parts.count; i++) {
        const Entry *item = flows->parts.items[i];
        if (flows->kind == ENTRY_LIST && item->kind != ENTRY_MAP)
            return FAIL_AT(error, &item->phrase, "write a flow as 'FROM -> TO: rate'");
        if (!(flows->kind == ENTRY_MAP ? visit(model, item, error)
                                       : visit_flows(model, item, visit, error)))
            return false;
    }
    return true;
}

static bool split_ends(Model *model, const Phrase *key, Phrase *ends, Error *error) {
    const char *spelling = strstr(key->text, "→") ? "→" : "->";
    const char *arrow = strstr(key->text, spelling);
    if (!arrow)
        return FAIL_AT(error, key, "write a flow as 'FROM -> TO: rate'");
    size_t at = (size_t)(arrow - key->text);
    ends[0] = phrase_part(&model->graph.arena, key, 0, at);
    ends[1] = phrase_part(&model->graph.arena, key, at + strlen(spelling), strlen(key->text));
    return true;
}

/* The flows that one entry stands for, one at a time. */
typedef struct {
    const Entry *entry;
    Phrase ends[2];
    Loop loop;
    Flow flow;
    bool exists; /* not if an end lies outside its group, or if both are the same group */
} Instances;

static bool open_instances(Model *model, const Entry *entry, Instances *all, Error *error) {
    all->entry = entry;
    return split_ends(model, &entry->key, all->ends, error) &&
           loop_open(model, all->ends, 2, &all->loop, error);
}

static bool read_end(Model *model, const Phrase *name, int *state, bool *exists, Error *error) {
    *state = OUTSIDE;
    if (!*name->text)
        return true;
    if (strchr(name->text, '+') && !strchr(name->text, '['))
        return FAIL_AT(error, name,
                       "a flow has one state at each end; what a state makes without being used "
                       "up, as in shedding, is a flow of its own, '-> STATE: rate'");
    if (!find_shifted(model, SYMBOL_STATE, name, state, error))
        return false;
    *exists &= *state != NO_ELEMENT;
    return true;
}

static bool read_ends(Model *model, Instances *all, Error *error) {
    const Phrase *key = &all->entry->key;
    Flow *flow = &all->flow;
    *flow = (Flow){.written = *key, .mean = NO_NODE};
    all->exists = true;
    if (!count_repetition(model, key, error) ||
        !read_end(model, &all->ends[0], &flow->from, &all->exists, error) ||
        !read_end(model, &all->ends[1], &flow->to, &all->exists, error))
        return false;
    all->exists &= flow->from != flow->to;
    bool may_differ = all->loop.count > 0 && !same(all->ends[0].text, all->ends[1].text);
    return all->exists || may_differ || FAIL_AT(error, key, "a flow needs two different ends");
}

static bool check_flow_keys(Model *model, const Entry *flow, Error *error) {
    if (!entry_check_keys(&model->graph.arena, flow, "rate after shape fraction name infection",
                          error))
        return false;
    const Entry *rate = entry_find(flow, "rate"), *after = entry_find(flow, "after");
    const Entry *detail = entry_find(flow, entry_find(flow, "shape") ? "shape" : "fraction");
    if (rate && after)
        return FAIL_AT(error, &after->key, "a flow has either a 'rate' or a stay, 'after'");
    if (detail && !after)
        return FAIL_AT(error, &detail->key, "'%s' describes a stay, so it needs 'after'",
                       detail->key.text);
    return rate || after || FAIL_AT(error, &flow->key, "this flow has no 'rate' and no 'after'");
}

/* The name of a flow with indices has those same indices. */
static bool name_flow(Model *model, const Instances *all, const Entry *name, Symbol **symbol,
                      Error *error) {
    const Entry *rate = entry_find(all->entry, "rate");
    Symbol declared = {.kind = SYMBOL_FORMULA,
                       .name = without_indices(&model->graph.arena, &name->phrase),
                       .formula = rate ? rate->phrase : all->entry->key};
    if (!loop_shape(&all->loop, &name->phrase, &declared.shape, error) ||
        !declare(model, declared, error))
        return false;
    *symbol = find_symbol(model, declared.name.text);
    return make_elements(model, *symbol, error);
}

static bool declare_instance(Model *model, Instances *all, Symbol *symbol, int element,
                             Error *error) {
    bool has_stay = !entry_find(all->entry, "rate");
    if (!read_ends(model, all, error))
        return false;
    const char *name = symbol ? element_name(model, symbol, element) : NULL;
    if (all->exists && has_stay && !declare_exit(model, &all->flow, name, error))
        return false;
    if (symbol && (has_stay || !all->exists))
        *(symbol->shape.rank ? &symbol->elements[element] : &symbol->node) = all->flow.rate;
    return true;
}

static bool declare_flow_name(Model *model, const Entry *entry, Error *error) {
    if (entry->kind != ENTRY_MAP)
        return true;
    const Entry *name = entry_find(entry, "name");
    Instances all;
    Symbol *symbol = NULL;
    if (!check_flow_keys(model, entry, error) || !open_instances(model, entry, &all, error) ||
        (name && !name_flow(model, &all, name, &symbol, error)))
        return false;
    bool done = true;
    for (int element = 0; loop_next(model, &all.loop, done); element++)
        done = declare_instance(model, &all, symbol, element, error);
    return done;
}

bool declare_flow_names(Model *model, const Entry *top, Error *error) {
    return visit_flows(model, entry_find(top, "flows"), declare_flow_name, error);
}

static bool read_override(Model *model, const Entry *entry, Flow *flow, Error *error) {
    flow->counts_as_infection = enters_infection(model, flow);
    if (!entry)
        return true;
    NameList words = split_words(&model->graph.arena, "false true False True FALSE TRUE no yes");
    int index = name_index(&words, entry->phrase.text);
    if (index < 0)
        return FAIL_AT(error, &entry->phrase, "'infection' is true or false");
    flow->counts_as_infection = index % 2;
    if (flow->counts_as_infection && !is_infected(model, flow->to))
        return FAIL_AT(error, &entry->phrase, "a new infection must enter an infected state");
    return true;
}

static void add_flow(Model *model, Flow flow) {
    Graph *graph = &model->graph;
    PUSH(&graph->arena, model->flows, flow);
    if (flow.from != OUTSIDE) {
        State *state = &model->states.items[flow.from];
        state->rest = minus(graph, state->rest, flow.rate);
    }
    if (flow.to != OUTSIDE) {
        State *state = &model->states.items[flow.to];
        Node *sum = flow.counts_as_infection ? &state->gain : &state->rest;
        *sum = plus(graph, *sum, flow.rate);
    }
}

static bool read_instance(Model *model, Instances *all, Error *error) {
    const Entry *entry = all->entry,
                *rate = entry->kind == ENTRY_MAP ? entry_find(entry, "rate") : entry;
    Flow *flow = &all->flow;
    if (!read_ends(model, all, error))
        return false;
    if (!all->exists)
        return true;
    if (!read_entry_expression(model, rate, USES_MOTION, &flow->rate, error) ||
        (!rate && !read_stay(model, entry, flow, error)) ||
        !read_override(model, entry_find(entry, "infection"), flow, error))
        return false;
    if (flow->rate != ZERO || all->loop.count < 2) /* most pairs of patches may have no link */
        add_flow(model, *flow);
    return true;
}

static bool read_flow(Model *model, const Entry *entry, Error *error) {
    if (model->flows.count >= MOST_FLOWS && !has_groups(model))
        return FAIL_AT(error, &entry->key, "a model has at most %d flows", MOST_FLOWS);
    Instances all;
    if (!open_instances(model, entry, &all, error))
        return false;
    bool done = true;
    while (loop_next(model, &all.loop, done))
        done = read_instance(model, &all, error);
    return done;
}

/* The terms of a sum, each with its fingerprint. */
typedef struct {
    NodeList nodes;
    double *prints;
} Terms;

static Terms terms_of(Graph *graph, Node sum) {
    Terms terms = {0};
    split_sum(graph, sum, &terms.nodes);
    terms.prints = NEW(&graph->arena, double, terms.nodes.count);
    for (int i = 0; i < terms.nodes.count; i++)
        terms.prints[i] = fingerprint(graph, terms.nodes.items[i]);
    return terms;
}

static int find_equal_term(const Terms *terms, double print) {
    for (int i = 0; i < terms->nodes.count; i++)
        if (fabs(terms->prints[i] - print) < 1e-13 * fabs(print))
            return i;
    return -1;
}

/* sum - part, by dropping its terms where they all appear, so that nothing has to cancel.
 * NO_NODE if they do not. */
static Node without_terms(Graph *graph, Node sum, const Terms *part) {
    Terms terms = terms_of(graph, sum);
    for (int i = 0; i < part->nodes.count; i++) {
        int found = find_equal_term(&terms, part->prints[i]);
        if (found < 0)
            return NO_NODE;
        terms.nodes.items[found] = ZERO;
        terms.prints[found] = 0;
    }
    Node rest = ZERO;
    for (int i = 0; i < terms.nodes.count; i++)
        rest = plus(graph, rest, terms.nodes.items[i]);
    return rest;
}

/* For each gain, the first uninfected state of the same group whose equation loses this very term,
 * or OUTSIDE. */
static const int *evident_sources(Model *model, int target, const Terms *gains) {
    int *sources = NEW(&model->graph.arena, int, gains->nodes.count);
    for (int k = 0; k < gains->nodes.count; k++)
        sources[k] = OUTSIDE;
    for (int i = 0; i < model->states.count; i++) {
        if (is_infected(model, i) || !share_groups(model, i, target))
            continue;
        Terms terms = terms_of(&model->graph, model->states.items[i].derivative);
        for (int k = 0; k < gains->nodes.count; k++)
            if (sources[k] == OUTSIDE && find_equal_term(&terms, -gains->prints[k]) >= 0)
                sources[k] = i;
    }
    return sources;
}

static bool read_new_infection(Model *model, const Entry *entry, Error *error) {
    int target = 0;
    if (!find_keyed(model, SYMBOL_STATE, &entry->key, &target, error))
        return false;
    State *state = &model->states.items[target];
    if (!is_infected(model, target))
        return FAIL_AT(error, &entry->key, "'%s' is not listed under 'infected'", state->name);
    state->infections = &entry->key;
    return read_entry_expression(model, entry, USES_MOTION, &state->gain, error);
}

static void split_equation(Model *model, int target) {
    Graph *graph = &model->graph;
    State *state = &model->states.items[target];
    Terms gains = terms_of(graph, state->gain);
    state->rest = without_terms(graph, state->derivative, &gains);
    if (state->rest == NO_NODE)
        state->rest = minus(graph, state->derivative, state->gain);
    const int *sources = evident_sources(model, target, &gains);
    for (int i = 0; i < gains.nodes.count; i++)
        PUSH(&graph->arena, model->flows,
             (Flow){sources[i], target, gains.nodes.items[i], true, *state->infections,
                    .mean = NO_NODE});
}

static bool read_equation(Model *model, const Entry *entry, Error *error) {
    int index = 0;
    if (!find_keyed(model, SYMBOL_STATE, &entry->key, &index, error))
        return false;
    State *state = &model->states.items[index];
    state->declared = entry->key;
    return read_entry_expression(model, entry, USES_MOTION, &state->derivative, error);
}

static bool read_equations(Model *model, const Entry *equations, Error *error) {
    int count = model->states.count;
    for (int i = 0; i < count; i++)
        model->states.items[i].derivative = NO_NODE;
    if (!each_element(model, equations, read_equation, error))
        return false;
    for (int i = 0; i < count; i++) {
        State *state = &model->states.items[i];
        if (state->derivative == NO_NODE)
            return FAIL_AT(error, &state->declared, "the state '%s' has no equation", state->name);
        state->rest = state->derivative;
    }
    return true;
}

static bool read_flows(Model *model, const Entry *flows, Error *error) {
    if (!visit_flows(model, flows, read_flow, error))
        return false;
    for (int i = 0; i < model->states.count; i++) {
        State *state = &model->states.items[i];
        state->derivative = plus(&model->graph, state->gain, state->rest);
    }
    return model->flows.count > 0 || FAIL_AT(error, &flows->key, "the list of flows is empty");
}

bool read_dynamics(Model *model, const Entry *top, Error *error) {
    const Entry *flows = entry_find(top, "flows"), *equations = entry_find(top, "equations");
    const Entry *infections = entry_find(top, "new_infections");
    if (flows && (equations || infections))
        return FAIL_AT(error, equations ? &equations->key : &infections->key,
                       "a model has either 'flows', or 'equations' with 'new_infections'");
    if (!flows && !equations)
        return FAIL_AT(error, &top->phrase, "a model needs 'flows' or 'equations'");
    model->has_flows = flows != NULL;
    if (flows)
        return read_flows(model, flows, error);
    if (!read_equations(model, equations, error) ||
        !each_element(model, infections, read_new_infection, error))
        return false;
    for (int i = 0; i < model->states.count; i++)
        if (model->states.items[i].infections)
            split_equation(model, i);
    return true;
}
