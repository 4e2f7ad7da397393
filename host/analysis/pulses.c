#include "analysis/pulses.h"

#include "codegen/emitter.h"
#include "model/events.h"

void add_setting(Graph *graph, Settings *settings, int event, int variable, Node value) {
    PUSH(&graph->arena, settings->events, event);
    PUSH(&graph->arena, settings->variables, variable);
    PUSH(&graph->arena, settings->values, value);
}

void add_events(Program *program, Model *model, Node origin, const Settings *settings) {
    int count = settings->values.count ? model->events.count : 0;
    NodeList dates = {0};
    for (int k = 0; k < count; k++)
        PUSH(&program->graph->arena, dates, first_date(model, &model->events.items[k], origin));
    Node repeat = model->period == NO_NODE ? INFINITE : model->period;
    program_define(program, "EVENTS", count);
    program_inputs(program, "IN_EVENT", dates.items, count);
    program_inputs(program, "IN_REPEAT", &repeat, count > 0);
    program_define(program, "SETTINGS", settings->events.count);
    program_table(program, "setting_event", settings->events.items, settings->events.count);
    program_table(program, "setting_variable", settings->variables.items, settings->events.count);
    emit_function(program, "jumps", &settings->values);
}
