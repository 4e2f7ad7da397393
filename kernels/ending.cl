/* When an outbreak is over. A small prevalence never shows it: see docs/methods.md.
 *
 * Time is cut into windows of whole periods. If every infected state fell by a factor q < 1 or more
 * over the last window, and conditions for the disease cannot improve, each later window repeats
 * that fall, and what is still to come is a geometric series. Conditions cannot improve if the
 * model is MONOTONE (susceptibles only fall), or once the states that matter have settled.
 * Neither holds before IN_SETTLED, the last change of an aperiodic model. */

#define SUMS (STATES - LIVING)
#define MOST_REBOUNDS 6

typedef struct {
    real opened, x[LIVING], lift[GROUPS + 1]; /* when the window opened */
    real highest[LIVING];
    mask vanished[LIVING];
    real q, rebounds;
    int count;
} Window;

INLINE void open_window(Window *window, const Motion *motion) {
    UNROLL
    for (int i = 0; i < LIVING; i++) {
        real x = window->x[i] = motion->x[i];
        real size = i < INFECTED ? infected_size(motion, i, x) : abs_of(x);
        window->highest[i] = window->count ? max_of(window->highest[i], size) : size;
    }
    UNROLL
    for (int group = 0; group <= GROUPS; group++)
        window->lift[group] = motion->lift[group];
    window->opened = motion->clock.t;
    window->count++;
}

/* Windows lengthen as the run does, so that a slow outbreak needs few of them. */
INLINE real window_length(real elapsed, real unit) {
    return unit * max_of(REAL(1), floor(elapsed / unit * 0.3));
}

INLINE real worst_ratio(const Window *window, const Motion *motion) {
    real q = 0;
    UNROLL
    for (int i = 0; i < INFECTED; i++) {
        real now = motion->x[i], ratio;
        if (i < LOGS) {
            ratio = is_number(now) ? exp_of(now - window->x[i]) : REAL(0);
        } else {
            ratio = abs_of(now / window->x[i]);
            int group = group_of[i];
            if (group >= 0)
                ratio *=
                    power_of_two(min_of(window->lift[group] - motion->lift[group], REAL(1000)));
            ratio = abs_of(now) < VANISHED ? REAL(0) : ratio;
        }
#ifdef HAS_STAYS /* an exit may be mere rounding on this date of the season */
        ratio = kind_of[i] > IS_STAGE ? 0 : ratio;
#endif
        q = max_of(q, ratio);
    }
    return q;
}

/* `weight` times the last window's share of each running integral is within the goal. */
INLINE mask sums_are_complete(const Motion *motion, real weight, scalar goal) {
    mask complete = ALL_LANES;
    UNROLL
    for (int i = LIVING; i < STATES; i++)
        complete &= weight * abs_of(motion->x[i]) <= goal * motion->slack[i];
    return complete;
}

INLINE mask is_vanishing(const Window *window, const Motion *motion, int i) {
    real size = abs_of(motion->x[i]);
    return ((size <= OR_SINGLE(1e-30, 1e-18) * window->highest[i]) &
            (size <= 0.99 * abs_of(window->x[i]))) |
           (size < OR_SINGLE(1e-280, 1e-29));
}

INLINE mask has_settled(const Window *window, const Motion *motion, real weight, scalar goal) {
    mask settled = sums_are_complete(motion, weight, goal);
    UNROLL
    for (int i = 0; i < LIVING; i++) {
        real x = motion->x[i], highest = window->highest[i];
        if (i < INFECTED)
            settled &= infected_size(motion, i, x) <= goal * highest;
        else if (must_settle[i])
            settled &= (weight * abs_of(x - window->x[i]) <= goal * abs_of(x)) |
                       is_vanishing(window, motion, i);
    }
    return settled;
}

/* Returns the lanes whose outbreak is over, and fails those in which infection goes on and on. */
INLINE mask judge_window(Window *window, const Motion *motion, const Task *task, mask open,
                         mask monotone, real *status) {
    real q = worst_ratio(window, motion), to_come = q / (1 - q);
    scalar goal = max(0.1 * task->goal, OR_SINGLE(1e-14, 2e-7));
    mask over = has_settled(window, motion, max_of(to_come, REAL(1)), goal);
    if (MONOTONE && !task->distrustful)
        over |= monotone & sums_are_complete(motion, to_come, goal);
    over &= open & (q < 1);
#ifdef HAS_STAYS /* the states are not all there is to a history, so one fall could be chance */
    over &= window->q < 1;
#endif
    if (FADES) /* such a run goes on until it does fade */
        over &= task->in[IN_FADE_OUT] == 0;

    UNROLL
    for (int i = 0; FINALS && i < LIVING; i++)
        window->vanished[i] |= i < INFECTED ? over : over & is_vanishing(window, motion, i);

    /* A policy may hold infection level, or let it rebound, until the susceptibles run out. */
    mask goes_on = GATES && DEPLETES ? NO_LANES : open & !over;
    window->rebounds = (window->q < 1) & (q >= 1) ? window->rebounds + 1 : window->rebounds;
    window->q = q;
    fail_where(status, goes_on & (window->rebounds >= MOST_REBOUNDS), STATUS_NOT_CONVERGED);
    if (window->count >= (CLOSED ? 32 : 16))
        fail_where(status, goes_on & (abs_of(q - 1) < OR_SINGLE(1e-9, 1e-6)),
                   CLOSED ? STATUS_NOT_CONVERGED : STATUS_UNDEFINED);
    return over;
}

/* The first s in the step at which all infected are below `level`, or ENDLESS. Each round samples a
 * bracket and narrows it: to the first crossing, or else to the lowest sample, which may hide one.
 */
static real fade_point(const Motion *motion, const Step *step, real level, mask moving) {
    real left = 0, right = step->length, found = ENDLESS;
    for (int round = 0; round < 24 && any_lane(moving); round++) {
        real width = (right - left) / 8, lowest = ENDLESS, lowest_at = left, first = ENDLESS;
        for (int sample = 8; sample >= 0; sample--) {
            real s = sample == 8 ? right : left + (scalar)sample * width, size = 0;
            for (int i = 0; i < INFECTED; i++)
                size = max_of(size, infected_size(motion, i, value_at(step->x[i], s)));
            first = size < level ? s : first;
            lowest_at = size < lowest ? s : lowest_at;
            lowest = min_of(size, lowest);
        }
        mask crossed = is_number(first);
        found = moving & crossed ? first : found;
        right = crossed ? first : min_of(lowest_at + width, right);
        left = max_of((crossed ? first : lowest_at) - width, left);
        moving &= lowest < (round ? 1.5 : 20.0) * level;
    }
    return found;
}
