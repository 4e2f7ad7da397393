/* Expressions: what they mean, how they print, and their derivatives. */
#include "base/text.h"
#include "expr/derive.h"
#include "expr/evaluate.h"
#include "expr/lower.h"
#include "expr/print.h"
#include "expr/transform.h"

#include <setjmp.h>
#include <stdarg.h>

#include <cmocka.h>
#include <math.h>
#include <string.h>

enum { VARIABLES = 3, TRIALS = 500 };

static const char *const variables[VARIABLES] = {"x", "y", "β"};

static Graph graph;
static Error error;
static int draws;

static bool resolve(Scope *scope, const Syntax *syntax, Node *node) {
    for (int i = 0; syntax->kind == SYNTAX_NAME && i < VARIABLES; i++)
        if (same(syntax->name, variables[i]))
            *node = leaf(scope->graph, OP_AXIS, i);
    return true;
}

static void list_names(const Scope *scope, NameList *names) {
    for (int i = 0; i < VARIABLES; i++)
        PUSH(&scope->graph->arena, *names, variables[i]);
}

static bool try_reading(const char *text, Node *node) {
    Scope scope = {&graph, &error, resolve, list_names, NULL, 0};
    Phrase phrase = {source_from_text(&graph.arena, "f", text), 0, text};
    return lower_phrase(&scope, &phrase, node);
}

static Node read_node(const char *text) {
    Node node = ZERO;
    if (!try_reading(text, &node))
        fail_msg("%s", error.message);
    return node;
}

static double value_at(Node node, double x) {
    double y = 3, beta = 0.5, value = 0, *axes[VARIABLES] = {&x, &y, &beta};
    evaluate(&graph, node, &(Columns){.axes = axes}, 1, &value);
    return value;
}

static const char *name_variable(Node node, const void *context) {
    (void)context;
    Term term = term_of(&graph, node);
    return term.op == OP_AXIS ? variables[term.index] : NULL;
}

static const char *printed(Node node) {
    Text text = {0};
    print_expression(&text, &graph, node, name_variable, NULL);
    return text_finish(&text, &graph.arena);
}

static void assert_close(double found, double expected, double tolerance, const char *what) {
    if (!(fabs(found - expected) <= tolerance))
        fail_msg("%s: %.17g, not %.17g", what, found, expected);
}

static int draw(int choices) {
    return (int)(arbitrary_number(draws++) * 1e6) % choices;
}

static Node random_node(int depth, bool with_switches) {
    if (depth == 0)
        return draw(3) ? leaf(&graph, OP_AXIS, draw(3) ? 0 : draw(VARIABLES))
                       : constant(&graph, (draw(13) - 4) / 4.0);
    Op op = (Op)(OP_NEGATE + draw(draw(2) ? OP_RATIO - OP_NEGATE : OP_COUNT - OP_NEGATE));
    bool is_internal = op == OP_RATIO || (op > OP_NOT && op < OP_IF);
    if (is_internal || (op_is_switch(op) && !with_switches))
        op = OP_MULTIPLY;
    Node operands[3] = {ZERO, ZERO, ZERO};
    for (int i = 0; i < op_arity(op); i++)
        operands[i] = random_node(draw(2) ? depth - 1 : draw(depth), with_switches);
    return operation(&graph, op, operands[0], operands[1], operands[2]);
}

static void precedence_is_that_of_mathematics(void **state) {
    (void)state;
    static const struct {
        const char *text;
        double value; /* at x = 2, y = 3, β = 0.5 */
    } cases[] = {{"1 + x*y", 7},
                 {"1 - x - y", -4},
                 {"12/x/y", 2},
                 {"1/2", 0.5},
                 {"-x^2", -4},
                 {"-x**2", -4},
                 {"x^y^x", 512},
                 {"x^-1*y", 1.5},
                 {"x*-y + +1", -5},
                 {"(1 + x)*[y - 1]", 6},
                 {"x < y and y < x or 1", 1},
                 {"1 or 0 and 0", 1},
                 {"not x > y", 1},
                 {"x + 1 == y", 1},
                 {"if(x >= y, 1/0, β)", 0.5},
                 {"min(y, x, β) + max(x, y)", 3.5},
                 {"mod(-x, y) + floor(-β)", 0},
                 {"x × y − .5e1", 1},
                 {"cos(pi*x) + 1/inf", 1}};
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        assert_close(value_at(read_node(cases[i].text), 2), cases[i].value, 0, cases[i].text);
}

static void mistakes_are_located_and_explained(void **state) {
    (void)state;
    static const char *const cases[][2] = {
        {"x*(1 + y", "f:1:3: unbalanced bracket"},
        {"β + y)", "f:1:6: unbalanced bracket"},
        {"2x", "f:1:2: an operator is missing"},
        {"0x10", "f:1:2: an operator is missing"},
        {"0,5", "f:1:2: unexpected ','; decimals are written with a point"},
        {"x +", "f:1:4: a value is missing"},
        {"x = 1", "f:1:3: unexpected '='; to compare, write =="},
        {"0 < x < 1", "f:1:7: write a < b < c as"},
        {"1 + X", "f:1:5: unknown name 'X'; did you mean 'x'?"},
        {"sqr(x)", "f:1:1: unknown function 'sqr'; did you mean 'sqrt'?"},
        {"x(1 + y)", "f:1:1: 'x' is not a function"},
        {"sin(x, y)", "f:1:1: sin takes 1 argument, not 2"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        Node node = ZERO;
        assert_false(try_reading(cases[i][0], &node));
        if (strstr(error.message, cases[i][1]) != error.message)
            fail_msg("%s", error.message);
    }
}

static void deep_and_long_expressions_are_refused(void **state) {
    (void)state;
    static const char *const pieces[] = {"(", "-", "x^", "x+"};
    for (size_t i = 0; i < COUNT_OF(pieces); i++) {
        Text text = {0};
        for (int k = 0; k < 20000; k++)
            text_add(&text, "%s", pieces[i]);
        text_add(&text, "x");
        Node node = ZERO;
        assert_false(try_reading(text_finish(&text, &graph.arena), &node));
        assert_non_null(strstr(error.message, "nested too deeply"));
    }
}

static void equal_expressions_share_a_node(void **state) {
    (void)state;
    assert_int_equal(read_node("1*sin(x*y) + 0"), read_node("sin((x)*y)"));
    assert_int_not_equal(read_node("x - y"), read_node("y - x"));
    Node values[VARIABLES] = {read_node("y + 1"), NO_NODE, NO_NODE};
    assert_int_equal(substitute(&graph, read_node("x*y"), OP_AXIS, values), read_node("(y + 1)*y"));
}

static void tiny_differences_keep_their_digits(void **state) {
    (void)state;
    assert_close(value_at(read_node("1 - exp(-x)"), 1e-30), 1e-30, 1e-45, "1 - exp");
    assert_close(value_at(read_node("log(1 + x)"), 1e-30), 1e-30, 1e-45, "log");
}

static void printing_keeps_only_the_needed_brackets(void **state) {
    (void)state;
    static const char *const texts[] = {"x - (y - β)", "x - y - β",      "x/(y*β)",     "(x^y)^β",
                                        "-x^2",        "(-x)^2",         "cos(2*pi*t)", "x/(2*pi)",
                                        "(x + y)*β",   "if(x < y, x, 1)"};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        assert_string_equal(printed(read_node(texts[i])), texts[i]);
}

static void printed_expressions_read_back(void **state) {
    (void)state;
    int compared = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        Node node = random_node(4, true);
        double value = value_at(node, 0.7);
        if (!(fabs(value) < 1e6) || strstr(printed(node), "nan"))
            continue;
        /* Constants print with 12 digits. */
        assert_close(value_at(read_node(printed(node)), 0.7), value, 1e-8 * (1 + fabs(value)),
                     printed(node));
        compared++;
    }
    assert_true(compared > TRIALS / 2);
}

static double difference(Node node, double x, double step) {
    return (value_at(node, x + step) - value_at(node, x - step)) / (2 * step);
}

static void derivatives_agree_with_differences(void **state) {
    (void)state;
    int compared = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        Node node = random_node(4, false), slope = derive(&graph, node, leaf(&graph, OP_AXIS, 0));
        double coarse = difference(node, 0.7, 2e-5), fine = difference(node, 0.7, 1e-5);
        double allowed = 1e-6 * (1 + fabs(fine)), exact = value_at(slope, 0.7);
        /* 0^x and the like have a value but no formula for the slope. */
        if (!(fabs(coarse - fine) < allowed && fabs(value_at(node, 0.7)) < 1e3) || isnan(exact))
            continue;
        assert_close(exact, fine, allowed, printed(node));
        compared += slope != ZERO;
    }
    assert_true(compared > TRIALS / 2);
}

static int set_up(void **state) {
    (void)state;
    graph_init(&graph);
    draws = 0;
    return 0;
}

static int tidy_up(void **state) {
    (void)state;
    graph_free(&graph);
    return 0;
}

#define TEST(name) cmocka_unit_test_setup_teardown(name, set_up, tidy_up)

int main(void) {
    const struct CMUnitTest tests[] = {
        TEST(precedence_is_that_of_mathematics),     TEST(mistakes_are_located_and_explained),
        TEST(deep_and_long_expressions_are_refused), TEST(equal_expressions_share_a_node),
        TEST(tiny_differences_keep_their_digits),    TEST(printing_keeps_only_the_needed_brackets),
        TEST(printed_expressions_read_back),         TEST(derivatives_agree_with_differences)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
