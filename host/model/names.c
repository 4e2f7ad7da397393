#include "model/names.h"

#include "base/text.h"
#include "expr/lexer.h"
#include "expr/transform.h"
#include "model/stages.h"
#include "model/table.h"

#include <stdlib.h>

enum { MOST_TERMS = 20000 }; /* planning takes the square of their number */

bool check_new_name(const Phrase *name, Error *error) {
    if (is_reserved_name(name->text))
        return FAIL_AT(error, name, "'%s' is built in; choose another name", name->text);
    if (!is_identifier(name->text))
        return FAIL_AT(error, name,
                       "'%s' cannot be a name: use letters, digits and _, starting with a letter",
                       name->text);
    return true;
}

bool declare(Model *model, Symbol symbol, Error *error) {
    static const char *const kinds[] = {"a parameter", "a state", "a definition or a flow",
                                        "a table"};
    if (!check_new_name(&symbol.name, error))
        return false;
    const Symbol *earlier = find_symbol(model, symbol.name.text);
    if (earlier)
        return FAIL_AT(error, &symbol.name, "'%s' is already %s", symbol.name.text,
                       kinds[earlier->kind]);
    symbol.node = NO_NODE;
    if (symbol.kind == SYMBOL_PARAMETER || symbol.kind == SYMBOL_STATE)
        symbol.node = leaf(&model->graph, symbol.kind == SYMBOL_STATE ? OP_STATE : OP_PARAMETER,
                           symbol.index);
    PUSH(&model->graph.arena, model->symbols, symbol);
    return true;
}

Symbol *find_symbol(const Model *model, const char *name) {
    for (int i = 0; i < model->symbols.count; i++)
        if (same(model->symbols.items[i].name.text, name))
            return &model->symbols.items[i];
    return NULL;
}

bool find_named(Model *model, SymbolKind kind, const Phrase *name, int *index, Error *error) {
    const Symbol *symbol = find_symbol(model, name->text);
    if (symbol && symbol->kind == kind) {
        *index = symbol->index;
        return true;
    }
    NameList names = {0};
    for (int i = 0; i < model->symbols.count; i++)
        if (model->symbols.items[i].kind == kind)
            PUSH(&model->graph.arena, names, model->symbols.items[i].name.text);
    return FAIL_AT(error, name, "'%s' is not a %s of %s%s", name->text,
                   kind == SYMBOL_STATE ? "state" : "parameter", model->name,
                   name_hint(&model->graph.arena, name->text, &names));
}

static bool refuse_circle(Scope *scope, const Syntax *syntax, int first) {
    Model *model = scope->context;
    Text path = {0};
    for (int i = first; i < model->unfinished.count; i++)
        text_add(&path, "%s -> ", model->symbols.items[model->unfinished.items[i]].name.text);
    return FAIL_SYNTAX(scope->error, syntax, "circular definition: %s%s",
                       text_finish(&path, &model->graph.arena), syntax->name);
}

static bool read_formula(Scope *scope, const Syntax *syntax, Symbol *symbol) {
    Model *model = scope->context;
    int index = (int)(symbol - model->symbols.items);
    int first = node_position(&model->unfinished, index);
    if (first >= 0)
        return refuse_circle(scope, syntax, first);
    PUSH(&model->graph.arena, model->unfinished, index);
    Node node = NO_NODE;
    bool done = lower_phrase(scope, &symbol->formula, &node);
    model->unfinished.count--;
    symbol->node = done ? node : NO_NODE;
    return done;
}

static bool resolve_free_state(Scope *scope, const Syntax *call, Node *node) {
    const Syntax *argument = call->parts.count == 1 ? call->parts.items[0] : call;
    const Symbol *symbol =
        argument->kind == SYNTAX_NAME ? find_symbol(scope->context, argument->name) : NULL;
    if (!symbol || symbol->kind != SYMBOL_STATE)
        return FAIL_SYNTAX(scope->error, argument, "disease_free takes the name of one state");
    *node = leaf(scope->graph, OP_FREE_STATE, symbol->index);
    return true;
}

static bool resolve(Scope *scope, const Syntax *syntax, Node *node) {
    if (syntax->kind == SYNTAX_CALL && same(syntax->name, "by_age"))
        return read_by_age(scope, syntax, node);
    if (syntax->kind == SYNTAX_CALL && same(syntax->name, "disease_free"))
        return resolve_free_state(scope, syntax, node);
    Symbol *symbol =
        syntax->kind == SYNTAX_INDEX ? NULL : find_symbol(scope->context, syntax->name);
    if (symbol && symbol->kind == SYMBOL_TABLE)
        return read_table_call(scope, syntax, symbol->index, node);
    if (!symbol || syntax->kind != SYNTAX_NAME)
        return true;
    if (symbol->node == NO_NODE && !read_formula(scope, syntax, symbol))
        return false;
    *node = symbol->node;
    return true;
}

static void list_names(const Scope *scope, NameList *names) {
    const Model *model = scope->context;
    for (int i = 0; i < model->symbols.count; i++)
        PUSH(&scope->graph->arena, *names, model->symbols.items[i].name.text);
}

Scope model_scope(Model *model, Error *error) {
    return (Scope){&model->graph, error, resolve, list_names, model, model->depth};
}

bool read_expression(Model *model, const Phrase *phrase, unsigned allowed, Node *node,
                     Error *error) {
    Scope scope = model_scope(model, error);
    if (!lower_phrase(&scope, phrase, node))
        return false;
    if (!model->is_complete && model->graph.terms.count > MOST_TERMS)
        return FAIL_AT(error, phrase,
                       "the model's expressions have more than %d distinct numbers and operations",
                       MOST_TERMS);
    unsigned forbidden = term_of(&model->graph, *node).uses & ~allowed;
    if (forbidden & USES(OP_FREE_STATE))
        return FAIL_AT(error, phrase, "disease_free() belongs in initial values only");
    if (forbidden & USES_MOTION)
        return FAIL_AT(error, phrase, "this value cannot depend on %s",
                       forbidden & USES(OP_STATE) ? "a state" : "t; use 'define' for what varies");
    return true;
}

bool read_entry_expression(Model *model, const Entry *entry, unsigned allowed, Node *node,
                           Error *error) {
    return !entry || (entry_expect(entry, ENTRY_TEXT, error) &&
                      read_expression(model, &entry->phrase, allowed, node, error));
}

/* Puts `index` after all that its value refers to, unless they form a circle. */
static void order_references(Graph *graph, Op op, const Node *values, int index, bool *seen,
                             IntList *order) {
    if (seen[index])
        return;
    seen[index] = true;
    NodeList nodes = nodes_below(graph, &values[index], 1);
    nodes.items =
        reallocate(nodes.items, (size_t)nodes.count, sizeof(Node)); /* a chain holds many */
    for (int i = 0; i < nodes.count; i++)
        if (term_of(graph, nodes.items[i]).op == op)
            order_references(graph, op, values, term_of(graph, nodes.items[i]).index, seen, order);
    free(nodes.items);
    PUSH(&graph->arena, *order, index);
}

/* In that order one pass settles all, but for a circle that a factor of zero breaks. */
int resolve_references(Graph *graph, Op op, Node *values, int count) {
    Node *settled = NEW(&graph->arena, Node, count);
    bool *seen = NEW(&graph->arena, bool, count);
    IntList order = {0};
    for (int i = 0; i < count; i++) {
        settled[i] = NO_NODE;
        order_references(graph, op, values, i, seen, &order);
    }
    for (bool progress = true; progress;) {
        progress = false;
        for (int k = 0; k < order.count; k++) {
            int i = order.items[k];
            Node value = substitute(graph, values[i], op, settled);
            settled[i] = node_uses(graph, value, USES(op)) ? NO_NODE : value;
            progress |= value != values[i];
            values[i] = value;
        }
    }
    for (int i = 0; i < count; i++)
        if (settled[i] == NO_NODE)
            return i;
    return -1;
}
