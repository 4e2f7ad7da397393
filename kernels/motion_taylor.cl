/* Taylor steps of the full model. */

#define STEP_SHARE 1e-2
#define PATIENCE 16

/* A step that only stability keeps short barely bends any state. */
INLINE mask is_calm(const Step *step, const Motion *motion, real tolerance) {
    mask calm = ALL_LANES;
    real allowed = (1e-4 + 300 * tolerance) / (step->length * step->length);
    UNROLL
    for (int i = 0; i < LIVING; i++)
        calm &=
            abs_of(step->x[i][2]) <= allowed * (i < LOGS ? REAL(1) : abs_of(motion->x[i]) + TINY);
    return calm;
}

INLINE void watch_stiffness(Step *step, const Motion *motion, real tolerance, real accurate,
                            real left) {
    const Clock *clock = &motion->clock;
    step->is_slow = (step->length == accurate) & ((left > 200 * accurate) | (clock->steps > 200));
    if (any_lane(step->is_slow))
        step->is_slow &= is_calm(step, motion, tolerance);
}

INLINE void plan_step(Step *step, Motion *motion, const Task *task, real stop) {
    const Clock *clock = &motion->clock;
    UNROLL
    for (int i = 0; i < STATES; i++)
        step->x[i][0] = motion->x[i];
    Gates gates;
    real reach = expand(task, motion->unlift, clock, step->x, step->watched, &gates);
    Tail tail = EMPTY_TAIL;
    UNROLL
    for (int i = 0; i < STATES; i++) {
        real size = i < LIVING && NONNEGATIVE ? abs_of(motion->x[i]) + TINY : own_scale(step->x[i]);
        watch_tail(&tail, step->x[i], i < LOGS ? REAL(1) : size + motion->slack[i]);
    }
    watch_expressions(&tail, step, &gates);
    real tolerance = step_tolerance(task, REAL(STEP_SHARE)), accurate = step_for(tail, tolerance);
    real left = spans_until(clock, next_halt(&motion->calendar, clock, stop));
    step->possible = within_reach(accurate, reach, clock);
    step->length = min_of(step->possible, left);
    UNROLL
    for (int i = 0; i < LOGS; i++)
        step->length = reach_of_log(step->x[i], motion->highest_log[i], step->length);
    step->cut = cut_at_switch(&gates, clock, &step->length);
    watch_stiffness(step, motion, tolerance, accurate, left);
}

INLINE mask take_step(Motion *motion, const Step *step, const Task *task, mask moving, real stop,
                      real *status) {
    if (any_lane(step->is_slow | (motion->clock.crawl > 0)))
        fail_where(status, is_crawling(&motion->clock, moving, step->is_slow, PATIENCE),
                   STATUS_STEP_LIMIT);
    return follow_step(motion, step, task, moving, stop, status);
}
