#include "model/lasting.h"

#include "expr/derive.h"
#include "expr/switch.h"
#include "expr/transform.h"
#include "expr/wave.h"

#include <stdlib.h>

/* Sets *speed if the level moves with time alone, at a constant one. */
static bool is_steady(Graph *graph, Node level, Node *speed) {
    *speed = derive(graph, level, TIME);
    return !node_uses(graph, level, USES(OP_STATE)) && is_linear_in_time(graph, level);
}

/* Notes the date at which the level passes `edge`, and returns whether it ever does. */
static Node note_crossing(Graph *graph, Node level, Node speed, Node edge, Lasting *lasting) {
    Node date = binary(graph, OP_RATIO, minus(graph, edge, at_date(graph, level, ZERO)), speed);
    Node crosses = both(graph, binary(graph, OP_UNEQUAL, speed, ZERO), is_finite(graph, date));
    lasting->date =
        choose(graph, crosses, binary(graph, OP_MAX, lasting->date, date), lasting->date);
    return crosses;
}

static Node last_mode(Graph *graph, Node mode, Lasting *lasting) {
    Term term = term_of(graph, mode);
    Node a = term.operand[0], b = term.operand[1], count = term.operand[2], speed = ZERO;
    Node level = op_is_comparison(term.op) ? minus(graph, a, b) : a;
    if (!node_uses(graph, mode, USES(OP_TIME)) || !is_steady(graph, level, &speed))
        return mode;
    if (op_is_comparison(term.op))
        return choose(graph, note_crossing(graph, level, speed, ZERO, lasting),
                      binary(graph, term.op, speed, ZERO), at_date(graph, mode, ZERO));
    Node rises = binary(graph, OP_GREATER, speed, ZERO);
    Node edge = binary(graph, OP_CELL, choose(graph, rises, count, ONE), b);
    return choose(graph, note_crossing(graph, level, speed, edge, lasting),
                  choose(graph, rises, count, ZERO), at_date(graph, mode, ZERO));
}

static Node lasting_rule(Graph *graph, Node node, const Term *term, const void *context) {
    (void)node;
    Lasting *lasting = *(Lasting *const *)context;
    if (term->op == OP_ABS || term->op == OP_MIN || term->op == OP_MAX) {
        Node mode = switch_mode(graph, term), last = last_mode(graph, mode, lasting);
        return last == mode ? NO_NODE : in_mode(graph, term, last);
    }
    if (!op_is_comparison(term->op) && term->op != OP_PIECE)
        return NO_NODE;
    Node mode = operation(graph, term->op, term->operand[0], term->operand[1], term->operand[2]);
    return term_of(graph, mode).op == term->op ? last_mode(graph, mode, lasting) : mode;
}

/* `uses` holds the answer for each operand. A factor that is zero hides the other. */
static Node still_uses_time(Graph *graph, const Term *term, const Node *uses) {
    Node a = term->operand[0], b = term->operand[1], c = term->operand[2];
    bool a_moves = node_uses(graph, a, USES_MOTION), b_moves = node_uses(graph, b, USES_MOTION);
    if (term->op == OP_IF && !a_moves)
        return choose(graph, a, uses[b], uses[c]);
    if ((term->op == OP_MULTIPLY && a_moves != b_moves) ||
        (term->op == OP_AND && a_moves != b_moves))
        return both(graph, binary(graph, OP_UNEQUAL, a_moves ? b : a, ZERO), uses[a_moves ? a : b]);
    if (term->op == OP_OR && a_moves != b_moves)
        return both(graph, binary(graph, OP_EQUAL, a_moves ? b : a, ZERO), uses[a_moves ? a : b]);
    return term->op == OP_TIME ? ONE : either(graph, uses[a], either(graph, uses[b], uses[c]));
}

/* As a condition on the parameters. */
static Node uses_time(Graph *graph, Node root) {
    NodeList nodes = nodes_below(graph, &root, 1);
    Node *uses = allocate((size_t)root + 1, sizeof(Node));
    for (int i = 0; i < nodes.count; i++) {
        Term term = term_of(graph, nodes.items[i]);
        if (term.uses & USES(OP_TIME))
            uses[nodes.items[i]] = still_uses_time(graph, &term, uses);
    }
    Node result = uses[root];
    free(uses);
    free(nodes.items);
    return result;
}

Node is_unforced(Model *model) {
    Node forced = model->events.count ? ONE : ZERO;
    for (int i = 0; i < model->states.count; i++)
        forced = either(&model->graph, forced,
                        uses_time(&model->graph, model->states.items[i].derivative));
    return unary(&model->graph, OP_NOT, forced);
}

Node lasting_form(Model *model, Node expression, Lasting *lasting) {
    Graph *graph = &model->graph;
    if (model->period != NO_NODE || !node_uses(graph, expression, USES(OP_TIME)))
        return expression;
    Node form = rewrite(graph, expression, lasting_rule, (const void *)&lasting);
    lasting->is_constant =
        both(graph, lasting->is_constant, unary(graph, OP_NOT, uses_time(graph, form)));
    return form;
}

Lasting lasting_model(Model *model) {
    Graph *graph = &model->graph;
    Lasting lasting = {unary(graph, OP_NEGATE, INFINITE), ONE};
    for (int i = 0; i < model->states.count; i++)
        lasting_form(model, model->states.items[i].derivative, &lasting);
    for (int k = 0; model->period == NO_NODE && k < model->events.count; k++)
        note_crossing(graph, TIME, ONE, model->events.items[k].date, &lasting);
    return lasting;
}
