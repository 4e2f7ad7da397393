#include "analysis/threshold.h"

#include "analysis/advice.h"
#include "analysis/large_route.h"
#include "analysis/large_threshold.h"
#include "analysis/orbit_quantities.h"
#include "analysis/route.h"
#include "analysis/sinusoid.h"
#include "expr/transform.h"
#include "model/structure.h"

static const char too_stiff[] = "the rates are too fast for the length of the period";

static bool place(const Call *call, Tangent *tangent) {
    return call_option(call, "resident")
               ? place_at_resident(call, tangent, tangent->zeroed)
               : place_at_free_state(call->plan, tangent, tangent->zeroed);
}

static Solve tangent_solve(const Tangent *tangent) {
    Solve solve = {.guards = tangent->guards};
    solve.advice[STATUS_INVALID] = NEGATIVE_RATE;
    solve.advice[STATUS_STEP_LIMIT] = too_stiff;
    return solve;
}

static bool needs_infections(const Call *call) {
    const Model *model = call->plan->model;
    return has_new_infections(model) ||
           FAIL_SYNTAX(call->plan->error, call->syntax, "%s needs new infections: %s", call->name,
                       !model->infected   ? "list the infected states under 'infected'"
                       : model->has_flows ? "no flow enters an infected state from elsewhere"
                                          : "list them under 'new_infections'");
}

/* Takes out of F each parameter that multiplies all of it, and returns their product. R is
 * proportional to it, so an axis along such a parameter needs no solves of its own. */
static Node take_out_factors(Plan *plan, Linear *linear) {
    Graph *graph = plan->graph;
    Node factor = ONE, *quotients = NEW(&graph->arena, Node, linear->entries.count);
    for (int p = 0; p < plan->model->parameters.count; p++) {
        Node parameter = leaf(graph, OP_PARAMETER, p);
        int gains = 0, divided = 0;
        for (int i = 0; i < linear->entries.count; i++) {
            MatrixEntry entry = linear->entries.items[i];
            quotients[i] = entry.is_gain ? divide_out(graph, entry.value, parameter) : entry.value;
            gains += entry.is_gain;
            divided += entry.is_gain && quotients[i] != NO_NODE;
        }
        const Parameter *facts = &plan->model->parameters.items[p];
        bool may_be_negative =
            is_constant(graph, facts->value) && term_of(graph, facts->value).value < 0;
        if (gains == 0 || divided < gains || may_be_negative)
            continue;
        for (int i = 0; i < linear->entries.count; i++)
            linear->entries.items[i].value = quotients[i];
        factor = times(graph, factor, parameter);
    }
    return factor;
}

static bool takes_large_route_alone(const Call *call) {
    return !tries_large_route_first(call) && takes_large_route(call);
}

/* The result of the large route, if `value` is `factor` times one; otherwise NO_NODE. */
static Node result_within(Graph *graph, Node value, Node factor) {
    Term term = term_of(graph, value);
    const Node parts[] = {value, term.operand[0], term.operand[1]};
    for (size_t i = 0; i < COUNT_OF(parts); i++)
        if (term_of(graph, parts[i]).op == OP_RESULT && times(graph, factor, parts[i]) == value)
            return parts[i];
    return NO_NODE;
}

static Node plan_after(const Call *call, Solve solve, Node earlier, const char *name) {
    solve.is_rescue = earlier != NO_NODE;
    if (solve.is_rescue)
        PUSH(&call->plan->graph->arena, solve.inputs, earlier);
    if (solve.is_rescue && !solve.follows_shortcut)
        solve.route = "in registers, at the points that are too stiff for that";
    return leaf(call->plan->graph, OP_RESULT, *plan_solve(call->plan, solve, 1, name));
}

static Node solve_reproduction(const Call *call, Tangent *tangent, int blocks, bool averaged,
                               Node large) {
    Plan *plan = call->plan;
    tangent->is_brief = true;
    bool jumps = has_jumps(&tangent->linear) || is_discrete(plan->model);
    bool searches = !averaged && (blocks < tangent->linear.size || jumps) &&
                    !tangent_is_constant(plan, tangent);
    Node shortcut =
        searches && blocks == 1 && !jumps && large == NO_NODE && !call_option(call, "method")
            ? sinusoid_shortcut(plan, tangent, call->name)
            : NO_NODE;
    Program program = tangent_program(plan, tangent);
    program_define(&program, "BLOCKS", blocks);
    program_define(&program, "SEARCHES", searches);
    Solve solve = tangent_solve(tangent);
    solve.advice[STATUS_UNDEFINED] = LASTS_FOR_EVER;
    solve_finish(&solve, &program, "leading reproduction", "leading reproduction");
    solve.follows_shortcut = shortcut != NO_NODE;
    return plan_after(call, solve, solve.follows_shortcut ? shortcut : large, call->name);
}

/* Only the new infections into `divided` count as such. */
static bool plan_reproduction(const Call *call, StateSet divided, bool averaged, Node *node) {
    Plan *plan = call->plan;
    Tangent tangent;
    Route route = ROUTE_FLOQUET;
    if (!needs_infections(call) || !read_linear(call, &tangent, &route))
        return false;
    Linear *linear = &tangent.linear;
    int blocks = keep_diagonal_blocks(linear, true);
    if (!place(call, &tangent))
        return false;
    if (linear->size == 0) {
        *node = plan_guarded(plan, ZERO, tangent.guards);
        return true;
    }
    for (int i = 0; i < linear->entries.count; i++)
        linear->entries.items[i].is_gain &=
            has_state(divided, linear->state[linear->entries.items[i].row]);
    Node factor = take_out_factors(plan, linear);
    add_guard(plan->model, &tangent.guards,
              (Guard){binary(plan->graph, OP_GREATER_EQUAL, factor, ZERO), STATUS_INVALID,
                      NEGATIVE_RATE, NULL});
    Node large = NO_NODE;
    if (!averaged && tries_large_route_first(call)) {
        if (!plan_large_reproduction(call, node))
            return false;
        large = result_within(plan->graph, *node, factor);
        if (large == NO_NODE)
            return true;
    }
    if (route == ROUTE_FLOQUET)
        *node = solve_reproduction(call, &tangent, blocks, averaged, large);
    else if (!plan_renewal(call, &tangent, route, averaged ? FIND_AVERAGED : FIND_R, node))
        return false;
    *node = times(plan->graph, factor, *node);
    return true;
}

bool plan_r0(const Call *call, Node *node) {
    if (takes_large_route_alone(call))
        return needs_infections(call) && plan_large_reproduction(call, node);
    return plan_reproduction(call, call->plan->model->infected, false, node);
}

bool plan_r0_averaged(const Call *call, Node *node) {
    return plan_reproduction(call, call->plan->model->infected, true, node);
}

bool plan_type_r(const Call *call, Node *node) {
    Model *model = call->plan->model;
    StateSet divided = 0;
    Tangent tangent;
    Route route = ROUTE_FLOQUET;
    if (takes_large_route_alone(call))
        return needs_infections(call) && plan_large_reproduction(call, node);
    for (int i = 0; i < call->arguments.count; i++)
        if (!call_states(call, call->arguments.items[i], model->infected, "an infected state",
                         &divided))
            return false;
    if (!needs_infections(call) || !read_linear(call, &tangent, &route))
        return false;
    for (int i = 0; i < tangent.linear.entries.count; i++) {
        MatrixEntry entry = tangent.linear.entries.items[i];
        if (entry.is_gain && has_state(divided, tangent.linear.state[entry.row]))
            return plan_reproduction(call, divided, false, node);
    }
    *node = plan_missing(call->plan, STATUS_UNDEFINED,
                         arena_format(&model->graph.arena, "no new infection enters %s",
                                      state_names(model, divided)));
    return true;
}

static const int *solve_spectrum(const Call *call, Tangent *tangent, bool leading_only) {
    Program program = tangent_program(call->plan, tangent);
    program_define(&program, "LEADING_ONLY", leading_only);
    program_define(&program, "KEEPS_COLUMNS_APART", true);
    program_define(&program, "DIAGONAL", false);
    program_define(&program, "POLISHES", false);
    Solve solve = tangent_solve(tangent);
    solve.checks_itself = true;
    solve.advice[STATUS_INVALID] = "a coefficient is not a number";
    solve.advice[STATUS_ILL_CONDITIONED] =
        "a multiplier is too sensitive to rounding for this tolerance";
    /* A stiff method does not follow what decays fast, so it gives the leading multiplier only. */
    solve_finish(&solve, &program, "eigen spectrum", leading_only ? "growth" : NULL);
    return plan_solve(call->plan, solve, leading_only ? 1 : 3 * tangent->linear.size, call->name);
}

bool plan_growth_rate(const Call *call, Node *node) {
    Plan *plan = call->plan;
    Tangent tangent;
    Route route = ROUTE_FLOQUET;
    if (takes_large_route_alone(call))
        return plan_large_growth(call, node);
    if (!read_linear(call, &tangent, &route))
        return false;
    int blocks = keep_diagonal_blocks(&tangent.linear, false);
    if (!place(call, &tangent))
        return false;
    if (route != ROUTE_FLOQUET)
        return plan_renewal(call, &tangent, route, FIND_GROWTH, node);
    bool jumps = has_jumps(&tangent.linear) || is_discrete(plan->model),
         is_diagonal = blocks == tangent.linear.size && !jumps;
    if (!plan->model->infected && !is_diagonal && !jumps) {
        *node = leaf(plan->graph, OP_RESULT, *solve_spectrum(call, &tangent, true));
        return true;
    }
    Node large = NO_NODE;
    if (tries_large_route_first(call) && !plan_large_growth(call, &large))
        return false;
    tangent.is_brief = true;
    Program program = tangent_program(plan, &tangent);
    program_define(&program, "DIAGONAL", is_diagonal);
    program_define(&program, "POLISHES",
                   !is_diagonal && !jumps && tangent_is_constant(plan, &tangent));
    Solve solve = tangent_solve(&tangent);
    solve.advice[STATUS_UNDEFINED] = "all infection ends outright, so its decay has no rate";
    solve_finish(&solve, &program, "growth", "growth");
    *node = plan_after(call, solve, large, "growth_rate");
    return true;
}

static Node missing_period(Plan *plan) {
    return plan_missing(plan, STATUS_UNDEFINED,
                        "a model without a 'period' has no multipliers; use growth_rate");
}

bool plan_floquet_multiplier(const Call *call, Node *node) {
    Plan *plan = call->plan;
    if (plan->model->period == NO_NODE) {
        *node = missing_period(plan);
        Route route = ROUTE_FLOQUET;
        return read_route(call, &route);
    }
    if (!plan_growth_rate(call, node))
        return false;
    *node = unary(plan->graph, OP_EXP, times(plan->graph, *node, plan->model->period));
    return true;
}

/* A zero part stays zero where the modulus overflows. */
static Node part_of(Graph *graph, Node log_modulus, Node share) {
    return choose(graph, share, times(graph, unary(graph, OP_EXP, log_modulus), share), ZERO);
}

static void read_spectrum(const Call *call, const int *results, int count, Number *elements) {
    Graph *graph = call->plan->graph;
    for (int k = 0; k < count; k++, results += 3) {
        Node log_modulus = leaf(graph, OP_RESULT, results[0]);
        Node is_zero = is_discrete(call->plan->model)
                           ? binary(graph, OP_LESS, log_modulus, constant(graph, -1e299))
                           : ZERO;
        elements[k].parts[PART_LOG_ABS] =
            choose(graph, is_zero, unary(graph, OP_NEGATE, INFINITE), log_modulus);
        elements[k].parts[PART_RE] =
            part_of(graph, log_modulus, leaf(graph, OP_RESULT, results[1]));
        elements[k].parts[PART_IM] =
            part_of(graph, log_modulus, leaf(graph, OP_RESULT, results[2]));
    }
}

void plan_spectrum(const Call *call, Tangent *tangent, Number *elements) {
    read_spectrum(call, solve_spectrum(call, tangent, false), tangent->linear.size, elements);
}

static bool miss_multipliers(Plan *plan, Number *elements, int length) {
    Node missing = missing_period(plan);
    for (int k = 0; k < length; k++)
        elements[k] = (Number){{missing, missing, missing}};
    return true;
}

static bool plan_leading_multipliers(const Call *call, Number *elements, int *length) {
    const int *results = NULL;
    if (!plan_large_multipliers(call, &results, length))
        return false;
    if (!results)
        return miss_multipliers(call->plan, elements, *length);
    read_spectrum(call, results, *length, elements);
    return true;
}

/* How many there are must not depend on a crossover, so the registers serve as long as they can. */
bool plan_multipliers(const Call *call, Number *elements, int *length) {
    Plan *plan = call->plan;
    Tangent tangent;
    if (needs_large_route(call))
        return plan_leading_multipliers(call, elements, length);
    if (!read_ordinary(call, &tangent))
        return false;
    keep_diagonal_blocks(&tangent.linear, false);
    *length = tangent.linear.size;
    if (plan->model->period == NO_NODE)
        return miss_multipliers(plan, elements, *length);
    if (!place(call, &tangent))
        return false;
    tangent.period = plan->model->period;
    plan_spectrum(call, &tangent, elements);
    return true;
}

bool plan_reproductive_value(const Call *call, Node *node) {
    Plan *plan = call->plan;
    Graph *graph = plan->graph;
    Tangent tangent;
    if (!read_ordinary(call, &tangent))
        return false;
    StateSet block = 0, wanted = 0;
    for (int row = 0; row < tangent.linear.size; row++)
        block |= STATE_BIT(tangent.linear.state[row]);
    if (!call_states(call, call->arguments.items[0], block & plan->model->infected,
                     "an infected state", &wanted) ||
        !place(call, &tangent))
        return false;
    Node lead = ZERO;
    if (!tangent_is_constant(plan, &tangent)) {
        tangent.origin = plan->model->start;
        lead = binary(graph, OP_MOD, unary(graph, OP_NEGATE, tangent.origin), tangent.period);
    }
    Program program = tangent_program(plan, &tangent);
    program_inputs(&program, "IN_LEAD", &lead, 1);
    Solve solve = tangent_solve(&tangent);
    solve.advice[STATUS_UNDEFINED] =
        "the leading multiplier is not simple, so reproductive values are not unique";
    solve_finish(&solve, &program, "perron adjoint", "perron adjoint");
    const int *results = plan_solve(plan, solve, tangent.linear.size, call->name);
    *node = ZERO;
    for (int row = 0; row < tangent.linear.size; row++)
        if (has_state(wanted, tangent.linear.state[row]))
            *node = plus(graph, *node, leaf(graph, OP_RESULT, results[row]));
    return true;
}

/* Sets *row to that of the one state that the syntax names. */
static bool read_row(const Call *call, const Syntax *syntax, const Linear *linear, int *row) {
    StateSet block = 0, named = 0;
    for (int i = 0; i < linear->size; i++)
        block |= STATE_BIT(linear->state[i]);
    if (!call_states(call, syntax, block, "a state of the matrix", &named))
        return false;
    *row = state_count(block & (named - 1));
    return state_count(named) == 1 ||
           FAIL_SYNTAX(call->plan->error, syntax, "this must be one state");
}

bool plan_sensitivity(const Call *call, Node *node) {
    Plan *plan = call->plan;
    Tangent tangent;
    Node date = plan->model->start;
    int to = 0, from = 0;
    if (!is_discrete(plan->model))
        return FAIL_SYNTAX(plan->error, call->syntax,
                           "sensitivity is for 'time: discrete'; use derivative(growth_rate, p)");
    if (!read_ordinary(call, &tangent) ||
        !read_row(call, call->arguments.items[0], &tangent.linear, &to) ||
        !read_row(call, call->arguments.items[1], &tangent.linear, &from) ||
        !call_expression(call, call->arguments.count > 2 ? call->arguments.items[2] : NULL, false,
                         &date) ||
        !place(call, &tangent))
        return false;
    tangent.origin = plus(plan->graph, binary(plan->graph, OP_MOD, date, plan->model->period), ONE);
    add_guard(plan->model, &tangent.guards,
              (Guard){is_whole(plan->graph, date), STATUS_INVALID, "the date is not a whole number",
                      NULL});
    Program program = tangent_program(plan, &tangent);
    program_define(&program, "TO", to);
    program_define(&program, "FROM", from);
    Solve solve = tangent_solve(&tangent);
    solve.advice[STATUS_UNDEFINED] =
        "the leading multiplier is zero or not simple, so it has no slope";
    solve_finish(&solve, &program, "perron sensitivity", NULL);
    *node = leaf(plan->graph, OP_RESULT, *plan_solve(plan, solve, 1, call->name));
    return true;
}
