#include "codegen/recurrence.h"

#include "codegen/taylor.h"
#include "expr/derive.h"

typedef struct {
    const Emitter *emitter;
    const Growth *growth;
    Node *phases; /* by position: see common_phase() */
} Recurrences;

const char *term_text(const Emitter *emitter, Node node) {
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

/* A multiple of a series is written out where it is added, so that the two become one operation. */
static const char *addend_text(const Recurrences *all, Node node, bool is_negated) {
    const Emitter *emitter = all->emitter;
    Arena *arena = &emitter->graph->arena;
    Term term = term_of(emitter->graph, node);
    Node a = term.operand[0], b = term.operand[1];
    const char *sign = is_negated ? "-" : "";
    bool is_own = is_linear(emitter, node) || all->phases[position_of(emitter, node)] != NO_NODE;
    if (!is_own && term.op == OP_NEGATE)
        return addend_text(all, a, !is_negated);
    if (is_own || term.op != OP_MULTIPLY || (varies(emitter, a) && varies(emitter, b)))
        return arena_format(arena, "%s%s", sign, term_text(emitter, node));
    return arena_format(arena, "%s * %s%s", term_text(emitter, varies(emitter, a) ? a : b), sign,
                        value_text(emitter, varies(emitter, a) ? b : a));
}

/* Each of these returns whether the recurrence is a convolution, for the estimate of the work. */
static bool emit_product_term(const Recurrences *all, Node node, Node a, Node b) {
    const Emitter *emitter = all->emitter;
    int season = node_position(&all->growth->seasons, node);
    bool convolves = varies(emitter, a) && varies(emitter, b);
    if (!convolves)
        text_add(emitter->out, "%s * %s", term_text(emitter, varies(emitter, a) ? a : b),
                 value_text(emitter, varies(emitter, a) ? b : a));
    else if (season >= 0)
        text_add(emitter->out, "season_term(%s, %s, %s, %s, k)", variable(emitter, node),
                 variable(emitter, a), variable(emitter, b),
                 program_fixed(emitter->program, all->growth->amplitudes.items[season]));
    else
        text_add(emitter->out, "product_term(%s, %s, %s, k)", variable(emitter, node),
                 variable(emitter, a), variable(emitter, b));
    return convolves;
}

static bool emit_quotient_term(const Emitter *emitter, Node node, Node a, Node b) {
    if (varies(emitter, b))
        text_add(emitter->out, "quotient_term(%s, %s, %s, inverse_or_zero(%s), k)",
                 variable(emitter, node), term_text(emitter, a), variable(emitter, b),
                 value_text(emitter, b));
    else
        text_add(emitter->out, "%s * inverse_or_zero(%s)", term_text(emitter, a),
                 value_text(emitter, b));
    return varies(emitter, b);
}

static bool emit_sum_term(const Recurrences *all, Op op, Node a, Node b) {
    const Emitter *emitter = all->emitter;
    if (varies(emitter, a))
        text_add(emitter->out, "%s%s", addend_text(all, a, op == OP_NEGATE),
                 varies(emitter, b) ? " + " : "");
    if (varies(emitter, b))
        text_add(emitter->out, "%s", addend_text(all, b, op == OP_SUBTRACT));
    return false;
}

static bool emit_function_term(const Recurrences *all, Node node, Node a) {
    const Emitter *emitter = all->emitter;
    const char *slope = variable(emitter, slope_of(emitter->graph, node));
    int size = node_position(&all->growth->sizes, node);
    if (size >= 0)
        text_add(emitter->out, "%s[k - 1] * (span * (1.0 / k))",
                 variable(emitter, all->growth->changes.items[size]));
    else if (is_linear(emitter, a))
        text_add(emitter->out, "linear_chain_term(%s, %s, k)", variable(emitter, a), slope);
    else
        text_add(emitter->out, "chain_term(%s, %s, %s, k)", variable(emitter, node),
                 variable(emitter, a), slope);
    return size < 0 && !is_linear(emitter, a);
}

static bool emit_term(const Recurrences *all, Node node) {
    const Emitter *emitter = all->emitter;
    Term term = term_of(emitter->graph, node);
    Node a = term.operand[0], b = term.operand[1];
    switch (term.op) {
    case OP_TIME:
        text_add(emitter->out, "span");
        return false;
    case OP_NEGATE:
    case OP_ADD:
    case OP_SUBTRACT:
        return emit_sum_term(all, term.op, a, b);
    case OP_MULTIPLY:
        return emit_product_term(all, node, a, b);
    case OP_DIVIDE:
    case OP_RATIO:
        return emit_quotient_term(emitter, node, a, b);
    case OP_IF:
        text_add(emitter->out, "%s != 0 ? %s : %s", value_text(emitter, a), term_text(emitter, b),
                 term_text(emitter, term.operand[2]));
        return false;
    default:
        return emit_function_term(all, node, a);
    }
}

void emit_higher_terms(const Emitter *emitter, const Growth *growth) {
    Program *program = emitter->program;
    Node *phases = NEW(&emitter->graph->arena, Node, emitter->nodes.count);
    const Recurrences all = {emitter, growth, phases};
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
        bool convolves = emit_term(&all, emitter->nodes.items[i]);
        text_add(emitter->out, ";\n");
        program->terms += program->order * (convolves ? 0.5 * program->order + 1 : 1);
        program->series++;
    }
}
