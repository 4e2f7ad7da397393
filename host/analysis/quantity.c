#include "analysis/quantity.h"

#include "analysis/along.h"
#include "analysis/master.h"
#include "analysis/orbit_quantities.h"
#include "analysis/outbreak_quantities.h"
#include "analysis/setting.h"
#include "analysis/steady_quantities.h"
#include "analysis/survival.h"
#include "analysis/threshold.h"
#include "model/family.h"
#include "model/index.h"

#include <math.h>

#define LINEAR "method infected resident"
#define CHOICE "branch near"
#define LENGTHS "transient periods"
#define ORBIT "cycles " LENGTHS " " CHOICE
#define CHANCE "horizon background method"
#define DATES "from until fade_out"

/* clang-format off */
static const Quantity quantities[] = {
    {"R0", "R0", 0, 0, LINEAR, plan_r0, NULL, 1, UNIT_NONE, false, NULL},
    {"R0_averaged", "R0_averaged", 0, 0, LINEAR, plan_r0_averaged, NULL, 1, UNIT_NONE, false, NULL},
    {"type_R", "type_R(STATE, ...)", 1, MAX_STATES, LINEAR, plan_type_r, NULL, 1, UNIT_NONE, false, NULL},
    {"growth_rate", "growth_rate", 0, 0, LINEAR, plan_growth_rate, NULL, 0, UNIT_RATE, false, NULL},
    {"floquet_multiplier", "floquet_multiplier", 0, 0, LINEAR, plan_floquet_multiplier, NULL, 1, UNIT_NONE, false, NULL},
    {"multipliers", "multipliers", 0, 0, LINEAR, NULL, plan_multipliers, NAN, UNIT_NONE, false, NULL},
    {"reproductive_value", "reproductive_value(STATE)", 1, 1, LINEAR, plan_reproductive_value, NULL, NAN, UNIT_NONE, false, NULL},
    {"sensitivity", "sensitivity(TO, FROM, date)", 2, 3, "infected", plan_sensitivity, NULL, NAN, UNIT_NONE, false, NULL},
    {"final_size", "final_size or final_size(STATE)", 0, MAX_STATES, DATES, plan_final_size, NULL, NAN, UNIT_NONE, false, NULL},
    {"final", "final(X)", 1, 1, DATES, plan_final, NULL, NAN, UNIT_NONE, false, NULL},
    {"peak", "peak(X)", 1, 1, DATES " wave prominence", plan_peak, NULL, NAN, UNIT_NONE, false, NULL},
    {"peak_time", "peak_time(X)", 1, 1, DATES " wave prominence", plan_peak_time, NULL, NAN, UNIT_TIME, false, NULL},
    {"trough", "trough(X)", 1, 1, DATES " prominence", plan_trough, NULL, NAN, UNIT_NONE, false, NULL},
    {"waves", "waves(X)", 1, 1, DATES " prominence", plan_waves, NULL, NAN, UNIT_NONE, true, NULL},
    {"at", "at(X, date)", 2, 2, "fade_out", plan_at, NULL, NAN, UNIT_NONE, false, NULL},
    {"integral", "integral(X, from, to)", 1, 3, DATES, plan_integral, NULL, NAN, UNIT_NONE, false, NULL},
    {"equilibria", "equilibria", 0, 0, "", plan_equilibria, NULL, NAN, UNIT_NONE, true, NULL},
    {"equilibrium", "equilibrium(X)", 1, 1, CHOICE, plan_equilibrium, NULL, NAN, UNIT_NONE, false, NULL},
    {"eigenvalues", "eigenvalues", 0, 0, CHOICE, NULL, plan_eigenvalues, NAN, UNIT_RATE, false, NULL},
    {"max_re", "max_re", 0, 0, CHOICE, plan_max_re, NULL, 0, UNIT_RATE, false, NULL},
    {"max_im", "max_im", 0, 0, CHOICE, plan_max_im, NULL, NAN, UNIT_RATE, false, NULL},
    {"hopf", "hopf(p, lo, hi)", 3, 3, CHOICE " samples", plan_hopf, NULL, NAN, UNIT_DERIVED, false, NULL},
    {"hopf_omega", "hopf_omega(p, lo, hi)", 3, 3, CHOICE " samples", plan_hopf_omega, NULL, NAN, UNIT_RATE, false, NULL},
    {"hopf_l1", "hopf_l1(p, lo, hi)", 3, 3, CHOICE " samples", plan_hopf_l1, NULL, 0, UNIT_NONE, false, NULL},
    {"hopf_transversality", "hopf_transversality(p, lo, hi)", 3, 3, CHOICE " samples", plan_hopf_transversality, NULL, 0, UNIT_NONE, false, NULL},
    {"fold", "fold(p, lo, hi)", 3, 3, "samples", plan_fold, NULL, NAN, UNIT_DERIVED, false, NULL},
    {"orbit_at", "orbit_at(X, date)", 2, 2, ORBIT, plan_orbit_at, NULL, NAN, UNIT_NONE, false, NULL},
    {"orbit_min", "orbit_min(X)", 1, 1, ORBIT, plan_orbit_min, NULL, NAN, UNIT_NONE, false, NULL},
    {"orbit_max", "orbit_max(X)", 1, 1, ORBIT, plan_orbit_max, NULL, NAN, UNIT_NONE, false, NULL},
    {"orbit_mean", "orbit_mean(X)", 1, 1, ORBIT, plan_orbit_mean, NULL, NAN, UNIT_NONE, false, NULL},
    {"orbit_period", "orbit_period", 0, 0, ORBIT, plan_orbit_period, NULL, NAN, UNIT_TIME, false, NULL},
    {"orbit_multiplier", "orbit_multiplier", 0, 0, ORBIT, plan_orbit_multiplier, NULL, 1, UNIT_NONE, false, NULL},
    {"orbit_multipliers", "orbit_multipliers", 0, 0, ORBIT, NULL, plan_orbit_multipliers, NAN, UNIT_NONE, false, NULL},
    {"attractor_period", "attractor_period", 0, 0, LENGTHS, plan_attractor_period, NULL, NAN, UNIT_NONE, true, NULL},
    {"lyapunov", "lyapunov", 0, 0, LENGTHS, plan_lyapunov, NULL, 0, UNIT_RATE, false, NULL},
    {"lyapunov_error", "lyapunov_error", 0, 0, LENGTHS, plan_lyapunov_error, NULL, NAN, UNIT_RATE, false, NULL},
    {"strobe", "strobe(X, n)", 2, 2, "transient", NULL, NULL, NAN, UNIT_NONE, false, plan_strobe},
    {"survival", "survival(STATE)", 1, 1, CHANCE, plan_survival, NULL, NAN, UNIT_NONE, false, NULL},
    {"log_survival", "log_survival(STATE)", 1, 1, CHANCE, plan_log_survival, NULL, NAN, UNIT_NONE, false, NULL},
    {"extinction", "extinction", 0, 0, CHANCE, plan_extinction, NULL, NAN, UNIT_NONE, false, NULL},
    {"extinction_rate", "extinction_rate", 0, 0, "", plan_extinction_rate, NULL, NAN, UNIT_RATE, false, NULL},
    {"log_extinction_rate", "log_extinction_rate", 0, 0, "", plan_log_extinction_rate, NULL, NAN, UNIT_NONE, false, NULL},
    {"mean_extinction_time", "mean_extinction_time", 0, 0, "", plan_mean_extinction_time, NULL, NAN, UNIT_TIME, false, NULL},
    {"log_mean_extinction_time", "log_mean_extinction_time", 0, 0, "", plan_log_mean_extinction_time, NULL, NAN, UNIT_NONE, false, NULL},
    {"quasi_stationary", "quasi_stationary(X)", 1, 1, "", plan_quasi_stationary, NULL, NAN, UNIT_NONE, false, NULL},
    {"with", "with(Q, p=v, ...)", 1, 1, NULL, plan_in_setting, NULL, NAN, UNIT_DERIVED, false, NULL},
    {"frozen", "frozen(Q)", 1, 1, "", plan_in_setting, NULL, NAN, UNIT_DERIVED, false, NULL},
    {"root", "root(Q, p, lo, hi)", 4, 4, "samples", plan_root, NULL, NAN, UNIT_DERIVED, false, NULL},
    {"maximum", "maximum(Q, p, lo, hi)", 4, 4, "samples", plan_maximum, NULL, NAN, UNIT_DERIVED, false, NULL},
    {"minimum", "minimum(Q, p, lo, hi)", 4, 4, "samples", plan_minimum, NULL, NAN, UNIT_DERIVED, false, NULL},
    {"argmax", "argmax(Q, p, lo, hi)", 4, 4, "samples", plan_argmax, NULL, NAN, UNIT_DERIVED, false, NULL},
    {"argmin", "argmin(Q, p, lo, hi)", 4, 4, "samples", plan_argmin, NULL, NAN, UNIT_DERIVED, false, NULL},
    {"mean", "mean(Q, p, lo, hi)", 4, 4, "samples", plan_mean, NULL, NAN, UNIT_DERIVED, false, NULL},
    {"derivative", "derivative(Q, p)", 2, 2, "", plan_derivative, NULL, NAN, UNIT_DERIVED, false, NULL},
    {"elasticity", "elasticity(Q, p)", 2, 2, "", plan_elasticity, NULL, NAN, UNIT_DERIVED, false, NULL},
};
/* clang-format on */

const Quantity *find_quantity(const char *name) {
    for (size_t i = 0; i < COUNT_OF(quantities); i++)
        if (same(quantities[i].name, name))
            return &quantities[i];
    return NULL;
}

void list_quantities(Arena *arena, NameList *names) {
    for (size_t i = 0; i < COUNT_OF(quantities); i++)
        PUSH(arena, *names, quantities[i].name);
}

const Syntax *call_option(const Call *call, const char *label) {
    for (int i = 0; i < call->syntax->parts.count; i++) {
        const Syntax *part = call->syntax->parts.items[i];
        if (part->label && same(part->label, label))
            return part;
    }
    return NULL;
}

/* Only these have a route for large models. */
static bool suits_model(const Call *call, const Quantity *quantity) {
    NameList names = split_words(&call->plan->graph->arena,
                                 "R0 type_R growth_rate floquet_multiplier multipliers final_size "
                                 "final peak peak_time trough waves at integral "
                                 "survival log_survival extinction with frozen root maximum "
                                 "minimum argmax argmin mean derivative elasticity");
    return !call->plan->model->is_oversize || name_index(&names, quantity->name) >= 0 ||
           FAIL_SYNTAX(call->plan->error, call->syntax,
                       "this model is too large for %s, which takes at most %d states", call->name,
                       MAX_STATES);
}

bool call_begin(Call *call, const Quantity *quantity, Plan *plan, Scope *scope,
                const Syntax *syntax) {
    Arena *arena = &plan->graph->arena;
    NameList options = split_words(arena, quantity->options ? quantity->options : "");
    *call = (Call){plan, scope, syntax, quantity->name, {0}};
    if (!suits_model(call, quantity))
        return false;
    for (int i = 0; i < syntax->parts.count; i++) {
        const Syntax *part = syntax->parts.items[i];
        if (!part->label)
            PUSH(arena, call->arguments, part);
        else if (quantity->options && name_index(&options, part->label) < 0)
            return FAIL_SYNTAX(plan->error, part, "%s has no option '%s'%s", call->name,
                               part->label, name_hint(arena, part->label, &options));
        else if (call_option(call, part->label) != part)
            return FAIL_SYNTAX(plan->error, part, "the option '%s' appears twice", part->label);
    }
    int count = call->arguments.count;
    return (count >= quantity->least && count <= quantity->most) ||
           FAIL_SYNTAX(plan->error, syntax, "too %s arguments; write %s",
                       count < quantity->least ? "few" : "many", quantity->usage);
}

bool call_expression(const Call *call, const Syntax *syntax, bool moves, Node *node) {
    if (!syntax)
        return true;
    if (!lower(call->scope, syntax, node))
        return false;
    return moves || !node_uses(call->plan->graph, *node, USES_MOTION) ||
           FAIL_SYNTAX(call->plan->error, syntax,
                       "this argument of %s cannot depend on t or a state", call->name);
}

Node call_guarded(const Call *call, Node value, Node holds, Status status, const char *why) {
    GuardList guards = {0};
    add_guard(call->plan->model, &guards, (Guard){holds, status, why, NULL});
    return plan_guarded(call->plan, value, guards);
}

static bool refuse_states(const Call *call, const Syntax *syntax, const bool *allowed,
                          const char *kind) {
    Model *model = call->plan->model;
    StateSet families = 0;
    for (int i = 0; i < own_state_count(model); i++)
        families |= allowed[i] ? STATE_BIT(model->states.items[i].family) : 0;
    return FAIL_SYNTAX(call->plan->error, syntax, "%s needs %s here%s%s", call->name, kind,
                       families ? ": " : ", and the model has none", family_names(model, families));
}

bool call_members(const Call *call, const Syntax *syntax, const bool *allowed, const char *kind,
                  bool *marks) {
    if (syntax->kind == SYNTAX_TUPLE) {
        for (int i = 0; i < syntax->parts.count; i++)
            if (!call_members(call, syntax->parts.items[i], allowed, kind, marks))
                return false;
        return syntax->parts.count > 0 ||
               FAIL_SYNTAX(call->plan->error, syntax, "the list is empty");
    }
    Members states;
    if (!find_states(call->plan->model, call->scope, syntax, &states))
        return false;
    bool is_found = false;
    for (int i = states.first; i < states.first + states.count; i++) {
        marks[i] |= allowed[i];
        is_found |= allowed[i];
    }
    return is_found || refuse_states(call, syntax, allowed, kind);
}

bool call_states(const Call *call, const Syntax *syntax, StateSet allowed, const char *kind,
                 StateSet *set) {
    bool may[MAX_STATES], marks[MAX_STATES] = {false};
    for (int i = 0; i < MAX_STATES; i++)
        may[i] = has_state(allowed, i);
    if (!call_members(call, syntax, may, kind, marks))
        return false;
    for (int i = 0; i < MAX_STATES; i++)
        *set |= marks[i] ? STATE_BIT(i) : 0;
    return true;
}
