/* Steps of the full model in discrete time. Each is a straight line, so that every extremum is at a
 * whole date. next_values() gives the states after it, and then what it adds to each sum. */

INLINE void set_line(real *series, real now, real next) {
    for (int k = 0; k <= ORDER; k++)
        series[k] = k == 0 ? now : k == 1 ? next - now : REAL(0);
}

INLINE void plan_step(Step *step, Motion *motion, const Task *task, real stop) {
    real t = motion->clock.t, before[WATCHED + 1], after[WATCHED + 1];
    next_values(task, motion->unlift, t, motion->x, step->next);
    for (int i = 0; i < STATES; i++) {
        step->next[i] += i < LIVING ? REAL(0) : motion->x[i];
        set_line(step->x[i], motion->x[i], step->next[i]);
    }
    watched_values(task, motion->unlift, t, motion->x, before);
    watched_values(task, motion->unlift, t + 1, step->next, after);
    for (int i = 0; i < WATCHED; i++)
        set_line(step->watched[i], before[i], after[i]);
    step->possible = step->length = 1;
    step->cut = (Cut){NO_LANES, NO_LANES, REAL(0)};
}

/* A step in which the outbreak fades is taken whole. The end of a line would lose a steep fall. */
INLINE mask take_step(Motion *motion, const Step *step, const Task *task, mask moving, real stop,
                      real *status) {
    Step whole = *step;
    whole.length = 1;
    for (int i = 0; i < STATES; i++)
        set_line(whole.x[i], step->next[i], step->next[i]);
    return follow_step(motion, &whole, task, moving & (step->length > 0), stop, status);
}
