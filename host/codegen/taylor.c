#include "codegen/taylor.h"

#include "codegen/bounds.h"
#include "codegen/prepare.h"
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

static const char *term_text(const Emitter *emitter, Node node) {
    return varies(emitter, node)
               ? arena_format(&emitter->graph->arena, "%s[k]", variable(emitter, node))
               : "REAL(0)";
}

/* The phase of a constant plus sinusoids of one frequency; or NO_NODE. `phases` is by position. */
static Node common_phase(const Emitter *emitter, const Node *phases, const Term *term) {
    Node a = term->operand[0], b = term->operand[1];
    bool is_sum = term->op == OP_ADD || term->op == OP_SUBTRACT;
    if ((term->op == OP_SIN || term->op == OP_COS) && is_linear(emitter, a))
        return a;
    if (!is_sum && term->op != OP_MULTIPLY && term->op != OP_NEGATE)
        return NO_NODE;
    if (!varies(emitter, a) || !varies(emitter, b))
        return phases[position_of(emitter, varies(emitter, a) ? a : b)];
    Node left = phases[position_of(emitter, a)], right = phases[position_of(emitter, b)];
    bool in_tune = left != NO_NODE && right != NO_NODE &&
                   derive(emitter->graph, left, TIME) == derive(emitter->graph, right, TIME);
    return is_sum && in_tune ? left : NO_NODE;
}

/* Each of these returns whether the recurrence is a convolution, for the estimate of the work. */
static bool emit_product_term(const Emitter *emitter, Node a, Node b) {
    bool convolves = varies(emitter, a) && varies(emitter, b);
    if (convolves)
        text_add(emitter->out, "product_term(%s, %s, k)", variable(emitter, a),
                 variable(emitter, b));
    else
        text_add(emitter->out, "%s * %s", term_text(emitter, varies(emitter, a) ? a : b),
                 value_text(emitter, varies(emitter, a) ? b : a));
    return convolves;
}

static bool emit_quotient_term(const Emitter *emitter, Node node, Node a, Node b) {
    if (varies(emitter, b))
        text_add(emitter->out, "quotient_term(%s, %s, %s, inverse_or_zero(%s), k)",
                 term_text(emitter, a), variable(emitter, b), variable(emitter, node),
                 value_text(emitter, b));
    else
        text_add(emitter->out, "%s * inverse_or_zero(%s)", term_text(emitter, a),
                 value_text(emitter, b));
    return varies(emitter, b);
}

static bool emit_sum_term(const Emitter *emitter, Op op, Node a, Node b) {
    if (op == OP_NEGATE || (op == OP_SUBTRACT && !varies(emitter, a)))
        text_add(emitter->out, "-%s", term_text(emitter, op == OP_NEGATE ? a : b));
    else if (varies(emitter, a) && varies(emitter, b))
        text_add(emitter->out, "%s %s %s", term_text(emitter, a), op_name(op),
                 term_text(emitter, b));
    else
        text_add(emitter->out, "%s", term_text(emitter, varies(emitter, a) ? a : b));
    return false;
}

static bool emit_term(const Emitter *emitter, Node node) {
    Term term = term_of(emitter->graph, node);
    Node a = term.operand[0], b = term.operand[1];
    switch (term.op) {
    case OP_TIME:
        text_add(emitter->out, "span");
        return false;
    case OP_NEGATE:
    case OP_ADD:
    case OP_SUBTRACT:
        return emit_sum_term(emitter, term.op, a, b);
    case OP_MULTIPLY:
        return emit_product_term(emitter, a, b);
    case OP_DIVIDE:
    case OP_RATIO:
        return emit_quotient_term(emitter, node, a, b);
    case OP_IF:
        text_add(emitter->out, "%s != 0 ? %s : %s", value_text(emitter, a), term_text(emitter, b),
                 term_text(emitter, term.operand[2]));
        return false;
    default:
        text_add(emitter->out, "%schain_term(%s, %s, k)", is_linear(emitter, a) ? "linear_" : "",
                 variable(emitter, a), variable(emitter, slope_of(emitter->graph, node)));
        return !is_linear(emitter, a);
    }
}

static void emit_higher_terms(const Emitter *emitter) {
    Program *program = emitter->program;
    Node *phases = NEW(&emitter->graph->arena, Node, emitter->nodes.count);
    for (int i = 0; i < emitter->nodes.count; i++) {
        Term term = term_of(emitter->graph, emitter->nodes.items[i]);
        phases[i] = emitter->is_flat[i] ? NO_NODE : common_phase(emitter, phases, &term);
        if (term.op == OP_STATE || emitter->is_flat[i])
            continue;
        text_add(emitter->out, "        v%d[k] = %s", i,
                 emitter->is_linear[i] ? "k > 1 ? REAL(0) : " : "");
        if (phases[i] != NO_NODE)
            text_add(emitter->out, "k > 2 ? wave_term(v%d, %s, k) : ", i,
                     variable(emitter, phases[i]));
        bool convolves = emit_term(emitter, emitter->nodes.items[i]);
        text_add(emitter->out, ";\n");
        program->terms += program->order * (convolves ? 0.5 * program->order + 1 : 1);
        program->series++;
    }
}

static void emit_recurrences(const Emitter *emitter, const NodeList *rates, const NodeList *shown) {
    Text *out = emitter->out;
    text_add(out, "    real t = clock->t, span = clock->span, reach = ENDLESS;\n");
    emit_values(emitter);
    for (int i = 0; i < rates->count; i++)
        text_add(out, "    x[%d][1] = %s * span;\n", i, value_text(emitter, rates->items[i]));
    for (int i = 0; i < shown->count; i++)
        text_add(out, "    watched[%d][0] = %s;\n", i, value_text(emitter, shown->items[i]));
    text_add(out, "    UNROLL\n    for (int k = 1; k <= ORDER; k++) {\n");
    emit_higher_terms(emitter);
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
    NodeList rates = prepare_all(graph, &plain.derivatives, &roots);
    NodeList shown = prepare_all(graph, &plain.watched, &roots);
    add_gate_roots(graph, &roots);
    add_slope_roots(graph, &roots);
    Emitter emitter = emitter_new(program, &roots, "[0]", integrates ? MODES_COMPUTED : MODES_READ);
    double terms_before = program->terms;
    text_add(emitter.out,
             "INLINE real %s(const Task *task, const real *held, const Clock *clock,\n"
             "                   %sSeries *x, Series *watched, Gates *gates) {\n",
             integrates ? "expand" : "survey", integrates ? "" : "const real *modes, ");
    emit_recurrences(&emitter, integrates ? &rates : &none, &shown);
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
