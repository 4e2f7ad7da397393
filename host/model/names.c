#include "model/names.h"

#include "base/text.h"
#include "expr/lexer.h"
#include "expr/transform.h"
#include "model/index.h"
#include "model/key.h"
#include "model/stages.h"
#include "model/table.h"

#include <stdlib.h>

enum { MOST_TERMS = 20000 }; /* planning takes the square of their number */
enum { MOST_GROUPED_TERMS = 4000000, BEING_READ = NO_NODE - 1 };

bool check_new_name(const Phrase *name, Error *error) {
    if (is_reserved_name(name->text))
        return FAIL_AT(error, name, "'%s' is built in; choose another name", name->text);
    if (!is_identifier(name->text))
        return FAIL_AT(error, name,
                       "'%s' cannot be a name: use letters, digits and _, starting with a letter",
                       name->text);
    return true;
}

const char *kind_text(SymbolKind kind) {
    static const char *const kinds[] = {"a parameter", "a state",  "a definition or a flow",
                                        "a table",     "an array", "a group"};
    return kinds[kind];
}

static Node first_node(Model *model, const Symbol *symbol, int element) {
    if (symbol->kind != SYMBOL_PARAMETER && symbol->kind != SYMBOL_STATE)
        return NO_NODE;
    return leaf(&model->graph, symbol->kind == SYMBOL_STATE ? OP_STATE : OP_PARAMETER,
                symbol->index + element);
}

bool declare(Model *model, Symbol symbol, Error *error) {
    if (!check_new_name(&symbol.name, error))
        return false;
    const Symbol *earlier = find_symbol(model, symbol.name.text);
    if (earlier)
        return FAIL_AT(error, &symbol.name, "'%s' is already %s", symbol.name.text,
                       kind_text(earlier->kind));
    symbol.node = symbol.shape.rank ? NO_NODE : first_node(model, &symbol, 0);
    PUSH(&model->graph.arena, model->symbols, symbol);
    return true;
}

Symbol *find_symbol(const Model *model, const char *name) {
    for (int i = 0; i < model->symbols.count; i++)
        if (same(model->symbols.items[i].name.text, name))
            return &model->symbols.items[i];
    return NULL;
}

static bool refuse_name(Model *model, SymbolKind kind, const Phrase *name, Error *error) {
    NameList names = {0};
    for (int i = 0; i < model->symbols.count; i++)
        if (model->symbols.items[i].kind == kind)
            PUSH(&model->graph.arena, names, model->symbols.items[i].name.text);
    return FAIL_AT(error, name, "'%s' is not a %s of %s%s", name->text,
                   kind == SYMBOL_STATE ? "state" : "parameter", model->name,
                   name_hint(&model->graph.arena, name->text, &names));
}

/* An entry of an array is a parameter only if the model was read for it. */
static bool find_entry(Model *model, const Symbol *array, const Phrase *name, int *index,
                       Error *error) {
    const char *canonical = element_name(model, array, *index);
    for (*index = 0; *index < model->parameters.count; ++*index)
        if (same(model->parameters.items[*index].name, canonical))
            return true;
    return FAIL_AT(error, name,
                   "to vary an entry of an array, give its indices as numbers or labels");
}

bool find_shifted(Model *model, SymbolKind kind, const Phrase *name, int *index, Error *error) {
    Key key;
    if (!read_key(model, name, &key, error))
        return false;
    const Symbol *symbol = find_symbol(model, key.name.text);
    bool is_entry = symbol && symbol->kind == SYMBOL_ARRAY && kind == SYMBOL_PARAMETER;
    if (!symbol || (symbol->kind != kind && !is_entry))
        return refuse_name(model, kind, &key.name, error);
    Scope scope = model_scope(model, error);
    *index = 0;
    if (!key.syntax && symbol->shape.rank)
        return FAIL_AT(error, name, "'%s' has several entries; write %s", name->text,
                       example_element(model, symbol, kind == SYMBOL_STATE));
    if (key.syntax && !find_element(model, &scope, symbol, key.syntax, index))
        return false;
    if (*index == NO_ELEMENT)
        return true;
    if (is_entry)
        return find_entry(model, symbol, name, index, error);
    *index += symbol->index;
    return true;
}

bool find_named(Model *model, SymbolKind kind, const Phrase *name, int *index, Error *error) {
    return find_shifted(model, kind, name, index, error) &&
           (*index != NO_ELEMENT || FAIL_AT(error, name, "this index leaves its group"));
}

static bool refuse_circle(Scope *scope, const Syntax *syntax, int first) {
    Model *model = scope->context;
    Text path = {0};
    for (int i = first; i < model->unfinished.count; i++)
        text_add(&path, "%s -> ", model->symbols.items[model->unfinished.items[i]].name.text);
    return FAIL_SYNTAX(scope->error, syntax, "circular definition: %s%s",
                       text_finish(&path, &model->graph.arena), syntax->name);
}

static bool lower_body(Scope *scope, Symbol *symbol, Node *node) {
    if (!symbol->body)
        symbol->body = parse(&scope->graph->arena, &symbol->formula, scope->error);
    return symbol->body && lower(scope, symbol->body, node);
}

/* A formula sees its own indices only. */
static bool lower_formula(Scope *scope, Symbol *symbol, int element, Node *node) {
    Model *model = scope->context;
    const Binding *outer = model->bindings;
    Binding own[MOST_INDICES], *free_index = model->free_index;
    model->bindings = bind_element(&symbol->shape, element, own);
    model->free_index = NULL;
    bool done =
        count_repetition(model, &symbol->name, scope->error) && lower_body(scope, symbol, node);
    model->bindings = outer;
    model->free_index = free_index;
    return done;
}

static bool read_formula(Scope *scope, const Syntax *syntax, Symbol *symbol) {
    Model *model = scope->context;
    int index = (int)(symbol - model->symbols.items);
    int first = node_position(&model->unfinished, index);
    if (first >= 0)
        return refuse_circle(scope, syntax, first);
    PUSH(&model->graph.arena, model->unfinished, index);
    Node node = NO_NODE;
    bool done = lower_formula(scope, symbol, 0, &node);
    model->unfinished.count--;
    symbol->node = done ? node : NO_NODE;
    return done;
}

/* An element may use other elements of its own formula. */
static bool read_indexed_formula(Scope *scope, const Syntax *place, Symbol *symbol, int element) {
    if (symbol->elements[element] == BEING_READ || symbol->kind == SYMBOL_ARRAY)
        return FAIL_SYNTAX(scope->error, place,
                           "circular definition: %s is needed before it is known",
                           element_name(scope->context, symbol, element));
    Node node = NO_NODE;
    symbol->elements[element] = BEING_READ;
    bool done = lower_formula(scope, symbol, element, &node);
    symbol->elements[element] = done ? node : NO_NODE;
    return done;
}

bool read_element_of(Scope *scope, const Syntax *place, Symbol *symbol, int element, Node *node) {
    *node = element == NO_ELEMENT ? ZERO : first_node(scope->context, symbol, element);
    if (*node != NO_NODE)
        return true;
    if (symbol->elements[element] < 0 && !read_indexed_formula(scope, place, symbol, element))
        return false;
    *node = symbol->elements[element];
    return true;
}

static bool resolve_free_state(Scope *scope, const Syntax *call, Node *node) {
    const Syntax *argument = call->parts.count == 1 ? call->parts.items[0] : call;
    Members states;
    if (!find_states(scope->context, scope, argument, &states))
        return false;
    if (states.count != 1)
        return FAIL_SYNTAX(scope->error, argument, "disease_free takes the name of one state");
    *node = leaf(scope->graph, OP_FREE_STATE, states.first);
    return true;
}

static bool resolve(Scope *scope, const Syntax *syntax, Node *node) {
    Model *model = scope->context;
    if (syntax->kind == SYNTAX_CALL && same(syntax->name, "by_age"))
        return read_by_age(scope, syntax, node);
    if (syntax->kind == SYNTAX_CALL && same(syntax->name, "disease_free"))
        return resolve_free_state(scope, syntax, node);
    if (is_about_groups(model, syntax))
        return resolve_groups(model, scope, syntax, node);
    if (syntax->kind == SYNTAX_INDEX)
        return resolve_element(scope, syntax, node);
    Symbol *symbol = find_symbol(model, syntax->name);
    if (symbol && symbol->kind == SYMBOL_TABLE)
        return read_table_call(scope, syntax, symbol->index, node);
    if (!symbol || syntax->kind != SYNTAX_NAME)
        return true;
    if (symbol->shape.rank)
        return resolve_total(scope, syntax, symbol, node);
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

bool has_many_terms(const Model *model) {
    return model->graph.terms.count > MOST_TERMS;
}

bool check_size(const Model *model, const Phrase *place, Error *error) {
    int most = has_groups(model) ? MOST_GROUPED_TERMS : MOST_TERMS;
    return model->is_complete || model->graph.terms.count <= most ||
           FAIL_AT(error, place,
                   "the model's expressions have more than %d distinct numbers and operations",
                   most);
}

bool read_expression(Model *model, const Phrase *phrase, unsigned allowed, Node *node,
                     Error *error) {
    Scope scope = model_scope(model, error);
    if (!lower_phrase(&scope, phrase, node) || !check_size(model, phrase, error))
        return false;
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
    return !entry || (pick_from_list(model->bindings, &entry, error) &&
                      entry_expect(entry, ENTRY_TEXT, error) &&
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
