#include "model/linear.h"

#include "expr/derive.h"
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
        Node slope = derive(graph, expression, leaf(graph, OP_STATE, linear->state[column]));
        Node value = without_states(model, slope, zeroed);
        if (value != ZERO)
            PUSH(&graph->arena, linear->entries, (MatrixEntry){row, column, value, is_gain});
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

int keep_diagonal_blocks(Linear *linear, bool only_infectious) {
    Links links = {{0}};
    StateSet block[MAX_STATES] = {0}, rows = 0;
    for (int i = 0; i < linear->entries.count; i++)
        links.next[linear->entries.items[i].column] |= STATE_BIT(linear->entries.items[i].row);
    for (int i = 0; i < linear->size; i++) {
        block[i] = circle_of(&links, i);
        rows |= only_infectious ? 0 : block[i];
    }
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
        if (a->row == a->column)
            rate = plus(graph, rate, unary(graph, OP_ABS, a->value));
        for (int j = 0; a->row < a->column && j < linear->entries.count; j++) {
            const MatrixEntry *b = &linear->entries.items[j];
            if (b->row != a->column || b->column != a->row)
                continue;
            Node product = unary(graph, OP_ABS, times(graph, a->value, b->value));
            rate = plus(graph, rate, unary(graph, OP_SQRT, product));
        }
    }
    return choose(graph, rate, over(graph, constant(graph, 0.25), rate), ONE);
}
