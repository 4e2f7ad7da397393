#include "model/index.h"

#include "base/text.h"
#include "model/names.h"

#include <math.h>

enum { MOST_REPETITIONS = 3000000, DEEPEST_SEARCH = 2000 };

bool count_repetition(Model *model, const Phrase *place, Error *error) {
    return (!model->bindings || ++model->repetitions <= MOST_REPETITIONS ||
            FAIL_AT(error, place,
                    "written out for every group, the model would have more than %d terms; split a "
                    "double sum into two definitions",
                    MOST_REPETITIONS)) &&
           check_size(model, place, error);
}

static const Binding *find_binding(const Model *model, const char *name) {
    for (const Binding *binding = model->bindings; binding; binding = binding->outer)
        if (same(binding->range.index, name) || (binding->alias && same(binding->alias, name)))
            return binding;
    const Binding *free_index = model->free_index;
    return free_index && free_index->range.size && same(free_index->range.index, name) ? free_index
                                                                                       : NULL;
}

const Binding *bind_element(const Shape *shape, int element, Binding *bindings) {
    for (int d = shape->rank - 1; d >= 0; d--) {
        const Dimension *range = &shape->dimensions[d];
        bindings[d] =
            (Binding){*range, NULL, element % range->size + 1, d ? &bindings[d - 1] : NULL};
        element /= range->size;
    }
    return shape->rank ? &bindings[shape->rank - 1] : NULL;
}

static Symbol *symbol_of(const Model *model, const Syntax *syntax) {
    const Syntax *name = syntax->kind == SYNTAX_INDEX ? syntax->parts.items[0] : syntax;
    return name->kind == SYNTAX_NAME ? find_symbol(model, name->name) : NULL;
}

static bool is_index(const Syntax *syntax, const char *index) {
    return syntax->kind == SYNTAX_NAME && same(syntax->name, index);
}

static bool is_shifted_index(const Syntax *syntax, const char *index) {
    bool is_shift =
        syntax->kind == SYNTAX_OPERATOR && (syntax->op == OP_ADD || syntax->op == OP_SUBTRACT);
    return is_index(is_shift ? syntax->parts.items[0] : syntax, index);
}

/* A known group is better evidence than a size alone. */
static void search_uses(const Model *model, const Syntax *syntax, int depth, Dimension *found) {
    const Symbol *symbol = syntax->kind == SYNTAX_INDEX ? symbol_of(model, syntax) : NULL;
    for (int d = 0; symbol && d < symbol->shape.rank && d + 1 < syntax->parts.count; d++) {
        const Dimension *there = &symbol->shape.dimensions[d];
        bool is_better = !found->size || (found->group == NO_GROUP && there->group != NO_GROUP);
        if (there->size && is_better && is_shifted_index(syntax->parts.items[d + 1], found->index))
            *found = (Dimension){there->size, there->group, found->index, {0}};
    }
    bool hides = syntax->kind == SYNTAX_CALL && same(syntax->name, "sum") &&
                 syntax->parts.count > 1 && is_index(syntax->parts.items[0], found->index);
    for (int i = 0; !hides && depth < DEEPEST_SEARCH && i < syntax->parts.count; i++)
        search_uses(model, syntax->parts.items[i], depth + 1, found);
}

Dimension infer_dimension(const Model *model, const char *index, const Syntax *body) {
    int group = model->groups.count == 1 ? 0 : find_group(model, index);
    Dimension found = {.group = NO_GROUP, .index = index};
    if (group != NO_GROUP)
        return group_dimension(model, group, index);
    if (body)
        search_uses(model, body, 0, &found);
    return found;
}

bool check_index_name(const Model *model, const Syntax *index, Error *error) {
    if (index->kind != SYNTAX_NAME || index->label)
        return FAIL_SYNTAX(error, index, "expected the name of an index here, such as j");
    const Symbol *symbol = find_symbol(model, index->name);
    return (!is_reserved_name(index->name) && (!symbol || symbol->kind == SYMBOL_GROUP)) ||
           FAIL_SYNTAX(error, index, "'%s' is %s, so it cannot be an index; choose another name",
                       index->name, symbol ? kind_text(symbol->kind) : "built in");
}

static bool add_elements(Scope *scope, const Syntax *place, Symbol *symbol, Node *sum) {
    *sum = ZERO;
    for (int e = 0; e < shape_elements(&symbol->shape); e++) {
        Node term = ZERO;
        if (!read_element_of(scope, place, symbol, e, &term))
            return false;
        *sum = plus(scope->graph, *sum, term);
    }
    return true;
}

/* Sums over the index at `position` among the arguments, and over those after it. */
static bool sum_from(Model *model, Scope *scope, const Syntax *call, int position, Node *sum) {
    const Syntax *index = call->parts.items[position],
                 *body = call->parts.items[call->parts.count - 1];
    if (index == body)
        return lower(scope, body, sum);
    if (!check_index_name(model, index, scope->error))
        return false;
    Binding binding = {.range = infer_dimension(model, index->name, body),
                       .outer = model->bindings};
    if (!binding.range.size)
        return FAIL_SYNTAX(
            scope->error, index,
            "nothing shows what '%s' runs over; use the name of a group as the index", index->name);
    bool done = true;
    *sum = ZERO;
    model->bindings = &binding;
    for (binding.value = 1; done && binding.value <= binding.range.size; binding.value++) {
        Node term = ZERO;
        done = count_repetition(model, call->phrase, scope->error) &&
               sum_from(model, scope, call, position + 1, &term);
        *sum = done ? plus(scope->graph, *sum, term) : ZERO;
    }
    model->bindings = binding.outer;
    return done;
}

static bool read_sum(Model *model, Scope *scope, const Syntax *call, Node *node) {
    int count = call->parts.count;
    const Syntax *body = count ? call->parts.items[count - 1] : call;
    const Symbol *whole = body->kind == SYNTAX_NAME ? find_symbol(model, body->name) : NULL;
    if (count == 1 && whole && whole->shape.rank) {
        Scope own = model_scope(model, scope->error);
        own.depth = scope->depth;
        return add_elements(&own, body, find_symbol(model, body->name), node);
    }
    if (count < 2 || count > MOST_INDICES + 1 || body->label)
        return FAIL_SYNTAX(scope->error, call, "write sum(j, X[j]), or sum(X) for all of X");
    return sum_from(model, scope, call, 0, node);
}

static bool read_size(const Model *model, Scope *scope, const Syntax *call, Node *node) {
    const Syntax *name = call->parts.count == 1 ? call->parts.items[0] : call;
    int group = name->kind == SYNTAX_NAME ? find_group(model, name->name) : NO_GROUP;
    if (group == NO_GROUP)
        return FAIL_SYNTAX(scope->error, name, "size takes the name of a group");
    *node = constant(scope->graph, model->groups.items[group].size);
    return true;
}

/* An index that nothing binds makes an output a vector. */
static bool leave_free(Model *model, const Syntax *index, Dimension range, Error *error) {
    Binding *free_index = model->free_index;
    if (!free_index)
        return FAIL_SYNTAX(error, index,
                           "the index '%s' has no value here; put it in the name on the left, or "
                           "inside sum(%s, ...)",
                           index->name, index->name);
    if (free_index->range.size)
        return FAIL_SYNTAX(error, index,
                           "an output runs over one index, which is already '%s'; sum over the "
                           "other, or give it a number",
                           free_index->range.index);
    int group = find_group(model, index->name);
    free_index->range = group == NO_GROUP ? range : group_dimension(model, group, NULL);
    free_index->range.index = index->name;
    return true;
}

static bool read_label(const Model *model, Scope *scope, const Syntax *name, Node *node) {
    int value = 0;
    for (int g = 0; g < model->groups.count; g++) {
        int here = name_index(&model->groups.items[g].labels, name->name) + 1;
        if (here && value && here != value)
            return FAIL_SYNTAX(scope->error, name, "'%s' is a label of two groups; use its number",
                               name->name);
        value = here ? here : value;
    }
    *node = constant(scope->graph, value);
    return true;
}

bool is_about_groups(const Model *model, const Syntax *syntax) {
    if (syntax->kind == SYNTAX_CALL)
        return (same(syntax->name, "sum") || same(syntax->name, "size")) &&
               !find_symbol(model, syntax->name);
    if (syntax->kind != SYNTAX_NAME)
        return false;
    return find_binding(model, syntax->name) || find_group(model, syntax->name) != NO_GROUP ||
           (!find_symbol(model, syntax->name) && !is_reserved_name(syntax->name) &&
            is_label(model, syntax->name));
}

bool resolve_groups(Model *model, Scope *scope, const Syntax *syntax, Node *node) {
    if (syntax->kind == SYNTAX_CALL)
        return same(syntax->name, "sum") ? read_sum(model, scope, syntax, node)
                                         : read_size(model, scope, syntax, node);
    if (!find_binding(model, syntax->name)) {
        if (find_group(model, syntax->name) == NO_GROUP)
            return read_label(model, scope, syntax, node);
        if (!leave_free(model, syntax, (Dimension){0}, scope->error))
            return false;
    }
    *node = constant(scope->graph, find_binding(model, syntax->name)->value);
    return true;
}

static const char *range_text(Model *model, const Dimension *range) {
    return range->group == NO_GROUP
               ? arena_format(&model->graph.arena, "%d entries", range->size)
               : arena_format(&model->graph.arena, "%s (%d)",
                              model->groups.items[range->group].name, range->size);
}

static bool check_fit(Model *model, const Syntax *index, const Dimension *range,
                      const Dimension *dimension, const char *owner, Error *error) {
    bool are_known = range->group != NO_GROUP && dimension->group != NO_GROUP;
    if (range->size != dimension->size || (are_known && range->group != dimension->group))
        return FAIL_SYNTAX(error, index, "'%s' runs over %s, but here %s has %s", index->name,
                           range_text(model, range), owner, range_text(model, dimension));
    const NameList *wanted =
        range->group == NO_GROUP ? NULL : &model->groups.items[range->group].labels;
    return !wanted || !wanted->count || !dimension->labels.count || are_known ||
           FAIL_SYNTAX(error, index, "the labels of %s are not those of %s", owner,
                       range_text(model, range));
}

static bool read_named_subscript(Model *model, Scope *scope, const Syntax *name,
                                 const Dimension *dimension, const char *owner, int *value) {
    if (!find_binding(model, name->name)) {
        *value = find_label(model, dimension, name->name);
        if (*value)
            return true;
        if (is_label(model, name->name))
            return FAIL_SYNTAX(scope->error, name, "'%s' is not a label of %s here", name->name,
                               owner);
        if (!leave_free(model, name, *dimension, scope->error))
            return false;
    }
    const Binding *binding = find_binding(model, name->name);
    *value = binding->value;
    return check_fit(model, name, &binding->range, dimension, owner, scope->error);
}

bool read_subscript(Model *model, Scope *scope, const Syntax *subscript, const Dimension *dimension,
                    const char *owner, int *value) {
    if (subscript->kind == SYNTAX_NAME &&
        (!find_symbol(model, subscript->name) || is_about_groups(model, subscript) ||
         find_label(model, dimension, subscript->name)))
        return read_named_subscript(model, scope, subscript, dimension, owner, value);
    Node node = NO_NODE;
    if (!lower(scope, subscript, &node))
        return false;
    if (!is_constant(scope->graph, node))
        return FAIL_SYNTAX(scope->error, subscript,
                           "an index cannot depend on a parameter, t or a state; to choose a group "
                           "by a parameter p, write if(i == p, ...)");
    double number = term_of(scope->graph, node).value;
    bool is_inside = number >= 1 && number <= dimension->size;
    bool may_leave = subscript->kind != SYNTAX_NUMBER &&
                     (model->bindings || (model->free_index && model->free_index->range.size));
    if (number != floor(number) || (!is_inside && !may_leave))
        return FAIL_SYNTAX(scope->error, subscript,
                           "this index of %s must be a whole number from 1 to %d", owner,
                           dimension->size);
    *value = is_inside ? (int)number : NO_ELEMENT;
    return true;
}

bool find_element(Model *model, Scope *scope, const Symbol *symbol, const Syntax *indexed,
                  int *element) {
    const Shape *shape = &symbol->shape;
    const char *name = symbol->name.text;
    if (shape->rank == 0)
        return FAIL_SYNTAX(scope->error, indexed,
                           "'%s' is declared without groups, so it takes no index", name);
    if (indexed->parts.count != shape->rank + 1)
        return FAIL_SYNTAX(scope->error, indexed, "'%s' takes %d ind%s, as in %s%s", name,
                           shape->rank, shape->rank == 1 ? "ex" : "ices",
                           example_element(model, symbol, true),
                           symbol->kind == SYMBOL_ARRAY && shape->rank == 2
                               ? "; 'column' takes one column of a file"
                               : "");
    *element = 0;
    for (int d = 0, value = 0; d < shape->rank; d++) {
        if (!read_subscript(model, scope, indexed->parts.items[d + 1], &shape->dimensions[d], name,
                            &value))
            return false;
        *element = *element == NO_ELEMENT || value == NO_ELEMENT
                       ? NO_ELEMENT
                       : *element * shape->dimensions[d].size + value - 1;
    }
    return true;
}

bool resolve_element(Scope *scope, const Syntax *syntax, Node *node) {
    Symbol *symbol = symbol_of(scope->context, syntax);
    const Syntax *name = syntax->parts.items[0];
    int element = 0;
    if (!symbol && name->kind == SYNTAX_NAME && !lower(scope, name, node))
        return false; /* with the message for an unknown name */
    *node = NO_NODE;
    return !symbol || (find_element(scope->context, scope, symbol, syntax, &element) &&
                       read_element_of(scope, syntax, symbol, element, node));
}

/* Where an index is at hand, a bare name is far more often a slip than a total. */
bool resolve_total(Scope *scope, const Syntax *name, Symbol *symbol, Node *node) {
    Model *model = scope->context;
    if (model->bindings || symbol->kind == SYMBOL_ARRAY || symbol->kind == SYMBOL_PARAMETER)
        return FAIL_SYNTAX(scope->error, name,
                           "'%s' has several entries; write %s for one, or sum(%s) for the total",
                           name->name, example_element(model, symbol, model->bindings != NULL),
                           name->name);
    return add_elements(scope, name, symbol, node);
}

bool find_states(Model *model, Scope *scope, const Syntax *syntax, Members *states) {
    const Symbol *symbol = symbol_of(model, syntax);
    int element = 0;
    *states = (Members){0};
    if (!symbol || symbol->kind != SYMBOL_STATE)
        return true;
    if (syntax->kind == SYNTAX_INDEX && !find_element(model, scope, symbol, syntax, &element))
        return false;
    *states = (Members){symbol->index + element,
                        syntax->kind == SYNTAX_INDEX ? 1 : shape_elements(&symbol->shape)};
    return element != NO_ELEMENT ||
           FAIL_SYNTAX(scope->error, syntax, "this index leaves its group");
}
