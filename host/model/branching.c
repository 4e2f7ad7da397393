#include "model/branching.h"

#include "base/text.h"
#include "model/probe.h"
#include "model/structure.h"

static void add_rate(Model *model, Linear *linear, MatrixEntry entry) {
    for (int i = 0; i < linear->entries.count; i++) {
        MatrixEntry *old = &linear->entries.items[i];
        if (old->row == entry.row && old->column == entry.column && old->is_gain == entry.is_gain &&
            !old->jump) {
            old->value = plus(&model->graph, old->value, entry.value);
            return;
        }
    }
    PUSH(&model->graph.arena, linear->entries, entry);
}

void require_own_pace(Model *model, const Flow *flow, Node holds, GuardList *guards) {
    const char *why = arena_format(&model->graph.arena,
                                   "the flow '%s' takes cases at a rate that other cases set, so "
                                   "they do not act independently",
                                   flow->written.text);
    add_guard(model, guards, (Guard){holds, STATUS_UNDEFINED, why, NULL});
}

/* What a flow is depends on its ends, whatever `infection:` says. */
static void add_flow(Model *model, const Flow *flow, Linear *linear, GuardList *guards) {
    bool leaves = has_state(model->infected, flow->from),
         enters = has_state(model->infected, flow->to);
    for (int column = 0; (leaves || enters) && column < linear->size; column++) {
        int type = linear->state[column], row = column;
        Node rate = slope_at_zero(model, flow->rate, type, model->infected);
        for (int i = 0; i < linear->size; i++)
            row = linear->state[i] == flow->to ? i : row;
        if (rate != ZERO && leaves && flow->from != type)
            require_own_pace(model, flow, vanishes(model, rate), guards);
        else if (rate != ZERO)
            add_rate(model, linear, (MatrixEntry){row, column, rate, !leaves, type, false, 0});
    }
}

Linear branching_process(Model *model, StateSet first, GuardList *guards) {
    Linear all = linearise(model, model->infected, model->infected);
    Links links = {{0}};
    for (int i = 0; i < all.entries.count; i++) {
        MatrixEntry entry = all.entries.items[i];
        links.next[all.state[entry.column]] |= STATE_BIT(all.state[entry.row]);
    }
    Linear linear = linearise(model, reachable(&links, first), model->infected);
    if (is_discrete(model))
        return linear;
    int jumps = 0;
    for (int i = 0; i < linear.entries.count; i++)
        if (linear.entries.items[i].jump)
            linear.entries.items[jumps++] = linear.entries.items[i];
    linear.entries.count = jumps;
    for (int i = 0; i < model->flows.count; i++)
        add_flow(model, &model->flows.items[i], &linear, guards);
    return linear;
}
