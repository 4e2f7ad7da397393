/* Where a run stands in time, and whether it is getting anywhere. */

#define MOST_STEPS 2e6
#define STEPS_TO_JUDGE_PACE 5e4
#define LATEST_IN_SINGLE 4e3 /* in steps from date 0 */

typedef struct {
    real t, span, steps;
    real first_span, covered;
    real crawl, crawl_span; /* slow steps in a row, all about that long */
    real stuck;             /* steps in a row that a switch ended almost at once */
    real wanted;            /* the next Rosenbrock step, if nothing cuts it short */
    mask at_seam;           /* the run begins, or something jumps or kinks, at t */
} Clock;

INLINE Clock clock_at(real t, real span) {
    Clock clock = {t, span, .first_span = span, .wanted = span, .at_seam = ALL_LANES};
    return clock;
}

INLINE real spans_until(const Clock *clock, real stop) {
    return (stop - clock->t) / clock->span;
}

/* A step, in spans, that moves the date by this share of itself. */
INLINE real share_of_date(const Clock *clock, scalar share) {
    return share * (abs_of(clock->t) + clock->first_span) / clock->span;
}

/* The floor lets a step cross a zero of a power's base, which it could otherwise only approach. */
#define SHORTEST_REACH OR_SINGLE(0x1p-44, 0x1p-20)

INLINE real within_reach(real possible, real reach, const Clock *clock) {
    return min_of(possible, max_of(reach, share_of_date(clock, SHORTEST_REACH)));
}

/* Near a pulse or a singularity the steps are short too, but there they keep changing. */
INLINE mask is_crawling(Clock *clock, mask moving, mask is_slow, scalar patience) {
    mask goes_on =
        is_slow & (clock->span < 2 * clock->crawl_span) & (2 * clock->span > clock->crawl_span);
    clock->crawl = moving ? (goes_on ? clock->crawl + 1 : REAL(0)) : clock->crawl;
    clock->crawl_span = moving & !goes_on ? clock->span : clock->crawl_span;
    return moving & (clock->crawl >= patience);
}

/* Records a step of `taken` spans towards `stop`, where `possible` would have been accurate. A run
 * that could not arrive at its pace so far is given up early. */
INLINE void tick(Clock *clock, mask moving, real taken, real possible, real stop, real *status) {
    real width = taken * clock->span;
    real t = taken < spans_until(clock, stop) ? min_of(clock->t + width, stop) : stop;
    real span = clock->span * min_of(possible, 1 + LONGEST_STEP * taken);
    clock->t = moving ? t : clock->t;
    clock->span = moving ? span : clock->span;
    clock->steps = moving ? clock->steps + 1 : clock->steps;
    clock->covered = moving ? clock->covered + width : clock->covered;
    if (SINGLE) /* both passes would round so late a date alike */
        fail_where(status,
                   moving & (abs_of(t) > LATEST_IN_SINGLE * max_of(span, clock->first_span)),
                   STATUS_ILL_CONDITIONED);
    mask is_suspect = moving & ((clock->steps > STEPS_TO_JUDGE_PACE) | !(span > TINY));
    if (any_lane(is_suspect))
        fail_where(status,
                   is_suspect & ((clock->steps > MOST_STEPS) | !(span > TINY) |
                                 ((stop - t) * clock->steps > 4 * MOST_STEPS * clock->covered)),
                   STATUS_STEP_LIMIT);
}

INLINE mask is_short_of(const Clock *clock, real stop, real status) {
    return (clock->t < stop) & is_ok(status);
}
