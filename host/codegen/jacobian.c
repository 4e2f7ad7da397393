#include "codegen/jacobian.h"

#include "codegen/emitter.h"
#include "codegen/taylor.h"
#include "expr/derive.h"
#include "expr/transform.h"

#include <stdlib.h>

enum { STAGES = 8 };

void emit_fill(Program *program, const char *name, int *filled, int size) {

    for (int k = 0; k < size; k++) {
        filled[k * size + k] = true;
        for (int i = k + 1; i < size; i++)
            for (int j = k + 1; filled[i * size + k] && j < size; j++)
                filled[i * size + j] |= filled[k * size + j];
    }
    program_table(program, name, filled, size * size);
}

/* Appends the partial derivatives of the values. The column after the states is that of t. */
static void add_slopes(Program *program, int states, NodeList *values) {
    Graph *graph = program->graph;
    IntList rows = {0}, columns = {0};
    int *filled = NEW(&graph->arena, int, states *states);
    for (int row = 0, count = values->count; row < count; row++) {
        bool *used = allocate((size_t)states + 1, sizeof(bool));
        mark_leaves(graph, values->items[row], OP_STATE, used);
        for (int column = 0; column <= states; column++) {
            Node by = column < states ? leaf(graph, OP_STATE, column) : TIME;
            Node slope = used[column] || by == TIME ? derive(graph, values->items[row], by) : ZERO;
            if (slope == ZERO)
                continue;
            PUSH(&graph->arena, *values, slope);
            PUSH(&graph->arena, rows, row);
            PUSH(&graph->arena, columns, column);
            if (row < states && column < states)
                filled[row * states + column] = true;
        }
        free(used);
    }
    program_define(program, "SLOPES", rows.count);
    program_table(program, "slope_row", rows.items, rows.count);
    program_table(program, "slope_column", columns.items, columns.count);
    emit_fill(program, "state_fill", filled, states);
}

void emit_jacobian(Program *program, const System *system) {
    Graph *graph = program->graph;
    System plain = integrable(graph, system);
    NodeList values = plain.derivatives, roots = {0};
    for (int i = 0; system->watched_are_rates && i < plain.watched.count; i++)
        PUSH(&graph->arena, values, plain.watched.items[i]);
    program_define(program, "RATES", values.count);
    add_slopes(program, system->derivatives.count, &values);
    values = prepare_all(graph, &values, &roots);
    prepare_all(graph, &plain.watched, &roots); /* for their modes */
    Emitter emitter = emitter_new(program, &roots, "", MODES_FIXED_ON_REQUEST);
    text_add(emitter.out,
             "INLINE void rates(const Task *task, const real *held, real t, const real *x,\n"
             "                  real *modes, bool fixes, real *values) {\n");
    emit_values(&emitter);
    for (int i = 0; i < values.count; i++)
        text_add(emitter.out, "    values[%d] = %s;\n", i, value_text(&emitter, values.items[i]));
    text_add(emitter.out, "}\n");
    program_define(program, "MODES", program->modes.count);
    int states = system->derivatives.count;
    program->work += STAGES * (emitter.nodes.count + states * (states + STAGES));
    program->terms += (double)states * states * states;
    program->series += states * (states + STAGES) / program->order;
}
