#include "codegen/emitter.h"

#include "codegen/prepare.h"
#include "codegen/tape.h"
#include "expr/transform.h"

#include <stdlib.h>

NodeList moving_nodes(Graph *graph, const NodeList *roots) {
    NodeList nodes = nodes_below(graph, roots->items, roots->count), moving = {0};
    for (int i = 0; i < nodes.count; i++)
        if (moves(graph, nodes.items[i]))
            PUSH(&graph->arena, moving, nodes.items[i]);
    free(nodes.items);
    return moving;
}

NodeList prepare_all(Graph *graph, const NodeList *nodes, NodeList *roots) {
    NodeList result = {0};
    for (int i = 0; i < nodes->count; i++) {
        PUSH(&graph->arena, result, prepared(graph, nodes->items[i]));
        PUSH(&graph->arena, *roots, result.items[i]);
    }
    return result;
}

static int compare_nodes(const void *a, const void *b) {
    return *(const Node *)a - *(const Node *)b;
}

int position_of(const Emitter *emitter, Node node) {
    if (emitter->nodes.count == 0)
        return -1;
    const Node *found = bsearch(&node, emitter->nodes.items, (size_t)emitter->nodes.count,
                                sizeof(Node), compare_nodes);
    return found ? (int)(found - emitter->nodes.items) : -1;
}

bool varies(const Emitter *emitter, Node node) {
    int position = position_of(emitter, node);
    return position >= 0 && !emitter->is_flat[position];
}

bool is_linear(const Emitter *emitter, Node node) {
    return !varies(emitter, node) || emitter->is_linear[position_of(emitter, node)];
}

static void classify(const Emitter *emitter, int position) {
    Term term = term_of(emitter->graph, emitter->nodes.items[position]);
    Node a = term.operand[0], b = term.operand[1], c = term.operand[2];
    bool is_source = term.op == OP_TIME || term.op == OP_STATE;
    emitter->is_flat[position] =
        op_is_discrete(term.op) ||
        !(is_source || varies(emitter, a) || varies(emitter, b) || varies(emitter, c));
    bool keeps = term.op == OP_ADD || term.op == OP_SUBTRACT || term.op == OP_NEGATE ||
                 term.op == OP_IF || (term.op == OP_DIVIDE && !varies(emitter, b)) ||
                 (term.op == OP_MULTIPLY && !(varies(emitter, a) && varies(emitter, b)));
    emitter->is_linear[position] =
        term.op == OP_TIME ||
        (keeps && is_linear(emitter, a) && is_linear(emitter, b) && is_linear(emitter, c));
}

Emitter emitter_new(Program *program, const NodeList *roots, const char *first, ModeUse mode_use) {
    Graph *graph = program->graph;
    NodeList nodes = moving_nodes(graph, roots);
    Emitter emitter = {program,
                       graph,
                       &program->functions,
                       mode_use,
                       first,
                       nodes,
                       NEW(&graph->arena, bool, nodes.count),
                       NEW(&graph->arena, bool, nodes.count)};
    for (int i = 0; i < nodes.count; i++)
        classify(&emitter, i);
    return emitter;
}

const char *variable(const Emitter *emitter, Node node) {
    Term term = term_of(emitter->graph, node);
    Arena *arena = &emitter->graph->arena;
    if (term.op == OP_STATE || term.op == OP_HELD)
        return arena_format(arena, term.op == OP_STATE ? "x[%d]" : "held[%d]", term.index);
    return arena_format(arena, "v%d", position_of(emitter, node));
}

const char *value_text(const Emitter *emitter, Node node) {
    if (!moves(emitter->graph, node))
        return program_fixed(emitter->program, node);
    return arena_format(&emitter->graph->arena, "%s%s", variable(emitter, node),
                        varies(emitter, node) ? emitter->first : "");
}

static void emit_discrete(const Emitter *emitter, Op op, const char *const *operand) {
    const char *a = operand[0], *b = operand[1];
    if (op_is_comparison(op))
        text_add(emitter->out, "truth(%s %s %s)", a, op_name(op), b);
    else if (op == OP_AND || op == OP_OR)
        text_add(emitter->out, "truth((%s != 0) %c (%s != 0))", a, op == OP_AND ? '&' : '|', b);
    else if (op == OP_NOT)
        text_add(emitter->out, "truth(%s == 0)", a);
    else if (op == OP_NEAR)
        text_add(emitter->out, "truth(is_near_zero(%s, %s))", a, b);
    else if (op == OP_PIECE)
        text_add(emitter->out, "piece_of(task, %s, %s, %s)", a, b, operand[2]);
    else if (op == OP_CELL)
        text_add(emitter->out, "cell_at(task, %s + %s)", a, b);
    else
        text_add(emitter->out, "floor(%s)", a);
}

static void emit_smooth(const Emitter *emitter, Op op, const char *const *operand) {
    const char *a = operand[0], *b = operand[1];
    /* A stage of a step may overshoot the point at which a switch would end the root. */
    if ((op == OP_POWER || op == OP_SQRT) && emitter->mode_use == MODES_FIXED_ON_REQUEST)
        a = arena_format(&emitter->graph->arena, "fixes ? %s : root_base(%s, %s)", a, a,
                         op == OP_POWER ? b : "REAL(0.5)");
    if (op == OP_TIME)
        text_add(emitter->out, "t");
    else if (op == OP_NEGATE)
        text_add(emitter->out, "-%s", a);
    else if (op == OP_POWER)
        text_add(emitter->out, "pow(%s, %s)", a, b);
    else if (op == OP_RATIO)
        text_add(emitter->out, "%s * inverse_or_zero(%s)", a, b);
    else if (op == OP_IF)
        text_add(emitter->out, "%s != 0 ? %s : %s", a, b, operand[2]);
    else if (op == OP_SIN || op == OP_COS || op == OP_EXP)
        text_add(emitter->out, "%s_of(%s)", op_name(op), a);
    else if (op_is_function(op))
        text_add(emitter->out, "%s(%s)", op_name(op), a);
    else
        text_add(emitter->out, "%s %s %s", a, op_name(op), b);
}

static void emit_value(const Emitter *emitter, Node node) {
    Term term = term_of(emitter->graph, node);
    const char *operand[3] = {"", "", ""};
    for (int i = 0; i < op_arity(term.op); i++)
        operand[i] = value_text(emitter, term.operand[i]);
    if (!op_is_discrete(term.op)) {
        emit_smooth(emitter, term.op, operand);
    } else if (emitter->mode_use == MODES_COMPUTED) {
        emit_discrete(emitter, term.op, operand);
    } else {
        int mode = node_include(emitter->graph, &emitter->program->modes, node);
        text_add(emitter->out, "modes[%d]", mode);
        if (emitter->mode_use == MODES_FIXED_ON_REQUEST) {
            text_add(emitter->out, " = !fixes ? modes[%d] : ", mode);
            emit_discrete(emitter, term.op, operand);
        }
    }
}

void emit_values(const Emitter *emitter) {
    text_add(emitter->out, "    const real *in = task->in;\n");
    for (int i = 0; i < emitter->nodes.count; i++) {
        Node node = emitter->nodes.items[i];
        Op op = term_of(emitter->graph, node).op;
        if (op == OP_STATE || op == OP_HELD)
            continue;
        text_add(emitter->out, "    %s v%d;\n    %s = ",
                 *emitter->first && varies(emitter, node) ? "Series" : "real", i,
                 value_text(emitter, node));
        emit_value(emitter, node);
        text_add(emitter->out, ";\n");
    }
}

void emit_function(Program *program, const char *name, const NodeList *shown) {
    if (program->is_taped) {
        tape_function(program, name, shown);
        return;
    }
    NodeList roots = {0};
    prepare_all(program->graph, shown, &roots);
    Emitter emitter = emitter_new(program, &roots, "", MODES_COMPUTED);
    text_add(emitter.out,
             "INLINE void %s(const Task *task, const real *held, real t,\n"
             "                    const real *x, real *shown) {\n",
             name);
    emit_values(&emitter);
    for (int i = 0; i < roots.count; i++)
        text_add(emitter.out, "    shown[%d] = %s;\n", i, value_text(&emitter, roots.items[i]));
    text_add(emitter.out, "}\n");
}
