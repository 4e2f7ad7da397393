#include "codegen/bounds.h"

#include "codegen/prepare.h"
#include "expr/switch.h"
#include "expr/transform.h"

#include <stdlib.h>

enum { HIGHEST_HARMLESS_POWER = 4 };

Reach reach_of(Program *program, Node node, int logs) {
    Graph *graph = program->graph;
    Term term = term_of(graph, node);
    Node a = term.operand[0], b = term.operand[1];
    int power = 0;
    if (term.op == OP_EXP || term.op == OP_EXPM1 || term.op == OP_TANH || term.op == OP_ATAN) {
        bool is_log = term_of(graph, a).op == OP_STATE && term_of(graph, a).index < logs;
        return (Reach){is_log ? REACH_NONE : REACH_EXPONENT, a, ZERO};
    }
    if (term.op == OP_DIVIDE && moves(graph, b) && !node_uses(graph, b, USES(OP_STATE)))
        return (Reach){REACH_DIVISOR, b, ZERO};
    if (term.op == OP_POWER && moves(graph, b))
        return (Reach){REACH_EXPONENT, times(graph, b, unary(graph, OP_LOG, a)), ZERO};
    if (term.op != OP_SQRT && (term.op != OP_POWER || (whole_exponent(graph, b, &power) &&
                                                       abs(power) <= HIGHEST_HARMLESS_POWER)))
        return (Reach){REACH_NONE, ZERO, ZERO};
    program->has_roots |= power == 0 && node_uses(graph, a, USES(OP_STATE));
    return (Reach){REACH_BASE, a, term.op == OP_SQRT ? ONE : b};
}

static void emit_reach(const Emitter *emitter, Node node, int logs) {
    static const char *const kinds[] = {"", "exponent", "divisor", "base"};
    Reach reach = reach_of(emitter->program, node, logs);
    Node argument = reach.kind == REACH_NONE ? ZERO : prepared(emitter->graph, reach.argument);
    bool has_power = reach.kind == REACH_BASE;
    if (varies(emitter, argument))
        text_add(emitter->out, "    reach = min_of(reach, reach_of_%s(%s%s%s));\n",
                 kinds[reach.kind], variable(emitter, argument), has_power ? ", " : "",
                 has_power ? program_fixed(emitter->program, reach.power) : "");
}

void emit_reaches(const Emitter *emitter, const NodeList *written, int logs) {
    NodeList nodes = moving_nodes(emitter->graph, written);
    for (int i = 0; i < nodes.count; i++)
        emit_reach(emitter, nodes.items[i], logs);
}

Node level_of(Graph *graph, Node mode) {
    Term term = term_of(graph, mode);
    return op_is_comparison(term.op) ? minus(graph, term.operand[0], term.operand[1])
                                     : term.operand[0];
}

void add_gate_roots(Graph *graph, NodeList *roots) {
    NodeList modes = modes_below(graph, roots->items, roots->count);
    for (int i = 0; i < modes.count; i++)
        PUSH(&graph->arena, *roots, level_of(graph, modes.items[i]));
}

/* The size of the terms of a level before they cancel. */
static const char *size_text(const Emitter *emitter, Node level) {
    NodeList terms = {0};
    split_sum(emitter->graph, level, &terms);
    Text size = {0};
    for (int i = 0; i < terms.count; i++) {
        Term term = term_of(emitter->graph, terms.items[i]);
        text_add(&size, "%sabs_of(%s)", i ? " + " : "",
                 value_text(emitter, term.op == OP_NEGATE ? term.operand[0] : terms.items[i]));
    }
    return text_finish(&size, &emitter->graph->arena);
}

/* The mode holds while side*(level - bound) is not negative. */
static void emit_gate(const Emitter *emitter, Node level, const char *side, const char *bound) {
    const char *series = variable(emitter, level), *size = size_text(emitter, level);
    if (is_linear(emitter, level))
        text_add(emitter->out, "    set_linear_gate(gates, %s, %s, %s, %s);\n", series, side, bound,
                 size);
    else
        text_add(emitter->out, "    set_gate(gates, %d, %s, %s, %s, %s, %d);\n",
                 emitter->program->gates++, series, side, bound, size,
                 node_uses(emitter->graph, level, USES(OP_STATE)));
    emitter->program->has_switches = true;
}

static void emit_gates_of(const Emitter *emitter, Node mode, Node level) {
    Arena *arena = &emitter->graph->arena;
    Term term = term_of(emitter->graph, mode);
    const char *value = value_text(emitter, mode), *low = value, *high = NULL;
    if (term.op <= OP_GREATER_EQUAL) {
        emit_gate(emitter, level,
                  arena_format(arena, term.op >= OP_GREATER ? "2 * %s - 1" : "1 - 2 * %s", value),
                  "REAL(0)");
        return;
    }
    if (term.op == OP_FLOOR) {
        high = arena_format(arena, "%s + 1", value);
    } else if (term.op == OP_PIECE) {
        const char *edges = value_text(emitter, term.operand[1]);
        low = arena_format(arena, "cell_at(task, %s + %s)", edges, value);
        high = arena_format(arena, "cell_at(task, %s + %s + 1)", edges, value);
    } else { /* an equality ends as soon as the level moves */
        low = arena_format(arena, "%s == %d ? REAL(0) : -ENDLESS", value, term.op == OP_EQUAL);
        high = arena_format(arena, "-(%s)", low);
    }
    emit_gate(emitter, level, "REAL(1)", low);
    emit_gate(emitter, level, "REAL(-1)", high);
}

void emit_gates(const Emitter *emitter) {
    NodeList modes = modes_below(emitter->graph, emitter->nodes.items, emitter->nodes.count);
    text_add(emitter->out, "    gates->next = ENDLESS;\n");
    for (int i = 0; i < modes.count; i++) {
        Node level = level_of(emitter->graph, modes.items[i]);
        if (varies(emitter, level))
            emit_gates_of(emitter, modes.items[i], level);
    }
}
