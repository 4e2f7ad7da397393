#include "model/model.h"

#include "base/file.h"
#include "base/text.h"
#include "expr/transform.h"
#include "model/dynamics.h"
#include "model/events.h"
#include "model/guard.h"
#include "model/names.h"
#include "model/stages.h"
#include "model/structure.h"
#include "model/table.h"

#include <stdlib.h>

static const char model_keys[] =
    "name about time_unit time period start parameters define states "
    "infected flows equations new_infections disease_free tables events outputs";

static bool read_heading(Model *model, const Entry *top, Error *error) {
    const char *time = "continuous";
    model->name = path_stem(&model->graph.arena, model->source->name);
    model->about = model->time_unit = "";
    model->outputs = entry_find(top, "outputs");
    if (!entry_check_keys(&model->graph.arena, top, model_keys, "groups arrays", error) ||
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
    Parameter parameter = {entry->key.text, "", "", NO_NODE, NO_NODE, NO_NODE};
    if (entry->kind == ENTRY_MAP) {
        if (!entry_check_keys(&model->graph.arena, entry, "value unit min max about", "", error) ||
            !entry_text(entry, "unit", &parameter.unit, error) ||
            !entry_text(entry, "about", &parameter.about, error))
            return false;
        if (!entry_find(entry, "value"))
            return FAIL_AT(error, &entry->key, "the parameter '%s' has no 'value'", parameter.name);
    }
    Symbol symbol = {
        .kind = SYMBOL_PARAMETER, .name = entry->key, .index = model->parameters.count};
    PUSH(&model->graph.arena, model->parameters, parameter);
    return declare(model, symbol, error);
}

static bool declare_state(Model *model, const Entry *entry, Error *error) {
    if (model->states.count == MAX_STATES)
        return FAIL_AT(error, &entry->key, "a model has at most %d states", MAX_STATES);
    Symbol symbol = {.kind = SYMBOL_STATE, .name = entry->key, .index = model->states.count};
    model->states.items[model->states.count++] =
        (State){.name = entry->key.text, .declared = entry->key};
    return declare(model, symbol, error);
}

static bool declare_definition(Model *model, const Entry *entry, Error *error) {
    Symbol symbol = {.kind = SYMBOL_FORMULA, .name = entry->key, .formula = entry->phrase};
    return entry_expect(entry, ENTRY_TEXT, error) && declare(model, symbol, error);
}

static bool read_parameter(Model *model, const Entry *entry, Error *error) {
    Parameter *parameter = &model->parameters.items[find_symbol(model, entry->key.text)->index];
    const Entry *value = entry->kind == ENTRY_MAP ? entry_find(entry, "value") : entry;
    return read_entry_expression(model, value, 0, &parameter->value, error) &&
           read_entry_expression(model, entry_find(entry, "min"), 0, &parameter->min, error) &&
           read_entry_expression(model, entry_find(entry, "max"), 0, &parameter->max, error);
}

/* Reading it by name reports a circle from its first member. */
static bool read_definition(Model *model, const Entry *entry, Error *error) {
    Node node = NO_NODE;
    return read_expression(model, &entry->key, USES_MOTION | USES(OP_FREE_STATE), &node, error);
}

static bool read_initial(Model *model, const Entry *entry, Error *error) {
    State *state = &model->states.items[find_symbol(model, entry->key.text)->index];
    return read_entry_expression(model, entry, USES_MOTION | USES(OP_FREE_STATE), &state->initial,
                                 error);
}

static bool read_given_free(Model *model, const Entry *entry, Error *error) {
    int index = 0;
    model->has_given_free = true;
    if (!find_named(model, SYMBOL_STATE, &entry->key, &index, error) ||
        !read_entry_expression(model, entry, USES(OP_TIME), &model->states.items[index].given_free,
                               error))
        return false;
    if (has_state(model->infected, index) && model->states.items[index].given_free != ZERO)
        return FAIL_AT(error, &entry->key, "'%s' is infected, so it is 0 without disease",
                       entry->key.text);
    return true;
}

static bool check_output(Model *model, const Entry *entry, Error *error) {
    if (entry_count(model->outputs) > MOST_OUTPUTS)
        return FAIL_AT(error, &model->outputs->key, "a model has at most %d outputs", MOST_OUTPUTS);
    if (find_symbol(model, entry->key.text))
        return FAIL_AT(error, &entry->key, "the model already uses the name '%s'", entry->key.text);
    return check_new_name(&entry->key, error) && entry_expect(entry, ENTRY_TEXT, error) &&
           parse(&model->graph.arena, &entry->phrase, error);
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
    int index = 0;
    if (!entry_expect(entry, ENTRY_TEXT, error) ||
        !find_named(model, SYMBOL_STATE, &entry->phrase, &index, error))
        return false;
    if (has_state(model->infected, index))
        return FAIL_AT(error, &entry->phrase, "'%s' appears twice", entry->phrase.text);
    model->infected |= STATE_BIT(index);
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

static bool check_parameter_circles(Model *model, const Entry *top, Error *error) {
    Node *values = NEW(&model->graph.arena, Node, model->parameters.count);
    for (int i = 0; i < model->parameters.count; i++)
        values[i] = model->parameters.items[i].value;
    int open = resolve_references(&model->graph, OP_PARAMETER, values, model->parameters.count);
    return open < 0 || FAIL_AT(error, &entry_find(top, "parameters")->parts.items[open]->key,
                               "circular definition: the value of '%s' cannot be worked out",
                               model->parameters.items[open].name);
}

/* In an initial value, t is the start and a state is its own initial value. */
static bool settle_initial_values(Model *model, const Entry *top, Error *error) {
    Node values[MAX_STATES] = {0};
    if (model->states.count == 0)
        return FAIL_AT(error, &top->phrase, "a model needs 'states', with their initial values");
    for (int i = 0; i < model->states.count; i++) {
        if (states_in(model, model->states.items[i].initial) & model->readings)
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

static bool read_parameters(Model *model, const Entry *top, Error *error) {
    model->is_reading_parameters = true;
    bool done = each_entry(model, top, "parameters", read_parameter, error) &&
                check_parameter_circles(model, top, error) &&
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

static bool read_parts(Model *model, const Entry *top, Error *error) {
    return read_heading(model, top, error) &&
           each_entry(model, top, "parameters", declare_parameter, error) &&
           each_entry(model, top, "states", declare_state, error) &&
           each_entry(model, top, "define", declare_definition, error) &&
           each_entry(model, top, "tables", declare_table, error) &&
           declare_flow_names(model, top, error) && read_parameters(model, top, error) &&
           each_entry(model, top, "tables", read_table, error) &&
           each_entry(model, top, "define", read_definition, error) &&
           read_entry_expression(model, entry_find(top, "start"), 0, &model->start, error) &&
           each_entry(model, top, "states", read_initial, error) &&
           settle_initial_values(model, top, error) &&
           read_infected(model, entry_find(top, "infected"), error) &&
           read_dynamics(model, top, error) && finish_stages(model, error) &&
           (!is_discrete(model) || finish_discrete(model, top, error)) &&
           read_events(model, entry_find(top, "events"), error) &&
           each_entry(model, top, "disease_free", read_given_free, error) &&
           each_entry(model, top, "outputs", check_output, error);
}

Model *model_read(const Source *source, Error *error) {
    Model *model = allocate(1, sizeof *model);
    graph_init(&model->graph);
    model->source = source;
    model->period = NO_NODE;
    model->states.items = NEW(&model->graph.arena, State, MAX_STATES); /* they never move */
    const Entry *top = document_read(&model->graph.arena, source, error);
    if (top && read_parts(model, top, error))
        return model;
    model_free(model);
    return NULL;
}

void model_free(Model *model) {
    if (model)
        graph_free(&model->graph);
    free(model);
}
