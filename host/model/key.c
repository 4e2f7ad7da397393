#include "model/key.h"

#include "base/text.h"
#include "model/names.h"

#include <string.h>

static const char *const aliases[MOST_INDICES] = {"i", "j", "k"};

Phrase without_indices(Arena *arena, const Phrase *written) {
    size_t length = strcspn(written->text, "[");
    return written->text[length] && ends_with(written->text, "]")
               ? phrase_part(arena, written, 0, length)
               : *written;
}

bool read_key(Model *model, const Phrase *written, Key *key, Error *error) {
    *key = (Key){without_indices(&model->graph.arena, written), NULL};
    if (key->name.text == written->text)
        return true;
    key->syntax = parse(&model->graph.arena, written, error);
    return key->syntax && ((key->syntax->kind == SYNTAX_INDEX &&
                            key->syntax->parts.items[0]->kind == SYNTAX_NAME) ||
                           FAIL_AT(error, written, "expected a name with indices, such as S[i]"));
}

static bool is_open(const Model *model, const Syntax *subscript) {
    return subscript->kind == SYNTAX_NAME && !is_label(model, subscript->name);
}

static int fixed_indices(Model *model, const Phrase *written) {
    Error ignored; /* whoever reads the key meets it again */
    Key key;
    int count = 0;
    if (!read_key(model, written, &key, &ignored))
        return 0;
    for (int i = 1; key.syntax && i < key.syntax->parts.count && i <= MOST_INDICES; i++)
        count += !is_open(model, key.syntax->parts.items[i]);
    return count;
}

bool is_exception(Model *model, const Phrase *written) {
    return fixed_indices(model, written) > 0;
}

static bool declare_dimension(Model *model, const Syntax *index, Symbol *symbol, Error *error) {
    if (!has_groups(model))
        return FAIL_SYNTAX(error, index, "an index needs 'groups', such as 'groups: {age: 16}'");
    if (!check_index_name(model, index, error))
        return false;
    Dimension dimension = infer_dimension(model, index->name, NULL);
    symbol->shape.dimensions[symbol->shape.rank++] = dimension;
    if (dimension.size || symbol->kind == SYMBOL_FORMULA)
        return true;
    NameList names = {0};
    for (int g = 0; g < model->groups.count; g++)
        PUSH(&model->graph.arena, names, model->groups.items[g].name);
    return FAIL_SYNTAX(error, index, "'%s' is not a group%s", index->name,
                       name_hint(&model->graph.arena, index->name, &names));
}

static int count_index(const Shape *shape, const char *name) {
    int count = 0;
    for (int d = 0; d < shape->rank; d++)
        count += same(shape->dimensions[d].index, name);
    return count;
}

/* The body of C[age, age] tells its indices apart as i and j. */
static bool name_repeated_indices(const Model *model, Symbol *symbol, Error *error) {
    const Shape written = symbol->shape;
    for (int d = 0; d < written.rank && d < MOST_INDICES; d++) {
        const char *name = written.dimensions[d].index;
        if (count_index(&written, name) == 1)
            continue;
        if (find_group(model, name) == NO_GROUP || find_symbol(model, aliases[d]) ||
            count_index(&written, aliases[d]))
            return FAIL_AT(error, &symbol->name, "the indices of '%s' need different names",
                           symbol->name.text);
        symbol->shape.dimensions[d].index = aliases[d];
    }
    return true;
}

bool read_declaration(Model *model, const Phrase *written, Symbol *symbol, Error *error) {
    Key key;
    if (!read_key(model, written, &key, error))
        return false;
    symbol->name = key.name;
    if (key.syntax && key.syntax->parts.count > MOST_INDICES + 1)
        return FAIL_AT(error, written, "a name has at most %d indices", MOST_INDICES);
    for (int i = 1; key.syntax && i < key.syntax->parts.count; i++)
        if (!declare_dimension(model, key.syntax->parts.items[i], symbol, error))
            return false;
    return symbol->kind != SYMBOL_FORMULA || name_repeated_indices(model, symbol, error);
}

static Dimension *unknown_dimension(Symbol *symbol) {
    for (int d = 0; d < symbol->shape.rank; d++)
        if (!symbol->shape.dimensions[d].size)
            return &symbol->shape.dimensions[d];
    return NULL;
}

/* Sets *progress if a formula's body shows what one more of its indices runs over. */
static bool infer_shape(Model *model, Symbol *symbol, bool *progress, Error *error) {
    const Syntax *body = parse(&model->graph.arena, &symbol->formula, error);
    for (int d = 0; body && d < symbol->shape.rank; d++) {
        Dimension *dimension = &symbol->shape.dimensions[d];
        if (dimension->size)
            continue;
        *dimension = infer_dimension(model, dimension->index, body);
        *progress |= dimension->size > 0;
    }
    return body != NULL;
}

bool settle_shapes(Model *model, Error *error) {
    for (bool progress = true; progress;) {
        progress = false;
        for (int i = 0; i < model->symbols.count; i++)
            if (unknown_dimension(&model->symbols.items[i]) &&
                !infer_shape(model, &model->symbols.items[i], &progress, error))
                return false;
    }
    for (int i = 0; i < model->symbols.count; i++) {
        Symbol *symbol = &model->symbols.items[i];
        const Dimension *unknown = unknown_dimension(symbol);
        if (unknown)
            return FAIL_AT(
                error, &symbol->name,
                "nothing shows what '%s' runs over; use the name of a group as the index",
                unknown->index);
        if (symbol->kind == SYMBOL_FORMULA && !make_elements(model, symbol, error))
            return false;
    }
    return true;
}

static bool has_index(const Loop *loop, int count, const char *name) {
    for (int i = 0; i < count; i++)
        if (same(loop->bindings[i].range.index, name))
            return true;
    return false;
}

/* Where a key is written with the groups' own names, i, j and k serve too. */
static void add_index(const Model *model, Loop *loop, Dimension range, const char *name) {
    const char *alias = loop->count < MOST_INDICES ? aliases[loop->count] : NULL;
    if (find_group(model, name) == NO_GROUP || (alias && find_symbol(model, alias)))
        alias = NULL;
    int at = loop->count++;
    range.index = has_index(loop, at, name) ? "" : name;
    loop->bindings[at] = (Binding){range, alias, 1, at ? &loop->bindings[at - 1] : NULL};
}

/* A group's name that comes twice in one key, as in m[patch, patch], is two indices. */
static bool add_indices(Model *model, const Key *key, const Shape *shape, Loop *loop,
                        Error *error) {
    int earlier = loop->count;
    for (int d = 0; d < shape->rank && d + 1 < key->syntax->parts.count; d++) {
        const Syntax *index = key->syntax->parts.items[d + 1];
        if (index->kind == SYNTAX_OPERATOR)
            index = index->parts.items[0];
        if (!is_open(model, index))
            continue;
        int group = find_group(model, index->name);
        if (has_index(loop, group == NO_GROUP ? loop->count : earlier, index->name))
            continue;
        if (!check_index_name(model, index, error))
            return false;
        add_index(model, loop,
                  group == NO_GROUP ? shape->dimensions[d] : group_dimension(model, group, NULL),
                  index->name);
    }
    return true;
}

bool loop_open(Model *model, const Phrase *keys, int count, Loop *loop, Error *error) {
    *loop = (Loop){0};
    for (int k = 0; k < count; k++) {
        Key key;
        if (!read_key(model, &keys[k], &key, error))
            return false;
        const Symbol *symbol = key.syntax ? find_symbol(model, key.name.text) : NULL;
        if (symbol && !add_indices(model, &key, &symbol->shape, loop, error))
            return false;
    }
    return true;
}

bool loop_next(Model *model, Loop *loop, bool goes_on) {
    int at = loop->count - 1;
    while (loop->has_begun && at >= 0 && ++loop->bindings[at].value > loop->bindings[at].range.size)
        loop->bindings[at--].value = 1;
    goes_on &= !loop->has_begun || at >= 0;
    loop->has_begun = true;
    model->bindings = goes_on && loop->count ? &loop->bindings[loop->count - 1] : NULL;
    return goes_on;
}

bool loop_shape(const Loop *loop, const Phrase *place, Shape *shape, Error *error) {
    if (loop->count > MOST_INDICES)
        return FAIL_AT(error, place, "a name has at most %d indices", MOST_INDICES);
    for (shape->rank = 0; shape->rank < loop->count; shape->rank++)
        shape->dimensions[shape->rank] = loop->bindings[shape->rank].range;
    return true;
}

static bool read_elements(Model *model, const Entry *entry,
                          bool (*read)(Model *, const Entry *, Error *), Error *error) {
    Loop loop;
    if (!loop_open(model, &entry->key, 1, &loop, error))
        return false;
    bool done = true;
    while (loop_next(model, &loop, done))
        done = count_repetition(model, &entry->key, error) && read(model, entry, error);
    return done;
}

bool each_element(Model *model, const Entry *map, bool (*read)(Model *, const Entry *, Error *),
                  Error *error) {
    if (!entry_expect(map, ENTRY_MAP, error))
        return false;
    for (int fixed = 0; fixed <= MOST_INDICES; fixed++)
        for (int i = 0; i < entry_count(map); i++)
            if (fixed_indices(model, &map->parts.items[i]->key) == fixed &&
                !read_elements(model, map->parts.items[i], read, error))
                return false;
    return true;
}

/* The second index of m[patch, patch] has no name to be found by, so the place says which it is. */
bool find_keyed(Model *model, SymbolKind kind, const Phrase *key, int *index, Error *error) {
    if (!find_named(model, kind, key, index, error))
        return false;
    bool is_nameless = false;
    int element = 0, stride = 1;
    for (const Binding *binding = model->bindings; binding; binding = binding->outer) {
        is_nameless |= !*binding->range.index;
        element += stride * (binding->value - 1);
        stride *= binding->range.size;
    }
    const Symbol *symbol = find_symbol(model, without_indices(&model->graph.arena, key).text);
    if (is_nameless && stride != shape_elements(&symbol->shape))
        return FAIL_AT(error, key, "give these indices different names, such as i and j");
    *index = is_nameless ? symbol->index + element : *index;
    return true;
}

bool pick_from_list(const Binding *bindings, const Entry **entry, Error *error) {
    if (!bindings || (*entry)->kind != ENTRY_LIST)
        return true;
    if (!pick_from_list(bindings->outer, entry, error))
        return false;
    const Entry *list = *entry;
    if (list->kind != ENTRY_LIST)
        return FAIL_AT(error, &list->phrase, "expected a list of %d values", bindings->range.size);
    if (list->parts.count != bindings->range.size)
        return FAIL_AT(error, &list->phrase, "this list has %d entries, but there are %d groups",
                       list->parts.count, bindings->range.size);
    *entry = list->parts.items[bindings->value - 1];
    return true;
}

bool find_listed_states(Model *model, const Phrase *written, Members *states, Error *error) {
    Phrase name = without_indices(&model->graph.arena, written);
    const Symbol *symbol = find_symbol(model, name.text);
    *states = (Members){0, 1};
    if (!symbol || symbol->kind != SYMBOL_STATE || is_exception(model, written))
        return find_named(model, SYMBOL_STATE, written, &states->first, error);
    *states = (Members){symbol->index, shape_elements(&symbol->shape)};
    return true;
}
