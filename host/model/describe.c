#include "model/describe.h"

#include "expr/transform.h"
#include "model/disease_free.h"
#include "model/family.h"
#include "model/formula.h"
#include "model/group.h"
#include "model/guard.h"
#include "model/large_free.h"
#include "model/linear.h"
#include "model/stages.h"
#include "model/structure.h"
#include "model/table.h"

#include <math.h>
#include <string.h>

typedef struct {
    Model *model;
    Graph *graph;
    Text *out;
    Node *parameters;  /* their values, as constants */
    Node *free_values; /* likewise */
} Report;

static Node add_formula(Report *report, Node node) {
    return write_formula(report->model, node, report->out);
}

/* NaN if it varies or is not known. */
static double value_at_start(Report *report, Node node) {
    Graph *graph = report->graph;
    node = at_date(graph, node, report->model->start);
    node = substitute(graph, node, OP_FREE_STATE, report->free_values);
    node = substitute(graph, node, OP_PARAMETER, report->parameters);
    return is_constant(graph, node) ? term_of(graph, node).value : NAN;
}

static void add_formula_and_value(Report *report, Node node) {
    node = add_formula(report, node);
    double value = value_at_start(report, node);
    if (!is_constant(report->graph, node) && !isnan(value))
        text_add(report->out,
                 node_uses(report->graph, node, USES(OP_TIME)) ? ", %.10g at the start"
                                                               : " = %.10g",
                 value);
}

static void add_heading(Report *report) {
    Model *model = report->model;
    Text *out = report->out;
    text_add(out, "Model: %s\n", model->name);
    if (*model->about)
        text_add(out, "About: %s\n", model->about);
    if (*model->time_unit)
        text_add(out, "Time unit: %s\n", model->time_unit);
    text_add(out, "Period: ");
    if (model->period != NO_NODE)
        add_formula_and_value(report, model->period);
    else
        text_add(out, "none; the coefficients are %s",
                 is_aperiodic(model) ? "aperiodic, so there are no threshold quantities"
                                     : "constant");
    text_add(out, "\nStart: ");
    add_formula_and_value(report, model->start);
    text_add(out, "\n");
}

static void add_array(const Model *model, const Symbol *array, Text *out) {
    text_add(out, "  %s:", array->name.text);
    for (int d = 0; d < array->shape.rank; d++) {
        const Dimension *dimension = &array->shape.dimensions[d];
        text_add(out, "%s %d", d ? " x" : "", dimension->size);
        if (dimension->group != NO_GROUP)
            text_add(out, " (%s)", model->groups.items[dimension->group].name);
    }
    text_add(out, ", %s", array->formula.text);
    Term first = term_of(&model->graph, array->elements[0]);
    if (first.op == OP_CONSTANT)
        text_add(out, "; the first entry is %.10g", first.value);
    text_add(out, "\n");
}

static void add_groups(const Model *model, Text *out) {
    for (int g = 0; g < model->groups.count; g++) {
        const Group *group = &model->groups.items[g];
        text_add(out, "%s  %s: %d", g ? "" : "\nGroups:\n", group->name, group->size);
        if (group->labels.count)
            text_add(out, ", from %s to %s", group->labels.items[0],
                     group->labels.items[group->size - 1]);
        text_add(out, "\n");
    }
    for (int i = 0, arrays = 0; i < model->symbols.count; i++)
        if (model->symbols.items[i].kind == SYMBOL_ARRAY) {
            text_add(out, "%s", arrays++ ? "" : "\nArrays:\n");
            add_array(model, &model->symbols.items[i], out);
        }
}

static int width_of(const char *text) {
    return character_count(text, strlen(text));
}

static const char *parameter_line(Report *report, int index) {
    const Parameter *parameter = &report->model->parameters.items[index];
    Arena *arena = &report->graph->arena;
    double value = term_of(report->graph, report->parameters[index]).value;
    const char *line = isnan(value) ? arena_format(arena, "%s varies", parameter->name)
                                    : arena_format(arena, "%s = %.10g", parameter->name, value);
    return *parameter->unit ? arena_format(arena, "%s (%s)", line, parameter->unit) : line;
}

static void add_parameters(Report *report) {
    int count = report->model->parameters.count, widest = 0;
    const char **lines = NEW(&report->graph->arena, const char *, count);
    for (int i = 0; i < count; i++) {
        lines[i] = parameter_line(report, i);
        widest = width_of(lines[i]) > widest ? width_of(lines[i]) : widest;
    }
    for (int i = 0; i < count; i++) {
        const char *about = report->model->parameters.items[i].about;
        text_add(report->out, "%s  %s%*s%s\n", i ? "" : "\nParameters:\n", lines[i],
                 *about ? widest + 2 - width_of(lines[i]) : 0, "", about);
    }
}

static void add_definitions(Report *report) {
    const char *heading = "\nDefinitions:\n";
    for (int i = 0; i < report->model->symbols.count; i++) {
        const Symbol *symbol = &report->model->symbols.items[i];
        if (symbol->kind != SYMBOL_FORMULA || strstr(symbol->formula.text, "->"))
            continue;
        Phrase formula =
            phrase_part(&report->graph->arena, &symbol->formula, 0, strlen(symbol->formula.text));
        text_add(report->out, "%s  %s", heading, symbol->name.text);
        for (int d = 0; d < symbol->shape.rank; d++)
            text_add(report->out, "%s%s%s", d ? "," : "[", symbol->shape.dimensions[d].index,
                     d + 1 < symbol->shape.rank ? "" : "]");
        text_add(report->out, " = %s\n", formula.text);
        heading = "";
    }
}

static void add_states(Report *report) {
    const Model *model = report->model;
    const char *which = has_groups(model) ? ", in the first group" : "";
    text_add(report->out, "\nInitial values%s:\n", which);
    int count = own_state_count(model);
    for (int i = 0; i < count; i++) {
        if (model->states.items[i].element > 0)
            continue;
        text_add(report->out, "  %s = ", model->states.items[i].name);
        add_formula_and_value(report, model->states.items[i].initial);
        text_add(report->out, "\n");
    }
    text_add(report->out, "\nEquations%s:\n", which);
    for (int i = 0; i < count; i++) {
        const State *state = &model->states.items[i];
        if (state->element > 0)
            continue;
        text_add(report->out, is_discrete(model) ? "  %s(t + 1) = " : "  %s' = ", state->name);
        add_formula(report, is_discrete(model) ? state->next
                            : model->stages    ? net_flow(report->model, i)
                                               : state->derivative);
        text_add(report->out, "\n");
    }
}

static void add_stays(Report *report) {
    const Model *model = report->model;
    text_add(report->out, "%s", model->stages ? "\nStays:\n" : "");
    for (int i = 0; i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        if (!is_stay(flow))
            continue;
        text_add(report->out, "  %s: %s ", flow->written.text,
                 flow->shape == INFINITE ? "fixed," : "gamma, with mean");
        add_formula_and_value(report, flow->mean);
        if (flow->shape != INFINITE) {
            text_add(report->out, " and shape ");
            add_formula_and_value(report, flow->shape);
        }
        if (flow->fraction != ONE) {
            text_add(report->out, ", for the fraction ");
            add_formula_and_value(report, flow->fraction);
        }
        text_add(report->out, "; its rate is ");
        add_formula(report, flow->rate);
        text_add(report->out, "\n");
    }
}

static void add_tables(Report *report) {
    static const char *const kinds[] = {"in steps", "linear", "a spline"};
    const Model *model = report->model;
    for (int i = 0; i < model->tables.count; i++) {
        const Table *table = model->tables.items[i];
        text_add(report->out, "%s  %s: %d row%s from t = ", i ? "" : "\nTables:\n",
                 table->entry->key.text, table->count, table->count == 1 ? "" : "s");
        add_formula(report, table->times.items[0]);
        text_add(report->out, " to ");
        add_formula(report, table->times.items[table->times.count - 1]);
        text_add(report->out, " (%s), %s, %s\n", table->reading, kinds[table->interpolation],
                 model->period == NO_NODE ? "and constant outside them"
                                          : "repeated with the period");
    }
}

static void add_events(Report *report) {
    const Model *model = report->model;
    for (int k = 0; k < model->events.count; k++) {
        const Event *event = &model->events.items[k];
        text_add(report->out, "%s  at t = ", k ? "" : "\nEvents:\n");
        add_formula_and_value(report, event->date);
        text_add(report->out, "%s\n", model->period == NO_NODE ? ":" : ", in every period:");
        for (int i = 0; i < model->states.count; i++)
            if (event->value[i] != NO_NODE &&
                (i == 0 || model->states.items[i].element == 0 || event->value[i - 1] == NO_NODE)) {
                text_add(report->out, "    %s becomes ", model->states.items[i].name);
                add_formula(report, event->value[i]);
                text_add(report->out, "\n");
            }
    }
}

static void add_new_infections(Report *report) {
    const Model *model = report->model;
    bool any = false;
    text_add(report->out, "\nNew infections:\n");
    for (int i = 0; i < model->flows.count; i++) {
        const Flow *flow = &model->flows.items[i];
        bool repeats =
            has_groups(model) && i > 0 && flow[-1].written.offset == flow->written.offset;
        if (repeats || (!flow->counts_as_infection && !enters_infection(model, flow)))
            continue;
        if (flow->from != OUTSIDE)
            text_add(report->out, "  %s", model->states.items[flow->from].name);
        text_add(report->out, "%s -> %s: ", flow->from == OUTSIDE ? " " : "",
                 model->states.items[flow->to].name);
        add_formula(report, flow->rate);
        if (flow->counts_as_infection != enters_infection(model, flow))
            text_add(report->out, flow->counts_as_infection
                                      ? "  (counted in F because of 'infection: true')"
                                      : "  (left out of F because of 'infection: false')");
        text_add(report->out, "\n");
        any = true;
    }
    if (!any)
        text_add(report->out, "  none%s\n",
                 model->has_flows ? "" : "; list them under 'new_infections' to get R0");
}

static void add_free_value(Report *report, const FreeState *free_state, int state) {
    text_add(report->out, "  %s", report->model->states.items[state].name);
    if (!has_state(free_state->solved, state)) {
        text_add(report->out, " = ");
        add_formula_and_value(report, free_state->value[state]);
        text_add(report->out, "\n");
        return;
    }
    bool seasonal = is_seasonal_when_free(report->model, state);
    double value = term_of(report->graph, report->free_values[state]).value;
    if (!isnan(value))
        text_add(report->out, " = %.10g%s", value, seasonal ? " at the start" : "");
    text_add(report->out, ": the attracting %s without infection\n",
             seasonal ? "periodic orbit" : "equilibrium");
}

static void add_imports(Report *report) {
    Model *model = report->model;
    for (int i = 0; i < model->states.count; i++) {
        Node inflow = without_states(model, model->states.items[i].derivative, model->infected);
        if (!has_state(model->infected, i) || inflow == ZERO)
            continue;
        text_add(report->out, "  It exists only where the imported cases of %s vanish: ",
                 model->states.items[i].name);
        add_formula_and_value(report, inflow);
        text_add(report->out, "\n");
    }
}

/* Shows every state if that needs no guess, and otherwise those that F and V use. */
static void add_free_state(Report *report, const Linear *linear) {
    Model *model = report->model;
    FreeState free_state;
    Error error;
    if (!plan_free_state(model, all_states(model), &free_state, &error) &&
        !plan_free_state(model, linear_states_used(model, linear), &free_state, &error)) {
        text_add(report->out,
                 "\nDisease-free state: unknown. The threshold quantities need 'disease_free':\n"
                 "  %s\n",
                 error.message);
        return;
    }
    text_add(report->out, "\nDisease-free state (%s):\n",
             model->has_given_free ? "given"
             : free_state.solved   ? "computed"
                                   : "evident from the initial values");
    for (int i = 0; i < model->states.count; i++)
        if (has_state(free_state.states & ~model->readings, i))
            add_free_value(report, &free_state, i);
    text_add(report->out, "  %s = 0\n", state_names(model, model->infected));
    add_imports(report);
}

static void add_matrix(Report *report, const Linear *linear, char letter) {
    const State *states = report->model->states.items;
    bool any = false;
    for (int i = 0; i < linear->entries.count; i++) {
        const MatrixEntry *entry = &linear->entries.items[i];
        if (entry->jump || entry->is_gain != (letter == 'F'))
            continue;
        text_add(report->out, "  %c[%s, %s] = ", letter, states[linear->state[entry->row]].name,
                 states[linear->state[entry->column]].name);
        add_formula(report,
                    letter == 'V' ? unary(report->graph, OP_NEGATE, entry->value) : entry->value);
        text_add(report->out, "\n");
        any = true;
    }
    if (!any)
        text_add(report->out, "  %c = 0\n", letter);
}

static void add_infection(Report *report) {
    Model *model = report->model;
    Linear linear = linearise(model, linearised_states(model), linearised_states(model));
    text_add(report->out, "\nInfected states: %s\n",
             model->infected ? state_names(model, model->infected) : "none");
    if (!model->infected) {
        text_add(report->out, "\nLinearised at zero, %s = J x with the Jacobian:\n",
                 is_discrete(model) ? "x(t + 1)" : "x'");
        add_matrix(report, &linear, 'J');
        return;
    }
    add_new_infections(report);
    add_free_state(report, &linear);
    text_add(report->out, "\nLinearised at the disease-free state, %s with:\n",
             is_discrete(model) ? "x(t + 1) = (F + B) x" : "x' = (F - V) x");
    add_matrix(report, &linear, 'F');
    add_matrix(report, &linear, is_discrete(model) ? 'B' : 'V');
}

/* F and V would have an entry for each pair of groups. */
static void add_grouped_infection(Report *report) {
    Model *model = report->model;
    text_add(report->out, "\nInfected states: %s (%d in all)\n",
             model->infected ? family_names(model, infected_families(model)) : "none",
             mark_count(model, infected_marks(model)));
    if (!model->infected)
        return;
    add_new_infections(report);
    LargeFree free_state;
    Error error;
    NodeList gains = {0};
    for (int i = 0; i < model->states.count; i++)
        PUSH(&report->graph->arena, gains, model->states.items[i].gain);
    bool is_known = plan_large_free(model, &gains, &free_state, &error);
    text_add(report->out, "\nDisease-free state: %s\n",
             !is_known                 ? error.message
             : model->has_given_free   ? "given"
             : free_state.solved.count ? "computed"
                                       : "evident from the initial values");
}

void describe_model(Model *model, const double *parameters, const double *free_values, Text *out) {
    Report report = {.model = model, .graph = &model->graph, .out = out};
    report.parameters = NEW(&model->graph.arena, Node, model->parameters.count);
    for (int i = 0; i < model->parameters.count; i++)
        report.parameters[i] = constant(report.graph, parameters[i]);
    report.free_values = no_state_values(model);
    for (int i = 0; i < model->states.count; i++)
        report.free_values[i] = constant(report.graph, i < MAX_STATES ? free_values[i] : NAN);
    add_heading(&report);
    add_groups(model, out);
    add_parameters(&report);
    add_tables(&report);
    add_definitions(&report);
    add_states(&report);
    add_stays(&report);
    add_events(&report);
    (has_groups(model) ? add_grouped_infection : add_infection)(&report);
}
