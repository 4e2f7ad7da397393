/* Taylor steps of the full model. Its variables come in this order: LOGS logarithms of infected
 * states, the other infected states up to INFECTED, the uninfected up to LIVING, and running
 * integrals up to STATES.
 *
 * Every variable is controlled relative to its own size, since an error in a trough of 1e-47 moves
 * the next wave. A group of infected states that sinks towards underflow is lifted by a power of
 * two: that far down it follows linear equations, which the lift does not change. */

#define STEP_SHARE 1e-2
#define LIFT 100
#define LIFT_BELOW 0x1p-500
#define LOWER_ABOVE 0x1p-380

typedef struct {
    Clock clock;
    real x[STATES];
    real slack[STATES]; /* added to the scale of a variable's error */
    real highest_log[LOGS + 1];
    real lift[GROUPS + 1], unlift[GROUPS + 1]; /* true value = x*unlift = x*2^-lift */
} Motion;

typedef struct {
    Series x[STATES], watched[WATCHED + 1];
    real possible, length; /* in spans */
} Step;

INLINE void start_motion(Motion *motion, const Task *task) {
    Clock clock = {task->in[IN_START], task->in[IN_SPAN], REAL(0)};
    motion->clock = clock;
    real least = ENDLESS;
    UNROLL
    for (int i = 0; i < STATES; i++) {
        motion->x[i] = i < LIVING ? task->in[IN_INITIAL + i] : REAL(0);
        real size = i < LOGS ? exp_of(motion->x[i]) : abs_of(motion->x[i]);
        least = size > 0 ? min_of(least, size) : least;
    }
    /* A state that starts at zero has no size of its own yet. */
    least = is_number(least) ? least : REAL(0);
    UNROLL
    for (int i = 0; i < STATES; i++)
        motion->slack[i] = i < LIVING ? (motion->x[i] == 0 ? 1e-30 * least : REAL(0)) : REAL(0);
    for (int i = 0; i <= LOGS; i++)
        motion->highest_log[i] = i < LOGS ? motion->x[i] : REAL(0);
    for (int group = 0; group <= GROUPS; group++) {
        motion->lift[group] = 0;
        motion->unlift[group] = 1;
    }
}

/* In a trough the logarithm is so smooth that a step could leap into a wave, of which the series of
 * its exponential shows nothing yet. So it may rise only to where the infected start to matter. */
INLINE real reach_of_log(const real *u, real highest, real s) {
    real allowance = max_of(highest - u[0] - 30, REAL(ORDER / 3.0)), rise = 0;
    UNROLL
    for (int k = 4; k >= 1; k--)
        rise = (rise + max_of(u[k], REAL(0))) * s;
    return rise > allowance ? s * max_of(allowance / rise, REAL(1e-3)) : s;
}

INLINE void plan_step(Step *step, const Motion *motion, const Task *task, real stop) {
    UNROLL
    for (int i = 0; i < STATES; i++)
        step->x[i][0] = motion->x[i];
    real reach = expand(task->in, motion->unlift, &motion->clock, step->x, step->watched);
    Tail tail = EMPTY_TAIL;
    UNROLL
    for (int i = 0; i < STATES; i++) {
        real size = i < LIVING && NONNEGATIVE ? abs_of(motion->x[i]) + TINY : own_scale(step->x[i]);
        watch_tail(&tail, step->x[i], i < LOGS ? REAL(1) : size + motion->slack[i]);
    }
    UNROLL
    for (int i = 0; i < WATCHED; i++)
        watch_tail(&tail, step->watched[i],
                   watched_is_log[i] ? REAL(1) : own_scale(step->watched[i]));
    real accurate = step_for(tail, step_tolerance(task, REAL(STEP_SHARE)));
    step->possible = within_reach(accurate, reach, &motion->clock, task->in[IN_SPAN]);
    step->length = min_of(step->possible, spans_until(&motion->clock, stop));
    UNROLL
    for (int i = 0; i < LOGS; i++)
        step->length = reach_of_log(step->x[i], motion->highest_log[i], step->length);
}

INLINE void adjust_lift(Motion *motion, int group, mask moving) {
    real largest = 0;
    UNROLL
    for (int i = LOGS; i < INFECTED; i++)
        if (group_of[i] == group)
            largest = max_of(largest, abs_of(motion->x[i]));
    mask raise = moving & (largest > 0) & (largest < LIFT_BELOW);
    mask lower = moving & (motion->lift[group] > 0) & (largest > LOWER_ABOVE);
    real change = raise ? REAL(LIFT) : lower ? REAL(-LIFT) : REAL(0);
    motion->lift[group] += change;
    motion->unlift[group] = power_of_two(-motion->lift[group]);
    UNROLL
    for (int i = LOGS; i < INFECTED; i++)
        if (group_of[i] == group)
            motion->x[i] *= power_of_two(change);
}

/* Returns the lanes that are still short of `stop`. */
INLINE mask take_step(Motion *motion, const Step *step, const Task *task, mask moving, real stop,
                      real *status) {
    real total = 0, before = 0, lowest = 0;
    UNROLL
    for (int i = 0; i < STATES; i++) {
        real x = value_at(step->x[i], step->length);
        total += i < LOGS ? max_of(REAL(0), x) : abs_of(x);
        before = max_of(before, i < LOGS ? REAL(0) : abs_of(motion->x[i]));
        motion->x[i] = x = moving ? x : motion->x[i];
        if (i < LOGS) {
            motion->highest_log[i] = max_of(motion->highest_log[i], x);
            before = x > 460 ? ENDLESS : before;
        } else if (i < LIVING) {
            lowest = min_of(lowest, x + motion->slack[i]);
            motion->slack[i] = abs_of(x) > motion->slack[i] ? REAL(0) : motion->slack[i];
        }
    }
    mask broken = moving & !is_number(total);
    fail_where(status, broken & (before > 1e200), STATUS_ILL_CONDITIONED); /* overflow */
    fail_where(status, broken, STATUS_INVALID);
    if (NONNEGATIVE)
        fail_where(status, moving & (lowest < -1e-250), STATUS_INVALID);
    UNROLL
    for (int group = 0; group < GROUPS; group++)
        adjust_lift(motion, group, moving);
    return tick(&motion->clock, moving, step->length, step->possible, stop, status);
}

/* The size of infected state i, given its variable. */
INLINE real infected_size(const Motion *motion, int i, real x) {
    if (i < LOGS)
        return exp_of(x);
    return group_of[i] >= 0 ? abs_of(x) * motion->unlift[group_of[i]] : abs_of(x);
}
