#include "model/events.h"

#include "expr/transform.h"
#include "model/key.h"
#include "model/names.h"
#include "model/stages.h"
#include "model/structure.h"

enum { MOST_EVENTS = 128 };

/* The event being read is the last in the list. */
static bool read_setting(Model *model, const Entry *entry, Error *error) {
    Event *event = &model->events.items[model->events.count - 1];
    int state = 0;
    if (!find_keyed(model, SYMBOL_STATE, &entry->key, &state, error) ||
        !read_entry_expression(model, entry, USES_MOTION, &event->value[state], error))
        return false;
    if (model->stages && has_state(model->stages, state))
        return FAIL_AT(error, &entry->key,
                       "an event cannot set '%s', whose occupants are in a stay; a whole shape can "
                       "be written as a chain of states",
                       entry->key.text);
    return !uses_readings(model, event->value[state]) ||
           FAIL_AT(error, &entry->phrase, "an event cannot use by_age() or the exits from a stay");
}

static bool add_date(Model *model, const Entry *date, Event event, Error *error) {
    if (model->events.count == MOST_EVENTS)
        return FAIL_AT(error, &date->phrase, "a model has at most %d events", MOST_EVENTS);
    event.written = date->phrase;
    if (!read_entry_expression(model, date, 0, &event.date, error))
        return false;
    PUSH(&model->graph.arena, model->events, event);
    return true;
}

static bool read_event(Model *model, const Entry *entry, Error *error) {
    const Entry *at = entry_find(entry, "at"), *set = entry_find(entry, "set");
    if (entry->kind == ENTRY_MAP &&
        (!entry_check_keys(&model->graph.arena, entry, "at set", error) ||
         !entry_expect(set, ENTRY_MAP, error)))
        return false;
    if (!at || !set || set->parts.count == 0 || (at->kind == ENTRY_LIST && at->parts.count == 0))
        return FAIL_AT(error, &entry->phrase, "write an event as {at: DATE, set: {STATE: value}}");
    Event event = {.value = no_state_values(model)};
    PUSH(&model->graph.arena, model->events, event);
    bool is_read = each_element(model, set, read_setting, error);
    model->events.count--;
    if (!is_read)
        return false;
    for (int i = 0; at->kind == ENTRY_LIST && i < at->parts.count; i++)
        if (!add_date(model, at->parts.items[i], event, error))
            return false;
    return at->kind == ENTRY_LIST || add_date(model, at, event, error);
}

bool read_events(Model *model, const Entry *events, Error *error) {
    if (!entry_expect(events, ENTRY_LIST, error))
        return false;
    for (int i = 0; events && i < events->parts.count; i++)
        if (!read_event(model, events->parts.items[i], error))
            return false;
    return true;
}

Node after_event(Model *model, const Event *event, Node expression) {
    Term term = term_of(&model->graph, expression);
    if (term.op == OP_STATE)
        return event->value[term.index] == NO_NODE ? expression : event->value[term.index];
    return substitute(&model->graph, expression, OP_STATE, event->value);
}

Node state_change(Model *model, int state) {
    Graph *graph = &model->graph;
    Node own = leaf(graph, OP_STATE, state), added = ZERO;
    for (int k = 0; k < model->events.count; k++)
        added =
            plus(graph, added, minus(graph, after_event(model, &model->events.items[k], own), own));
    return plus(graph, model->states.items[state].derivative, times(graph, TIME, added));
}

bool is_set_by_events(const Model *model, StateSet states) {
    for (int k = 0; k < model->events.count; k++)
        for (int i = 0; i < model->states.count; i++)
            if (has_state(states, i) && model->events.items[k].value[i] != NO_NODE)
                return true;
    return false;
}

/* A date that only rounding puts before the origin counts as the origin. One that repeats is moved
 * later by its own rounding, which would otherwise put it before the same date in another period.
 */
Node first_date(Model *model, const Event *event, Node origin) {
    Graph *graph = &model->graph;
    Node size = plus(graph, unary(graph, OP_ABS, origin), unary(graph, OP_ABS, event->date));
    Node wait = minus(graph, event->date, origin), date = event->date;
    Node rounding = times(graph, constant(graph, 4e-15), size);
    Node happens = is_finite(graph, event->date);
    if (model->period == NO_NODE) {
        happens = both(graph, happens,
                       binary(graph, OP_GREATER_EQUAL, plus(graph, wait, rounding), ZERO));
    } else {
        Node laps = unary(graph, OP_FLOOR, over(graph, plus(graph, wait, rounding), model->period));
        Node shift = times(graph, laps, model->period);
        Node late = times(graph, constant(graph, 1e-15), unary(graph, OP_ABS, shift));
        date = binary(graph, OP_MAX, plus(graph, minus(graph, date, shift), late), origin);
    }
    return choose(graph, happens, date, INFINITE);
}
