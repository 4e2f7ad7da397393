/* A known answer: x' = a*cos(t)*x from x(0) = 1 has the solution exp(a*sin(t)). */

typedef struct {
    real t, x;
} Work;

INLINE void begin(Work *work, const Task *task) {
    work->x = 1;
}

INLINE bool advance(Work *work, const Task *task) {
    Series rate, x, product;
    rate[0] = task->in[IN_CASE] * cos_of(work->t);
    rate[1] = -task->in[IN_CASE] * sin_of(work->t);
    x[0] = work->x;
    x[1] = rate[0] * x[0];
    UNROLL
    for (int k = 1; k < ORDER; k++) {
        rate[k + 1] = rate[k - 1] * (-1.0 / (k * (k + 1)));
        x[k + 1] = product_term(product, rate, x, k) * (1.0 / (k + 1));
    }
    Tail tail = EMPTY_TAIL;
    watch_tail(&tail, x, x[0]);
    real left = task->in[IN_CASE + 1] - work->t;
    real step = min_of(step_for(tail, step_tolerance(task, REAL(1e-2))), left);
    work->x = value_at(x, step);
    work->t = step < left ? work->t + step : task->in[IN_CASE + 1];
    return !any_lane(step < left);
}

INLINE void finish(const Work *work, const Task *task) {
    put_result(task, 0, work->x * exp_of(task->in[IN_CASE]), REAL(0), REAL(STATUS_OK));
}
