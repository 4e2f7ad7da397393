#include "analysis/outbreak_quantities.h"

#include "analysis/cases.h"
#include "analysis/motion.h"
#include "analysis/outbreak.h"
#include "expr/transform.h"
#include "model/structure.h"

static const double usual_prominence = 1e-3;

typedef struct {
    Dates dates;
    Measure measure;
    Node *initial;
    GuardList guards;
} Question;

static bool read_dates(const Call *call, const Syntax *from, const Syntax *until,
                       Question *question) {
    Model *model = call->plan->model;
    const Syntax *fade_out = call_option(call, "fade_out");
    if (fade_out && !model->infected)
        return FAIL_SYNTAX(call->plan->error, fade_out, "fade_out needs infected states");
    question->dates = (Dates){model->start, INFINITE, NO_NODE};
    return call_expression(call, from, false, &question->dates.from) &&
           call_expression(call, until, false, &question->dates.until) &&
           call_expression(call, fade_out, false, &question->dates.fade_out) &&
           find_initial_states(call->plan, &question->initial);
}

static bool read_expression_and_dates(const Call *call, Kind kind, Question *question) {
    *question = (Question){.measure.kind = kind};
    return call_expression(call, call->arguments.items[0], true, &question->measure.expression) &&
           read_dates(call, call_option(call, "from"), call_option(call, "until"), question);
}

static void require(const Call *call, Question *question, Node holds, Status status,
                    const char *why) {
    add_guard(call->plan->model, &question->guards, (Guard){holds, status, why, NULL});
}

static void warn_if_faded_at_start(const Call *call, Question *question) {
    Model *model = call->plan->model;
    Graph *graph = &model->graph;
    Node level = question->dates.fade_out, is_above = binary(graph, OP_EQUAL, level, ZERO);
    for (int i = 0; i < own_state_count(model); i++)
        if (is_infected(model, i))
            is_above =
                either(graph, is_above, binary(graph, OP_GREATER, question->initial[i], level));
    require(call, question, is_above, STATUS_OK,
            "no infected state starts above fade_out, which can end the outbreak at once; take a "
            "level well below the initial cases");
}

static Node answer(const Call *call, Question *question) {
    Plan *plan = call->plan;
    Node *from = &question->dates.from;
    if (*from != plan->model->start)
        *from = binary(plan->graph, OP_MAX, *from, plan->model->start);
    if (question->dates.fade_out != NO_NODE)
        warn_if_faded_at_start(call, question);
    Node result =
        plan_measure(plan, question->initial, question->dates, question->measure, call->name);
    return plan_guarded(plan, result, question->guards);
}

bool plan_final_size(const Call *call, Node *node) {
    Graph *graph = call->plan->graph;
    Node start = call->plan->model->start;
    Question question = {.measure.kind = KIND_SUM};
    Cases cases;
    if (!find_cases(call, &cases) ||
        !read_dates(call, call_option(call, "from"), call_option(call, "until"), &question))
        return false;
    question.measure.total = cases.total;
    Node first = substitute(graph, question.measure.total, OP_STATE, question.initial);
    if (question.dates.from != start)
        first =
            choose(graph, binary(graph, OP_LESS_EQUAL, question.dates.from, start), first, ZERO);
    question.measure.expression = cases.rate;
    question.measure.carried = first;
    *node = answer(call, &question);
    return true;
}

bool plan_final(const Call *call, Node *node) {
    Question question;
    if (!read_expression_and_dates(call, KIND_FINAL, &question))
        return false;
    *node = answer(call, &question);
    return true;
}

static bool plan_track(const Call *call, Kind kind, Kind of_wave, Node *node) {
    Graph *graph = call->plan->graph;
    const Syntax *wave = call_option(call, "wave"), *prominence = call_option(call, "prominence");
    Question question;
    Measure *measure = &question.measure;
    if (!read_expression_and_dates(call, wave ? of_wave : kind, &question))
        return false;
    if (prominence && measure->kind < KIND_WAVES)
        return FAIL_SYNTAX(call->plan->error, prominence,
                           "prominence says what a wave is, so it needs wave=");
    measure->prominence = measure->kind >= KIND_WAVES ? constant(graph, usual_prominence) : ZERO;
    if (!call_expression(call, wave, false, &measure->wave) ||
        !call_expression(call, prominence, false, &measure->prominence))
        return false;
    Node whole = binary(graph, OP_MAX, ONE, unary(graph, OP_FLOOR, measure->wave));
    if (wave)
        require(call, &question, binary(graph, OP_EQUAL, measure->wave, whole), STATUS_INVALID,
                "waves are numbered 1, 2, ...");
    if (prominence)
        require(call, &question,
                binary(graph, OP_AND, binary(graph, OP_GREATER, measure->prominence, ZERO),
                       binary(graph, OP_LESS_EQUAL, measure->prominence, ONE)),
                STATUS_INVALID, "prominence is above 0 and at most 1");
    *node = answer(call, &question);
    return true;
}

bool plan_peak(const Call *call, Node *node) {
    return plan_track(call, KIND_PEAK, KIND_WAVE_PEAK, node);
}

bool plan_peak_time(const Call *call, Node *node) {
    return plan_track(call, KIND_PEAK_TIME, KIND_WAVE_TIME, node);
}

bool plan_trough(const Call *call, Node *node) {
    return plan_track(call, KIND_TROUGH, KIND_TROUGH, node);
}

bool plan_waves(const Call *call, Node *node) {
    return plan_track(call, KIND_WAVES, KIND_WAVES, node);
}

bool plan_at(const Call *call, Node *node) {
    Question question = {.measure.kind = KIND_AT};
    if (!call_expression(call, call->arguments.items[0], true, &question.measure.expression) ||
        !read_dates(call, NULL, call->arguments.items[1], &question))
        return false;
    question.measure.kind = question.dates.until == INFINITE ? KIND_FINAL : KIND_AT;
    *node = answer(call, &question);
    return true;
}

static bool integral_limit(const Call *call, int position, const char *label,
                           const Syntax **limit) {
    *limit = call_option(call, label);
    if (position >= call->arguments.count)
        return true;
    if (*limit)
        return FAIL_SYNTAX(call->plan->error, *limit, "this date is already given as an argument");
    *limit = call->arguments.items[position];
    return true;
}

/* Before the start there is no infection, but the other states are not known. */
bool plan_integral(const Call *call, Node *node) {
    Model *model = call->plan->model;
    const Syntax *from = NULL, *until = NULL;
    Question question = {.measure.kind = KIND_SUM};
    if (!integral_limit(call, 1, "from", &from) || !integral_limit(call, 2, "until", &until) ||
        !call_expression(call, call->arguments.items[0], true, &question.measure.expression) ||
        !read_dates(call, from, until, &question))
        return false;
    if (question.dates.from != model->start &&
        without_infection(model, question.measure.expression) != ZERO)
        require(call, &question,
                binary(&model->graph, OP_GREATER_EQUAL, question.dates.from, model->start),
                STATUS_UNDEFINED, "the integral begins before the model's start");
    *node = answer(call, &question);
    return true;
}
