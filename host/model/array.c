#include "model/array.h"

#include "base/text.h"
#include "expr/lexer.h"
#include "model/array_file.h"
#include "model/key.h"
#include "model/names.h"

#include <string.h>

static const char *size_text(Arena *arena, const Shape *shape) {
    const Dimension *dimensions = shape->dimensions;
    if (shape->rank == 1)
        return arena_format(arena, "%d entries", dimensions[0].size);
    if (shape->rank == 2)
        return arena_format(arena, "%d rows and %d columns", dimensions[0].size,
                            dimensions[1].size);
    return arena_format(arena, "%d x %d x %d entries", dimensions[0].size, dimensions[1].size,
                        dimensions[2].size);
}

static bool refuse_shape(Model *model, const Entry *entry, const Shape *found,
                         const Shape *declared, Error *error) {
    Arena *arena = &model->graph.arena;
    Text groups = {0};
    for (int g = 0; g < model->groups.count; g++)
        text_add(&groups, "%s%s has %d", g ? ", " : "", model->groups.items[g].name,
                 model->groups.items[g].size);
    const char *sizes = text_finish(&groups, arena);
    return FAIL_AT(
        error, &entry->key, "'%s' has %s, but %s%s", entry->key.text, size_text(arena, found),
        declared->rank ? arena_format(arena, "should have %s", size_text(arena, declared)) : sizes,
        entry->kind == ENTRY_MAP ? "; if the file has numbers for labels, say 'header: true' or "
                                   "'row_labels: true', and to take one column, 'column: NAME'"
                                 : "");
}

/* As the first entries show it; read_list() holds the others to it. */
static Shape shape_of_list(const Entry *list) {
    Shape shape = {0};
    for (; list->kind == ENTRY_LIST && list->parts.count && shape.rank < MOST_INDICES;
         list = list->parts.items[0])
        shape.dimensions[shape.rank++] = (Dimension){.size = list->parts.count, .group = NO_GROUP};
    return shape;
}

static bool has_same_labels(const NameList *a, const NameList *b) {
    for (int i = 0; a->count == b->count && i < a->count; i++)
        if (name_index(b, a->items[i]) < 0)
            return false;
    return a->count == b->count && a->count > 0;
}

/* The group with these labels, or else the only one of that size whose labels do not differ. */
static int likely_group(const Model *model, const Dimension *dimension, bool *fits) {
    int found = NO_GROUP, candidates = 0;
    *fits = !has_groups(model);
    for (int g = 0; g < model->groups.count; g++) {
        const Group *group = &model->groups.items[g];
        if (group->size != dimension->size)
            continue;
        *fits = true;
        candidates++;
        found = candidates == 1 ? g : NO_GROUP;
        if (has_same_labels(&group->labels, &dimension->labels))
            return g;
    }
    return found;
}

static bool check_labels(const Model *model, const Entry *entry, const Dimension *dimension,
                         Error *error) {
    const Group *group =
        dimension->group == NO_GROUP ? NULL : &model->groups.items[dimension->group];
    for (int i = 0; group && dimension->labels.count && i < group->labels.count; i++)
        if (name_index(&dimension->labels, group->labels.items[i]) < 0)
            return FAIL_AT(error, &entry->key,
                           "the file of '%s' has labels such as '%s', but none for '%s' of %s",
                           entry->key.text, dimension->labels.items[i], group->labels.items[i],
                           group->name);
    return true;
}

static bool assign_groups(Model *model, const Entry *entry, const Shape *declared, Shape *shape,
                          Error *error) {
    bool fits = !declared->rank || declared->rank == shape->rank;
    for (int d = 0; fits && d < shape->rank; d++) {
        Dimension *dimension = &shape->dimensions[d];
        fits = dimension->size == declared->dimensions[d].size;
        dimension->group =
            declared->rank ? declared->dimensions[d].group : likely_group(model, dimension, &fits);
        if (fits && !check_labels(model, entry, dimension, error))
            return false;
    }
    return fits || refuse_shape(model, entry, shape, declared, error);
}

/* The same labels stand in the same order everywhere: that of their group, or else the first met.
 */
static NameList usual_order(const Model *model, const Shape *shape, int dimension) {
    const Dimension *own = &shape->dimensions[dimension];
    if (own->group != NO_GROUP &&
        has_same_labels(&model->groups.items[own->group].labels, &own->labels))
        return model->groups.items[own->group].labels;
    for (int i = 0; i < model->symbols.count; i++)
        for (int d = 0; d < model->symbols.items[i].shape.rank; d++)
            if (has_same_labels(&model->symbols.items[i].shape.dimensions[d].labels, &own->labels))
                return model->symbols.items[i].shape.dimensions[d].labels;
    return has_same_labels(&shape->dimensions[0].labels, &own->labels) ? shape->dimensions[0].labels
                                                                       : own->labels;
}

/* By position in the array, the row or column of the file. */
static const int *sort_labels(Model *model, Shape *shape, int dimension) {
    Dimension *own = &shape->dimensions[dimension];
    NameList order = usual_order(model, shape, dimension);
    int *places = NEW(&model->graph.arena, int, own->size);
    for (int i = 0; i < own->size; i++)
        places[i] = order.count ? name_index(&own->labels, order.items[i]) : i;
    own->labels = order;
    return places;
}

static void place_numbers(Model *model, Symbol *array, const double *numbers) {
    static const int only[] = {0};
    Shape *shape = &array->shape;
    bool is_matrix = shape->rank == 2;
    int width = is_matrix ? shape->dimensions[1].size : 1;
    const int *rows = sort_labels(model, shape, 0),
              *columns = is_matrix ? sort_labels(model, shape, 1) : only;
    for (int r = 0; r < shape->dimensions[0].size; r++)
        for (int c = 0; c < width; c++)
            array->elements[r * width + c] =
                constant(&model->graph, numbers[rows[r] * width + columns[c]]);
}

bool declare_array(Model *model, const Entry *entry, Error *error) {
    Symbol array = {.kind = SYMBOL_ARRAY, .formula = {.text = "given in the model"}};
    if (!read_declaration(model, &entry->key, &array, error))
        return false;
    const Shape declared = array.shape;
    ArrayFile file = {.shape = shape_of_list(entry)};
    if (entry->kind == ENTRY_MAP &&
        !read_array_file(&model->graph.arena, model->source, entry, &declared, &file, error))
        return false;
    if (file.shape.rank == 0)
        return FAIL_AT(error, &entry->phrase,
                       "an array is a list, a list of rows, or {file: NAME.csv}");
    array.shape = file.shape;
    if (!assign_groups(model, entry, &declared, &array.shape, error) ||
        !make_elements(model, &array, error))
        return false;
    if (file.numbers) {
        place_numbers(model, &array, file.numbers);
        array.formula.text = file.reading;
    }
    return declare(model, array, error);
}

static bool read_list(Model *model, Symbol *array, const Entry *list, int depth, int *element,
                      Error *error) {
    if (depth >= array->shape.rank || depth == MOST_INDICES)
        return read_entry_expression(model, list, 0, &array->elements[(*element)++], error);
    int size = array->shape.dimensions[depth].size;
    if (list->kind != ENTRY_LIST || list->parts.count != size)
        return FAIL_AT(error, &list->phrase,
                       "this row of '%s' has %d entries, but the first has %d", array->name.text,
                       list->kind == ENTRY_LIST ? list->parts.count : 1, size);
    for (int i = 0; i < size; i++)
        if (!read_list(model, array, list->parts.items[i], depth + 1, element, error))
            return false;
    return true;
}

static void expose_entry(Model *model, Symbol *array, const char *text) {
    Arena *arena = &model->graph.arena;
    Error ignored; /* whoever reads that text meets it again */
    Scope scope = model_scope(model, &ignored);
    Phrase phrase = phrase_from_flag(arena, "", text);
    const Syntax *syntax = parse(arena, &phrase, &ignored);
    int element = 0;
    if (!syntax || syntax->kind != SYNTAX_INDEX ||
        !find_element(model, &scope, array, syntax, &element))
        return;
    const char *name = element_name(model, array, element);
    for (int p = 0; p < model->parameters.count; p++)
        if (same(model->parameters.items[p].name, name))
            return;
    PUSH(arena, model->parameters,
         (Parameter){name, "", "", array->elements[element], NO_NODE, NO_NODE, array->name});
    array->elements[element] = leaf(&model->graph, OP_PARAMETER, model->parameters.count - 1);
}

static void expose_named(Model *model, Symbol *array, const char *text) {
    const char *name = array->name.text;
    for (Token token = token_after(text, 0); token.kind != TOKEN_END;
         token = token_after(text, token.at + token.length))
        if (token.kind == TOKEN_NAME && token.length == strlen(name) &&
            starts_with(text + token.at, name))
            expose_entry(model, array,
                         arena_copy(&model->graph.arena, text + token.at,
                                    subscripted_end(text, &token) - token.at));
}

bool read_arrays(Model *model, const Entry *arrays, const NameList *texts, Error *error) {
    for (int i = 0; i < entry_count(arrays); i++) {
        const Entry *entry = arrays->parts.items[i];
        Symbol *array = find_symbol(model, without_indices(&model->graph.arena, &entry->key).text);
        int element = 0;
        if (entry->kind == ENTRY_LIST && !read_list(model, array, entry, 0, &element, error))
            return false;
        for (int k = 0; k < texts->count; k++)
            expose_named(model, array, texts->items[k]);
        for (int k = 0; k < entry_count(model->outputs); k++)
            expose_named(model, array, model->outputs->parts.items[k]->phrase.text);
    }
    return true;
}
