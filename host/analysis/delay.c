#include "analysis/delay.h"

#include "analysis/stays.h"
#include "codegen/emitter.h"
#include "expr/derive.h"
#include "expr/switch.h"
#include "expr/transform.h"
#include "model/stages.h"
#include "model/structure.h"

#include <math.h>
#include <stdlib.h>

enum { IS_PLAIN, IS_STAGE, IS_EXIT, IS_WEIGHTED };
enum { COLLOCATION_ORDER = 8, WORK_PER_BRANCH = 50000 };

static int stage_number(const Model *model, int state) {
    return state_count(model->stages & (STATE_BIT(state) - 1));
}

static int variable_of(const Motion *motion, int state) {
    return term_of(motion->plan->graph, motion->seen[state]).index;
}

static void add_variable_tables(Program *program, const Motion *motion, const Stays *stays,
                                int count) {
    const Model *model = motion->plan->model;
    Arena *arena = &program->graph->arena;
    int *kinds = NEW(arena, int, count), *stages = NEW(arena, int, count),
        *weights = NEW(arena, int, count), variables[MAX_STATES];
    for (int i = 0; i < count; i++) {
        int state = i < motion->living ? motion->state[i] : OUTSIDE;
        stages[i] = -1;
        if (has_state(model->stages, state)) {
            kinds[i] = IS_STAGE;
            stages[i] = stage_number(model, state);
            variables[stages[i]] = i;
        } else if (has_state(model->readings, state)) {
            kinds[i] = stays->branch_of[state] >= 0 ? IS_EXIT : IS_WEIGHTED;
            stages[i] = stage_number(model, model->states.items[state].stage);
            weights[i] = kinds[i] == IS_WEIGHTED ? stays->weight_of[state] : 0;
        }
    }
    program_define(program, "IS_PLAIN", IS_PLAIN);
    program_define(program, "IS_STAGE", IS_STAGE);
    program_define(program, "IS_EXIT", IS_EXIT);
    program_define(program, "STAGES", state_count(model->stages));
    program_table(program, "kind_of", kinds, count);
    program_table(program, "stage_of", stages, count);
    program_table(program, "weight_of", weights, count);
    program_table(program, "stage_variable", variables, state_count(model->stages));
}

/* A cohort that leaves all at once makes each variable jump by the slope of its rate in that exit.
 * The exit is plain if those slopes use no state, and no hazard uses it; otherwise the jump would
 * depend on the order in which the cohort's members are taken. */
static void add_branch_tables(Program *program, const Motion *motion, const Stays *stays,
                              const NodeList *rates, int count) {
    Graph *graph = program->graph;
    const Model *model = motion->plan->model;
    int stages[MAX_STATES], exits[MAX_STATES], is_plain[MAX_STATES];
    NodeList jumps = {0};
    for (int b = 0; b < stays->count; b++) {
        stages[b] = stage_number(model, stays->flow[b]->from);
        exits[b] = variable_of(motion, term_of(graph, stays->flow[b]->rate).index);
        is_plain[b] = true;
        for (int i = 0; i < rates->count && i < count + state_count(model->stages); i++) {
            Node slope = derive(graph, rates->items[i], leaf(graph, OP_STATE, exits[b]));
            is_plain[b] &= i < count ? !node_uses(graph, slope, USES(OP_STATE)) : slope == ZERO;
            if (i < count)
                PUSH(&graph->arena, jumps, is_plain[b] ? slope : ZERO);
        }
    }
    program_table(program, "branch_stage", stages, stays->count);
    program_table(program, "branch_exit", exits, stays->count);
    program_table(program, "exit_is_plain", is_plain, stays->count);
    emit_function(program, "impulses", &jumps);
}

static bool is_forcing(const Graph *graph, Node node) {
    return (term_of(graph, node).uses & USES_MOTION) == USES(OP_TIME);
}

/* The largest parts of the rates that depend on time alone. */
static void add_forcings(Program *program, const NodeList *rates) {
    Graph *graph = program->graph;
    NodeList nodes = nodes_below(graph, rates->items, rates->count), forcings = {0};
    for (int i = 0; i < nodes.count; i++) {
        Term term = term_of(graph, nodes.items[i]);
        for (int k = 0; (term.uses & USES(OP_STATE)) && k < op_arity(term.op); k++)
            if (is_forcing(graph, term.operand[k]))
                node_include(graph, &forcings, term.operand[k]);
    }
    free(nodes.items);
    for (int i = 0; i < rates->count; i++)
        if (is_forcing(graph, rates->items[i]))
            node_include(graph, &forcings, rates->items[i]);
    program_define(program, "FORCINGS", forcings.count);
    program->system.watched = forcings;
    program->taylor_files = "events octet stay history forgetting delay";
}

static void add_state_modes(Program *program, NodeList *rates) {
    NodeList modes = modes_below(program->graph, rates->items, rates->count);
    int before = rates->count;
    for (int i = 0; i < modes.count; i++)
        if (node_uses(program->graph, modes.items[i], USES(OP_STATE)))
            PUSH(&program->graph->arena, *rates, modes.items[i]);
    program_define(program, "STATE_MODES", rates->count - before);
}

void add_delay_steps(Program *program, const Motion *motion, const NodeList *sums,
                     const NodeList *watched) {
    Model *model = motion->plan->model;
    Arena *arena = &program->graph->arena;
    NodeList rates = {0};
    for (int i = 0; i < motion->living; i++) {
        int state = motion->state[i];
        PUSH(arena, rates,
             motion_sees(motion, has_state(model->stages, state) ? stage_inflow(model, state)
                                                                 : net_flow(model, state)));
    }
    for (int i = 0; i < sums->count; i++)
        PUSH(arena, rates, sums->items[i]);
    int count = rates.count;
    for (int i = 0; i < model->states.count; i++)
        if (has_state(model->stages, i))
            PUSH(arena, rates, motion_sees(motion, stage_hazard(model, i)));
    for (int i = 0; i < watched->count; i++)
        PUSH(arena, rates, watched->items[i]);
    program->order = COLLOCATION_ORDER;
    Stays stays = add_stays(program, model, model->stages);
    add_variable_tables(program, motion, &stays, count);
    add_branch_tables(program, motion, &stays, &rates, count);
    add_forcings(program, &rates);
    add_state_modes(program, &rates);
    emit_function(program, "rates", &rates);
    program->work += WORK_PER_BRANCH * stays.count;
    program->terms = INFINITY; /* nothing here gains from unrolling */
}
