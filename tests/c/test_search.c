/* The searches, on plain functions. Each family is tried with its feature at many places. */
#include "expr/evaluate.h"
#include "search/search.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stdint.h>

#include <cmocka.h>
#include <math.h>
#include <stdlib.h>

enum { PLACES = 500 };

typedef double (*Function)(double x);

static double c;     /* where the feature is, between 0.3 and 0.9 */
static double noise; /* relative, added to every value */
static bool is_nested;

#define EVERYWHERE for (int seed = 0; c = arbitrary_number(seed), seed < PLACES; seed++)

/* NaN stands for undefined, and minus infinity for a solve that gave up. */
static Search run(SearchKind kind, Function f, double from, double to) {
    static Demands demands;
    static int draws;
    double accuracy = kind == SEARCH_DERIVATIVE ? DERIVATIVE_ACCURACY : 1e-8;
    demands = (Demands){kind, USUAL_SAMPLES, accuracy, 1e-8, 1e-13, is_nested, false};
    Search *search = malloc(search_size(kind));
    for (search_begin(search, &demands, from, to); !search->is_done;) {
        if (kind != SEARCH_DERIVATIVE)
            assert_true(search->trial >= fmin(from, to) && search->trial <= fmax(from, to));
        double value = f(search->trial) * (1 + noise * (arbitrary_number(draws++) - 0.6) / 0.3);
        search_feed(search, value,
                    isfinite(value)      ? STATUS_OK
                    : value == -INFINITY ? STATUS_STEP_LIMIT
                                         : STATUS_UNDEFINED);
    }
    Search result = *search;
    free(search);
    return result;
}

static void check(Search search, double expected, double allowed, int line) {
    if (search.status != STATUS_OK || !(fabs(search.value - expected) <= allowed))
        fail_msg("line %d, c = %.17g: %.17g (%s) for %.17g", line, c, search.value,
                 status_name(search.status), expected);
}

#define NEAR(search, expected, allowed) check(search, expected, allowed, __LINE__)
#define FAILS(search, expected) assert_int_equal((search).status, expected)
#define FUNCTION(name, ...)                                                                        \
    static double name(double x) {                                                                 \
        return __VA_ARGS__;                                                                        \
    }

/* clang-format off */
FUNCTION(line, x - c)
FUNCTION(growing, exp(3 * x) - exp(3 * c))
FUNCTION(cubic, pow(x - c, 3))
FUNCTION(wave, sin(20 * (x - c)))
FUNCTION(close_pair, (x - c) * (x - c - 1e-6))
FUNCTION(near_miss, (x - c) * (x - c) + 1e-12)
FUNCTION(pole_then_root, (x - c - 0.07) / (x - c))
FUNCTION(pole, 1 / (x - c))
FUNCTION(jump, x < c ? -1 - x : 2)
FUNCTION(ramp, fmax(c - x, 0))
FUNCTION(after_gap, sqrt(x - c) - 1e-2)
FUNCTION(before_gap, sqrt(c - x) - 1e-2)
FUNCTION(across_gap, fabs(x - c) < 1e-4 ? NAN : x - c)
FUNCTION(gives_up_late, x > 0.95 ? -INFINITY : x - c)
FUNCTION(logarithmic, (log(x / c) + 5) * (log(x / c) + 4))
FUNCTION(hump, x * exp(-x / c))
FUNCTION(humps, cos(40 * (x - c)) - 1e-3 * (x - c) * (x - c))
FUNCTION(tent, x < c ? 1 + x - c : 1 - 3 * (x - c))
FUNCTION(kink, fabs(x - c))
FUNCTION(flat_top, 1 - pow(x - c, 4))
FUNCTION(level, 0 * x + 2)
FUNCTION(faint, 1 + 1e-13 * x)
FUNCTION(root_of, sqrt(x))
FUNCTION(bounded, x > c ? NAN : exp(x))
/* clang-format on */

static void roots_are_the_first(void **state) {
    (void)state;
    EVERYWHERE {
        Search smooth = run(SEARCH_ROOT, growing, 0, 1);
        NEAR(smooth, c, 1e-12);
        assert_true(smooth.trials < c * USUAL_SAMPLES + 16);
        NEAR(run(SEARCH_ROOT, cubic, 0, 1), c, 1e-9);
        NEAR(run(SEARCH_ROOT, wave, 0, 1), fmod(c, M_PI / 20), 1e-10);
        NEAR(run(SEARCH_ROOT, wave, 1, 0), 1 - fmod(1 - c, M_PI / 20), 1e-10);
        NEAR(run(SEARCH_ROOT, logarithmic, 1e-3, 1e3), c * exp(-5), 1e-12);
        NEAR(run(SEARCH_ROOT, logarithmic, 1e3, 1e-3), c * exp(-4), 1e-12);
        NEAR(run(SEARCH_ROOT, line, c, 1), c, 0);
        NEAR(run(SEARCH_ROOT, line, 0, c), c, 0);
        NEAR(run(SEARCH_ROOT, line, c, c), c, 0);
        NEAR(run(SEARCH_ROOT, ramp, 0, 1), c, 1e-9);
        FAILS(run(SEARCH_ROOT, line, 1, 2), STATUS_UNDEFINED);
        FAILS(run(SEARCH_ROOT, line, 1, 1), STATUS_UNDEFINED);
    }
    FAILS(run(SEARCH_ROOT, line, 0, INFINITY), STATUS_INVALID);
}

static void a_close_pair_of_roots_is_not_leapt(void **state) {
    (void)state;
    EVERYWHERE {
        NEAR(run(SEARCH_ROOT, close_pair, 0, 1), c, 1e-9);
        NEAR(run(SEARCH_ROOT, close_pair, 1, 0), c + 1e-6, 1e-9);
        NEAR(run(SEARCH_ROOT, close_pair, c - 1e-3, 2), c, 1e-9);
        NEAR(run(SEARCH_ROOT, close_pair, 0, c + 1e-3), c, 1e-9);
        FAILS(run(SEARCH_ROOT, near_miss, 0, 1), STATUS_UNDEFINED);
    }
}

static void roots_among_poles_jumps_and_gaps(void **state) {
    (void)state;
    EVERYWHERE {
        NEAR(run(SEARCH_ROOT, pole_then_root, 0, 1), c + 0.07, 1e-10);
        FAILS(run(SEARCH_ROOT, pole, 0, 1), STATUS_UNDEFINED);
        NEAR(run(SEARCH_ROOT, jump, 0, 1), c, 1e-9);
        NEAR(run(SEARCH_ROOT, after_gap, 0, 1), c + 1e-4, 1e-9);
        NEAR(run(SEARCH_ROOT, before_gap, 0, 1), c - 1e-4, 1e-9);
        FAILS(run(SEARCH_ROOT, across_gap, 0, 1), STATUS_UNDEFINED);
        NEAR(run(SEARCH_ROOT, gives_up_late, 0, 1), c, 1e-12);
        FAILS(run(SEARCH_ROOT, gives_up_late, 1, 0), STATUS_STEP_LIMIT);
    }
}

static void extrema_are_global(void **state) {
    (void)state;
    noise = 1e-14;
    EVERYWHERE {
        NEAR(run(SEARCH_MAXIMUM, hump, 0, 3), c / M_E, 1e-11);
        NEAR(run(SEARCH_ARGMAX, hump, 0, 3), c, 1e-10);
        NEAR(run(SEARCH_ARGMAX, hump, 3, 0), c, 1e-10);
        NEAR(run(SEARCH_ARGMAX, hump, c - 1e-4, 3), c, 1e-9);
        NEAR(run(SEARCH_ARGMAX, hump, c, 3), c, 1e-8);
        NEAR(run(SEARCH_ARGMAX, humps, 0, 1), c, 1e-10);
        NEAR(run(SEARCH_ARGMIN, hump, 0, 3), 0, 0);
        NEAR(run(SEARCH_ARGMAX, line, 0, 1), 1, 0);
        NEAR(run(SEARCH_MINIMUM, line, 0, 1), -c, 1e-13);
        NEAR(run(SEARCH_ARGMAX, wave, 0, 1), fmod(c + M_PI / 40, M_PI / 10), 1e-10);
        NEAR(run(SEARCH_ARGMAX, tent, 0, 1), c, 1e-8 * c);
        NEAR(run(SEARCH_MAXIMUM, tent, 0, 1), 1, 1e-8);
        NEAR(run(SEARCH_MINIMUM, jump, 0, 1), -1 - c, 1e-8);
        NEAR(run(SEARCH_MINIMUM, kink, 0, 1), 0, 1e-10);
        NEAR(run(SEARCH_MAXIMUM, level, 0, 1), 2, 1e-13);
    }
}

static void extrema_that_cannot_be_had(void **state) {
    (void)state;
    EVERYWHERE {
        FAILS(run(SEARCH_MAXIMUM, pole, 0, 1), STATUS_UNDEFINED);
        FAILS(run(SEARCH_MINIMUM, after_gap, 0, 1), STATUS_UNDEFINED);
        FAILS(run(SEARCH_MAXIMUM, gives_up_late, 0, 1), STATUS_STEP_LIMIT);
        Search flat = run(SEARCH_ARGMAX, flat_top, 0, 1);
        assert_true(flat.status == STATUS_ILL_CONDITIONED || fabs(flat.value - c) < 1e-8);
    }
}

static void means(void **state) {
    (void)state;
    EVERYWHERE {
        NEAR(run(SEARCH_MEAN, wave, 0, 2), (cos(20 * c) - cos(20 * (2 - c))) / 40, 1e-12);
        NEAR(run(SEARCH_MEAN, kink, 1, 0), (c * c + (1 - c) * (1 - c)) / 2, 2e-9);
        NEAR(run(SEARCH_MEAN, jump, 0, 1), 2 - 3 * c - c * c / 2, 1e-8);
        NEAR(run(SEARCH_MEAN, root_of, 0, c), 2 * sqrt(c) / 3, 2e-9);
        NEAR(run(SEARCH_MEAN, line, 2, 2), 2 - c, 0);
        assert_int_not_equal(run(SEARCH_MEAN, pole, 0, 1).status, STATUS_OK);
    }
    FAILS(run(SEARCH_MEAN, wave, 0, 1e4), STATUS_NOT_CONVERGED);
}

static Search slope_at(Function f, double x) {
    return run(SEARCH_DERIVATIVE, f, x, x);
}

static void derivatives(void **state) {
    (void)state;
    EVERYWHERE {
        NEAR(slope_at(growing, 1), 3 * exp(3), 1e-8);
        NEAR(slope_at(growing, 0), 3, 1e-9);
        NEAR(slope_at(growing, 1e-17), 3, 1e-9);
        NEAR(slope_at(wave, 1906), 20 * cos(20 * (1906 - c)), 1e-6);
        NEAR(slope_at(root_of, c * 1e-20), 0.5e10 / sqrt(c), 10);
        NEAR(slope_at(bounded, c), exp(c), 1e-9);
        NEAR(slope_at(kink, c + 1e-4), 1, 1e-9);
        NEAR(slope_at(level, c), 0, 0);
        NEAR(slope_at(jump, c + 1e-3), 0, 0);
        FAILS(slope_at(kink, c), STATUS_ILL_CONDITIONED);
        FAILS(slope_at(tent, c), STATUS_ILL_CONDITIONED);
        FAILS(slope_at(jump, c), STATUS_ILL_CONDITIONED);
        FAILS(slope_at(faint, c), STATUS_ILL_CONDITIONED);
        FAILS(slope_at(hump, c), STATUS_ILL_CONDITIONED);
        FAILS(slope_at(bounded, 1), STATUS_UNDEFINED);
        is_nested = true;
        NEAR(slope_at(hump, c), 0, 1e-10);
        is_nested = false;
    }
    FAILS(slope_at(root_of, 0), STATUS_ILL_CONDITIONED);
}

static void a_noisy_derivative_is_right_or_refused(void **state) {
    (void)state;
    for (int digits = 5; digits <= 13; digits++) {
        int given = 0;
        noise = pow(10, -digits);
        EVERYWHERE {
            Search search = slope_at(hump, 1);
            double exact = (1 - 1 / c) * exp(-1 / c);
            given += search.status == STATUS_OK;
            if (search.status == STATUS_OK)
                NEAR(search, exact, 1e-6 * fabs(exact));
        }
        assert_true(digits < 12 || given == PLACES);
    }
}

static int reset(void **state) {
    (void)state;
    noise = 0;
    is_nested = false;
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test_setup(roots_are_the_first, reset),
        cmocka_unit_test_setup(a_close_pair_of_roots_is_not_leapt, reset),
        cmocka_unit_test_setup(roots_among_poles_jumps_and_gaps, reset),
        cmocka_unit_test_setup(extrema_are_global, reset),
        cmocka_unit_test_setup(extrema_that_cannot_be_had, reset),
        cmocka_unit_test_setup(means, reset),
        cmocka_unit_test_setup(derivatives, reset),
        cmocka_unit_test_setup(a_noisy_derivative_is_right_or_refused, reset),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
