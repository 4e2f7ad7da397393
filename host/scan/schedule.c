#include "scan/schedule.h"

#include <math.h>
#include <stdlib.h>

/* The goal for values whose differences matter, and the noise that a derivative of those has. */
static const double finest_goal = 1e-13, derivative_noise = 1e-10;

static double goal_of_trials(SearchKind kind, double goal) {
    if (kind == SEARCH_DERIVATIVE || kind == SEARCH_ARGMAX || kind == SEARCH_ARGMIN)
        return fmin(goal, finest_goal);
    return fmin(goal, fmax(goal * (kind == SEARCH_MEAN ? 1e-2 : 1e-1), finest_goal));
}

/* What single precision hands to double is often a small difference, so that gets the usual goal.
 */
static void set_goals(const Plan *plan, Role *roles) {
    for (int s = 0; s < plan->solves.count; s++)
        roles[s].goal = plan->is_single ? USUAL_TOLERANCE : plan->tolerance;
    for (int s = plan->solves.count - 1; s >= 0; s--) {
        const Solve *solve = &plan->solves.items[s];
        double goal =
            solve->search.kind ? goal_of_trials(solve->search.kind, roles[s].goal) : roles[s].goal;
        bool *used = allocate((size_t)plan->solves.count, sizeof(bool));
        mark_sources(plan, solve, used);
        for (int earlier = 0; earlier < s; earlier++)
            roles[earlier].goal = fmin(roles[earlier].goal, used[earlier] ? goal : INFINITY);
        free(used);
    }
}

/* Gives the solves in a search's expression the tightest goal among them, so that what should
 * cancel there does. Returns whether that changed any. */
static bool level_goals(const Plan *plan, const Solve *search, Role *roles) {
    bool *used = allocate((size_t)plan->solves.count, sizeof(bool)), changed = false;
    double tightest = INFINITY;
    mark_solves(plan, search->inputs.items[SEARCH_BODY], used);
    for (int s = plan->solves.count - 1; s >= 0; s--) {
        used[s] &= !plan->solves.items[s].search.kind;
        if (used[s]) {
            mark_sources(plan, &plan->solves.items[s], used);
            tightest = fmin(tightest, roles[s].goal);
        }
    }
    for (int s = 0; s < plan->solves.count; s++) {
        changed |= used[s] && roles[s].goal > tightest;
        roles[s].goal = used[s] ? tightest : roles[s].goal;
    }
    free(used);
    return changed;
}

static void level_all_goals(const Plan *plan, Role *roles) {
    for (bool changed = true; changed;) {
        changed = false;
        for (int s = 0; s < plan->solves.count; s++)
            if (plan->solves.items[s].search.kind)
                changed |= level_goals(plan, &plan->solves.items[s], roles);
    }
}

/* A solve that also feels a lower trial axis belongs to the rounds of a search further in. */
static IntList round_of(Arena *arena, const Plan *plan, const Solve *search, const AxisSet *felt) {
    AxisSet own = axis_bit(search->search.axis), lower = TRIAL_AXES & (own - 1);
    bool *needed = allocate((size_t)plan->solves.count, sizeof(bool));
    mark_solves(plan, search->inputs.items[SEARCH_BODY], needed);
    for (int s = plan->solves.count - 1; s >= 0; s--)
        if (needed[s] && (felt[s] & own))
            mark_sources(plan, &plan->solves.items[s], needed);
    IntList round = {0};
    for (int s = 0; s < plan->solves.count; s++)
        if (needed[s] && (felt[s] & (own | lower)) == own)
            PUSH(arena, round, s);
    free(needed);
    return round;
}

static bool needs_derivative(const Plan *plan, Node node) {
    bool *needed = solves_below(plan, &node, 1), found = false;
    for (int s = 0; s < plan->solves.count; s++)
        found |= needed[s] && plan->solves.items[s].search.kind == SEARCH_DERIVATIVE;
    free(needed);
    return found;
}

/* What is made from a derivative can promise no more than that does. */
static Demands demands_of(const Plan *plan, const Solve *solve, const Role *role) {
    SearchKind kind = solve->search.kind;
    bool is_rough = needs_derivative(plan, solve->inputs.items[SEARCH_BODY]);
    double least = is_rough || kind == SEARCH_DERIVATIVE ? DERIVATIVE_ACCURACY : 0;
    return (Demands){kind,
                     solve->search.samples,
                     fmax(plan->tolerance, least),
                     role->goal,
                     fmax(goal_of_trials(kind, role->goal), is_rough ? derivative_noise : 0),
                     role->is_trial,
                     false};
}

/* A kernel's guards are applied before its memo is asked, so their axes do not count. Those within
 * a search are applied afterwards. */
Role *schedule_solves(Arena *arena, const Plan *plan) {
    Role *roles = NEW(arena, Role, plan->solves.count);
    AxisSet *felt = axes_felt(plan), *used = NEW(arena, AxisSet, plan->solves.count);
    set_goals(plan, roles);
    level_all_goals(plan, roles);
    for (int s = 0; s < plan->solves.count; s++) {
        const Solve *solve = &plan->solves.items[s];
        for (int i = 0; i < solve->inputs.count; i++)
            used[s] |= axes_of(plan, solve->inputs.items[i], solve->search.kind ? felt : used);
        roles[s].axes = used[s] & ~TRIAL_AXES;
        roles[s].is_trial = (felt[s] & TRIAL_AXES) != 0;
        if (solve->search.kind) {
            roles[s].round = round_of(arena, plan, solve, felt);
            roles[s].demands = demands_of(plan, solve, &roles[s]);
        }
    }
    free(felt);
    return roles;
}
