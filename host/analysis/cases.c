#include "analysis/cases.h"

#include "expr/derive.h"
#include "expr/evaluate.h"
#include "expr/transform.h"
#include "model/structure.h"

/* Under `equations`, a term with no evident source comes from the one uninfected state that is a
 * factor of it and that infection changes. */
static int source_of(Model *model, const Flow *flow) {
    if (model->has_flows || flow->from != OUTSIDE)
        return flow->from;
    StateSet factors = 0;
    for (int i = 0; i < model->states.count; i++)
        if (!has_state(model->infected, i) &&
            (states_in(model, model->states.items[i].derivative) & model->infected) &&
            divide_out(&model->graph, flow->rate, leaf(&model->graph, OP_STATE, i)) != NO_NODE)
            factors |= STATE_BIT(i);
    return state_count(factors) == 1 ? first_state(factors) : OUTSIDE;
}

/* Under `equations`, a linear term moves individuals if its coefficient can be part of the loss
 * from the other state: it shares a parameter with that, or is a smaller number. Shedding does not.
 */
static bool is_transfer(Model *model, int from, int to) {
    Graph *graph = &model->graph;
    Node source = leaf(graph, OP_STATE, from);
    Node gain =
        without_states(model, derive(graph, model->states.items[to].rest, source), model->infected);
    Node loss = without_states(model, derive(graph, model->states.items[from].rest, source),
                               model->infected);
    bool *in_gain = NEW(&graph->arena, bool, model->parameters.count),
         *in_loss = NEW(&graph->arena, bool, model->parameters.count);
    mark_leaves(graph, gain, OP_PARAMETER, in_gain);
    mark_leaves(graph, loss, OP_PARAMETER, in_loss);
    for (int i = 0; i < model->parameters.count; i++)
        if (in_gain[i] && in_loss[i])
            return true;
    return is_constant(graph, gain) &&
           term_of(graph, gain).value <= -fingerprint(graph, loss) * (1 + 1e-12);
}

static Links movements(Model *model) {
    Links links = transfer_links(model);
    for (int from = 0; !model->has_flows && from < model->states.count; from++)
        for (int to = 0; has_state(model->infected, from) && to < model->states.count; to++)
            if (has_state(links.next[from], to) && !is_transfer(model, from, to))
                links.next[from] &= ~STATE_BIT(to);
    for (int i = 0; i < model->flows.count; i++) {
        int source = source_of(model, &model->flows.items[i]);
        if (source != OUTSIDE)
            links.next[source] |= STATE_BIT(model->flows.items[i].to);
    }
    return links;
}

static StateSet population_of(const Links *links, StateSet states) {
    Links two_way = reversed(links);
    for (int i = 0; i < MAX_STATES; i++)
        two_way.next[i] |= links->next[i];
    return reachable(&two_way, states);
}

/* Susceptibles that differ only by a flow between them, or by a shared infected state, are one
 * population. Without any source, the infected states that are entered stand in for them. */
static bool count_everyone(const Call *call, const Links *links, StateSet sources, StateSet entered,
                           Cases *cases) {
    Model *model = call->plan->model;
    StateSet seeds = sources ? sources : entered;
    StateSet population = population_of(links, STATE_BIT(first_state(seeds)));
    StateSet others = (model->has_flows ? seeds : entered) & ~population;
    if (others && state_count(sources) > 1)
        return FAIL_SYNTAX(call->plan->error, call->syntax,
                           "infections come from separate populations (%s); "
                           "say whose are meant, as in final_size(%s)",
                           state_names(model, sources),
                           model->states.items[first_state(sources)].name);
    if (others)
        return FAIL_SYNTAX(call->plan->error, call->syntax,
                           "infections enter separate populations (%s); "
                           "count those that are meant with integral(RATE)",
                           state_names(model, entered));
    for (int i = 0; i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        if (enters_infection(model, flow) &&
            (flow->from != OUTSIDE || !sources || !model->has_flows))
            cases->rate = plus(&model->graph, cases->rate, flow->rate);
    }
    cases->initial = population & model->infected;
    return true;
}

/* `named`, and the states that can only hold those who began there, such as the vaccinated. */
static StateSet with_offshoots(const Call *call, const Links *links, StateSet named,
                               StateSet sources) {
    Model *model = call->plan->model;
    Links back = reversed(links);
    StateSet origins = 0, reached = reachable(links, named) & sources & ~named, own = named;
    for (int i = 0; i < model->states.count; i++) {
        origins |= !has_state(model->infected | named, i) && model->states.items[i].initial != ZERO
                       ? STATE_BIT(i)
                       : 0;
        back.next[i] = has_state(named, i) ? 0 : back.next[i];
    }
    for (int i = 0; i < model->states.count; i++)
        own |=
            has_state(reached, i) && !(reachable(&back, STATE_BIT(i)) & origins) ? STATE_BIT(i) : 0;
    if (reached & ~own)
        note(call->plan->notes,
             "warning: final_size(%s) leaves out infections from %s, where those who began in %s "
             "mix with others",
             state_names(model, named), state_names(model, reached & ~own),
             state_names(model, named));
    return own;
}

static bool count_named(const Call *call, const Links *links, StateSet sources, Cases *cases) {
    Model *model = call->plan->model;
    Links back = reversed(links);
    StateSet named = 0, allowed = reachable(&back, sources) & ~model->infected;
    for (int i = 0; i < call->arguments.count; i++)
        if (!call_states(call, call->arguments.items[i], allowed,
                         "a state from which infections come", &named))
            return false;
    StateSet own = with_offshoots(call, links, named, sources);
    for (int i = 0; i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        if (enters_infection(model, flow) && has_state(own, source_of(model, flow)))
            cases->rate = plus(&model->graph, cases->rate, flow->rate);
    }
    Links onward = *links;
    for (int i = 0; i < model->states.count; i++)
        onward.next[i] &= has_state(own | model->infected, i) ? model->infected : 0;
    cases->initial = reachable(&onward, own) & model->infected;
    return true;
}

bool find_cases(const Call *call, Cases *cases) {
    Model *model = call->plan->model;
    StateSet sources = 0, entered = 0;
    for (int i = 0; i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        if (enters_infection(model, flow)) {
            int source = source_of(model, flow);
            sources |= STATE_BIT(source);
            entered |= STATE_BIT(flow->to);
        }
    }
    if (!entered)
        return FAIL_SYNTAX(call->plan->error, call->syntax, "final_size needs %s",
                           model->has_flows ? "a flow into a state listed under 'infected'"
                                            : "'infected' and 'new_infections'");
    *cases = (Cases){ZERO, 0};
    Links links = movements(model);
    if (call->arguments.count ? !count_named(call, &links, sources, cases)
                              : !count_everyone(call, &links, sources, entered, cases))
        return false;
    StateSet apart = model->has_flows ? 0 : model->infected & ~population_of(&links, entered);
    for (int i = 0; i < model->states.count; i++)
        if (has_state(apart, i) && model->states.items[i].initial != ZERO)
            note(call->plan->notes,
                 "warning: final_size takes %s for a reservoir, and does not count its initial "
                 "value",
                 model->states.items[i].name);
    return true;
}
