#include "analysis/needs.h"

#include "expr/transform.h"

#include <stdlib.h>

void mark_solves(const Plan *plan, Node node, bool *needed) {
    if (!node_uses(plan->graph, node, USES(OP_RESULT)))
        return;
    bool *used = allocate((size_t)plan->result_names.count, sizeof(bool));
    mark_leaves(plan->graph, node, OP_RESULT, used);
    for (int s = 0; s < plan->solves.count; s++)
        for (int r = 0; r < plan->solves.items[s].results.count; r++)
            needed[s] |= used[plan->solves.items[s].results.items[r]];
    free(used);
}

void mark_sources(const Plan *plan, const Solve *solve, bool *needed) {
    for (int i = 0; i < solve->inputs.count; i++)
        mark_solves(plan, solve->inputs.items[i], needed);
    for (int g = 0; g < solve->guards.count; g++)
        mark_solves(plan, solve->guards.items[g].holds, needed);
}

bool *solves_below(const Plan *plan, const Node *nodes, int count) {
    bool *needed = allocate((size_t)plan->solves.count, sizeof(bool));
    for (int i = 0; i < count; i++)
        mark_solves(plan, nodes[i], needed);
    for (int s = plan->solves.count - 1; s >= 0; s--)
        if (needed[s])
            mark_sources(plan, &plan->solves.items[s], needed);
    return needed;
}

AxisSet axes_of(const Plan *plan, Node node, const AxisSet *behind) {
    AxisSet set = 0;
    bool axes[AXIS_LEAVES] = {false};
    mark_leaves(plan->graph, node, OP_AXIS, axes);
    for (int a = 0; a < AXIS_LEAVES; a++)
        set |= axes[a] ? axis_bit(a) : 0;
    bool *used = allocate((size_t)plan->solves.count, sizeof(bool));
    mark_solves(plan, node, used);
    for (int s = 0; s < plan->solves.count; s++)
        set |= used[s] ? behind[s] : 0;
    free(used);
    return set;
}

AxisSet *axes_felt(const Plan *plan) {
    AxisSet *felt = allocate((size_t)plan->solves.count, sizeof(AxisSet));
    for (int s = 0; s < plan->solves.count; s++) {
        const Solve *solve = &plan->solves.items[s];
        for (int i = 0; i < solve->inputs.count; i++)
            felt[s] |= axes_of(plan, solve->inputs.items[i], felt);
        for (int g = 0; g < solve->guards.count; g++)
            felt[s] |= axes_of(plan, solve->guards.items[g].holds, felt);
        if (solve->search.kind)
            felt[s] &= ~axis_bit(solve->search.axis);
    }
    return felt;
}

void drop_unneeded(Plan *plan, const Node *nodes, int count) {
    bool *needed = solves_below(plan, nodes, count);
    int kept = 0;
    for (int s = 0; s < plan->solves.count; s++)
        if (needed[s])
            plan->solves.items[kept++] = plan->solves.items[s];
    plan->solves.count = kept;
    free(needed);
}
