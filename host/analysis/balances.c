#include "analysis/balances.h"

#include "codegen/emitter.h"
#include "expr/derive.h"
#include "expr/transform.h"

#include <stdlib.h>

enum { MOST_FACES = 64, ALL_RUNGS = 5 };

/* An expression as `in` - `out`, by the signs that are written in it. */
typedef struct {
    Node in, out;
} Sides;

static Sides sides_of(Graph *graph, Node node, const Sides *known) {
    Term term = term_of(graph, node);
    Sides a = known[term.operand[0]], b = known[term.operand[1]], c = known[term.operand[2]];
    if (term.op == OP_NEGATE || (term.op == OP_CONSTANT && term.value < 0))
        return term.op == OP_NEGATE ? (Sides){a.out, a.in}
                                    : (Sides){ZERO, unary(graph, OP_NEGATE, node)};
    if (!(term.uses & USES(OP_STATE)))
        return (Sides){node, ZERO};
    switch (term.op) {
    case OP_ADD:
        return (Sides){plus(graph, a.in, b.in), plus(graph, a.out, b.out)};
    case OP_SUBTRACT:
        return (Sides){plus(graph, a.in, b.out), plus(graph, a.out, b.in)};
    case OP_MULTIPLY:
        return (Sides){plus(graph, times(graph, a.in, b.in), times(graph, a.out, b.out)),
                       plus(graph, times(graph, a.in, b.out), times(graph, a.out, b.in))};
    case OP_DIVIDE:
        return (Sides){over(graph, a.in, term.operand[1]), over(graph, a.out, term.operand[1])};
    case OP_IF:
        return (Sides){choose(graph, term.operand[0], b.in, c.in),
                       choose(graph, term.operand[0], b.out, c.out)};
    default:
        return (Sides){node, ZERO};
    }
}

static Sides split_sides(Graph *graph, Node root) {
    NodeList nodes = nodes_below(graph, &root, 1);
    Sides *known = allocate((size_t)root + 1, sizeof(Sides));
    for (int i = 0; i < nodes.count; i++)
        known[nodes.items[i]] = sides_of(graph, nodes.items[i], known);
    Sides sides = known[root];
    free(known);
    free(nodes.items);
    return sides;
}

static Node total_balance(Graph *graph, const Reduction *reduction, int c) {
    Node balance = reduction->total[c];
    for (int j = 0; j < reduction->size; j++)
        balance =
            minus(graph, balance,
                  times(graph, constant(graph, reduction->weight[c][j]), leaf(graph, OP_STATE, j)));
    return balance;
}

/* The smallest set that holds these states and feeds no other. x^m feeds nothing from x = 0. */
static Node vanish(Graph *graph, Node node, const Term *term, const void *context) {
    (void)graph;
    (void)node;
    bool is_zero = term->op == OP_STATE ? !has_state(*(const StateSet *)context, term->index)
                                        : term->op == OP_POWER && term->operand[0] == ZERO;
    return is_zero ? ZERO : NO_NODE;
}

static StateSet closure(Graph *graph, const NodeList *balances, StateSet face) {
    for (bool grew = true; grew;) {
        grew = false;
        for (int i = 0; i < balances->count; i++)
            if (!has_state(face, i) && rewrite(graph, balances->items[i], vanish, &face) != ZERO) {
                face |= STATE_BIT(i);
                grew = true;
            }
    }
    return face;
}

/* The whole comes last. Returns how many there are. */
static int list_faces(Graph *graph, const NodeList *balances, StateSet *faces) {
    StateSet whole = STATE_BIT(balances->count) - 1;
    int count = (faces[0] = closure(graph, balances, 0)) != whole;
    for (int next = 0; next < count; next++)
        for (int i = 0; i < balances->count && count + 1 < MOST_FACES; i++) {
            StateSet face = closure(graph, balances, faces[next] | STATE_BIT(i));
            bool is_new = face != whole;
            for (int k = 0; k < count; k++)
                is_new &= faces[k] != face;
            if (is_new)
                faces[count++] = face;
        }
    faces[count] = whole;
    return count + 1;
}

/* The ladder of starts scales the infected, or all states where there are none of those. */
static void add_faces(Program *program, const Model *model, const Reduction *reduction,
                      const NodeList *balances) {
    StateSet faces[MOST_FACES], scaled = 0;
    int count = list_faces(program->graph, balances, faces), size = reduction->size;
    int is_scaled[MAX_STATES], rungs[MOST_FACES],
        *in_face = NEW(&program->graph->arena, int, count *size);
    for (int i = 0; i < size; i++) {
        is_scaled[i] = !model->infected || has_state(model->infected, reduction->state[i]);
        scaled |= is_scaled[i] ? STATE_BIT(i) : 0;
    }
    for (int k = 0; k < count; k++) {
        rungs[k] = faces[k] & scaled ? ALL_RUNGS : faces[k] ? 2 : 1;
        for (int i = 0; i < size; i++)
            in_face[k * size + i] = has_state(faces[k], i);
    }
    program_define(program, "FACES", count);
    program_table(program, "in_face", in_face, count * size);
    program_table(program, "face_rungs", rungs, count);
    program_table(program, "is_scaled", is_scaled, size);
}

static void add_totals(Program *program, const Reduction *reduction) {
    NodeList weights = {0};
    for (int c = 0; c < reduction->fixed.count; c++)
        for (int k = 0; k < reduction->free.count; k++)
            PUSH(&program->graph->arena, weights,
                 constant(program->graph, reduction->weight[c][reduction->free.items[k]]));
    program_define(program, "SIZE", reduction->size);
    program_define(program, "FREE", reduction->free.count);
    program_table(program, "free_state", reduction->free.items, reduction->free.count);
    program_table(program, "fixed_state", reduction->fixed.items, reduction->fixed.count);
    program_inputs(program, "IN_WEIGHT", weights.items, weights.count);
}

static void emit_balances(Program *program, const NodeList *balances) {
    Graph *graph = program->graph;
    int size = balances->count;
    NodeList values = {0};
    IntList rows = {0}, columns = {0};
    for (int i = 0; i < 2 * size; i++) {
        Sides sides = split_sides(graph, balances->items[i % size]);
        PUSH(&graph->arena, values, i < size ? sides.in : sides.out);
    }
    for (int i = 0; i < size; i++)
        for (int j = 0; j < size; j++) {
            Node in = derive(graph, values.items[i], leaf(graph, OP_STATE, j));
            Node out = derive(graph, values.items[size + i], leaf(graph, OP_STATE, j));
            if (in == ZERO && out == ZERO)
                continue;
            PUSH(&graph->arena, values, in);
            PUSH(&graph->arena, values, out);
            PUSH(&graph->arena, rows, i);
            PUSH(&graph->arena, columns, j);
        }
    program_define(program, "SLOPES", rows.count);
    program_table(program, "slope_row", rows.items, rows.count);
    program_table(program, "slope_column", columns.items, columns.count);
    emit_function(program, "balances", &values);
}

void add_balances(Program *program, const Model *model, const Reduction *reduction,
                  const NodeList *rates) {
    NodeList balances = {0};
    for (int i = 0; i < rates->count; i++) {
        int c = node_position(&reduction->fixed, i);
        PUSH(&program->graph->arena, balances,
             c < 0 ? rates->items[i] : total_balance(program->graph, reduction, c));
    }
    program_define(program, "NONNEGATIVE", model->has_flows);
    add_totals(program, reduction);
    add_faces(program, model, reduction, &balances);
    emit_balances(program, &balances);
    double size = reduction->size;
    program->work = size * (size * size + 100);
    program->series = (int)(size * (size + 40)) / program->order;
}

void add_forms(Program *program, const Reduction *reduction, const NodeList *rates) {
    Graph *graph = program->graph;
    int size = reduction->size;
    NodeList forms[2] = {{0}, {0}};
    for (int k = 0; k < reduction->free.count; k++) {
        Node form = rates->items[reduction->free.items[k]];
        for (int order = 1; order <= 3; order++) {
            Node along = ZERO;
            for (int j = 0; j < size; j++)
                along = plus(graph, along,
                             times(graph, derive(graph, form, leaf(graph, OP_STATE, j)),
                                   leaf(graph, OP_STATE, order * size + j)));
            form = along;
            if (order > 1)
                PUSH(&graph->arena, forms[order - 2], form);
        }
    }
    for (int k = 0; k < forms[1].count; k++)
        PUSH(&graph->arena, forms[0], forms[1].items[k]);
    emit_function(program, "forms", &forms[0]);
}
