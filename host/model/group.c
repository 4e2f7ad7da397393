#include "model/group.h"

#include "base/text.h"
#include "expr/lexer.h"
#include "model/names.h"

#include <math.h>

enum { LARGEST_GROUP = 1024, MOST_GROUPS = 16 };

static bool read_labels(Model *model, const Entry *list, Group *group, Error *error) {
    for (int i = 0; i < list->parts.count && i <= LARGEST_GROUP; i++) {
        const Entry *label = list->parts.items[i];
        if (!entry_expect(label, ENTRY_TEXT, error))
            return false;
        if (name_index(&group->labels, label->phrase.text) >= 0)
            return FAIL_AT(error, &label->phrase, "'%s' appears twice", label->phrase.text);
        PUSH(&model->graph.arena, group->labels, label->phrase.text);
    }
    return true;
}

static double size_of(const Entry *entry) {
    if (entry->kind == ENTRY_LIST)
        return entry->parts.count;
    Token number = token_after(entry->phrase.text, 0);
    Token next = token_after(entry->phrase.text, number.at + number.length);
    return number.kind == TOKEN_NUMBER && next.kind == TOKEN_END ? number.number : 0;
}

bool declare_group(Model *model, const Entry *entry, Error *error) {
    Group group = {.name = entry->key.text};
    double size = size_of(entry);
    if (size < 1 || size > LARGEST_GROUP || size != floor(size))
        return FAIL_AT(error, &entry->phrase,
                       "'%s' takes a whole number from 1 to %d, or a list of that many labels",
                       group.name, LARGEST_GROUP);
    if (model->groups.count == MOST_GROUPS)
        return FAIL_AT(error, &entry->key, "a model has at most %d kinds of group", MOST_GROUPS);
    group.size = (int)size;
    Symbol symbol = {.kind = SYMBOL_GROUP, .name = entry->key, .index = model->groups.count};
    if (!read_labels(model, entry, &group, error))
        return false;
    PUSH(&model->graph.arena, model->groups, group);
    return declare(model, symbol, error);
}

int find_group(const Model *model, const char *name) {
    for (int g = 0; g < model->groups.count; g++)
        if (same(model->groups.items[g].name, name))
            return g;
    return NO_GROUP;
}

Dimension group_dimension(const Model *model, int group, const char *index) {
    return (Dimension){.size = model->groups.items[group].size, .group = group, .index = index};
}

static const NameList *labels_of(const Model *model, const Dimension *dimension) {
    const NameList *own = &dimension->labels;
    return own->count || dimension->group == NO_GROUP
               ? own
               : &model->groups.items[dimension->group].labels;
}

int find_label(const Model *model, const Dimension *dimension, const char *label) {
    return name_index(labels_of(model, dimension), label) + 1;
}

bool is_label(const Model *model, const char *name) {
    for (int g = 0; g < model->groups.count; g++)
        if (name_index(&model->groups.items[g].labels, name) >= 0)
            return true;
    return false;
}

static int position_in(const Shape *shape, int element, int dimension) {
    for (int d = shape->rank - 1; d > dimension; d--)
        element /= shape->dimensions[d].size;
    return element % shape->dimensions[dimension].size;
}

/* It reads back as the same element, so a label such as 0-4 gives way to its number. */
const char *element_name(Model *model, const Symbol *symbol, int element) {
    Text name = {0};
    text_add(&name, "%s", symbol->name.text);
    for (int d = 0; d < symbol->shape.rank; d++) {
        const NameList *labels = labels_of(model, &symbol->shape.dimensions[d]);
        int position = position_in(&symbol->shape, element, d);
        text_add(&name, d ? "," : "[");
        if (labels->count && is_identifier(labels->items[position]))
            text_add(&name, "%s", labels->items[position]);
        else
            text_add(&name, "%d", position + 1);
    }
    text_add(&name, "%s", symbol->shape.rank ? "]" : "");
    return text_finish(&name, &model->graph.arena);
}

const char *example_element(Model *model, const Symbol *symbol, bool is_general) {
    return is_general ? arena_format(&model->graph.arena, "%s[%.*s]", symbol->name.text,
                                     2 * symbol->shape.rank - 1, "i,j,k")
                      : element_name(model, symbol, 0);
}

bool make_elements(Model *model, Symbol *symbol, Error *error) {
    double count = 1;
    for (int d = 0; d < symbol->shape.rank; d++)
        count *= symbol->shape.dimensions[d].size;
    if (symbol->shape.rank == 0 || symbol->elements)
        return true;
    model->room_taken += count;
    if (model->room_taken > 4 * MOST_ELEMENTS)
        return FAIL_AT(error, &symbol->name,
                       "the arrays and definitions have more than %d entries in all",
                       4 * MOST_ELEMENTS);
    symbol->elements = NEW(&model->graph.arena, Node, count);
    for (int e = 0; e < (int)count; e++)
        symbol->elements[e] = NO_NODE;
    return true;
}

bool share_groups(const Model *model, int state, int other) {
    const State *a = &model->states.items[state], *b = &model->states.items[other];
    const Shape *first = &model->families.items[a->family].shape,
                *second = &model->families.items[b->family].shape;
    for (int d = 0; d < first->rank; d++) {
        int group = first->dimensions[d].group;
        int e = d < second->rank && second->dimensions[d].group == group ? d : 0;
        while (e < second->rank && second->dimensions[e].group != group)
            e++;
        if (e < second->rank &&
            position_in(first, a->element, d) != position_in(second, b->element, e))
            return false;
    }
    return true;
}
