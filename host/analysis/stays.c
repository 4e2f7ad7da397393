#include "analysis/stays.h"

#include "codegen/emitter.h"

static void add_weights(Program *program, Model *model, StateSet states, Stays *stays) {
    NodeList weights = {0};
    for (int i = own_state_count(model); i < model->states.count; i++) {
        const State *reading = &model->states.items[i];
        if (reading->weight != NO_NODE && has_state(states, reading->stage)) {
            stays->weight_of[i] = weights.count;
            PUSH(&model->graph.arena, weights, reading->weight);
        }
    }
    program_define(program, "WEIGHTS", weights.count);
    emit_function(program, "weigh", &weights);
}

Stays add_stays(Program *program, Model *model, StateSet states) {
    Stays stays = {0};
    Node means[MAX_STATES], shapes[MAX_STATES], fractions[MAX_STATES];
    int is_fixed[MAX_STATES];
    for (int i = 0; i < MAX_STATES; i++)
        stays.branch_of[i] = stays.weight_of[i] = -1;
    for (int i = 0; i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        if (!is_stay(flow) || !has_state(states, flow->from))
            continue;
        int b = stays.branch_of[term_of(&model->graph, flow->rate).index] = stays.count++;
        stays.flow[b] = flow;
        means[b] = flow->mean;
        shapes[b] = flow->shape;
        fractions[b] = flow->fraction;
        is_fixed[b] = flow->shape == INFINITE;
    }
    program_define(program, "BRANCHES", stays.count);
    program_inputs(program, "IN_MEAN", means, stays.count);
    program_inputs(program, "IN_SHAPE", shapes, stays.count);
    program_inputs(program, "IN_FRACTION", fractions, stays.count);
    program_table(program, "branch_is_fixed", is_fixed, stays.count);
    add_weights(program, model, states, &stays);
    return stays;
}
