#include "model/table.h"

#include "base/text.h"
#include "expr/derive.h"
#include "expr/switch.h"
#include "model/names.h"
#include "model/table_file.h"

#include <math.h>

/* Each row that uses a parameter becomes a switch of its own in the kernel. */
enum { MOST_SYMBOLIC_ROWS = 64 };
enum { MOST_TABLES = 256 };

static bool read_interpolation(Model *model, const Entry *entry, Table *table, Error *error) {
    const char *word = "linear";
    NameList words = split_words(&model->graph.arena, "step linear spline");
    if (!entry_text(entry, "interpolation", &word, error))
        return false;
    int index = name_index(&words, word);
    table->interpolation = (Interpolation)index;
    return index >= 0 || FAIL_AT(error, &entry_find(entry, "interpolation")->phrase,
                                 "the interpolation is step, linear or spline");
}

bool declare_table(Model *model, const Entry *entry, Error *error) {
    Arena *arena = &model->graph.arena;
    if (model->tables.count == MOST_TABLES)
        return FAIL_AT(error, &entry->key, "a model has at most %d tables", MOST_TABLES);
    Table *table = NEW(arena, Table, 1);
    table->entry = entry;
    const Entry *file = entry_find(entry, "file");
    if (entry->kind == ENTRY_MAP &&
        !entry_check_keys(arena, entry, "file time value times values interpolation", error))
        return false;
    bool is_inline = entry_find(entry, "times") || entry_find(entry, "values");
    if (file ? is_inline
             : !entry_find(entry, "times") || !entry_find(entry, "values") ||
                   entry_find(entry, "time") || entry_find(entry, "value"))
        return FAIL_AT(error, &entry->key,
                       "a table has either 'file', with the columns 'time' and 'value', or the "
                       "lists 'times' and 'values'");
    for (Op op = OP_IF; op < OP_COUNT; op++)
        if (same(entry->key.text, op_name(op)))
            return FAIL_AT(error, &entry->key, "'%s' is built in; choose another name",
                           op_name(op));
    Symbol symbol = {.kind = SYMBOL_TABLE, .name = entry->key, .index = model->tables.count};
    PUSH(arena, model->tables, table);
    return read_interpolation(model, entry, table, error) && declare(model, symbol, error);
}

static bool read_column(Model *model, const Entry *list, NodeList *nodes, Error *error) {
    if (!entry_expect(list, ENTRY_LIST, error))
        return false;
    for (int i = 0; i < list->parts.count; i++) {
        Node node = NO_NODE;
        if (!read_entry_expression(model, list->parts.items[i], 0, &node, error))
            return false;
        if (is_constant(&model->graph, node) && !isfinite(term_of(&model->graph, node).value))
            return FAIL_AT(error, &list->parts.items[i]->phrase, "this must be a finite number");
        PUSH(&model->graph.arena, *nodes, node);
    }
    return nodes->count > 0 || FAIL_AT(error, &list->key, "the list is empty");
}

/* Null if one uses a parameter. */
static double *as_numbers(Graph *graph, const NodeList *nodes) {
    double *numbers = NEW(&graph->arena, double, nodes->count);
    for (int i = 0; i < nodes->count; i++) {
        if (!is_constant(graph, nodes->items[i]))
            return NULL;
        numbers[i] = term_of(graph, nodes->items[i]).value;
    }
    return numbers;
}

static bool read_inline_rows(Model *model, Table *table, Error *error) {
    const Entry *times_entry = entry_find(table->entry, "times");
    const Entry *values_entry = entry_find(table->entry, "values");
    if (!read_column(model, times_entry, &table->times, error) ||
        !read_column(model, values_entry, &table->values, error))
        return false;
    int count = table->count = table->times.count;
    if (table->values.count != count)
        return FAIL_AT(error, &values_entry->key, "there are %d times but %d values", count,
                       table->values.count);
    double *dates = as_numbers(&model->graph, &table->times);
    double *values = as_numbers(&model->graph, &table->values);
    for (int i = 1; dates && i < count; i++)
        if (dates[i] <= dates[i - 1])
            return FAIL_AT(error, &times_entry->parts.items[i]->phrase, "the times must rise");
    if (dates && values) {
        set_numeric_rows(&model->graph, table, dates, values, count);
        return true;
    }
    return (table->interpolation != INTERPOLATION_SPLINE && count <= MOST_SYMBOLIC_ROWS) ||
           FAIL_AT(error, &table->entry->key,
                   "a table that uses parameters is step or linear, and has at most %d rows; scale "
                   "or shift a larger one where it is used",
                   MOST_SYMBOLIC_ROWS);
}

static bool read_rows(Model *model, Table *table, Error *error) {
    if (table->count > 0)
        return true;
    if (table->reading)
        return FAIL_AT(error, &table->entry->key, "circular definition: '%s' needs itself",
                       table->entry->key.text);
    table->reading = "given in the model";
    if (!entry_find(table->entry, "file"))
        return read_inline_rows(model, table, error);
    TableRows rows;
    if (!read_table_file(&model->graph.arena, model->source, table->entry, model->time_unit, &rows,
                         error))
        return false;
    table->reading = rows.reading;
    set_numeric_rows(&model->graph, table, rows.times, rows.values, rows.count);
    return true;
}

bool read_table(Model *model, const Entry *entry, Error *error) {
    return read_rows(model, model->tables.items[find_symbol(model, entry->key.text)->index], error);
}

static bool reads_table(Graph *graph, Node node) {
    NodeList modes = modes_below(graph, &node, 1);
    for (int i = 0; i < modes.count; i++)
        if (term_of(graph, modes.items[i]).op == OP_PIECE)
            return true;
    return false;
}

/* A table of anything but time would be repeated with the period too, which nobody means. */
static bool is_date(Graph *graph, Node node) {
    return !node_uses(graph, node, USES(OP_STATE)) &&
           !node_uses(graph, derive(graph, node, TIME), USES_MOTION) && !reads_table(graph, node);
}

bool read_table_call(Scope *scope, const Syntax *call, int index, Node *node) {
    Model *model = scope->context;
    Table *table = model->tables.items[index];
    Node date = NO_NODE;
    if (call->kind != SYNTAX_CALL || call->parts.count != 1 || call->parts.items[0]->label)
        return FAIL_SYNTAX(scope->error, call, "'%s' is a table; write %s(t)", call->name,
                           call->name);
    if (model->is_reading_parameters)
        return FAIL_SYNTAX(scope->error, call,
                           "a parameter or the period cannot use a table; use 'define' for that");
    int depth = model->depth;
    model->depth = scope->depth;
    bool has_rows = read_rows(model, table, scope->error);
    model->depth = depth;
    if (!has_rows || !lower(scope, call->parts.items[0], &date))
        return false;
    if (!is_date(scope->graph, date))
        return FAIL_SYNTAX(scope->error, call->parts.items[0],
                           "a table is a function of a date, such as t or t - lag");
    *node = interpolate(scope->graph, table, date, model->period);
    PUSH(&scope->graph->arena, model->table_uses, (TableUse){*node, date, call->name});
    return true;
}

void add_table_guards(Model *model, GuardList *guards) {
    Graph *graph = &model->graph;
    for (int i = 0; i < model->tables.count; i++) {
        const Table *table = model->tables.items[i];
        const Phrase *name = &table->entry->key;
        const Node *dates = table->times.items;
        Node rises = ONE;
        for (int k = 1; k < table->times.count; k++)
            rises = both(graph, rises, binary(graph, OP_LESS_EQUAL, dates[k - 1], dates[k]));
        add_guard(model, guards,
                  (Guard){rises, STATUS_INVALID,
                          arena_format(&graph->arena, "the times of '%s' must rise", name->text),
                          name});
        if (model->period == NO_NODE)
            continue;
        Node covered = times(graph, constant(graph, 1 - 1e-12),
                             minus(graph, dates[table->times.count - 1], dates[0]));
        const char *why =
            arena_format(&graph->arena,
                         "the times of '%s' cover more than one period; give them in "
                         "the model's unit, or leave out 'period' for a longer series",
                         name->text);
        add_guard(model, guards,
                  (Guard){binary(graph, OP_LESS_EQUAL, covered, model->period), STATUS_INVALID, why,
                          name});
    }
}
