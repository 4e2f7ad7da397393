#include "model/stages.h"

#include "base/text.h"
#include "expr/switch.h"
#include "expr/transform.h"
#include "model/index.h"
#include "model/names.h"
#include "model/structure.h"

static bool add_reading(Model *model, State reading, Node *node, Error *error) {
    if (model->states.count >= MAX_STATES)
        return FAIL_AT(error, &reading.declared,
                       "a model has at most %d states, stays and uses of by_age() in all",
                       MAX_STATES);
    model->readings |= STATE_BIT(model->states.count);
    model->stages |= STATE_BIT(reading.stage);
    *node = leaf(&model->graph, OP_STATE, model->states.count);
    model->states.items[model->states.count++] = reading;
    return true;
}

bool declare_exit(Model *model, Flow *flow, const char *name, Error *error) {
    if (flow->from == OUTSIDE)
        return FAIL_AT(error, &flow->written, "a flow with 'after' needs a state to stay in");
    name = name ? name : arena_format(&model->graph.arena, "exits(%s)", flow->written.text);
    return add_reading(
        model,
        (State){.name = name, .declared = flow->written, .stage = flow->from, .weight = NO_NODE},
        &flow->rate, error);
}

bool read_stay(Model *model, const Entry *entry, Flow *flow, Error *error) {
    int reading = own_state_count(model);
    for (int i = 0; i < model->flows.count; i++)
        reading += is_stay(&model->flows.items[i]);
    flow->rate = leaf(&model->graph, OP_STATE, reading);
    flow->shape = INFINITE;
    flow->fraction = ONE;
    return read_entry_expression(model, entry_find(entry, "after"), 0, &flow->mean, error) &&
           read_entry_expression(model, entry_find(entry, "shape"), 0, &flow->shape, error) &&
           read_entry_expression(model, entry_find(entry, "fraction"), 0, &flow->fraction, error);
}

/* A weight is a function of the age alone, which takes the place of t in it. */
static bool resolve_in_weight(Scope *scope, const Syntax *syntax, Node *node) {
    if (syntax->kind == SYNTAX_NAME && same(syntax->name, "age")) {
        *node = TIME;
        return true;
    }
    if (is_about_groups(scope->context, syntax))
        return resolve_groups(scope->context, scope, syntax, node);
    Scope outer = model_scope(scope->context, scope->error);
    outer.depth = scope->depth;
    if (!outer.resolve(&outer, syntax, node))
        return false;
    bool is_time = syntax->kind == SYNTAX_NAME && same(syntax->name, "t");
    return (!is_time && (*node == NO_NODE ||
                         !node_uses(scope->graph, *node, USES_MOTION | USES(OP_FREE_STATE)))) ||
           FAIL_SYNTAX(scope->error, syntax,
                       "a weight depends on 'age' and the parameters only; multiply by '%s' "
                       "outside by_age()",
                       (syntax->kind == SYNTAX_INDEX ? syntax->parts.items[0] : syntax)->name);
}

bool read_by_age(const Scope *outer, const Syntax *call, Node *node) {
    Model *model = outer->context;
    Error *error = outer->error;
    const Syntax *first = call->parts.count == 2 ? call->parts.items[0] : call;
    Scope scope = *outer;
    Members stage;
    if (!find_states(model, &scope, first, &stage))
        return false;
    if (stage.count != 1 || call->parts.items[1]->label)
        return FAIL_SYNTAX(error, first,
                           "write by_age(STATE, WEIGHT), with a weight such as exp(-g*age)");
    if (!model->stages || !has_state(model->stages, stage.first))
        return FAIL_SYNTAX(error, first,
                           "by_age() needs a state that is left 'after' a stay; for an exponential "
                           "one, write {after: MEAN, shape: 1}");
    scope.resolve = resolve_in_weight;
    State reading = {.declared = *call->phrase, .stage = stage.first};
    if (!lower(&scope, call->parts.items[1], &reading.weight))
        return false;
    if (modes_below(&model->graph, &reading.weight, 1).count > 0)
        return FAIL_SYNTAX(error, call->parts.items[1],
                           "a weight must be smooth; for steps, use stays in series");
    for (int i = own_state_count(model); i < model->states.count; i++)
        if (model->states.items[i].stage == reading.stage &&
            model->states.items[i].weight == reading.weight) {
            *node = leaf(&model->graph, OP_STATE, i);
            return true;
        }
    if (model->is_complete)
        return FAIL_SYNTAX(error, call, "give this by_age() a name under 'define', and use that");
    reading.name =
        arena_format(&model->graph.arena, "by_age(%s, ...)", model->states.items[stage.first].name);
    return add_reading(model, reading, node, error);
}

bool uses_readings(const Model *model, Node node) {
    return model->readings && (states_in(model, node) & model->readings);
}

Node stage_inflow(Model *model, int state) {
    Node sum = ZERO;
    for (int i = 0; i < model->flows.count; i++)
        sum = plus(&model->graph, sum,
                   model->flows.items[i].to == state ? model->flows.items[i].rate : ZERO);
    return sum;
}

Node net_flow(Model *model, int state) {
    Node sum = stage_inflow(model, state);
    for (int i = 0; i < model->flows.count; i++)
        sum = minus(&model->graph, sum,
                    model->flows.items[i].from == state ? model->flows.items[i].rate : ZERO);
    return sum;
}

static Node rate_per_head(Model *model, const Flow *flow) {
    return divide_out(&model->graph, flow->rate, leaf(&model->graph, OP_STATE, flow->from));
}

Node stage_hazard(Model *model, int state) {
    Node sum = ZERO;
    for (int i = 0; i < model->flows.count; i++)
        if (model->flows.items[i].from == state && !is_stay(&model->flows.items[i]))
            sum = plus(&model->graph, sum, rate_per_head(model, &model->flows.items[i]));
    return sum;
}

Node total_stay(Model *model) {
    Node sum = ZERO;
    for (int i = 0; i < model->flows.count; i++)
        sum = plus(&model->graph, sum,
                   is_stay(&model->flows.items[i]) ? model->flows.items[i].mean : ZERO);
    return sum;
}

/* Minus the logarithm of the chance to outlast the stay under a constant hazard. */
static Node stay_exponent(Graph *graph, const Flow *flow, Node hazard) {
    Node fixed = times(graph, hazard, flow->mean);
    if (flow->shape == INFINITE)
        return fixed;
    Node shape = binary(graph, OP_MIN, flow->shape, constant(graph, 1e30));
    return times(graph, shape, unary(graph, OP_LOG1P, over(graph, fixed, shape)));
}

/* The share that leaves this way, over the mean time in the stage. */
static Node steady_exit(Model *model, const Flow *flow) {
    Graph *graph = &model->graph;
    int stage = flow->from;
    if (model->states.items[stage].initial == ZERO &&
        without_states(model, stage_inflow(model, stage), model->infected) == ZERO)
        return ZERO;
    Node hazard = without_states(model, stage_hazard(model, stage), model->infected), time = ZERO;
    for (int i = 0; i < model->flows.count; i++) {
        const Flow *branch = &model->flows.items[i];
        if (branch->from != stage || !is_stay(branch))
            continue;
        Node lost = unary(
            graph, OP_NEGATE,
            unary(graph, OP_EXPM1, unary(graph, OP_NEGATE, stay_exponent(graph, branch, hazard))));
        Node mean = over(graph, lost, hazard);
        if (!node_uses(graph, hazard, USES_MOTION))
            mean = choose(graph, hazard, mean, branch->mean);
        time = plus(graph, time, times(graph, branch->fraction, mean));
    }
    Node outlasts =
        unary(graph, OP_EXP, unary(graph, OP_NEGATE, stay_exponent(graph, flow, hazard)));
    return times(graph, over(graph, times(graph, flow->fraction, outlasts), time),
                 leaf(graph, OP_STATE, stage));
}

Node with_steady_exits(Model *model, Node expression) {
    Node values[MAX_STATES];
    for (int i = 0; i < MAX_STATES; i++)
        values[i] = NO_NODE;
    for (int i = 0; i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        if (is_stay(flow) && !has_state(model->infected, flow->from))
            values[term_of(&model->graph, flow->rate).index] = steady_exit(model, flow);
    }
    return substitute(&model->graph, expression, OP_STATE, values);
}

static bool check_competing_flows(Model *model, Error *error) {
    for (int i = 0; i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        if (!has_state(model->stages, flow->from) || is_stay(flow))
            continue;
        const char *name = model->states.items[flow->from].name;
        Node per_head = rate_per_head(model, flow);
        if (per_head == NO_NODE)
            return FAIL_AT(
                error, &flow->written,
                "this flow competes with a stay in %s, so its rate must be something times %s",
                name, name);
        if (states_in(model, per_head) & model->readings & ~model->infected)
            return FAIL_AT(
                error, &flow->written,
                "a flow that competes with a stay cannot use the exits from an uninfected one");
    }
    return true;
}

bool finish_stages(Model *model, Error *error) {
    model->is_complete = true;
    if (!model->stages)
        return true;
    for (int i = own_state_count(model); i < model->states.count; i++) {
        State *reading = &model->states.items[i];
        reading->is_infected = is_infected(model, reading->stage);
        if (reading->is_infected)
            model->infected |= STATE_BIT(i);
        else if (reading->weight != NO_NODE)
            return FAIL_AT(error, &reading->declared, "by_age() needs an infected state");
    }
    if (!check_competing_flows(model, error))
        return false;
    for (int i = 0; (model->stages & ~model->infected) && i < model->states.count; i++) {
        State *state = &model->states.items[i];
        state->gain = with_steady_exits(model, state->gain);
        state->rest = with_steady_exits(model, state->rest);
        state->derivative = plus(&model->graph, state->gain, state->rest);
    }
    return true;
}
