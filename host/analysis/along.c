#include "analysis/along.h"

#include "analysis/clone.h"
#include "analysis/label.h"
#include "analysis/needs.h"
#include "analysis/outbreak.h"
#include "analysis/setting.h"
#include "analysis/symbolic.h"
#include "expr/lexer.h"

#include <math.h>
#include <stdlib.h>

/* Q and p of a call. */
typedef struct {
    int parameter, axis;
    Node here; /* Q at the point's own p */
    Node body; /* Q with the trial for p */
} Curve;

/* Above the axes of all searches within, so that none captures it. Equal calls get the same one,
 * and so share their solves. */
static int free_axis(const Plan *plan, Node node) {
    bool *needed = solves_below(plan, &node, 1);
    int axis = FIRST_TRIAL;
    for (int s = 0; s < plan->solves.count; s++) {
        const Solve *solve = &plan->solves.items[s];
        if (needed[s] && solve->search.kind && solve->search.axis >= axis)
            axis = solve->search.axis + 1;
    }
    free(needed);
    return axis;
}

static bool read_parameter(const Call *call, int position, int *parameter) {
    const Syntax *whole = call->arguments.items[position];
    const Syntax *name = whole->kind == SYNTAX_INDEX ? whole->parts.items[0] : whole;
    if (name->kind != SYNTAX_NAME)
        return FAIL_SYNTAX(call->plan->error, name, "%s needs the name of a parameter here",
                           call->name);
    const char *text = name->phrase->text;
    Token token = token_after(text, name->at);
    return call_parameter(call, name,
                          arena_copy(&call->plan->graph->arena, text + name->at,
                                     subscripted_end(text, &token) - name->at),
                          parameter);
}

/* Sets the rest of a curve from its `parameter` and `here`. */
static bool make_curve(const Call *call, Curve *curve) {
    Plan *plan = call->plan;
    finish_outbreaks(plan);
    curve->axis = free_axis(plan, curve->here);
    if (curve->axis == AXIS_LEAVES)
        return FAIL_SYNTAX(plan->error, call->syntax, "at most %d searches can be nested",
                           MOST_NESTED);
    Node *values = no_values(plan);
    values[curve->parameter] = leaf(plan->graph, OP_AXIS, curve->axis);
    curve->body = curve->here;
    clone_with(plan, values, &curve->body, 1);
    return true;
}

static bool read_curve(const Call *call, Curve *curve) {
    Plan *plan = call->plan;
    if (!read_parameter(call, 1, &curve->parameter))
        return false;
    plan->overrides[curve->parameter]++;
    if (!call_expression(call, call->arguments.items[0], false, &curve->here))
        return false;
    plan->overrides[curve->parameter]--;
    return make_curve(call, curve);
}

static bool read_samples(const Call *call, int *samples) {
    const Syntax *option = call_option(call, "samples");
    Node node = constant(call->plan->graph, USUAL_SAMPLES);
    if (!call_expression(call, option, false, &node))
        return false;
    double value =
        is_constant(call->plan->graph, node) ? term_of(call->plan->graph, node).value : 0;
    if (!(value >= FEWEST_SAMPLES && value <= MOST_SAMPLES && value == floor(value)))
        return FAIL_SYNTAX(call->plan->error, option,
                           "samples must be a whole number from %d to %d", FEWEST_SAMPLES,
                           MOST_SAMPLES);
    *samples = (int)value;
    return true;
}

static void add_advice(Plan *plan, Solve *solve, const char *parameter) {
    Arena *arena = &plan->graph->arena;
    SearchKind kind = solve->search.kind;
    solve->advice[STATUS_INVALID] = arena_format(arena, "the range of %s is not finite", parameter);
    solve->advice[STATUS_UNDEFINED] =
        arena_format(arena,
                     kind == SEARCH_ROOT   ? "there is no root in the range of %s"
                     : kind == SEARCH_HOPF ? "there is no Hopf point in the range of %s; branch= "
                                             "or near= picks another equilibrium"
                     : kind == SEARCH_FOLD ? "there is no fold in the range of %s"
                                           : "the expression is unbounded in the range of %s",
                     parameter);
    solve->advice[STATUS_NOT_CONVERGED] = arena_format(
        arena, "the expression is too rough in the range of %s for this tolerance", parameter);
    solve->advice[STATUS_ILL_CONDITIONED] = arena_format(
        arena,
        kind == SEARCH_DERIVATIVE
            ? "the derivative by %s cannot be had to 1e-6 of its size: it is too near zero, or "
              "the expression is not smooth there"
            : "the expression is too flat along %s to place its extremum to this tolerance",
        parameter);
}

static Node add_search(const Call *call, const Curve *curve, SearchPlan search, Node from,
                       Node to) {
    Plan *plan = call->plan;
    Solve solve = {.search = search};
    solve.search.axis = curve->axis;
    solve.search.parameter = plan->model->parameters.items[curve->parameter].name;
    PUSH(&plan->graph->arena, solve.inputs, from);
    PUSH(&plan->graph->arena, solve.inputs, to);
    PUSH(&plan->graph->arena, solve.inputs, curve->body);
    add_advice(plan, &solve, solve.search.parameter);
    return leaf(plan->graph, OP_RESULT, *plan_solve(plan, solve, 1, call->name));
}

bool read_range(const Call *call, int position, Range *range) {
    return read_parameter(call, position, &range->parameter) &&
           call_expression(call, call->arguments.items[position + 1], false, &range->from) &&
           call_expression(call, call->arguments.items[position + 2], false, &range->to) &&
           read_samples(call, &range->samples);
}

static Node search_curve(const Call *call, SearchKind kind, const Range *range,
                         const Curve *curve) {
    Plan *plan = call->plan;
    Node node = add_search(call, curve, (SearchPlan){.kind = kind, .samples = range->samples},
                           range->from, range->to);
    const Parameter *parameter = &plan->model->parameters.items[curve->parameter];
    Label label = label_of(plan, curve->here);
    label.is_count &= kind != SEARCH_MEAN;
    if (kind != SEARCH_MAXIMUM && kind != SEARCH_MINIMUM && kind != SEARCH_MEAN)
        label = (Label){node, parameter->name, parameter->unit, NAN, false};
    put_label(plan, node, label);
    return node;
}

bool search_range(const Call *call, SearchKind kind, const Range *range, Node here, Node *node) {
    Curve curve = {.parameter = range->parameter, .here = here};
    if (!make_curve(call, &curve))
        return false;
    *node = search_curve(call, kind, range, &curve);
    return true;
}

static bool plan_over_range(const Call *call, SearchKind kind, Node *node) {
    Curve curve;
    Range range;
    if (!read_curve(call, &curve) || !read_range(call, 1, &range))
        return false;
    *node = search_curve(call, kind, &range, &curve);
    return true;
}

bool plan_root(const Call *call, Node *node) {
    return plan_over_range(call, SEARCH_ROOT, node);
}

bool plan_maximum(const Call *call, Node *node) {
    return plan_over_range(call, SEARCH_MAXIMUM, node);
}

bool plan_minimum(const Call *call, Node *node) {
    return plan_over_range(call, SEARCH_MINIMUM, node);
}

bool plan_argmax(const Call *call, Node *node) {
    return plan_over_range(call, SEARCH_ARGMAX, node);
}

bool plan_argmin(const Call *call, Node *node) {
    return plan_over_range(call, SEARCH_ARGMIN, node);
}

bool plan_mean(const Call *call, Node *node) {
    return plan_over_range(call, SEARCH_MEAN, node);
}

static Node slope_of(const Call *call, const Curve *curve) {
    Plan *plan = call->plan;
    Node place = leaf(plan->graph, OP_PARAMETER, curve->parameter);
    Node slope = symbolic_slope(plan, curve->body, curve->axis, place);
    if (slope == NO_NODE)
        return add_search(call, curve, (SearchPlan){.kind = SEARCH_DERIVATIVE}, place, place);
    Solve solve = {0}; /* it passes on its first input, and fails where the second does */
    PUSH(&plan->graph->arena, solve.inputs, slope);
    PUSH(&plan->graph->arena, solve.inputs, curve->here);
    return leaf(plan->graph, OP_RESULT, *plan_solve(plan, solve, 1, ""));
}

bool slope_along(const Call *call, int parameter, Node here, Node *node) {
    Curve curve = {.parameter = parameter, .here = here};
    if (!make_curve(call, &curve))
        return false;
    *node = slope_of(call, &curve);
    return true;
}

bool plan_derivative(const Call *call, Node *node) {
    Curve curve;
    if (!read_curve(call, &curve))
        return false;
    *node = slope_of(call, &curve);
    return true;
}

bool plan_elasticity(const Call *call, Node *node) {
    Graph *graph = call->plan->graph;
    Curve curve;
    if (!read_curve(call, &curve))
        return false;
    Node share = over(graph, leaf(graph, OP_PARAMETER, curve.parameter), curve.here);
    *node = times(graph, share, slope_of(call, &curve));
    return true;
}
