#include "model/dynamics.h"

#include "base/text.h"
#include "expr/evaluate.h"
#include "expr/transform.h"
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

static bool read_end(Model *model, const Phrase *key, size_t from, size_t to, int *state,
                     Error *error) {
    Phrase name = phrase_part(&model->graph.arena, key, from, to);
    *state = OUTSIDE;
    return !*name.text || find_named(model, SYMBOL_STATE, &name, state, error);
}

static bool read_ends(Model *model, const Phrase *key, Flow *flow, Error *error) {
    const char *spelling = strstr(key->text, "→") ? "→" : "->";
    const char *arrow = strstr(key->text, spelling);
    if (!arrow)
        return FAIL_AT(error, key, "write a flow as 'FROM -> TO: rate'");
    size_t at = (size_t)(arrow - key->text);
    if (!read_end(model, key, 0, at, &flow->from, error) ||
        !read_end(model, key, at + strlen(spelling), strlen(key->text), &flow->to, error))
        return false;
    return flow->from != flow->to || FAIL_AT(error, key, "a flow needs two different ends");
}

static bool check_flow_keys(Model *model, const Entry *flow, Error *error) {
    if (!entry_check_keys(&model->graph.arena, flow, "rate after shape fraction name infection", "",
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

static bool declare_flow_name(Model *model, const Entry *entry, Error *error) {
    if (entry->kind != ENTRY_MAP)
        return true;
    if (!check_flow_keys(model, entry, error))
        return false;
    const Entry *name = entry_find(entry, "name"), *rate = entry_find(entry, "rate");
    Flow flow = {.written = entry->key};
    if (!rate && (!read_ends(model, &entry->key, &flow, error) ||
                  !declare_exit(model, &flow, name ? name->phrase.text : NULL, error)))
        return false;
    if (!name)
        return true;
    if (!declare(model,
                 (Symbol){.kind = SYMBOL_FORMULA,
                          .name = name->phrase,
                          .formula = rate ? rate->phrase : entry->key},
                 error))
        return false;
    find_symbol(model, name->phrase.text)->node = rate ? NO_NODE : flow.rate;
    return true;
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
    if (flow->counts_as_infection && !has_state(model->infected, flow->to))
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

static bool read_flow(Model *model, const Entry *entry, Error *error) {
    if (model->flows.count == MOST_FLOWS)
        return FAIL_AT(error, &entry->key, "a model has at most %d flows", MOST_FLOWS);
    Flow flow = {.written = entry->key, .mean = NO_NODE};
    const Entry *rate = entry->kind == ENTRY_MAP ? entry_find(entry, "rate") : entry;
    if (!read_ends(model, &entry->key, &flow, error) ||
        !read_entry_expression(model, rate, USES_MOTION, &flow.rate, error) ||
        (!rate && !read_stay(model, entry, &flow, error)) ||
        !read_override(model, entry_find(entry, "infection"), &flow, error))
        return false;
    add_flow(model, flow);
    return true;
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

/* For each gain, the first uninfected state whose equation loses this very term, or OUTSIDE. */
static const int *evident_sources(Model *model, const Terms *gains) {
    int *sources = NEW(&model->graph.arena, int, gains->nodes.count);
    for (int k = 0; k < gains->nodes.count; k++)
        sources[k] = OUTSIDE;
    for (int i = 0; i < model->states.count; i++) {
        if (has_state(model->infected, i))
            continue;
        Terms terms = terms_of(&model->graph, model->states.items[i].derivative);
        for (int k = 0; k < gains->nodes.count; k++)
            if (sources[k] == OUTSIDE && find_equal_term(&terms, -gains->prints[k]) >= 0)
                sources[k] = i;
    }
    return sources;
}

static bool read_new_infection(Model *model, const Entry *entry, Error *error) {
    Graph *graph = &model->graph;
    int target = 0;
    if (!find_named(model, SYMBOL_STATE, &entry->key, &target, error))
        return false;
    State *state = &model->states.items[target];
    if (!has_state(model->infected, target))
        return FAIL_AT(error, &entry->key, "'%s' is not listed under 'infected'", state->name);
    if (!read_entry_expression(model, entry, USES_MOTION, &state->gain, error))
        return false;
    Terms gains = terms_of(graph, state->gain);
    state->rest = without_terms(graph, state->derivative, &gains);
    if (state->rest == NO_NODE)
        state->rest = minus(graph, state->derivative, state->gain);
    const int *sources = evident_sources(model, &gains);
    for (int i = 0; i < gains.nodes.count; i++)
        PUSH(&graph->arena, model->flows,
             (Flow){sources[i], target, gains.nodes.items[i], true, entry->key, .mean = NO_NODE});
    return true;
}

static bool read_equations(Model *model, const Entry *equations, Error *error) {
    if (!entry_expect(equations, ENTRY_MAP, error))
        return false;
    for (int i = 0; i < equations->parts.count; i++) {
        const Entry *entry = equations->parts.items[i];
        int index = 0;
        if (!find_named(model, SYMBOL_STATE, &entry->key, &index, error))
            return false;
        State *state = &model->states.items[index];
        if (!read_entry_expression(model, entry, USES_MOTION, &state->derivative, error))
            return false;
        state->rest = state->derivative;
        state->declared = entry->key;
    }
    for (int i = 0; i < model->states.count; i++) {
        const State *state = &model->states.items[i];
        if (!entry_find(equations, state->name))
            return FAIL_AT(error, &state->declared, "the state '%s' has no equation", state->name);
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
    if (!read_equations(model, equations, error) || !entry_expect(infections, ENTRY_MAP, error))
        return false;
    for (int i = 0; i < entry_count(infections); i++)
        if (!read_new_infection(model, infections->parts.items[i], error))
            return false;
    return true;
}
