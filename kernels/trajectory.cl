/* The states of one point at evenly spaced dates, read off the steps' polynomials. Result
 * sample*SHOWN + i is state i at that sample. All lanes hold the same point. */

typedef struct {
    Motion motion;
    Step step;
    real status;
    int sample;
    int has_step;
} Work;

INLINE void begin(Work *work, const Task *task) {
    work->status = STATUS_OK;
    work->sample = work->has_step = 0;
    start_motion(&work->motion, task);
}

static void put_sample(const Work *work, const Task *task, real date, real s) {
    real x[STATES], shown[SHOWN], status = work->status;
    for (int i = 0; i < STATES; i++)
        x[i] = any_lane(is_ok(status)) ? value_at(work->step.x[i], s) : REAL(0);
    observe(task, work->motion.unlift, date, x, shown);
#ifndef HAS_STAYS
    for (int i = LOGS; NONNEGATIVE && i < STATES; i++)
        fail_where(&status, x[i] + work->motion.slack[i] < -1e-250, STATUS_INVALID);
#endif
    for (int i = 0; i < SHOWN; i++)
        put_result(task, (size_t)work->sample * SHOWN + i,
                   NONNEGATIVE ? max_of(REAL(0), shown[i]) : shown[i], REAL(0), status);
}

INLINE bool advance(Work *work, const Task *task) {
    Motion *motion = &work->motion;
    real until = task->in[IN_UNTIL];
    bool failed = !any_lane(is_ok(work->status));
    if (!work->has_step && !failed)
        plan_step(&work->step, motion, task, until);
    work->has_step = true;

    real date = min_of(task->in[IN_START] + (double)work->sample * task->in[IN_EVERY], until);
    real s = spans_until(&motion->clock, date);
    if (failed || any_lane(s <= (DISCRETE ? REAL(0) : work->step.length))) {
        put_sample(work, task, date, s);
        work->sample++;
    } else {
        take_step(motion, &work->step, task, ALL_LANES, until, &work->status);
        work->has_step = false;
    }
    return any_lane(REAL(work->sample) >= task->in[IN_SAMPLES]);
}

INLINE void finish(const Work *work, const Task *task) {
}
