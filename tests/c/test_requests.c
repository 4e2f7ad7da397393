/* The public calls by which a program gives a model, points or a study from memory. */
#include "floqscan.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char decay[] = "time_unit: day\r\n"
                            "parameters: {k: 2, x0: 3}\r\n"
                            "states: {x: x0}\r\n"
                            "equations: {x: -k*x}\r\n";

static int load_decay(void **state) {
    *state = floqscan_new();
    return (int)floqscan_load_text(*state, decay, "decay.yaml") ||
           floqscan_compute(*state, "y=k*x0");
}

static int free_session(void **state) {
    floqscan_free(*state);
    return 0;
}

static void assert_refused(floqscan *session, floqscan_code code, const char *reason) {
    assert_int_equal(code, FLOQSCAN_BAD_INPUT);
    assert_non_null(strstr(floqscan_message(session), reason));
}

/* Runs the scan, and looks for the text in what `report` says of the result. */
static void assert_result(floqscan *session,
                          floqscan_code (*report)(floqscan *, const char *, FILE *),
                          const char *wanted) {
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    assert_int_equal(floqscan_run(session, "requests.h5", FLOQSCAN_REPLACE, NULL), FLOQSCAN_DONE);
    assert_int_equal(report(session, "requests.h5", stream), FLOQSCAN_DONE);
    assert_int_equal(fclose(stream) || unlink("requests.h5"), 0);
    if (!strstr(text, wanted))
        fail_msg("no '%s' in:\n%s", wanted, text);
    free(text);
}

static void bad_text_is_named_and_changes_nothing(void **state) {
    assert_refused(*state, floqscan_load_text(*state, "states: {x: 1}\nflow: []", "own.yaml"),
                   "own.yaml:2:1");
    assert_refused(*state, floqscan_load_text(*state, "", "own.yaml"), "empty");
    assert_result(*state, floqscan_export, "6,ok");
}

static void points_replace_axes_and_settings(void **state) {
    const char *const names[] = {"x0", "k"};
    const double columns[] = {1, 2, 10, 20};
    assert_int_equal(floqscan_vary(*state, "k=1:2:5") || floqscan_set(*state, "x0=7"), 0);
    assert_int_equal(floqscan_points(*state, names, 2, columns, 2), FLOQSCAN_DONE);
    assert_result(*state, floqscan_export, "0,1,10,10,ok\n1,2,20,40,ok\n");
}

static void bad_points_and_studies_change_nothing(void **state) {
    floqscan *session = *state;
    const char *const names[] = {"x0", "x0", "kk"};
    const double columns[] = {1, 2, NAN};
    assert_int_equal(floqscan_vary(session, "k=1,2") || floqscan_set(session, "x0=7"), 0);
    assert_refused(session, floqscan_points(session, names, 2, columns, 1), "twice");
    assert_refused(session, floqscan_points(session, names + 1, 2, columns, 1), "'kk'");
    assert_refused(session, floqscan_points(session, names, 1, columns, 3), "point 2");
    assert_refused(session, floqscan_points(session, names, 1, columns, 0), "empty");
    assert_refused(session, floqscan_study(session, "study: {samples: 8}"), "needs factors");
    assert_refused(session, floqscan_study(session, "study: ["), "YAML");
    assert_refused(session, floqscan_study(session, "axes: {k: [1]}"), "unknown key");
    assert_refused(session,
                   floqscan_study(session, "{study: {seed: -1}, factors: {x0: {normal: [0, 1]}}}"),
                   "seed");
    assert_result(session, floqscan_export, "1,7,ok\n2,14,ok\n");
}

static void a_study_can_be_changed(void **state) {
    static const char first[] = "{study: {samples: 8}, factors: {k: {uniform: [1, 2]}}}";
    assert_int_equal(floqscan_study(*state, first), FLOQSCAN_DONE);
    assert_int_equal(floqscan_study(*state, "study: {seed: 5}"), FLOQSCAN_DONE);
    assert_result(*state, floqscan_info, " 8 samples");
    assert_int_equal(floqscan_study(*state, "study: morris"), FLOQSCAN_DONE);
    assert_result(*state, floqscan_info, "mu_star");
}

static void a_trajectory_comes_as_vectors(void **state) {
    assert_int_equal(floqscan_trajectory(*state, "2/k", "0.5"), FLOQSCAN_DONE);
    const floqscan_value *dates = floqscan_get(*state, 0), *x = floqscan_get(*state, 1);
    assert_null(floqscan_get(*state, 2));
    assert_string_equal(dates->unit, "day");
    assert_string_equal(x->name, "x");
    assert_int_equal(x->length, 3);
    for (size_t k = 0; k < x->length; k++)
        assert_true(fabs(x->re[k] / exp(-2 * dates->re[k]) - 3) < 1e-7);
    assert_refused(*state, floqscan_trajectory(*state, "-1", NULL), "above 0");
    assert_null(floqscan_get(*state, 0));
}

#define WITH_DECAY(test) cmocka_unit_test_setup_teardown(test, load_decay, free_session)

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_DECAY(bad_text_is_named_and_changes_nothing),
        WITH_DECAY(points_replace_axes_and_settings),
        WITH_DECAY(bad_points_and_studies_change_nothing),
        WITH_DECAY(a_study_can_be_changed),
        WITH_DECAY(a_trajectory_comes_as_vectors),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
