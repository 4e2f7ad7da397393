#include "analysis/steady_quantities.h"

#include "analysis/along.h"
#include "analysis/clone.h"
#include "analysis/setting.h"
#include "analysis/steady.h"
#include "expr/transform.h"

typedef struct {
    LongRun *run;
    Choice choice;
    Steady steady;
} Question;

static bool ask(const Call *call, Question *question) {
    if (!read_choice(call, &question->choice) || !begin_long_run(call, 0, &question->run))
        return false;
    plan_steady(call->plan, question->run, &question->choice, FOR_STATES, &question->steady);
    return true;
}

/* One solve has many results, most of which may be missing without harm. So the reasons are given
 * here, for the one that is asked for. */
static Node explained(const Call *call, const Question *question, Node value) {
    Node wanted = question->choice.guessed ? ONE : question->choice.branch;
    Node exists = binary(call->plan->graph, OP_GREATER_EQUAL, question->steady.count, wanted);
    return call_guarded(call, value, exists, STATUS_UNDEFINED,
                        "there is no such non-negative equilibrium");
}

bool plan_equilibria(const Call *call, Node *node) {
    Question question;
    if (!ask(call, &question))
        return false;
    *node = question.steady.count;
    return true;
}

bool plan_equilibrium(const Call *call, Node *node) {
    Graph *graph = call->plan->graph;
    Question question;
    if (!call_expression(call, call->arguments.items[0], true, node) || !ask(call, &question) ||
        !check_lasting(call, question.run, call->arguments.items[0], *node))
        return false;
    *node = at_date(graph, *node, call->plan->model->start);
    *node = substitute(graph, *node, OP_STATE, question.run->reduction.value);
    *node = explained(call, &question, substitute(graph, *node, OP_STATE, question.steady.states));
    return true;
}

bool plan_eigenvalues(const Call *call, Number *elements, int *length) {
    Graph *graph = call->plan->graph;
    Question question;
    if (!ask(call, &question))
        return false;
    *length = question.run->reduction.free.count;
    for (int k = 0; k < *length; k++) {
        Node real = explained(call, &question, question.steady.real[k]),
             imaginary = question.steady.imaginary[k];
        Node square = plus(graph, times(graph, real, real), times(graph, imaginary, imaginary));
        elements[k].parts[PART_RE] = real;
        elements[k].parts[PART_IM] = imaginary;
        elements[k].parts[PART_LOG_ABS] =
            times(graph, constant(graph, 0.5), unary(graph, OP_LOG, square));
    }
    return true;
}

bool plan_max_re(const Call *call, Node *node) {
    Question question;
    if (!ask(call, &question))
        return false;
    *node = explained(call, &question, question.steady.real[0]);
    return true;
}

bool plan_max_im(const Call *call, Node *node) {
    Question question;
    if (!ask(call, &question))
        return false;
    *node = ZERO;
    for (int k = 0; k < question.run->reduction.free.count; k++)
        *node = binary(call->plan->graph, OP_MAX, *node, question.steady.imaginary[k]);
    *node = explained(call, &question, *node);
    return true;
}

typedef enum { WANT_FOLD, WANT_HOPF, WANT_OMEGA, WANT_L1, WANT_TRANSVERSALITY } Wanted;

static bool plan_bifurcation(const Call *call, Wanted wanted, Node *node) {
    Plan *plan = call->plan;
    Question question;
    Range range;
    if (!read_range(call, 0, &range))
        return false;
    plan->overrides[range.parameter]++;
    if (!ask(call, &question))
        return false;
    plan->overrides[range.parameter]--;
    const Steady *steady = &question.steady;
    if (!search_range(call, wanted == WANT_FOLD ? SEARCH_FOLD : SEARCH_HOPF, &range,
                      wanted == WANT_FOLD ? steady->fold_mark : steady->hopf_mark, node))
        return false;
    Node place = *node;
    if (wanted <= WANT_HOPF)
        return true;
    if (wanted == WANT_L1)
        plan_steady(plan, question.run, &question.choice, FOR_L1, &question.steady);
    *node = wanted == WANT_OMEGA ? steady->pair[1]
            : wanted == WANT_L1  ? steady->focus[0]
                                 : steady->pair[0];
    if (wanted == WANT_TRANSVERSALITY && !slope_along(call, range.parameter, *node, node))
        return false;
    Node *values = no_values(plan);
    values[range.parameter] = place;
    clone_with(plan, values, node, 1);
    return true;
}

bool plan_hopf(const Call *call, Node *node) {
    return plan_bifurcation(call, WANT_HOPF, node);
}

bool plan_hopf_omega(const Call *call, Node *node) {
    return plan_bifurcation(call, WANT_OMEGA, node);
}

bool plan_hopf_l1(const Call *call, Node *node) {
    return plan_bifurcation(call, WANT_L1, node);
}

bool plan_hopf_transversality(const Call *call, Node *node) {
    return plan_bifurcation(call, WANT_TRANSVERSALITY, node);
}

bool plan_fold(const Call *call, Node *node) {
    return plan_bifurcation(call, WANT_FOLD, node);
}
