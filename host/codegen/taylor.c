#include "codegen/taylor.h"

#include "codegen/prepare.h"
#include "expr/derive.h"
#include "expr/transform.h"

#include <stdlib.h>

enum { HIGHEST_HARMLESS_POWER = 4 };

typedef struct {
    Program *program;
    Graph *graph;
    Text *out;
    NodeList nodes;  /* those that move, operands first; node i is the variable v<i> */
    bool *is_linear; /* in time, by position */
    Node *phase;     /* by position: of a constant plus sinusoids of one frequency; or NO_NODE */
} Emitter;

/* For a root or a power, written so that it stays finite at zero. */
static Node slope_of(Graph *graph, Node node) {
    Term term = term_of(graph, node);
    if (term.op == OP_POWER || term.op == OP_SQRT) {
        Node power = term.op == OP_POWER ? term.operand[1] : constant(graph, 0.5);
        return times(graph, power, binary(graph, OP_RATIO, node, term.operand[0]));
    }
    return op_is_smooth_function(term.op) ? function_slope(graph, node) : NO_NODE;
}

static NodeList moving_nodes(Graph *graph, const NodeList *roots) {
    NodeList nodes = nodes_below(graph, roots->items, roots->count), moving = {0};
    for (int i = 0; i < nodes.count; i++)
        if (moves(graph, nodes.items[i]))
            PUSH(&graph->arena, moving, nodes.items[i]);
    free(nodes.items);
    return moving;
}

/* The series of f(a) needs that of f'(a), which may need more: sin needs cos, which needs sin. */
static NodeList moving_nodes_with_slopes(Graph *graph, NodeList roots) {
    for (;;) {
        NodeList nodes = moving_nodes(graph, &roots);
        int known = roots.count;
        for (int i = 0; i < nodes.count; i++) {
            Node slope = slope_of(graph, nodes.items[i]);
            if (slope != NO_NODE)
                node_include(graph, &roots, slope);
        }
        if (roots.count == known)
            return nodes;
    }
}

static int compare_nodes(const void *a, const void *b) {
    return *(const Node *)a - *(const Node *)b;
}

static int position_of(const Emitter *emitter, Node node) {
    const Node *found = bsearch(&node, emitter->nodes.items, (size_t)emitter->nodes.count,
                                sizeof(Node), compare_nodes);
    return found ? (int)(found - emitter->nodes.items) : -1;
}

static const char *variable(const Emitter *emitter, Node node) {
    Term term = term_of(emitter->graph, node);
    if (term.op == OP_STATE)
        return arena_format(&emitter->graph->arena, "x[%d]", term.index);
    return arena_format(&emitter->graph->arena, "v%d", position_of(emitter, node));
}

/* `subscript` is "[0]" for the first term of a series, and "" for a plain value. */
static const char *value_text(const Emitter *emitter, Node node, const char *subscript) {
    if (!moves(emitter->graph, node))
        return program_fixed(emitter->program, node);
    return arena_format(&emitter->graph->arena, "%s%s", variable(emitter, node), subscript);
}

static const char *term_text(const Emitter *emitter, Node node) {
    return moves(emitter->graph, node) ? value_text(emitter, node, "[k]") : "REAL(0)";
}

static void emit_value(const Emitter *emitter, const Term *term, const char *subscript) {
    const char *operand[3] = {"", "", ""}, *name = op_name(term->op);
    for (int i = 0; i < op_arity(term->op); i++)
        operand[i] = value_text(emitter, term->operand[i], subscript);
    const char *a = operand[0], *b = operand[1];
    switch (term->op) {
    case OP_TIME:
        text_add(emitter->out, "t");
        break;
    case OP_NEGATE:
        text_add(emitter->out, "-%s", a);
        break;
    case OP_POWER:
        text_add(emitter->out, "pow(%s, %s)", a, b);
        break;
    case OP_RATIO:
        text_add(emitter->out, "%s * inverse_or_zero(%s)", a, b);
        break;
    case OP_IF:
        text_add(emitter->out, "%s != 0 ? %s : %s", a, b, operand[2]);
        break;
    case OP_SIN:
    case OP_COS:
    case OP_EXP:
        text_add(emitter->out, "%s_of(%s)", name, a);
        break;
    default:
        if (op_is_function(term->op))
            text_add(emitter->out, "%s(%s)", name, a);
        else
            text_add(emitter->out, "%s %s %s", a, name, b);
    }
}

static bool is_linear_operand(const Emitter *emitter, Node node) {
    return !moves(emitter->graph, node) || emitter->is_linear[position_of(emitter, node)];
}

static void mark_linear_nodes(Emitter *emitter) {
    const Graph *graph = emitter->graph;
    emitter->is_linear = NEW(&emitter->graph->arena, bool, emitter->nodes.count);
    for (int i = 0; i < emitter->nodes.count; i++) {
        Term term = term_of(graph, emitter->nodes.items[i]);
        Node a = term.operand[0], b = term.operand[1];
        bool scales = term.op == OP_MULTIPLY && !(moves(graph, a) && moves(graph, b));
        bool keeps = scales || term.op == OP_ADD || term.op == OP_SUBTRACT || term.op == OP_NEGATE;
        emitter->is_linear[i] = term.op == OP_TIME || (keeps && is_linear_operand(emitter, a) &&
                                                       is_linear_operand(emitter, b));
    }
}

static Node phase_of(const Emitter *emitter, Node node) {
    return moves(emitter->graph, node) ? emitter->phase[position_of(emitter, node)] : NO_NODE;
}

static Node common_phase(const Emitter *emitter, const Term *term) {
    Graph *graph = emitter->graph;
    Node a = term->operand[0], b = term->operand[1];
    bool is_sum = term->op == OP_ADD || term->op == OP_SUBTRACT;
    if ((term->op == OP_SIN || term->op == OP_COS) && is_linear_operand(emitter, a))
        return a;
    if (!is_sum && term->op != OP_MULTIPLY && term->op != OP_NEGATE)
        return NO_NODE;
    if (!moves(graph, a) || !moves(graph, b))
        return phase_of(emitter, moves(graph, a) ? a : b);
    Node left = phase_of(emitter, a), right = phase_of(emitter, b);
    bool in_tune = left != NO_NODE && right != NO_NODE &&
                   derive(graph, left, TIME) == derive(graph, right, TIME);
    return is_sum && in_tune ? left : NO_NODE;
}

static void mark_waves(Emitter *emitter) {
    emitter->phase = NEW(&emitter->graph->arena, Node, emitter->nodes.count);
    for (int i = 0; i < emitter->nodes.count; i++) {
        Term term = term_of(emitter->graph, emitter->nodes.items[i]);
        emitter->phase[i] = common_phase(emitter, &term);
    }
}

/* Each of these returns whether the recurrence is a convolution, for the estimate of the work. */
static bool emit_product_term(const Emitter *emitter, Node a, Node b) {
    bool both = moves(emitter->graph, a) && moves(emitter->graph, b);
    if (both)
        text_add(emitter->out, "product_term(%s, %s, k)", variable(emitter, a),
                 variable(emitter, b));
    else
        text_add(emitter->out, "%s * %s", value_text(emitter, a, "[k]"),
                 value_text(emitter, b, "[k]"));
    return both;
}

static bool emit_sum_term(const Emitter *emitter, Op op, Node a, Node b) {
    if (op == OP_NEGATE || (op == OP_SUBTRACT && !moves(emitter->graph, a)))
        text_add(emitter->out, "-%s", term_text(emitter, op == OP_NEGATE ? a : b));
    else if (moves(emitter->graph, a) && moves(emitter->graph, b))
        text_add(emitter->out, "%s %s %s", term_text(emitter, a), op_name(op),
                 term_text(emitter, b));
    else
        text_add(emitter->out, "%s", term_text(emitter, moves(emitter->graph, a) ? a : b));
    return false;
}

static bool emit_term(const Emitter *emitter, Node node) {
    Term term = term_of(emitter->graph, node);
    Node a = term.operand[0], b = term.operand[1];
    switch (term.op) {
    case OP_TIME:
        text_add(emitter->out, "k == 1 ? span : REAL(0)");
        return false;
    case OP_NEGATE:
    case OP_ADD:
    case OP_SUBTRACT:
        return emit_sum_term(emitter, term.op, a, b);
    case OP_MULTIPLY:
        return emit_product_term(emitter, a, b);
    case OP_DIVIDE:
    case OP_RATIO:
        text_add(emitter->out, "quotient_term(%s, %s, %s, inverse_or_zero(%s), k)",
                 term_text(emitter, a), variable(emitter, b), variable(emitter, node),
                 value_text(emitter, b, "[0]"));
        return true;
    case OP_IF:
        text_add(emitter->out, "%s != 0 ? %s : %s", value_text(emitter, a, ""),
                 term_text(emitter, b), term_text(emitter, term.operand[2]));
        return false;
    default:
        text_add(emitter->out, "%schain_term(%s, %s, k)",
                 is_linear_operand(emitter, a) ? "linear_" : "", variable(emitter, a),
                 variable(emitter, slope_of(emitter->graph, node)));
        return !is_linear_operand(emitter, a);
    }
}

/* For a node of the expressions as they were written, before powers became products. */
static void emit_reach(const Emitter *emitter, Node node, int logs) {
    Graph *graph = emitter->graph;
    Term term = term_of(graph, node);
    if (op_arity(term.op) == 0)
        return;
    Node a = term.operand[0], b = term.operand[1];
    const char *kind = NULL, *extra = "";
    int power = 0;
    if (term.op == OP_EXP || term.op == OP_EXPM1 || term.op == OP_TANH || term.op == OP_ATAN) {
        bool is_log = term_of(graph, a).op == OP_STATE && term_of(graph, a).index < logs;
        kind = is_log ? NULL : "exponent";
    } else if (term.op == OP_DIVIDE && moves(graph, b) && !node_uses(graph, b, USES(OP_STATE))) {
        kind = "divisor";
        a = b;
    } else if (term.op == OP_POWER && moves(graph, b)) {
        kind = "exponent";
        a = times(graph, b, unary(graph, OP_LOG, a));
    } else if (term.op == OP_SQRT ||
               (term.op == OP_POWER &&
                (!whole_exponent(graph, b, &power) || abs(power) > HIGHEST_HARMLESS_POWER))) {
        kind = "base";
        extra = arena_format(&graph->arena, ", %s",
                             program_fixed(emitter->program, term.op == OP_SQRT ? ONE : b));
    }
    a = kind ? prepared(graph, a) : a;
    if (kind && position_of(emitter, a) >= 0)
        text_add(emitter->out, "    reach = min_of(reach, reach_of_%s(%s%s));\n", kind,
                 variable(emitter, a), extra);
}

static bool is_state(const Graph *graph, Node node) {
    return term_of(graph, node).op == OP_STATE;
}

static void emit_values(const Emitter *emitter, const char *type, const char *subscript) {
    for (int i = 0; i < emitter->nodes.count; i++) {
        Term term = term_of(emitter->graph, emitter->nodes.items[i]);
        if (term.op == OP_STATE)
            continue;
        text_add(emitter->out, "    %s v%d;\n    v%d%s = ", type, i, i, subscript);
        emit_value(emitter, &term, subscript);
        text_add(emitter->out, ";\n");
    }
}

static void emit_higher_terms(const Emitter *emitter) {
    Program *program = emitter->program;
    for (int i = 0; i < emitter->nodes.count; i++) {
        if (is_state(emitter->graph, emitter->nodes.items[i]))
            continue;
        text_add(emitter->out, "        v%d[k] = ", i);
        if (emitter->phase[i] != NO_NODE)
            text_add(emitter->out, "k > 2 ? wave_term(v%d, %s, k) : ", i,
                     variable(emitter, emitter->phase[i]));
        bool convolves = emit_term(emitter, emitter->nodes.items[i]);
        text_add(emitter->out, ";\n");
        program->terms += program->order * (convolves ? 0.5 * program->order + 1 : 1);
        program->series++;
    }
}

static NodeList prepare_all(Graph *graph, const NodeList *nodes, NodeList *written,
                            NodeList *roots) {
    NodeList result = {0};
    for (int i = 0; i < nodes->count; i++) {
        PUSH(&graph->arena, result, prepared(graph, nodes->items[i]));
        PUSH(&graph->arena, *written, nodes->items[i]);
        PUSH(&graph->arena, *roots, result.items[i]);
    }
    return result;
}

void emit_expand(Program *program, const NodeList *derivatives, const NodeList *watched, int logs) {
    Graph *graph = program->graph;
    NodeList written = {0}, roots = {0};
    NodeList rates = tamed(graph, derivatives), shown = tamed(graph, watched);
    rates = prepare_all(graph, &rates, &written, &roots);
    shown = prepare_all(graph, &shown, &written, &roots);
    Emitter emitter = {program, graph, &program->functions, moving_nodes_with_slopes(graph, roots),
                       NULL,    NULL};
    mark_linear_nodes(&emitter);
    mark_waves(&emitter);
    double terms_before = program->terms;
    Text *out = emitter.out;

    text_add(out, "INLINE real expand(const real *in, const real *held, const Clock *clock,\n"
                  "                   Series *x, Series *watched) {\n"
                  "    real t = clock->t, span = clock->span, reach = ENDLESS;\n");
    emit_values(&emitter, "Series", "[0]");
    for (int i = 0; i < rates.count; i++)
        text_add(out, "    x[%d][1] = %s * span;\n", i,
                 value_text(&emitter, rates.items[i], "[0]"));
    for (int i = 0; i < shown.count; i++)
        text_add(out, "    watched[%d][0] = %s;\n", i, value_text(&emitter, shown.items[i], "[0]"));
    text_add(out, "    UNROLL\n    for (int k = 1; k <= ORDER; k++) {\n");
    emit_higher_terms(&emitter);
    for (int i = 0; i < shown.count; i++)
        text_add(out, "        watched[%d][k] = %s;\n", i, term_text(&emitter, shown.items[i]));
    for (int i = 0; i < rates.count; i++)
        text_add(
            out,
            "        if (k < ORDER)\n            x[%d][k + 1] = %s * (span * (1.0 / (k + 1)));\n",
            i, term_text(&emitter, rates.items[i]));
    text_add(out, "    }\n");
    NodeList original = moving_nodes(graph, &written);
    for (int i = 0; i < original.count; i++)
        emit_reach(&emitter, original.items[i], logs);
    text_add(out, "    return reach;\n}\n");
    program->terms += 2.0 * program->order * rates.count;
    program->series += rates.count + shown.count;
    program->work += program->terms - terms_before;
}

void emit_function(Program *program, const char *name, const NodeList *shown) {
    Graph *graph = program->graph;
    NodeList written = {0}, roots = {0};
    prepare_all(graph, shown, &written, &roots);
    Emitter emitter = {program, graph, &program->functions, moving_nodes(graph, &roots),
                       NULL,    NULL};
    text_add(emitter.out,
             "INLINE void %s(const real *in, const real *held, real t,\n"
             "                    const real *x, real *shown) {\n",
             name);
    emit_values(&emitter, "real", "");
    for (int i = 0; i < roots.count; i++)
        text_add(emitter.out, "    shown[%d] = %s;\n", i, value_text(&emitter, roots.items[i], ""));
    text_add(emitter.out, "}\n");
}
