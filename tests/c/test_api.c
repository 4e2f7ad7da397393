/* The public interface, as a program that embeds the library uses it. */
#include "floqscan.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>

#include <math.h>
#include <string.h>
#include <unistd.h>

static int open_session(void **state) {
    *state = floqscan_new();
    return 0;
}

static int close_session(void **state) {
    floqscan_free(*state);
    return 0;
}

static double value_of(floqscan *session) {
    assert_int_equal(floqscan_evaluate(session), FLOQSCAN_DONE);
    assert_null(floqscan_get(session, 1));
    return *floqscan_get(session, 0)->re;
}

static void nothing_works_before_loading(void **state) {
    assert_int_equal(floqscan_set(*state, "a=1"), FLOQSCAN_BAD_INPUT);
    assert_int_equal(floqscan_evaluate(*state), FLOQSCAN_BAD_INPUT);
    assert_int_equal(floqscan_run(*state, "never.h5", 0, NULL), FLOQSCAN_BAD_INPUT);
    assert_null(floqscan_get(*state, 0));
}

static void a_session_follows_its_settings_and_survives_errors(void **state) {
    floqscan *session = *state;
    assert_int_equal(floqscan_load(session, "sir"), FLOQSCAN_DONE);
    assert_int_equal(floqscan_compute(session, "R0"), FLOQSCAN_DONE);
    assert_true(fabs(value_of(session) - 2) < 1e-9);
    assert_int_equal(floqscan_set(session, "b=1/8"), FLOQSCAN_DONE);
    assert_int_equal(floqscan_set(session, "bb=1"), FLOQSCAN_BAD_INPUT);
    assert_non_null(strstr(floqscan_message(session), "'b'"));
    assert_int_equal(floqscan_load(session, "no-such-model"), FLOQSCAN_BAD_INPUT);
    assert_true(fabs(value_of(session) - 4) < 1e-9);
    assert_int_equal(floqscan_set(session, "b=-1"), FLOQSCAN_DONE);
    assert_true(isnan(value_of(session)));
    assert_string_equal(floqscan_status_name(floqscan_get(session, 0)->status), "invalid");
}

static int stop_once_begun(size_t done, size_t total, void *user) {
    *(size_t *)user = total;
    return done > 0;
}

static void a_stopped_run_leaves_no_file(void **state) {
    floqscan *session = *state;
    size_t total = 0;
    floqscan_on_progress(session, stop_once_begun, &total);
    assert_int_equal(floqscan_load(session, "sir"), FLOQSCAN_DONE);
    assert_int_equal(floqscan_compute(session, "R0"), FLOQSCAN_DONE);
    assert_int_equal(floqscan_vary(session, "b=1:2:5000"), FLOQSCAN_DONE);
    assert_int_equal(floqscan_run(session, "stopped.h5", 0, NULL), FLOQSCAN_STOPPED);
    assert_int_equal(total, 5000);
    assert_int_not_equal(access("stopped.h5", F_OK), 0);
}

#define WITH_SESSION(test) cmocka_unit_test_setup_teardown(test, open_session, close_session)

int main(void) {
    const struct CMUnitTest tests[] = {
        WITH_SESSION(nothing_works_before_loading),
        WITH_SESSION(a_session_follows_its_settings_and_survives_errors),
        WITH_SESSION(a_stopped_run_leaves_no_file),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
