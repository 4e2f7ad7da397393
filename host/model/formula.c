#include "model/formula.h"

#include "expr/print.h"
#include "model/group.h"

enum { MOST_TIDIED = 2000, MOST_NAMED = 4096 };

typedef struct {
    Model *model;
    Graph *graph;
    int budget; /* shared subexpressions could unfold without bound */
} Writer;

static Node tidy(Writer *writer, Node node);

/* A definition that is a bare number or name is not used: it would rename every other use. */
static const char *name_of(Node node, const void *context) {
    const Writer *writer = context;
    const Model *model = writer->model;
    Term term = term_of(writer->graph, node);
    if (term.op == OP_PARAMETER)
        return model->parameters.items[term.index].name;
    if (term.op == OP_STATE)
        return model->states.items[term.index].name;
    if (term.op == OP_FREE_STATE)
        return arena_format(&writer->graph->arena, "disease_free(%s)",
                            model->states.items[term.index].name);
    for (int i = 0; op_arity(term.op) > 0 && i < model->symbols.count; i++) {
        const Symbol *symbol = &model->symbols.items[i];
        const Node *nodes = symbol->shape.rank ? symbol->elements : &symbol->node;
        for (int e = 0;
             symbol->kind == SYMBOL_FORMULA && e < shape_elements(&symbol->shape) && e < MOST_NAMED;
             e++)
            if (nodes[e] == node)
                return element_name(writer->model, symbol, e);
    }
    for (int i = 0; op_arity(term.op) > 0 && i < model->table_uses.count; i++) {
        const TableUse *use = &model->table_uses.items[i];
        if (use->value != node || use->date >= node)
            continue;
        Text call = {0};
        text_add(&call, "%s(", use->name);
        print_expression(&call, writer->graph, use->date, name_of, writer);
        text_add(&call, ")");
        return text_finish(&call, &writer->graph->arena);
    }
    return NULL;
}

static bool is_sum(Op op) {
    return op == OP_ADD || op == OP_SUBTRACT || op == OP_NEGATE;
}

/* Returns the node without its leading minus, and flips *negative if it had one. */
static Node without_sign(Writer *writer, Node node, bool *negative) {
    Term term = term_of(writer->graph, node);
    bool has_sign = term.op == OP_CONSTANT ? term.value < 0 : term.op == OP_NEGATE;
    if (!has_sign || name_of(node, writer))
        return node;
    *negative = !*negative;
    return unary(writer->graph, OP_NEGATE, node);
}

static void gather_terms(Writer *writer, Node node, bool negative, NodeList *terms) {
    Graph *graph = writer->graph;
    Term term = term_of(graph, node);
    if (is_sum(term.op) && --writer->budget > 0 && !name_of(node, writer)) {
        gather_terms(writer, term.operand[0], negative != (term.op == OP_NEGATE), terms);
        if (term.op != OP_NEGATE)
            gather_terms(writer, term.operand[1], negative != (term.op == OP_SUBTRACT), terms);
        return;
    }
    Node value = is_sum(term.op) ? node : tidy(writer, node);
    Node opposite = unary(graph, OP_NEGATE, value);
    for (int i = 0; i < terms->count; i++)
        if (terms->items[i] == (negative ? value : opposite)) {
            terms->items[i] = ZERO;
            return;
        }
    PUSH(&graph->arena, *terms, negative ? opposite : value);
}

static Node tidy_sum(Writer *writer, Node node) {
    NodeList terms = {0};
    gather_terms(writer, node, false, &terms);
    Node sum = ZERO;
    for (int i = 0; i < terms.count; i++) {
        bool negative = false;
        Node size = without_sign(writer, terms.items[i], &negative);
        sum = binary(writer->graph, negative ? OP_SUBTRACT : OP_ADD, sum, size);
    }
    return sum;
}

static Node tidy_factor(Writer *writer, Node node, bool *negative) {
    return without_sign(writer, tidy(writer, without_sign(writer, node, negative)), negative);
}

/* The same value as people write it: flat sums, with the signs in front of the products. */
static Node tidy(Writer *writer, Node node) {
    Term term = term_of(writer->graph, node);
    if (op_arity(term.op) == 0 || --writer->budget < 0 || name_of(node, writer))
        return node;
    if (is_sum(term.op))
        return tidy_sum(writer, node);
    bool negative = false;
    for (int i = 0; i < op_arity(term.op); i++) {
        bool is_factor = term.op == OP_MULTIPLY || term.op == OP_DIVIDE;
        term.operand[i] = is_factor ? tidy_factor(writer, term.operand[i], &negative)
                                    : tidy(writer, term.operand[i]);
    }
    node = operation(writer->graph, term.op, term.operand[0], term.operand[1], term.operand[2]);
    return negative ? unary(writer->graph, OP_NEGATE, node) : node;
}

Node write_formula(Model *model, Node node, Text *out) {
    Writer writer = {model, &model->graph, MOST_TIDIED};
    node = tidy(&writer, node);
    print_expression(out, writer.graph, node, name_of, &writer);
    return node;
}
