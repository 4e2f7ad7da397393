/* Rosenbrock steps of the full model. The span is the step, and a rejected one has no length. */

#define STEP_SHARE 8

/* Below this a variable is not followed relative to itself: a fast one that decays towards zero
 * would take thousands of steps to underflow. */
INLINE real error_floor(const Motion *motion, int i) {
    real largest = 0, in_group = 0;
    UNROLL
    for (int j = LOGS; j < LIVING; j++) {
        largest = max_of(largest, abs_of(motion->x[j]));
        if (i < INFECTED && group_of[i] >= 0 && group_of[j] == group_of[i])
            in_group = max_of(in_group, abs_of(motion->x[j]));
    }
    real from_zero = motion->x[i] == 0 ? 1e-12 * (in_group > 0 ? in_group : largest) : REAL(0);
    real uninfected = i >= INFECTED && i < LIVING ? 1e-30 * largest : REAL(0);
    return motion->slack[i] + from_zero + 1e-24 * in_group + uninfected + TINY;
}

INLINE void plan_step(Step *step, Motion *motion, const Task *task, real stop) {
    Clock *clock = &motion->clock;
    real halt = next_halt(&motion->calendar, clock, stop), error = 0;
    real tolerance = stiff_tolerance(task, REAL(STEP_SHARE * task->goal));
    Stages stages;
    choose_width(clock, halt, begin_stages(&stages, task, motion->unlift, clock->t, motion->x));
    run_stages(&stages, task, motion->unlift, clock, motion->x);
    UNROLL
    for (int i = 0; i < STATES; i++) {
        stage_series(stages.k + i, STATES, motion->x[i], step->x[i]);
        step->noise[i] = i < LOGS ? REAL(1) : error_floor(motion, i);
        real scale = i < LOGS ? REAL(1) : larger_end(step->x[i]) + step->noise[i];
        error = worse_error(error, stages.k[(STAGE_COUNT - 1) * STATES + i], scale * tolerance);
    }
    mask accepted = is_accepted(&stages, error);
    UNROLL
    for (int i = 0; i < STATES; i++)
        hold_series(step->x[i], !accepted);

    Gates gates;
    Tail tail = EMPTY_TAIL;
    real reach = survey(task, motion->unlift, clock, stages.modes, step->x, step->watched, &gates);
    watch_expressions(&tail, step, &gates);
    real surveyed = within_reach(step_for(tail, 0.1 * tolerance), reach, clock);
    UNROLL
    for (int i = 0; i < LOGS; i++)
        surveyed = min_of(surveyed, 2 * reach_of_log(step->x[i], motion->highest_log[i], REAL(3)));
    step->wanted = min_of(next_width(clock, error), 0.9 * surveyed * clock->span);
    step->possible = 1;
    step->length = accepted ? min_of(min_of(surveyed, REAL(1)), spans_until(clock, halt)) : REAL(0);
    step->cut = cut_at_switch(&gates, clock, &step->length);
}

INLINE mask take_step(Motion *motion, const Step *step, const Task *task, mask moving, real stop,
                      real *status) {
    motion->clock.wanted = moving ? step->wanted : motion->clock.wanted;
    return follow_step(motion, step, task, moving, stop, status);
}
