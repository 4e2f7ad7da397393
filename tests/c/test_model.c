/* Model files: how they are understood, as `floqscan check` tells it, and what is refused. */
#include "base/file.h"
#include "expr/transform.h"
#include "model/describe.h"
#include "model/guard.h"
#include "model/names.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>
#include <glob.h>
#include <math.h>
#include <string.h>

#define PARAMETERS "parameters: {a: 3, b: 2, m: 0.1}\n"
#define SIR PARAMETERS "states: {S: 1 - m, I: m, R: 0}\ninfected: [I]\n"
#define FLOWS "flows:\n- S -> I: a*S*I\n- I -> R: b*I\n"

static Arena arena;
static Error error;
static Model *model;

static void read_source(const Source *source) {
    model_free(model);
    model = model_read(source, &error);
    if (!model)
        fail_msg("%s", error.message);
}

static void read_text(const char *text) {
    read_source(source_from_text(&arena, "m.yaml", text));
}

static Node *default_values(void) {
    Node *values = NEW(&arena, Node, model->parameters.count);
    for (int i = 0; i < model->parameters.count; i++)
        values[i] = model->parameters.items[i].value;
    resolve_references(&model->graph, OP_PARAMETER, values, model->parameters.count);
    return values;
}

/* With `free_value` for every state. */
static const char *description(double free_value) {
    const Node *values = default_values();
    double *parameters = NEW(&arena, double, model->parameters.count), free_values[MAX_STATES];
    for (int i = 0; i < model->parameters.count; i++)
        parameters[i] = term_of(&model->graph, values[i]).value;
    for (int i = 0; i < MAX_STATES; i++)
        free_values[i] = free_value;
    Text text = {0};
    describe_model(model, parameters, free_values, &text);
    return text_finish(&text, &arena);
}

static void assert_holds(const char *text, const char *part) {
    if (!strstr(text, part))
        fail_msg("'%s' is missing from:\n%s", part, text);
}

/* Why the first guard fails at the default values, or "". */
static const char *broken_guard(void) {
    GuardList guards = {0};
    add_model_guards(model, &guards);
    if (model->has_given_free)
        add_given_free_guards(model, all_states(model), &guards);
    const Node *values = default_values();
    for (int i = 0; i < guards.count; i++)
        if (substitute(&model->graph, guards.items[i].holds, OP_PARAMETER, values) != ONE)
            return guards.items[i].why;
    return "";
}

static void every_model_in_the_repository_is_valid(void **state) {
    (void)state;
    glob_t found;
    assert_int_equal(glob(path_beside(&arena, __FILE__, "../../models/*.yaml"), 0, NULL, &found),
                     0);
    assert_int_equal(
        glob(path_beside(&arena, __FILE__, "../data/models/*.yaml"), GLOB_APPEND, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        read_source(source_read(&arena, found.gl_pathv[i], &error));
        assert_string_equal(model->name, path_stem(&arena, found.gl_pathv[i]));
        assert_string_equal(broken_guard(), "");
        assert_null(strstr(description(NAN), "need 'disease_free'"));
    }
    globfree(&found);
}

static void models_are_understood_as_written(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {SIR FLOWS, "S' = -a*S*I\n  I' = a*S*I - b*I\n  R' = b*I\n"},
        {SIR FLOWS, "S = 1 - m = 0.9\n"},
        {SIR FLOWS, "Period: none; the coefficients are constant"},
        {SIR FLOWS, "(evident from the initial values):\n  S = 1\n  R = 0\n  I = 0\n"},
        {SIR FLOWS, "F[I, I] = a*S\n  V[I, I] = b\n"},
        {SIR FLOWS "- S -> R: exp(-t)*S", "aperiodic"},
        {SIR FLOWS "- -> I: m", "imported cases of I vanish: m = 0.1\n"},
        {SIR FLOWS "disease_free: {S: 1 - m, R: m}", "(given):\n  S = 1 - m = 0.9\n"},
        {SIR FLOWS "- -> S: m\n- S ->: m*S", "S = 7: the attracting equilibrium"},
        {SIR FLOWS "- -> S: 1 + cos(t)\n- S ->: S\nperiod: 2*pi",
         "S = 7 at the start: the attracting periodic orbit"},
        {SIR FLOWS "- R -> I: {rate: m*R*I, infection: false}\ndisease_free: {S: 1}",
         "R -> I: m*R*I  (left out of F because of 'infection: false')"},
        {SIR FLOWS "- R -> I: m*R*I", "could have come from any of S, R"},
        {SIR "define: {λ: k*I, k: a + cos(t)}\nflows: [S -> I: λ*S]", "I' = λ*S\n"},
        {SIR "define: {λ: k*I, k: a + cos(t)}\nflows: [S -> I: λ*S]", "F[I, I] = k*S\n  V = 0\n"},
        {SIR "define: {k: a, one: 1}\n" FLOWS, "S = 1 - m = 0.9\n"},
        {PARAMETERS "states: {E: 1, I: 0}\ninfected: [E, I]\n"
                    "flows: [E -> I: {rate: a*E, infection: true}]",
         "E -> I: a*E  (counted in F because of 'infection: true')"},
        {SIR "equations: {S: -a*S*I, I: I*S*a - b*I, R: b*I}\nnew_infections: {I: a*S*I}",
         "New infections:\n  S -> I: a*S*I\n"},
        {SIR "equations: {S: -a*S*I, I: I*S*a - b*I, R: b*I}\nnew_infections: {I: a*S*I}",
         "The threshold quantities need 'disease_free'"},
        {PARAMETERS "states: {x: 1, y: 0}\nequations: {x: y, y: -(a + b)*sin(x)}",
         "J[x, y] = 1\n  J[y, x] = -a - b\n"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        read_text(cases[i][0]);
        assert_holds(description(7), cases[i][1]);
    }
}

static void guards_catch_what_the_values_contradict(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {SIR FLOWS "- S -> R: cos(t)^2*S\nperiod: pi", ""},
        {SIR FLOWS "- S -> R: cos(t)^2*S\nperiod: 3",
         "the rate of 'S -> R' does not repeat with the period"},
        {SIR FLOWS "period: b - a", "the period is not a positive number"},
        {SIR FLOWS "- -> S: a\n- S ->: b*S\ndisease_free: {S: a/b}", ""},
        {SIR FLOWS "- -> S: a\n- S ->: b*S\ndisease_free: {S: b/a}",
         "'disease_free' is not a solution: it fails the equation of S"},
        {"parameters: {e: {value: 2, max: 1}}\nstates: {x: 1}\nequations: {x: e*x}",
         "e is above its maximum, 1"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        read_text(cases[i][0]);
        assert_string_equal(broken_guard(), cases[i][1]);
    }
}

static void mistakes_are_located_and_explained(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {SIR "flows:\n- S -> I: \"a*S*i\"", "m.yaml:5:16: unknown name 'i'; did you mean 'I'?"},
        {SIR "flows:\n- S -> I: >\n    a*S\n    *J", "m.yaml:7:6: unknown name 'J'"},
        {SIR "flows:\n- S -> r: a", "m.yaml:5:8: 'r' is not a state of m; did you mean 'R'?"},
        {SIR FLOWS "define: {u: v, v: 2*u}", "m.yaml:7:21: circular definition: u -> v -> u"},
        {SIR FLOWS "define: {a: 1}", "m.yaml:7:10: 'a' is already a parameter"},
        {SIR FLOWS "define: {u: min(a, b)}", "m.yaml:7:18: unbalanced bracket; inside {} or []"},
        {SIR FLOWS "period: t", "m.yaml:7:9: this value cannot depend on t"},
        {SIR FLOWS "peroid: 1", "m.yaml:7:1: unknown key 'peroid'; did you mean 'period'?"},
        {SIR FLOWS "infected: [R]", "m.yaml:7:1: 'infected' appears twice"},
        {SIR "equations: {S: 0, I: 0}", "m.yaml:2:26: the state 'R' has no equation"},
        {"parameters: {a: b, b: a}", "m.yaml:1:14: circular definition"},
        {"# nothing", "m.yaml is empty"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        assert_null(model_read(source_from_text(&arena, "m.yaml", cases[i][0]), &error));
        assert_int_equal(error.kind, ERROR_INPUT);
        assert_holds(error.message, cases[i][1]);
    }
}

static void definitions_that_double_stay_short(void **state) {
    (void)state;
    Text text = {0};
    text_add(&text, SIR "flows: [S -> I: d60*I]\ndefine:\n  d0: S + I\n");
    for (int i = 0; i < 60; i++)
        text_add(&text, "  d%d: d%d + d%d*d%d\n", i + 1, i, i, i);
    read_text(text_finish(&text, &arena));
    assert_true(strlen(description(NAN)) < 20000);
}

static int tidy_up(void **state) {
    (void)state;
    model_free(model);
    model = NULL;
    arena_free(&arena);
    return 0;
}

#define TEST(name) cmocka_unit_test_teardown(name, tidy_up)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(every_model_in_the_repository_is_valid), TEST(models_are_understood_as_written),
        TEST(guards_catch_what_the_values_contradict), TEST(mistakes_are_located_and_explained),
        TEST(definitions_that_double_stay_short)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
