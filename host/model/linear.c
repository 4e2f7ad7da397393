#include "model/linear.h"

#include "model/stages.h"
#include "model/structure.h"

StateSet linearised_states(const Model *model) {
    return model->infected ? model->infected : all_states(model);
}

static void add_row(Model *model, Linear *linear, int row, bool is_gain, StateSet zeroed) {
    Graph *graph = &model->graph;
    const State *state = &model->states.items[linear->state[row]];
    Node expression = is_gain ? state->gain : state->rest;
    StateSet used = states_in(model, expression);
    for (int column = 0; column < linear->size; column++) {
        if (!has_state(used, linear->state[column]))
            continue;
        Node value = slope_at_zero(model, expression, linear->state[column], zeroed);
        if (value != ZERO)
            PUSH(&graph->arena, linear->entries,
                 (MatrixEntry){row, column, value, is_gain, linear->state[column], false, 0});
    }
}

static void add_jump_row(Model *model, Linear *linear, int row, int event, StateSet zeroed) {
    Node after = model->events.items[event].value[linear->state[row]];
    for (int column = 0; after != NO_NODE && column < linear->size; column++) {
        Node value = slope_at_zero(model, after, linear->state[column], zeroed);
        if (value != ZERO || column == row)
            PUSH(&model->graph.arena, linear->entries,
                 (MatrixEntry){row, column, value, false, linear->state[column], false, event + 1});
    }
}

Linear linearise(Model *model, StateSet block, StateSet zeroed) {
    Linear linear = {0};
    for (int i = 0; i < model->states.count; i++)
        if (has_state(block, i))
            linear.state[linear.size++] = i;
    for (int row = 0; row < linear.size; row++) {
        add_row(model, &linear, row, true, zeroed);
        add_row(model, &linear, row, false, zeroed);
        for (int event = 0; event < model->events.count; event++)
            add_jump_row(model, &linear, row, event, zeroed);
    }
    return linear;
}

static void add_inflows(Model *model, Linear *linear, int row, Node inflow, bool is_gain,
                        StateSet zeroed) {
    Graph *graph = &model->graph;
    for (int source = 0; source < model->states.count; source++) {
        int owner = has_state(model->readings, source) ? model->states.items[source].stage : source;
        for (int column = 0; column < linear->size; column++) {
            if (linear->state[column] != owner)
                continue;
            Node value = slope_at_zero(model, inflow, source, zeroed);
            bool is_hazard = !is_gain && column == row && !has_state(model->stages, owner);
            if (value != ZERO)
                PUSH(&graph->arena, linear->entries,
                     (MatrixEntry){row, column, value, is_gain, source, is_hazard, 0});
        }
    }
}

Linear linearise_renewal(Model *model, StateSet block, StateSet zeroed) {
    Graph *graph = &model->graph;
    Linear linear = {0};
    for (int i = 0; i < model->states.count; i++)
        if (has_state(block & ~model->readings, i))
            linear.state[linear.size++] = i;
    for (int row = 0; row < linear.size; row++) {
        int i = linear.state[row];
        bool is_stage = has_state(model->stages, i);
        Node transfers = ZERO;
        for (int f = 0; is_stage && f < model->flows.count; f++)
            if (model->flows.items[f].to == i && !model->flows.items[f].counts_as_infection)
                transfers = plus(graph, transfers, model->flows.items[f].rate);
        add_inflows(model, &linear, row, model->states.items[i].gain, true, zeroed);
        add_inflows(model, &linear, row,
                    is_stage ? with_steady_exits(model, transfers) : model->states.items[i].rest,
                    false, zeroed);
        Node hazard =
            is_stage
                ? without_states(model, with_steady_exits(model, stage_hazard(model, i)), zeroed)
                : ZERO;
        if (hazard != ZERO)
            PUSH(&graph->arena, linear.entries,
                 (MatrixEntry){row, row, unary(graph, OP_NEGATE, hazard), false, i, true, 0});
    }
    return linear;
}

static void keep_rows(Linear *linear, StateSet rows, const StateSet *block) {
    int moved_to[MAX_STATES] = {0}, size = 0, count = 0;
    for (int i = 0; i < linear->size; i++)
        if (has_state(rows, i)) {
            moved_to[i] = size;
            linear->state[size++] = linear->state[i];
        }
    for (int i = 0; i < linear->entries.count; i++) {
        MatrixEntry entry = linear->entries.items[i];
        if (!has_state(rows & block[entry.row], entry.column))
            continue;
        entry.row = moved_to[entry.row];
        entry.column = moved_to[entry.column];
        linear->entries.items[count++] = entry;
    }
    linear->size = size;
    linear->entries.count = count;
}

static void find_blocks(const Linear *linear, StateSet *block) {
    Links links = {{0}};
    for (int i = 0; i < linear->entries.count; i++)
        links.next[linear->entries.items[i].column] |= STATE_BIT(linear->entries.items[i].row);
    for (int i = 0; i < linear->size; i++)
        block[i] = circle_of(&links, i);
}

int split_blocks(Model *model, const Linear *linear, Linear *blocks) {
    StateSet block[MAX_STATES] = {0};
    find_blocks(linear, block);
    int count = 0;
    for (int i = 0; i < linear->size; i++) {
        if (first_state(block[i]) != i)
            continue;
        Linear *copy = &blocks[count++];
        *copy = *linear;
        copy->entries.items = NEW(&model->graph.arena, MatrixEntry, linear->entries.count);
        for (int e = 0; e < linear->entries.count; e++)
            copy->entries.items[e] = linear->entries.items[e];
        keep_rows(copy, block[i], block);
    }
    return count;
}

int keep_diagonal_blocks(Linear *linear, bool only_infectious) {
    StateSet block[MAX_STATES] = {0}, rows = 0;
    find_blocks(linear, block);
    for (int i = 0; i < linear->size; i++)
        rows |= only_infectious ? 0 : block[i];
    for (int i = 0; i < linear->entries.count; i++) {
        const MatrixEntry *entry = &linear->entries.items[i];
        if (entry->is_gain && has_state(block[entry->row], entry->column))
            rows |= block[entry->row];
    }
    int blocks = 0;
    for (int i = 0; i < linear->size; i++)
        blocks += has_state(rows, i) && first_state(block[i]) == i;
    keep_rows(linear, rows, block);
    return blocks;
}

bool has_jumps(const Linear *linear) {
    for (int i = 0; i < linear->entries.count; i++)
        if (linear->entries.items[i].jump)
            return true;
    return false;
}

bool linear_uses(const Model *model, const Linear *linear, unsigned kinds) {
    for (int i = 0; i < linear->entries.count; i++)
        if (node_uses(&model->graph, linear->entries.items[i].value, kinds))
            return true;
    return false;
}

StateSet linear_states_used(const Model *model, const Linear *linear) {
    StateSet used = 0;
    for (int i = 0; i < linear->entries.count; i++)
        used |= states_in(model, linear->entries.items[i].value);
    return used;
}

/* Diagonal entries and products of opposite entries are the rates that no unit changes. */
Node shortest_time(Model *model, const Linear *linear) {
    Graph *graph = &model->graph;
    Node rate = ZERO;
    for (int i = 0; i < linear->entries.count; i++) {
        const MatrixEntry *a = &linear->entries.items[i];
        if (a->jump)
            continue;
        if (a->row == a->column)
            rate = plus(graph, rate, unary(graph, OP_ABS, a->value));
        for (int j = 0; a->row < a->column && j < linear->entries.count; j++) {
            const MatrixEntry *b = &linear->entries.items[j];
            if (b->jump || b->row != a->column || b->column != a->row)
                continue;
            Node product = unary(graph, OP_ABS, times(graph, a->value, b->value));
            rate = plus(graph, rate, unary(graph, OP_SQRT, product));
        }
    }
    return choose(graph, rate, over(graph, constant(graph, 0.25), rate), ONE);
}

Node longest_time(Model *model, const Linear *linear) {
    Graph *graph = &model->graph;
    Node time = ZERO;
    for (int i = 0; i < linear->entries.count; i++) {
        const MatrixEntry *entry = &linear->entries.items[i];
        if (entry->row == entry->column && !entry->jump && !entry->is_gain)
            time = binary(graph, OP_MAX, time,
                          binary(graph, OP_RATIO, ONE, unary(graph, OP_ABS, entry->value)));
    }
    return time;
}

bool reads_by_age(const Model *model, const Linear *linear) {
    for (int i = 0; i < linear->entries.count; i++) {
        int source = linear->entries.items[i].source;
        if (has_state(model->readings, source) && model->states.items[source].weight != NO_NODE)
            return true;
    }
    return false;
}
