#include "codegen/taylor.h"

#include "codegen/bounds.h"
#include "codegen/prepare.h"
#include "codegen/recurrence.h"
#include "codegen/sliding.h"
#include "codegen/tape.h"
#include "expr/derive.h"

/* For a root or a power, written so that it stays finite at zero. */
Node slope_of(Graph *graph, Node node) {
    Term term = term_of(graph, node);
    if (term.op == OP_POWER || term.op == OP_SQRT) {
        Node power = term.op == OP_POWER ? term.operand[1] : constant(graph, 0.5);
        return times(graph, power, binary(graph, OP_RATIO, node, term.operand[0]));
    }
    return op_is_smooth_function(term.op) ? function_slope(graph, node) : NO_NODE;
}

/* The series of f(a) needs that of f'(a), which may need more: sin needs cos, which needs sin. */
void add_slope_roots(Graph *graph, NodeList *roots) {
    for (int known = -1; known != roots->count;) {
        NodeList nodes = moving_nodes(graph, roots);
        known = roots->count;
        for (int i = 0; i < nodes.count; i++) {
            Node slope = slope_of(graph, nodes.items[i]);
            if (slope != NO_NODE)
                node_include(graph, roots, slope);
        }
    }
}

static void emit_recurrences(const Emitter *emitter, const Growth *growth, const NodeList *rates,
                             const NodeList *shown) {
    Text *out = emitter->out;
    text_add(out, "    real t = clock->t, span = clock->span, reach = ENDLESS;\n");
    emit_values(emitter);
    for (int i = 0; i < rates->count; i++)
        text_add(out, "    x[%d][1] = %s * span;\n", i, value_text(emitter, rates->items[i]));
    for (int i = 0; i < shown->count; i++)
        text_add(out, "    watched[%d][0] = %s;\n", i, value_text(emitter, shown->items[i]));
    text_add(out, "    UNROLL\n    for (int k = 1; k <= ORDER; k++) {\n");
    emit_higher_terms(emitter, growth);
    for (int i = 0; i < shown->count; i++)
        text_add(out, "        watched[%d][k] = %s;\n", i, term_text(emitter, shown->items[i]));
    for (int i = 0; i < rates->count; i++)
        text_add(
            out,
            "        if (k < ORDER)\n            x[%d][k + 1] = %s * (span * (1.0 / (k + 1)));\n",
            i, term_text(emitter, rates->items[i]));
    text_add(out, "    }\n");
}

System integrable(Graph *graph, const System *system) {
    System result = with_sliding(graph, system);
    result.derivatives = tamed(graph, &result.derivatives);
    result.watched = tamed(graph, &result.watched);
    return result;
}

static void emit_series(Program *program, const System *system, bool integrates) {
    Graph *graph = program->graph;
    System plain = integrable(graph, system);
    NodeList roots = {0}, none = {0};
    int logs = integrates ? system->logs : 0;
    move_exponentials_out(graph, &plain.derivatives, logs);
    NodeList rates = prepare_all(graph, &plain.derivatives, &roots);
    NodeList shown = prepare_all(graph, &plain.watched, &roots);
    Growth growth = plan_growth(graph, &rates, logs, &roots);
    add_gate_roots(graph, &roots);
    add_slope_roots(graph, &roots);
    Emitter emitter = emitter_new(program, &roots, "[0]", integrates ? MODES_COMPUTED : MODES_READ);
    double terms_before = program->terms;
    text_add(emitter.out,
             "INLINE real %s(const Task *task, const real *held, const Clock *clock,\n"
             "                   %sSeries *x, Series *watched, Gates *gates) {\n",
             integrates ? "expand" : "survey", integrates ? "" : "const real *modes, ");
    emit_recurrences(&emitter, &growth, integrates ? &rates : &none, &shown);
    for (int i = 0; i < plain.watched.count; i++)
        PUSH(&graph->arena, plain.derivatives, plain.watched.items[i]);
    emit_reaches(&emitter, &plain.derivatives, system->logs);
    emit_gates(&emitter);
    text_add(emitter.out, "    return reach;\n}\n");
    program->terms += 2.0 * program->order * rates.count;
    program->series += rates.count + shown.count + program->gates;
    program->work += program->terms - terms_before;
}

void emit_expand(Program *program, const System *system) {
    if (program->is_taped)
        tape_series(program, system);
    else
        emit_series(program, system, true);
}

void emit_survey(Program *program, const System *system) {
    emit_series(program, system, false);
}
