#include "analysis/renewal.h"

#include "analysis/advice.h"
#include "analysis/sinusoid.h"

#include <math.h>

/* Most points need a small matrix, and many of those fit in memory at once. */
enum { SMALL_MATRIX = 256, LARGE_MATRIX = 2048 };

Stays add_row_stays(Program *program, Model *model, const Linear *linear) {
    StateSet states = 0;
    for (int row = 0; row < linear->size; row++)
        states |= STATE_BIT(linear->state[row]);
    Stays stays = add_stays(program, model, states);
    int rows[MAX_STATES] = {0};
    for (int b = 0; b < stays.count; b++)
        for (int row = 0; row < linear->size; row++)
            rows[b] = linear->state[row] == stays.flow[b]->from ? row : rows[b];
    program_table(program, "branch_row", rows, stays.count);
    return stays;
}

static void add_entry_kinds(Program *program, const Linear *linear, const Stays *stays) {
    IntList hazards = {0}, branches = {0}, weights = {0}, links = {0};
    int link_count = 0;
    for (int i = 0; i < linear->entries.count; i++) {
        const MatrixEntry *entry = &linear->entries.items[i];
        PUSH(&program->graph->arena, hazards, entry->is_hazard);
        PUSH(&program->graph->arena, links, link_count);
        link_count += !entry->is_hazard;
        PUSH(&program->graph->arena, branches, stays->branch_of[entry->source]);
        PUSH(&program->graph->arena, weights, stays->weight_of[entry->source]);
    }
    program_define(program, "LINKS", link_count);
    program_table(program, "entry_link", links.items, links.count);
    program_table(program, "entry_is_hazard", hazards.items, hazards.count);
    program_table(program, "entry_branch", branches.items, branches.count);
    program_table(program, "entry_weight", weights.items, weights.count);
}

static bool is_steady(const Plan *plan, const Tangent *tangent, Unknown unknown) {
    bool has_links = false;
    for (int i = 0; i < tangent->linear.entries.count; i++)
        has_links |= !tangent->linear.entries.items[i].is_hazard;
    return unknown == FIND_AVERAGED || !has_links || tangent_is_constant(plan, tangent);
}

static Solve dense_solve(Plan *plan, Tangent tangent, Route route, Unknown unknown, int unknowns) {
    tangent.is_brief = true;
    Program program = tangent_program(plan, &tangent);
    Stays stays = add_row_stays(&program, plan->model, &tangent.linear);
    add_entry_kinds(&program, &tangent.linear, &stays);
    program_define(&program, "GROWS", unknown == FIND_GROWTH);
    program_define(&program, "STEADY", is_steady(plan, &tangent, unknown));
    program_define(&program, "FOURIER", route == ROUTE_FOURIER);
    program_define(&program, "MOST_UNKNOWNS", unknowns);
    program_define(&program, "FEWEST_UNKNOWNS", unknowns == LARGE_MATRIX ? SMALL_MATRIX / 2 : 0);
    program.work = (double)unknowns * unknowns / 4;
    program.terms = INFINITY; /* nothing here gains from unrolling */
    Solve solve = {.guards = tangent.guards};
    const char *files = "octet stay transform partition discretise descent renewal";
    solve_finish(&solve, &program, files, tangent.base_rates.count ? files : NULL);
    solve.recipe.is_scalar = solve.stiff.is_scalar = true;
    return solve;
}

/* Each solve takes over the points that the one before gave up. */
static Node add_attempt(const Call *call, Solve solve, Node earlier, Unknown unknown,
                        bool is_last) {
    Plan *plan = call->plan;
    solve.is_rescue = earlier != NO_NODE;
    if (solve.is_rescue)
        PUSH(&plan->graph->arena, solve.inputs, earlier);
    solve.advice[STATUS_INVALID] = NEGATIVE_RATE;
    solve.advice[STATUS_UNDEFINED] = unknown == FIND_GROWTH
                                         ? "infection ends outright, faster than at any rate"
                                         : LASTS_FOR_EVER;
    if (is_last)
        solve.advice[STATUS_ILL_CONDITIONED] =
            "this route cannot reach the tolerance: the disease is too fast for the "
            "length of the season, or a coefficient too sharp";
    return leaf(plan->graph, OP_RESULT,
                *plan_solve(plan, solve, 1, unknown == FIND_GROWTH ? "growth_rate" : call->name));
}

static Node plan_block(const Call *call, const Tangent *tangent, Route route, Unknown unknown) {
    Plan *plan = call->plan;
    bool steady = is_steady(plan, tangent, unknown);
    Node node = NO_NODE;
    Solve solve;
    if (route != ROUTE_QUADRATURE && !reads_by_age(plan->model, &tangent->linear) &&
        sinusoid_solve(plan, tangent, unknown, &solve)) {
        node = add_attempt(call, solve, node, unknown, route == ROUTE_FOURIER);
        if (route == ROUTE_FOURIER)
            return node;
    }
    node = add_attempt(
        call, dense_solve(plan, *tangent, route, unknown, steady ? MAX_STATES : SMALL_MATRIX), node,
        unknown, steady);
    return steady ? node
                  : add_attempt(call, dense_solve(plan, *tangent, route, unknown, LARGE_MATRIX),
                                node, unknown, true);
}

/* The growth rate of a state that no cycle passes through, if that takes no solve; else NO_NODE. */
static Node emptying_rate(Plan *plan, const Linear *block) {
    Graph *graph = plan->graph;
    Node hazard = ZERO, slowest = INFINITE;
    for (int i = 0; i < plan->model->flows.count; i++) {
        const Flow *flow = &plan->model->flows.items[i];
        if (is_stay(flow) && flow->from == block->state[0] && flow->shape != INFINITE)
            slowest = binary(
                graph, OP_MIN, slowest,
                choose(graph, flow->fraction, over(graph, flow->shape, flow->mean), INFINITE));
    }
    for (int i = 0; i < block->entries.count; i++) {
        if (!block->entries.items[i].is_hazard)
            return NO_NODE;
        hazard = minus(graph, hazard, block->entries.items[i].value);
    }
    bool is_stage = has_state(plan->model->stages, block->state[0]);
    if (is_stage && slowest == INFINITE)
        return unary(graph, OP_NEGATE, INFINITE);
    return node_uses(graph, hazard, USES_MOTION)
               ? NO_NODE
               : unary(graph, OP_NEGATE, plus(graph, hazard, is_stage ? slowest : ZERO));
}

bool plan_renewal(const Call *call, const Tangent *tangent, Route route, Unknown unknown,
                  Node *node) {
    Plan *plan = call->plan;
    if (route == ROUTE_FOURIER && !is_steady(plan, tangent, unknown) &&
        reads_by_age(plan->model, &tangent->linear))
        return FAIL_SYNTAX(
            plan->error, call_option(call, "method"),
            "by_age() has no Fourier transform in closed form; use method=quadrature");
    Linear *blocks = NEW(&plan->graph->arena, Linear, tangent->linear.size);
    int count = split_blocks(plan->model, &tangent->linear, blocks);
    *node = NO_NODE;
    for (int i = 0; i < count; i++) {
        Tangent block = *tangent;
        block.linear = blocks[i];
        Node value = unknown == FIND_GROWTH ? emptying_rate(plan, &block.linear) : NO_NODE;
        value = value == NO_NODE ? plan_block(call, &block, route, unknown)
                                 : plan_guarded(plan, value, tangent->guards);
        *node = *node == NO_NODE ? value : binary(plan->graph, OP_MAX, *node, value);
    }
    return true;
}
