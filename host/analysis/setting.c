#include "analysis/setting.h"

#include "analysis/clone.h"
#include "analysis/label.h"
#include "analysis/outbreak.h"
#include "expr/transform.h"
#include "model/freeze.h"
#include "model/names.h"

bool call_parameter(const Call *call, const Syntax *place, const char *name, int *parameter) {
    Phrase phrase = {place->phrase->source, place->phrase->offset + place->at, name};
    return find_named(call->plan->model, SYMBOL_PARAMETER, &phrase, parameter, call->plan->error);
}

Node *no_values(const Plan *plan) {
    Node *values = NEW(&plan->graph->arena, Node, plan->model->parameters.count);
    for (int p = 0; p < plan->model->parameters.count; p++)
        values[p] = NO_NODE;
    return values;
}

static bool read_values(const Call *call, Node *values) {
    if (call->syntax->parts.count == call->arguments.count)
        return FAIL_SYNTAX(call->plan->error, call->syntax,
                           "with needs a parameter to change; write with(Q, p=v, ...)");
    for (int i = 0; i < call->syntax->parts.count; i++) {
        const Syntax *part = call->syntax->parts.items[i];
        int p = 0;
        if (part->label && (!call_parameter(call, part, part->label, &p) ||
                            !call_expression(call, part, false, &values[p])))
            return false;
    }
    return true;
}

static void count_overrides(Plan *plan, const Node *values, int change) {
    for (int p = 0; p < plan->model->parameters.count; p++)
        plan->overrides[p] += values[p] == NO_NODE ? 0 : change;
}

/* A run is written from the model as it then is, so none may stay open while that changes. */
bool enter_setting(const Call *call, Change *change) {
    Plan *plan = call->plan;
    if (same(call->name, "frozen")) {
        finish_outbreaks(plan);
        *change = (Change){NULL, model_freeze(plan->model)};
        return true;
    }
    *change = (Change){.values = no_values(plan)};
    if (!read_values(call, change->values))
        return false;
    count_overrides(plan, change->values, 1);
    return true;
}

void leave_setting(const Call *call, const Change *change, Node *nodes, int count) {
    Plan *plan = call->plan;
    if (change->values) {
        count_overrides(plan, change->values, -1);
        clone_with(plan, change->values, nodes, count);
        return;
    }
    finish_outbreaks(plan);
    model_thaw(plan->model, &change->original);
}

bool plan_in_setting(const Call *call, Node *node) {
    Change change;
    if (!enter_setting(call, &change) ||
        !call_expression(call, call->arguments.items[0], false, node))
        return false;
    Label label = label_of(call->plan, *node);
    leave_setting(call, &change, node, 1);
    put_label(call->plan, *node, label);
    return true;
}
