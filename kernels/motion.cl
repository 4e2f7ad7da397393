/* The full model, for one of the motion_*.cl to step. Its variables come in this
 * order: LOGS logarithms of infected states, the other infected states up to INFECTED, the
 * uninfected up to LIVING, and running integrals up to STATES.
 *
 * Every variable is controlled relative to its own size, since an error in a trough of 1e-47 moves
 * the next wave. A group of infected states that sinks towards underflow is lifted by a power of
 * two: that far down it follows linear equations, which the lift does not change. */

#define LIFT OR_SINGLE(100, 20)
#define LIFT_BELOW OR_SINGLE(0x1p-500, 0x1p-64)
#define LOWER_ABOVE OR_SINGLE(0x1p-380, 0x1p-40)

typedef struct {
    Clock clock;
    Calendar calendar;
    real x[STATES];
    real slack[STATES]; /* added to the scale of a variable's error */
    real highest_log[LOGS + 1];
    real lift[GROUPS + 1], unlift[GROUPS + 1]; /* true value = x*unlift = x*2^-lift */
} Motion;

typedef struct {
    Series x[STATES], watched[WATCHED + 1];
    real possible, length; /* in spans */
    Cut cut;
    real next[DISCRETE ? STATES : 1];
    mask is_slow;               /* a sign of stiffness, in a Taylor step */
    real wanted, noise[STATES]; /* of a Rosenbrock step: the next, and what may as well be zero */
} Step;

INLINE void start_motion(Motion *motion, const Task *task) {
    motion->clock = clock_at(task->in[IN_START], task->in[IN_SPAN]);
    start_calendar(&motion->calendar, task);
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
        motion->slack[i] =
            i < LIVING
                ? (motion->x[i] == 0 ? (STIFF ? 1e-4 : OR_SINGLE(1e-30, 1e-12)) * least : REAL(0))
                : REAL(0);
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
    if (!any_lane(rise > allowance)) /* so the step need not wait for a division */
        return s;
    return rise > allowance ? s * max_of(allowance / rise, REAL(1e-3)) : s;
}

INLINE void watch_expressions(Tail *tail, const Step *step, const Gates *gates) {
    UNROLL
    for (int i = 0; i < WATCHED; i++)
        watch_tail(tail, step->watched[i],
                   watched_is_log[i] ? REAL(1) : own_scale(step->watched[i]));
    watch_gates(tail, gates);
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

/* A variable at the end of the step. One that is running out stops at zero: where a switch ends its
 * outflow, where a root of it empties it in a finite time, and where it underflows. */
INLINE real end_value(const Step *step, const Clock *clock, int i) {
    const real *a = step->x[i];
    real x = value_at(a, step->length), noise = STIFF ? step->noise[i] + VANISHED : REAL(VANISHED);
    if (i < LOGS || i >= LIVING || !(STIFF || SWITCHES || ROOTS))
        return x;
    if (SWITCHES)
        noise += step->cut.is_cut
                     ? OR_SINGLE(1e-9, 1e-5) * a[0] + 2 * abs_of(a[1]) * step->cut.overshoot
                     : REAL(0);
    mask is_empty = (x < 0) & (x > -noise) & (a[0] >= 0) & (NONNEGATIVE ? ALL_LANES : a[0] > 0);
    if (ROOTS)
        is_empty |= (a[0] > 0) & (a[0] < -4 * a[1] * share_of_date(clock, SHORTEST_REACH));
    return is_empty ? REAL(0) : x;
}

INLINE void check_states(Motion *motion, mask moving, real largest_before, real *status) {
    real total = 0, lowest = 0;
    UNROLL
    for (int i = 0; i < STATES; i++) {
        real x = motion->x[i];
        total += i < LOGS ? max_of(REAL(0), x) : abs_of(x);
        if (i < LOGS) {
            motion->highest_log[i] = max_of(motion->highest_log[i], x);
            largest_before = x > OR_SINGLE(460, 60) ? ENDLESS : largest_before;
        } else if (i < LIVING) {
            lowest = min_of(lowest, x + motion->slack[i]);
            motion->slack[i] = abs_of(x) > motion->slack[i] ? REAL(0) : motion->slack[i];
        }
    }
    mask broken = moving & !is_number(total);
    fail_where(status, broken & (largest_before > OR_SINGLE(1e200, 1e26)),
               STATUS_ILL_CONDITIONED); /* overflow */
    fail_where(status, broken, STATUS_INVALID);
    if (NONNEGATIVE)
        fail_where(status, moving & (lowest < -VANISHED), STATUS_INVALID);
}

/* An event that adds cases from outside ends the lift, since what was lifted is nothing beside
 * them.
 */
static void end_lifts(Motion *motion, const Task *task, int event, mask happens) {
    for (int group = 0; group < GROUPS; group++) {
        real x[STATES], values[SETTINGS + 1];
        for (int i = 0; i < STATES; i++)
            x[i] = i < LIVING && group_of[i] == group ? REAL(0) : motion->x[i];
        jumps(task, motion->unlift, motion->clock.t, x, values);
        mask is_fed = NO_LANES;
        for (int k = 0; k < SETTINGS; k++)
            if (setting_event[k] == event && setting_variable[k] < LIVING &&
                group_of[setting_variable[k]] == group)
                is_fed |= happens & (values[k] != 0);
        for (int i = LOGS; i < INFECTED; i++)
            motion->x[i] *=
                (group_of[i] == group ? is_fed : NO_LANES) ? motion->unlift[group] : REAL(1);
        motion->lift[group] = is_fed ? REAL(0) : motion->lift[group];
        motion->unlift[group] = is_fed ? REAL(1) : motion->unlift[group];
    }
}

static void pass_events(Motion *motion, const Task *task, mask moving, real stop, real *status) {
    for (int event = 0; event < EVENTS; event++) {
        mask happens = pass_event(&motion->calendar, &motion->clock, task, event, moving, stop);
        if (!any_lane(happens))
            continue;
        real values[SETTINGS + 1];
        end_lifts(motion, task, event, happens);
        jumps(task, motion->unlift, motion->clock.t, motion->x, values);
        apply_settings(values, event, happens, motion->x);
        check_states(motion, happens, REAL(0), status);
    }
    find_soonest(&motion->calendar, task);
}

/* Returns the lanes that are still short of `stop`. */
INLINE mask follow_step(Motion *motion, const Step *step, const Task *task, mask moving, real stop,
                        real *status) {
    Clock *clock = &motion->clock;
    real before = 0;
    UNROLL
    for (int i = 0; i < STATES; i++) {
        before = max_of(before, i < LOGS ? REAL(0) : abs_of(motion->x[i]));
        real x = end_value(step, clock, i);
        if (i < INFECTED && is_fragile[i])
            fail_where(status,
                       moving & (x > 0) &
                           (x < min_of(motion->x[i], REAL(OR_SINGLE(1e-240, 1e-24)))),
                       STATUS_ILL_CONDITIONED);
        motion->x[i] = moving ? x : motion->x[i];
    }
    check_states(motion, moving, before, status);
    real possible = step->possible;
    if (STIFF || SWITCHES || EVENTS)
        possible = note_cut(clock, &step->cut, moving, step->length, possible, status);
    tick(clock, moving, step->length, possible, next_halt(&motion->calendar, clock, stop), status);
    if (has_due_event(&motion->calendar, clock, moving, stop))
        pass_events(motion, task, moving, stop, status);
    UNROLL
    for (int group = 0; group < GROUPS; group++)
        adjust_lift(motion, group, moving);
    return moving & is_short_of(clock, stop, *status);
}

/* The size of infected state i, given its variable. */
INLINE real infected_size(const Motion *motion, int i, real x) {
    if (i < LOGS)
        return exp_of(x);
    return group_of[i] >= 0 ? abs_of(x) * motion->unlift[group_of[i]] : abs_of(x);
}
