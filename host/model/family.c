#include "model/family.h"

#include "base/text.h"
#include "expr/derive.h"
#include "expr/evaluate.h"
#include "expr/transform.h"
#include "model/group.h"

#include <stdlib.h>

StateSet family_bit(const Model *model, int state) {
    return state == OUTSIDE || state >= own_state_count(model)
               ? 0
               : (StateSet)1 << model->states.items[state].family;
}

StateSet infected_families(const Model *model) {
    StateSet families = 0;
    for (int i = 0; i < model->states.count; i++)
        families |= is_infected(model, i) ? family_bit(model, i) : 0;
    return families;
}

StateSet occupied_families(const Model *model) {
    StateSet families = 0;
    for (int i = 0; i < model->states.count; i++)
        families |= model->states.items[i].initial != ZERO ? family_bit(model, i) : 0;
    return families;
}

const char *family_names(Model *model, StateSet families) {
    Text names = {0};
    for (int f = 0; f < model->families.count; f++)
        if (has_state(families, f))
            text_add(&names, "%s%s", names.length ? ", " : "", model->families.items[f].name.text);
    return text_finish(&names, &model->graph.arena);
}

/* Free `items` with free(). */
static IntList states_used(const Model *model, Node node) {
    IntList list = nodes_below(&model->graph, &node, 1);
    int count = 0;
    for (int i = 0; i < list.count; i++)
        if (term_of(&model->graph, list.items[i]).op == OP_STATE)
            list.items[count++] = term_of(&model->graph, list.items[i]).index;
    return (IntList){list.items, count};
}

static bool feels_infection(const Model *model, int state) {
    IntList used = states_used(model, model->states.items[state].derivative);
    bool feels = false;
    for (int i = 0; i < used.count; i++)
        feels |= is_infected(model, used.items[i]);
    free(used.items);
    return feels;
}

/* A term with no evident source comes from the one uninfected state that is a factor of it and that
 * infection changes. */
int source_of(Model *model, const Flow *flow) {
    if (model->has_flows || flow->from != OUTSIDE)
        return flow->from;
    IntList used = states_used(model, flow->rate);
    int source = OUTSIDE, count = 0;
    for (int i = 0; i < used.count; i++) {
        int state = used.items[i];
        if (is_infected(model, state) ||
            divide_out(&model->graph, flow->rate, leaf(&model->graph, OP_STATE, state)) ==
                NO_NODE ||
            !feels_infection(model, state))
            continue;
        source = state;
        count++;
    }
    free(used.items);
    return count == 1 ? source : OUTSIDE;
}

/* Under `equations`, a linear term moves individuals if its coefficient can be part of the loss
 * from the other state: it shares a parameter with that, or is a smaller number. Shedding does not.
 */
static bool is_transfer(Model *model, int from, int to) {
    Graph *graph = &model->graph;
    Node source = leaf(graph, OP_STATE, from);
    Node gain = without_infection(model, derive(graph, model->states.items[to].rest, source));
    Node loss = without_infection(model, derive(graph, model->states.items[from].rest, source));
    bool *in_gain = NEW(&graph->arena, bool, model->parameters.count),
         *in_loss = NEW(&graph->arena, bool, model->parameters.count);
    mark_leaves(graph, gain, OP_PARAMETER, in_gain);
    mark_leaves(graph, loss, OP_PARAMETER, in_loss);
    for (int i = 0; i < model->parameters.count; i++)
        if (in_gain[i] && in_loss[i])
            return true;
    return gain != ZERO && is_constant(graph, gain) &&
           term_of(graph, gain).value <= -fingerprint(graph, loss) * (1 + 1e-12);
}

static void link_transfers(Model *model, int to, Links *links) {
    IntList used = states_used(model, model->states.items[to].rest);
    for (int i = 0; i < used.count; i++) {
        int from = used.items[i];
        StateSet *next = &links->next[model->states.items[from].family];
        bool is_new = !((*next | family_bit(model, from)) & family_bit(model, to));
        if (is_new && is_infected(model, from) && share_groups(model, from, to) &&
            is_transfer(model, from, to))
            *next |= family_bit(model, to);
    }
    free(used.items);
}

Links family_movements(Model *model) {
    Links links = {{0}};
    for (int to = 0; !model->has_flows && to < model->states.count; to++)
        if (is_infected(model, to))
            link_transfers(model, to, &links);
    for (int i = 0; i < model->flows.count; i++) {
        int source = source_of(model, &model->flows.items[i]);
        if (source != OUTSIDE)
            links.next[model->states.items[source].family] |=
                family_bit(model, model->flows.items[i].to);
    }
    return links;
}
