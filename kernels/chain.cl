/* A birth-death chain on n = 1, 2, ..., absorbed at 0: what stationary.cl and master.cl share. Both
 * take one point per work-item. With n as the held value, the model gives these expressions. */

enum { UP, DOWN, SHOWN };

#define NEGLIGIBLE_BITS 115

/* Finds the top of the chain: where nothing goes up, or else where its tail has become negligible.
 */
typedef struct {
    int top, relevant;
    double fall, last_up; /* the bits that the balance has fallen by since it last rose */
    bool is_open, is_done;
} Survey;

/* Takes the next n, with its extremes over time. Returns the bits by which it outweighs the last.
 */
static double survey_cell(Survey *survey, const Task *task, double most_up, double least_up,
                          double down, double *status) {
    int n = ++survey->top;
    double noise = 1e-9 * survey->last_up + 1e-13 * down;
    double rise = n == 1 ? 0 : clamp(log2(max(survey->last_up, 0.0) / down), -50.0, 50.0);
    fail_where(status,
               !(least_up >= -noise - 1e-9 * most_up && down >= 0 && is_number(most_up + down)),
               STATUS_INVALID);
    fail_where(status, down == 0, STATUS_UNDEFINED);
    survey->fall = rise >= 0 || n <= task->in[IN_CASES] ? 0 : survey->fall - rise;
    survey->relevant = survey->fall < NEGLIGIBLE_BITS ? n : survey->relevant;
    survey->last_up = most_up;
    bool is_closed = most_up <= noise && n >= task->in[IN_CASES];
    survey->is_open = !is_closed && n == MOST_CELLS;
    fail_where(status, survey->is_open && survey->relevant == n, STATUS_STEP_LIMIT);
    survey->top = survey->is_open ? survey->relevant : n;
    survey->is_done = is_closed || survey->is_open || !is_ok(*status);
    return rise;
}

/* A sequence that converges geometrically. */
typedef struct {
    double value, change;
} Limit;

#define NO_LIMIT ((Limit){NAN, NAN})

/* `noise` is a change that says nothing about the rate. */
static bool has_converged(Limit *limit, double value, double allowed, double noise) {
    double change = fabs(value - limit->value), ratio = change / limit->change;
    *limit = (Limit){value, change};
    return change <= noise || change <= allowed * (1 - ratio);
}

INLINE double log_sum(double a, double b) {
    return max(a, b) == -INFINITY ? a : max(a, b) + log1p(exp(-fabs(a - b)));
}
