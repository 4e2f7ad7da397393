#include "model/probe.h"

#include "expr/evaluate.h"
#include "expr/transform.h"
#include "expr/wave.h"

#include <math.h>
#include <stdlib.h>

enum { TEST_DATES = 3 };

/* Above the rounding of the test itself, and below what the default tolerance could see. */
static const double mismatch_allowed = 1e-10;

static Node test_date(Model *model, int which) {
    Graph *graph = &model->graph;
    Node share = constant(graph, (which + arbitrary_number(which)) / TEST_DATES);
    Node date = times(graph, share, model->period == NO_NODE ? ONE : model->period);
    return is_discrete(model) ? unary(graph, OP_FLOOR, date) : date;
}

static Node put_arbitrary_state(Graph *graph, Node node, const Term *term, const void *context) {
    (void)context;
    if (term->op == OP_STATE)
        return constant(graph, arbitrary_number(TEST_DATES + term->index) / MAX_STATES);
    return node_uses(graph, node, USES(OP_STATE)) ? NO_NODE : node;
}

Node at_arbitrary_states(Model *model, Node expression) {
    return rewrite(&model->graph, expression, put_arbitrary_state, NULL);
}

Node size_at_test_dates(Model *model, Node expression) {
    Graph *graph = &model->graph;
    int dates = node_uses(graph, expression, USES(OP_TIME)) ? TEST_DATES : 1;
    Node size = ZERO;
    for (int i = 0; i < dates; i++) {
        Node value = at_date(graph, expression, test_date(model, i));
        size = plus(graph, size, unary(graph, OP_ABS, value));
    }
    return size;
}

Node is_negligible(Model *model, Node mismatch, Node scale) {
    Graph *graph = &model->graph;
    if (mismatch == ZERO)
        return ONE;
    Node limit = times(graph, constant(graph, mismatch_allowed), size_at_test_dates(model, scale));
    return binary(graph, OP_LESS_EQUAL, size_at_test_dates(model, mismatch), limit);
}

/* A pulse could hide between the test dates, so whatever switches in time is taken as on. */
static Node switch_on(Graph *graph, Node node, const Term *term, const void *context) {
    (void)context;
    Term old = term_of(graph, node);
    if (!node_uses(graph, old.operand[0], USES(OP_TIME)) &&
        !(op_is_comparison(old.op) && (old.uses & USES(OP_TIME))))
        return NO_NODE;
    if (old.op == OP_IF)
        return plus(graph, unary(graph, OP_ABS, term->operand[1]),
                    unary(graph, OP_ABS, term->operand[2]));
    return op_is_discrete(old.op) || old.op == OP_EXP ? constant(graph, arbitrary_number(node))
                                                      : NO_NODE;
}

Node vanishes(Model *model, Node expression) {
    Node on = rewrite(&model->graph, at_arbitrary_states(model, expression), switch_on, NULL);
    return is_negligible(model, on, ZERO);
}

Node cancels(Model *model, Node sum, Node size) {
    Node rounding = times(&model->graph, constant(&model->graph, 4e-15 / mismatch_allowed), size);
    return is_negligible(model, at_arbitrary_states(model, sum),
                         at_arbitrary_states(model, rounding));
}

static Node whole_repeats(Model *model, Node expression) {
    Graph *graph = &model->graph;
    Node now = at_arbitrary_states(model, expression);
    Node later = at_date(graph, now, plus(graph, TIME, model->period));
    return is_negligible(model, minus(graph, later, now), now);
}

static bool is_cycle(Graph *graph, const Term *term) {
    return (term->op == OP_SIN || term->op == OP_COS || term->op == OP_MOD) &&
           is_linear_in_time(graph, term->operand[0]);
}

/* Sufficient, and independent of amplitudes, so that it is usually settled once for a whole scan:
 * time enters only through sines, cosines and remainders that each repeat. */
static Node each_wave_repeats(Model *model, Node expression) {
    Graph *graph = &model->graph;
    NodeList nodes = nodes_below(graph, &expression, 1);
    bool *bare = allocate((size_t)expression + 1, sizeof(bool));
    Node all = ONE;
    for (int i = 0; i < nodes.count; i++) {
        Node node = nodes.items[i];
        Term term = term_of(graph, node);
        bare[node] =
            node == TIME || bare[term.operand[0]] || bare[term.operand[1]] || bare[term.operand[2]];
        if (bare[node] && is_cycle(graph, &term)) {
            all = binary(graph, OP_AND, all, whole_repeats(model, node));
            bare[node] = false;
        }
    }
    all = bare[expression] ? ZERO : all;
    free(bare);
    free(nodes.items);
    return all;
}

static bool is_wave(Op op) {
    return op == OP_SIN || op == OP_COS || op == OP_TAN || op == OP_MOD;
}

/* A switch in time is constant for most of it, so what it switches on is made to show through. */
static Node widen_switch(Graph *graph, const Term *term) {
    Node a = term->operand[0], b = term->operand[1], c = term->operand[2];
    if (op_is_comparison(term->op))
        return minus(graph, a, b);
    if (term->op == OP_AND || term->op == OP_OR || term->op == OP_NOT)
        return plus(graph, a, b);
    if (term->op == OP_MIN || term->op == OP_MAX)
        return plus(graph, plus(graph, a, b),
                    times(graph, constant(graph, 0.3), unary(graph, OP_ABS, minus(graph, a, b))));
    if (term->op == OP_IF)
        return plus(graph, times(graph, a, minus(graph, b, c)), plus(graph, b, c));
    if (term->op == OP_FLOOR)
        return plus(graph, unary(graph, OP_FLOOR, a),
                    unary(graph, OP_SIN, times(graph, constant(graph, 2 * M_PI), a)));
    return NO_NODE;
}

/* Puts a plain function of t for a pulse or step in t itself, which could hide between test dates.
 * `context` is where the rule notes, by original node, that t is not inside a wave. */
static Node widen_pulses(Graph *graph, Node node, const Term *term, const void *context) {
    bool *bare = *(bool *const *)context;
    Term old = term_of(graph, node);
    bare[node] =
        node == TIME || (!is_wave(old.op) &&
                         (bare[old.operand[0]] || bare[old.operand[1]] || bare[old.operand[2]]));
    if (op_is_switch(old.op))
        return node_uses(graph, old.op == OP_IF ? old.operand[0] : node, USES(OP_TIME))
                   ? widen_switch(graph, term)
                   : NO_NODE;
    bool is_pulse =
        op_is_smooth_function(term->op) || (term->op == OP_DIVIDE && bare[old.operand[1]]);
    if (!bare[node] || !is_pulse)
        return NO_NODE;
    Node moved = minus(graph, term->operand[term->op == OP_DIVIDE],
                       at_date(graph, term->operand[term->op == OP_DIVIDE], ZERO));
    return term->op == OP_DIVIDE ? times(graph, term->operand[0], moved) : moved;
}

Node repeats_with_period(Model *model, Node expression) {
    if (!node_uses(&model->graph, expression, USES(OP_TIME)))
        return ONE;
    if (model->period == NO_NODE)
        return ZERO;
    Node by_waves = each_wave_repeats(model, expression);
    if (by_waves == ONE || (by_waves != ZERO && model->is_oversize))
        return by_waves;
    bool *bare = allocate((size_t)expression + 1, sizeof(bool));
    Node widened = rewrite(&model->graph, expression, widen_pulses, &bare);
    free(bare);
    Node repeats = whole_repeats(model, expression);
    if (widened != expression)
        repeats = binary(&model->graph, OP_AND, repeats, whole_repeats(model, widened));
    return binary(&model->graph, OP_OR, by_waves, repeats);
}
