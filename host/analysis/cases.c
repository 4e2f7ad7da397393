/* Sets of states are sets of families here: whether they are one population is a matter of how the
 * model is written, not of which groups are in touch. */
#include "analysis/cases.h"

#include "model/family.h"
#include "model/group.h"

static StateSet population_of(const Links *links, StateSet states) {
    Links two_way = reversed(links);
    for (int i = 0; i < MAX_STATES; i++)
        two_way.next[i] |= links->next[i];
    return reachable(&two_way, states);
}

/* `named` marks the states whose groups count, or is null for all. */
static bool is_in_named_group(const Model *model, const bool *named, int state) {
    for (int i = 0; named && i < model->states.count; i++)
        if (named[i] && share_groups(model, i, state))
            return true;
    return !named;
}

static Node infected_total(Model *model, StateSet families, const bool *named) {
    Node total = ZERO;
    for (int i = 0; i < own_state_count(model); i++)
        if (is_infected(model, i) && (families & family_bit(model, i)) &&
            is_in_named_group(model, named, i))
            total = plus(&model->graph, total, leaf(&model->graph, OP_STATE, i));
    return total;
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
                           family_names(model, sources),
                           model->families.items[first_state(sources)].name.text);
    if (others)
        return FAIL_SYNTAX(call->plan->error, call->syntax,
                           "infections enter separate populations (%s); "
                           "count those that are meant with integral(RATE)",
                           family_names(model, entered));
    for (int i = 0; i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        if (enters_infection(model, flow) &&
            (flow->from != OUTSIDE || !sources || !model->has_flows))
            cases->rate = plus(&model->graph, cases->rate, flow->rate);
    }
    cases->total = infected_total(model, population, NULL);
    return true;
}

/* `named`, and the states that can only hold those who began there, such as the vaccinated. */
static StateSet with_offshoots(const Call *call, const Links *links, StateSet named,
                               StateSet sources) {
    Model *model = call->plan->model;
    Links back = reversed(links);
    StateSet origins = occupied_families(model) & ~infected_families(model) & ~named;
    StateSet reached = reachable(links, named) & sources & ~named, own = named;
    for (int i = 0; i < model->families.count; i++)
        back.next[i] = has_state(named, i) ? 0 : back.next[i];
    for (int i = 0; i < model->families.count; i++)
        own |=
            has_state(reached, i) && !(reachable(&back, STATE_BIT(i)) & origins) ? STATE_BIT(i) : 0;
    if (reached & ~own)
        note(call->plan->notes,
             "warning: final_size(%s) leaves out infections from %s, where those who began in %s "
             "mix with others",
             family_names(model, named), family_names(model, reached & ~own),
             family_names(model, named));
    return own;
}

static bool count_named(const Call *call, const Links *links, StateSet sources, Cases *cases) {
    Model *model = call->plan->model;
    Links back = reversed(links);
    StateSet families = 0, upstream = reachable(&back, sources),
             infected = infected_families(model);
    bool *allowed = infected_marks(model),
         *named = NEW(&model->graph.arena, bool, model->states.count);
    for (int i = 0; i < model->states.count; i++)
        allowed[i] = !allowed[i] && (upstream & family_bit(model, i));
    for (int i = 0; i < call->arguments.count; i++)
        if (!call_members(call, call->arguments.items[i], allowed,
                          "a state from which infections come", named))
            return false;
    for (int i = 0; i < model->states.count; i++)
        families |= named[i] ? family_bit(model, i) : 0;
    StateSet own = with_offshoots(call, links, families, sources);
    for (int i = 0; i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        int source = enters_infection(model, flow) ? source_of(model, flow) : OUTSIDE;
        StateSet family = family_bit(model, source);
        if ((own & family) &&
            (families & family ? named[source] : is_in_named_group(model, named, source)))
            cases->rate = plus(&model->graph, cases->rate, flow->rate);
    }
    Links onward = *links;
    for (int i = 0; i < model->families.count; i++)
        onward.next[i] &= has_state(own | infected, i) ? infected : 0;
    cases->total = infected_total(model, reachable(&onward, own), named);
    return true;
}

bool find_cases(const Call *call, Cases *cases) {
    Model *model = call->plan->model;
    StateSet sources = 0, entered = 0;
    for (int i = 0; i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        if (enters_infection(model, flow)) {
            sources |= family_bit(model, source_of(model, flow));
            entered |= family_bit(model, flow->to);
        }
    }
    if (!entered)
        return FAIL_SYNTAX(call->plan->error, call->syntax, "final_size needs %s",
                           model->has_flows ? "a flow into a state listed under 'infected'"
                                            : "'infected' and 'new_infections'");
    *cases = (Cases){ZERO, ZERO};
    Links links = family_movements(model);
    if (call->arguments.count ? !count_named(call, &links, sources, cases)
                              : !count_everyone(call, &links, sources, entered, cases))
        return false;
    StateSet apart =
        model->has_flows ? 0 : infected_families(model) & ~population_of(&links, entered);
    for (int i = 0; i < model->families.count; i++)
        if (has_state(apart & occupied_families(model), i))
            note(call->plan->notes,
                 "warning: final_size takes %s for a reservoir, and does not count its initial "
                 "value",
                 model->families.items[i].name.text);
    return true;
}
