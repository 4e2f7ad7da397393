#include "expr/print.h"

#include "base/number.h"

#include <math.h>

enum { LONGEST = 1000 };
enum { LEVEL_LOGIC, LEVEL_COMPARE, LEVEL_SUM, LEVEL_PRODUCT, LEVEL_POWER, LEVEL_ATOM };

typedef struct {
    Text *out;
    const Graph *graph;
    Namer namer;
    const void *context;
    int budget; /* shared subexpressions could unfold without bound */
} Printer;

static void print_at_level(Printer *printer, Node node, int level);

static int level_of(const Term *term) {
    if (term->op == OP_CONSTANT)
        return term->value < 0 ? LEVEL_SUM : term->value == 2 * M_PI ? LEVEL_PRODUCT : LEVEL_ATOM;
    if (op_arity(term->op) == 0 || op_is_function(term->op))
        return LEVEL_ATOM;
    if (term->op >= OP_LESS)
        return term->op >= OP_AND ? LEVEL_LOGIC : LEVEL_COMPARE;
    if (term->op == OP_POWER)
        return LEVEL_POWER;
    return term->op <= OP_SUBTRACT ? LEVEL_SUM : LEVEL_PRODUCT;
}

static void print_constant(Text *out, double value) {
    if (value == M_PI || value == 2 * M_PI)
        text_add(out, value == M_PI ? "pi" : "2*pi");
    else
        text_add(out, "%.12g", value);
}

static void print_call(Printer *printer, const Term *term) {
    text_add(printer->out, "%s(", op_name(term->op));
    for (int i = 0; i < op_arity(term->op); i++) {
        text_add(printer->out, "%s", i ? ", " : "");
        print_at_level(printer, term->operand[i], LEVEL_LOGIC);
    }
    text_add(printer->out, ")");
}

static void print_term(Printer *printer, const Term *term) {
    int level = level_of(term);
    if (term->op == OP_CONSTANT) {
        print_constant(printer->out, term->value);
    } else if (op_arity(term->op) == 0) {
        text_add(printer->out, "t");
    } else if (op_is_function(term->op) || term->op == OP_NOT) {
        print_call(printer, term);
    } else if (term->op == OP_NEGATE) {
        text_add(printer->out, "-");
        print_at_level(printer, term->operand[0], LEVEL_PRODUCT);
    } else {
        bool groups_left = level == LEVEL_SUM || level == LEVEL_PRODUCT;
        print_at_level(printer, term->operand[0], groups_left ? level : level + 1);
        text_add(printer->out, level <= LEVEL_SUM ? " %s " : "%s", op_name(term->op));
        print_at_level(printer, term->operand[1], level + 1);
    }
}

static void print_at_level(Printer *printer, Node node, int level) {
    const char *name = --printer->budget < 0 ? "..." : printer->namer(node, printer->context);
    if (name) {
        text_add(printer->out, "%s", name);
        return;
    }
    Term term = term_of(printer->graph, node);
    bool bracket = level_of(&term) < level;
    text_add(printer->out, "%s", bracket ? "(" : "");
    print_term(printer, &term);
    text_add(printer->out, "%s", bracket ? ")" : "");
}

void print_expression(Text *out, const Graph *graph, Node root, Namer namer, const void *context) {
    Printer printer = {out, graph, namer, context, LONGEST};
    print_at_level(&printer, root, LEVEL_LOGIC);
}
