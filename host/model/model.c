#include "model/model.h"

#include "base/file.h"
#include "base/text.h"
#include "expr/transform.h"
#include "model/array.h"
#include "model/dynamics.h"
#include "model/events.h"
#include "model/group.h"
#include "model/guard.h"
#include "model/index.h"
#include "model/key.h"
#include "model/names.h"
#include "model/stages.h"
#include "model/structure.h"
#include "model/table.h"

#include <stdlib.h>

enum { MOST_PARAMETERS = 4096 };

static const char model_keys[] =
    "name about time_unit time period start parameters define states "
    "infected flows equations new_infections disease_free tables events groups arrays outputs";

static bool read_heading(Model *model, const Entry *top, Error *error) {
    const char *time = "continuous";
    model->name = path_stem(&model->graph.arena, model->source->name);
    model->about = model->time_unit = "";
    model->outputs = entry_find(top, "outputs");
    if (!entry_check_keys(&model->graph.arena, top, model_keys, error) ||
        !entry_text(top, "name", &model->name, error) ||
        !entry_text(top, "about", &model->about, error) ||
        !entry_text(top, "time_unit", &model->time_unit, error) ||
        !entry_text(top, "time", &time, error) || !entry_expect(model->outputs, ENTRY_MAP, error))
        return false;
    model->graph.is_discrete = same(time, "discrete");
    return is_discrete(model) || same(time, "continuous") ||
           FAIL_AT(error, &entry_find(top, "time")->phrase, "'time' is continuous or discrete");
}

static bool declare_parameter(Model *model, const Entry *entry, Error *error) {
    Parameter parameter = {entry->key.text, "", "", NO_NODE, NO_NODE, NO_NODE, entry->key};
    if (entry->kind == ENTRY_MAP) {
        if (!entry_check_keys(&model->graph.arena, entry, "value unit min max about", error) ||
            !entry_text(entry, "unit", &parameter.unit, error) ||
            !entry_text(entry, "about", &parameter.about, error))
            return false;
        if (!entry_find(entry, "value"))
            return FAIL_AT(error, &entry->key, "the parameter '%s' has no 'value'", parameter.name);
    }
    Symbol symbol = {.kind = SYMBOL_PARAMETER, .index = model->parameters.count};
    if (is_exception(model, &entry->key))
        return true;
    if (!read_declaration(model, &entry->key, &symbol, error))
        return false;
    if (model->parameters.count + shape_elements(&symbol.shape) > MOST_PARAMETERS)
        return FAIL_AT(error, &entry->key,
                       "a model has at most %d parameters; an array may be larger",
                       MOST_PARAMETERS);
    for (int e = 0; e < shape_elements(&symbol.shape); e++) {
        parameter.name = element_name(model, &symbol, e);
        PUSH(&model->graph.arena, model->parameters, parameter);
    }
    return declare(model, symbol, error);
}

static bool declare_state(Model *model, const Entry *entry, Error *error) {
    Symbol symbol = {.kind = SYMBOL_STATE, .index = model->states.count};
    if (is_exception(model, &entry->key))
        return true;
    if (!read_declaration(model, &entry->key, &symbol, error))
        return false;
    int most = has_groups(model) ? MAX_GROUPED_STATES : MAX_STATES;
    if (model->states.count + shape_elements(&symbol.shape) > most)
        return FAIL_AT(error, &entry->key, "a model has at most %d states%s", most,
                       has_groups(model) ? "" : ", unless it has 'groups'");
    if (model->families.count == MAX_STATES)
        return FAIL_AT(error, &entry->key, "a model has at most %d names under 'states'",
                       MAX_STATES);
    for (int e = 0; e < shape_elements(&symbol.shape); e++)
        model->states.items[model->states.count++] =
            (State){.name = element_name(model, &symbol, e),
                    .declared = entry->key,
                    .family = model->families.count,
                    .element = e};
    model->is_oversize = model->states.count > MAX_STATES;
    PUSH(&model->graph.arena, model->families, symbol);
    return declare(model, symbol, error);
}

static bool declare_definition(Model *model, const Entry *entry, Error *error) {
    Symbol symbol = {.kind = SYMBOL_FORMULA, .formula = entry->phrase};
    return entry_expect(entry, ENTRY_TEXT, error) &&
           read_declaration(model, &entry->key, &symbol, error) && declare(model, symbol, error);
}

static bool read_parameter(Model *model, const Entry *entry, Error *error) {
    int index = 0;
    if (!find_keyed(model, SYMBOL_PARAMETER, &entry->key, &index, error))
        return false;
    Parameter *parameter = &model->parameters.items[index];
    const Entry *value = entry->kind == ENTRY_MAP ? entry_find(entry, "value") : entry;
    return read_entry_expression(model, value, 0, &parameter->value, error) &&
           read_entry_expression(model, entry_find(entry, "min"), 0, &parameter->min, error) &&
           read_entry_expression(model, entry_find(entry, "max"), 0, &parameter->max, error);
}

/* Reading it by name reports a circle from its first member. With indices, that reads them all. */
static bool read_definition(Model *model, const Entry *entry, Error *error) {
    Node node = NO_NODE;
    Key key;
    return read_key(model, &entry->key, &key, error) &&
           read_expression(model, &key.name, USES_MOTION | USES(OP_FREE_STATE), &node, error);
}

static bool read_initial(Model *model, const Entry *entry, Error *error) {
    int index = 0;
    return find_keyed(model, SYMBOL_STATE, &entry->key, &index, error) &&
           read_entry_expression(model, entry, USES_MOTION | USES(OP_FREE_STATE),
                                 &model->states.items[index].initial, error);
}

static bool read_given_free(Model *model, const Entry *entry, Error *error) {
    int index = 0;
    model->has_given_free = true;
    if (!find_keyed(model, SYMBOL_STATE, &entry->key, &index, error) ||
        !read_entry_expression(model, entry, USES(OP_TIME), &model->states.items[index].given_free,
                               error))
        return false;
    if (is_infected(model, index) && model->states.items[index].given_free != ZERO)
        return FAIL_AT(error, &entry->key, "'%s' is infected, so it is 0 without disease",
                       entry->key.text);
    return true;
}

/* A vector needs no index in its name, so any that is there is dropped. */
static bool read_outputs(Model *model, const Entry *written, Error *error) {
    Arena *arena = &model->graph.arena;
    Entry *outputs = NEW(arena, Entry, 1);
    *outputs = (Entry){.kind = ENTRY_MAP};
    if (entry_count(written) > MOST_OUTPUTS)
        return FAIL_AT(error, &written->key, "a model has at most %d outputs", MOST_OUTPUTS);
    for (int i = 0; i < entry_count(written); i++) {
        Entry *entry = NEW(arena, Entry, 1);
        *entry = *written->parts.items[i];
        entry->key = without_indices(arena, &entry->key);
        if (find_symbol(model, entry->key.text) || entry_find(outputs, entry->key.text))
            return FAIL_AT(error, &entry->key, "the model already uses the name '%s'",
                           entry->key.text);
        if (!check_new_name(&entry->key, error) || !entry_expect(entry, ENTRY_TEXT, error) ||
            !parse(arena, &entry->phrase, error))
            return false;
        PUSH(arena, outputs->parts, entry);
    }
    model->outputs = outputs;
    return true;
}

static bool each_entry(Model *model, const Entry *top, const char *key,
                       bool (*read)(Model *, const Entry *, Error *), Error *error) {
    const Entry *map = entry_find(top, key);
    if (!entry_expect(map, ENTRY_MAP, error))
        return false;
    for (int i = 0; i < entry_count(map); i++)
        if (!read(model, map->parts.items[i], error))
            return false;
    return true;
}

static bool mark_infected(Model *model, const Entry *entry, Error *error) {
    Members states;
    if (!entry_expect(entry, ENTRY_TEXT, error) ||
        !find_listed_states(model, &entry->phrase, &states, error))
        return false;
    for (int i = states.first; i < states.first + states.count; i++) {
        if (is_infected(model, i))
            return FAIL_AT(error, &entry->phrase, "'%s' appears twice", entry->phrase.text);
        model->states.items[i].is_infected = true;
        model->infected |= model->is_oversize ? ~(StateSet)0 : STATE_BIT(i);
    }
    return true;
}

static bool read_infected(Model *model, const Entry *list, Error *error) {
    if (list && list->kind == ENTRY_TEXT && *list->phrase.text)
        return mark_infected(model, list, error);
    if (!entry_expect(list, ENTRY_LIST, error))
        return false;
    for (int i = 0; list && i < list->parts.count; i++)
        if (!mark_infected(model, list->parts.items[i], error))
            return false;
    return true;
}

static bool check_parameter_circles(Model *model, Error *error) {
    Node *values = NEW(&model->graph.arena, Node, model->parameters.count);
    for (int i = 0; i < model->parameters.count; i++)
        values[i] = model->parameters.items[i].value;
    int open = resolve_references(&model->graph, OP_PARAMETER, values, model->parameters.count);
    return open < 0 || FAIL_AT(error, &model->parameters.items[open].declared,
                               "circular definition: the value of '%s' cannot be worked out",
                               model->parameters.items[open].name);
}

/* In an initial value, t is the start and a state is its own initial value. */
static bool settle_initial_values(Model *model, const Entry *top, Error *error) {
    Node *values = NEW(&model->graph.arena, Node, model->states.count);
    if (model->states.count == 0)
        return FAIL_AT(error, &top->phrase, "a model needs 'states', with their initial values");
    for (int i = 0; i < model->states.count; i++) {
        if (uses_readings(model, model->states.items[i].initial))
            return FAIL_AT(error, &model->states.items[i].declared,
                           "an initial value cannot use by_age() or the exits from a stay");
        values[i] = at_date(&model->graph, model->states.items[i].initial, model->start);
    }
    int open = resolve_references(&model->graph, OP_STATE, values, model->states.count);
    for (int i = 0; i < model->states.count; i++)
        model->states.items[i].initial = values[i];
    return open < 0 ||
           FAIL_AT(error, &model->states.items[open].declared,
                   "circular definition: the initial value of '%s' cannot be worked out",
                   model->states.items[open].name);
}

static bool read_parameters(Model *model, const Entry *top, const NameList *texts, Error *error) {
    model->is_reading_parameters = true;
    bool done = read_arrays(model, entry_find(top, "arrays"), texts, error) &&
                each_element(model, entry_find(top, "parameters"), read_parameter, error) &&
                check_parameter_circles(model, error) &&
                read_entry_expression(model, entry_find(top, "period"), 0, &model->period, error);
    model->is_reading_parameters = false;
    return done;
}

static bool finish_discrete(Model *model, const Entry *top, Error *error) {
    const Entry *unfit = entry_find(top, entry_find(top, "flows") ? "flows" : "events");
    if (unfit || model->stages)
        return FAIL_AT(error, unfit ? &unfit->key : &entry_find(top, "time")->key,
                       "with 'time: discrete', 'equations' give each state's next value, and there "
                       "are no flows, stays or events");
    for (int i = 0; i < model->states.count; i++) {
        State *state = &model->states.items[i];
        state->next = state->derivative;
        state->derivative = minus(&model->graph, state->next, leaf(&model->graph, OP_STATE, i));
    }
    model->period = model->period == NO_NODE && !is_aperiodic(model) ? ONE : model->period;
    return true;
}

static bool check_oversize(Model *model, const Entry *top, Error *error) {
    model->is_oversize |= has_groups(model) && has_many_terms(model);
    return !model->is_oversize || !(is_discrete(model) || model->stages) ||
           FAIL_AT(error, &entry_find(top, "groups")->key,
                   "this model is too large for %s, which allow %d states",
                   model->stages ? "stays" : "discrete steps", MAX_STATES);
}

static bool declare_names(Model *model, const Entry *top, Error *error) {
    if (!each_entry(model, top, "groups", declare_group, error))
        return false;
    int room = has_groups(model) ? MAX_GROUPED_STATES : MAX_STATES;
    model->states.items = NEW(&model->graph.arena, State, room); /* they never move */
    return each_entry(model, top, "arrays", declare_array, error) &&
           each_entry(model, top, "parameters", declare_parameter, error) &&
           each_entry(model, top, "states", declare_state, error) &&
           each_entry(model, top, "define", declare_definition, error) &&
           each_entry(model, top, "tables", declare_table, error) &&
           declare_flow_names(model, top, error) && settle_shapes(model, error);
}

static bool read_parts(Model *model, const Entry *top, const NameList *texts, Error *error) {
    return read_heading(model, top, error) && declare_names(model, top, error) &&
           read_parameters(model, top, texts, error) &&
           each_entry(model, top, "tables", read_table, error) &&
           each_entry(model, top, "define", read_definition, error) &&
           read_entry_expression(model, entry_find(top, "start"), 0, &model->start, error) &&
           each_element(model, entry_find(top, "states"), read_initial, error) &&
           settle_initial_values(model, top, error) &&
           read_infected(model, entry_find(top, "infected"), error) &&
           read_dynamics(model, top, error) && finish_stages(model, error) &&
           (!is_discrete(model) || finish_discrete(model, top, error)) &&
           read_events(model, entry_find(top, "events"), error) &&
           each_element(model, entry_find(top, "disease_free"), read_given_free, error) &&
           read_outputs(model, model->outputs, error) && check_oversize(model, top, error);
}

Model *model_read(const Source *source, Error *error) {
    return model_read_for(source, &(NameList){0}, error);
}

Model *model_read_for(const Source *source, const NameList *texts, Error *error) {
    Model *model = allocate(1, sizeof *model);
    graph_init(&model->graph);
    model->source = source;
    model->period = NO_NODE;
    const Entry *top = document_read(&model->graph.arena, source, error);
    if (top && read_parts(model, top, texts, error))
        return model;
    model_free(model);
    return NULL;
}

void model_free(Model *model) {
    if (model)
        graph_free(&model->graph);
    free(model);
}
