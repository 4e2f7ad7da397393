#include "expr/lower.h"

#include "base/text.h"

#include <math.h>

enum { DEEPEST = 2000 };

bool is_reserved_name(const char *name) {
    return same(name, "t") || same(name, "pi") || same(name, "inf");
}

static bool refuse_unknown(Scope *scope, const Syntax *syntax) {
    Arena *arena = &scope->graph->arena;
    bool is_call = syntax->kind == SYNTAX_CALL;
    NameList names = {0};
    scope->list_names(scope, &names);
    if (is_call && name_index(&names, syntax->name) >= 0)
        return FAIL_SYNTAX(scope->error, syntax, "'%s' is not a function; write products with *",
                           syntax->name);
    if (is_call && same(syntax->name, "ln"))
        return FAIL_SYNTAX(scope->error, syntax, "unknown function 'ln'; did you mean 'log'?");
    for (Op op = 0; is_call && op < OP_COUNT; op++)
        if (op_is_function(op))
            PUSH(arena, names, op_name(op));
    if (!is_call)
        PUSH(arena, names, "pi");
    return FAIL_SYNTAX(scope->error, syntax, "unknown %s '%s'%s", is_call ? "function" : "name",
                       syntax->name, name_hint(arena, syntax->name, &names));
}

static bool lower_name(Scope *scope, const Syntax *syntax, Node *node) {
    if (same(syntax->name, "t"))
        *node = TIME;
    else if (same(syntax->name, "inf"))
        *node = INFINITE;
    else if (same(syntax->name, "pi") || same(syntax->name, "π"))
        *node = constant(scope->graph, M_PI);
    else
        return refuse_unknown(scope, syntax);
    return true;
}

/* Kernels find the jumps of comparisons, so any other number that decides something becomes one. */
static Node build(Graph *graph, Op op, Node *operands) {
    int deciding = op == OP_AND || op == OP_OR ? 2 : op == OP_IF || op == OP_NOT;
    for (int i = 0; i < deciding; i++)
        if (node_uses(graph, operands[i], USES_MOTION) &&
            !op_is_discrete(term_of(graph, operands[i]).op))
            operands[i] = binary(graph, OP_UNEQUAL, operands[i], ZERO);
    return operation(graph, op, operands[0], operands[1], operands[2]);
}

static bool lower_operation(Scope *scope, const Syntax *syntax, Op op, Node *node) {
    int arity = op_arity(op), count = syntax->parts.count;
    bool takes_more = op == OP_MIN || op == OP_MAX;
    if (count < arity || (count > arity && !takes_more))
        return FAIL_SYNTAX(scope->error, syntax, "%s takes %d argument%s, not %d", op_name(op),
                           arity, arity == 1 ? "" : "s", count);
    Node operands[3] = {ZERO, ZERO, ZERO};
    for (int i = 0; i < count; i++) {
        const Syntax *part = syntax->parts.items[i];
        if (part->label)
            return FAIL_SYNTAX(scope->error, part, "%s has no option '%s'", op_name(op),
                               part->label);
        if (!lower(scope, part, &operands[i < arity ? i : 1]))
            return false;
        if (i + 1 >= arity)
            operands[0] = build(scope->graph, op, operands);
    }
    *node = operands[0];
    return true;
}

static bool lower_call(Scope *scope, const Syntax *syntax, Node *node) {
    for (Op op = 0; op < OP_COUNT; op++)
        if (op_is_function(op) && same(syntax->name, op_name(op)))
            return lower_operation(scope, syntax, op, node);
    return refuse_unknown(scope, syntax);
}

static bool lower_any(Scope *scope, const Syntax *syntax, Node *node) {
    if (syntax->kind == SYNTAX_NUMBER) {
        *node = constant(scope->graph, syntax->number);
        return true;
    }
    if (syntax->kind == SYNTAX_OPERATOR)
        return lower_operation(scope, syntax, syntax->op, node);
    if (syntax->kind == SYNTAX_TUPLE)
        return FAIL_SYNTAX(scope->error, syntax, "expected one value here, not a list");
    *node = NO_NODE;
    if (!scope->resolve(scope, syntax, node))
        return false;
    if (*node != NO_NODE)
        return true;
    if (syntax->kind == SYNTAX_INDEX)
        return FAIL_SYNTAX(scope->error, syntax,
                           "only a vector, or what is declared with groups, takes an index");
    return syntax->kind == SYNTAX_NAME ? lower_name(scope, syntax, node)
                                       : lower_call(scope, syntax, node);
}

bool lower(Scope *scope, const Syntax *syntax, Node *node) {
    if (scope->depth >= DEEPEST)
        return FAIL_SYNTAX(scope->error, syntax, "the expression is too long or nested too deeply");
    scope->depth++;
    bool done = lower_any(scope, syntax, node);
    scope->depth--;
    return done;
}

bool lower_phrase(Scope *scope, const Phrase *phrase, Node *node) {
    const Syntax *syntax = parse(&scope->graph->arena, phrase, scope->error);
    return syntax && lower(scope, syntax, node);
}
