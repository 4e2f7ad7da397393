/* One pass of a large system from IN_X at IN_FROM to IN_UNTIL, or for IN_STEPS steps if that is
 * sooner. With no steps at all it gives the rates. The host, in large/, builds each analysis from
 * such passes.
 *
 * The first LINEAR states follow a linear system, and share a power of two that keeps them in
 * range. The results are the states, that exponent, the date reached, and the count of terms. */

#define MOST_PASS_STEPS 5e4
#define CHECKS_IN_PASS 32

typedef struct {
    Clock clock;
    Calendar calendar;
    real exponent, status;
    real largest[2]; /* of the linear states, and of the others */
    mask moving;
} Work;

static void load_states(const Task *task, real *x) {
    for (int i = 0; i < STATES; i++)
        x[i] = *series_of_state(open_tape(task, SERIES_TAPE), i);
}

/* rates() gives those of the states, and then CHECKED inflows, which must not be negative. Where
 * `alone` is the only state that is not zero, no other may fall. */
APART mask has_negative_rate(const Task *task, real t, const real *x, int alone) {
    real values[STATES + CHECKED + 1], lowest = 0, largest = 0;
    rates(task, task->in + IN_GAIN, t, x, values);
    for (int i = 0; i < STATES + CHECKED; i++) {
        bool is_inflow = i >= STATES || (alone >= 0 && i < LINEAR && i != alone);
        lowest = is_inflow ? min_of(values[i], lowest) : lowest;
        largest = i < LINEAR || i >= STATES ? max_of(abs_of(values[i]), largest) : largest;
    }
    return lowest < -1e-13 * largest;
}

static void check_each_column(Work *work, const Task *task, mask checks) {
    real x[STATES];
    load_states(task, x);
    for (int j = 0; j < LINEAR; j++) {
        for (int i = 0; i < LINEAR; i++)
            x[i] = i == j;
        fail_where(&work->status, checks & has_negative_rate(task, work->clock.t, x, j),
                   STATUS_INVALID);
    }
}

static void keep_in_range(Work *work, const Task *task) {
    Tape tape = open_tape(task, SERIES_TAPE);
    real linear = 0, other = 0, total = 0;
    for (int i = 0; i < STATES; i++) {
        real size = abs_of(*series_of_state(tape, i));
        total += size;
        linear = i < LINEAR ? max_of(size, linear) : linear;
        other = i < LINEAR ? other : max_of(size, other);
    }
    fail_where(&work->status, work->moving & !is_number(total), STATUS_INVALID);
    mask is_far =
        work->moving & is_number(total) & (linear > 0) & ((linear > 0x1p40) | (linear < 0x1p-40));
    real shift = is_far ? exponent_of(linear) : REAL(0), factor = power_of_two(-shift);
    for (int i = 0; any_lane(is_far) && i < LINEAR; i++)
        *series_of_state(tape, i) *= factor;
    work->exponent += shift;
    work->largest[0] = linear * factor;
    work->largest[1] = other;
}

INLINE void skip_past_events(Work *work, const Task *task) {
    Calendar *calendar = &work->calendar;
    start_calendar(calendar, task);
    for (int event = 0; event < EVENTS; event++)
        calendar->passed[event] =
            truth(is_before(event_date(calendar, task, event), work->clock.t, &work->clock));
    find_soonest(calendar, task);
}

INLINE void begin(Work *work, const Task *task) {
    real length = task->in[IN_UNTIL] - task->in[IN_FROM];
    work->clock =
        clock_at(task->in[IN_FROM], is_number(length) & (length > 0) ? length / 16 : REAL(1));
    work->exponent = 0;
    work->status = STATUS_OK;
    work->moving = (length > 0) & (task->in[IN_STEPS] > 0);
    skip_past_events(work, task);
    for (int i = 0; i < STATES; i++)
        *series_of_state(open_tape(task, SERIES_TAPE), i) = task->in[IN_X + i];
    keep_in_range(work, task);
    if (any_lane(task->in[IN_CHECKS] > 0))
        check_each_column(work, task, task->in[IN_CHECKS] > 0);
}

static void pass_events(Work *work, const Task *task) {
    for (int event = 0; event < EVENTS; event++) {
        mask happens = pass_event(&work->calendar, &work->clock, task, event, work->moving,
                                  task->in[IN_UNTIL]);
        if (!any_lane(happens))
            continue;
        real x[STATES], values[SETTINGS + 1];
        load_states(task, x);
        jumps(task, task->in + IN_GAIN, work->clock.t, x, values);
        apply_settings(values, event, happens, x);
        for (int i = 0; i < STATES; i++) {
            *series_of_state(open_tape(task, SERIES_TAPE), i) = x[i];
            if (i < LINEAR)
                fail_where(&work->status, happens & (task->in[IN_CHECKS] > 0) & (x[i] < 0),
                           STATUS_INVALID);
        }
    }
    find_soonest(&work->calendar, task);
}

/* Each state is held to its own size, down to IN_FLOOR of the largest. */
INLINE real accurate_step(const Work *work, const Task *task, const Gates *gates) {
    Tape tape = open_tape(task, SERIES_TAPE);
    Tail tail = EMPTY_TAIL;
    for (int i = 0; i < STATES; i++) {
        Memory a = series_of_state(tape, i);
        real least = (i < LINEAR ? task->in[IN_FLOOR] * work->largest[0]
                                 : task->in[IN_OTHER_FLOOR] * work->largest[1]) +
                     TINY;
        real grade = grade_of(abs_of(a[0]) + least);
        tail.last = max_of(tail.last, grade_of(a[ORDER]) - grade);
        tail.before_last = max_of(tail.before_last, grade_of(a[ORDER - 1]) - grade);
    }
    watch_gates(&tail, gates);
    return step_for(tail, step_tolerance(task, task->in[IN_SHARE]));
}

INLINE void move_states(const Work *work, const Task *task, real length) {
    Tape tape = open_tape(task, SERIES_TAPE);
    for (int i = 0; i < STATES; i++) {
        Memory a = series_of_state(tape, i);
        real x = a[ORDER];
        for (int k = ORDER - 1; k >= 0; k--)
            x = x * length + a[k];
        a[0] = work->moving ? x : a[0];
    }
}

static void check_rates(Work *work, const Task *task, mask checks) {
    real x[STATES];
    load_states(task, x);
    fail_where(&work->status, checks & has_negative_rate(task, work->clock.t, x, -1),
               STATUS_INVALID);
}

INLINE bool advance(Work *work, const Task *task) {
    Clock *clock = &work->clock;
    mask checks = work->moving & (task->in[IN_CHECKS] > 0);
    if (!any_lane(work->moving))
        return true;
    if (any_lane(checks))
        check_rates(work, task, checks);
    Gates gates;
    real reach = expand_tape(task, task->in[IN_GAIN], clock, &gates), until = task->in[IN_UNTIL];
    real possible = within_reach(accurate_step(work, task, &gates), reach, clock);
    real halt = next_halt(&work->calendar, clock, until),
         length = min_of(possible, spans_until(clock, halt));
    length = checks ? min_of((until - task->in[IN_FROM]) / (CHECKS_IN_PASS * clock->span), length)
                    : length;
    Cut cut = cut_at_switch(&gates, clock, &length);
    move_states(work, task, length);
    possible = note_cut(clock, &cut, work->moving, length, possible, &work->status);
    tick(clock, work->moving, length, possible, halt, &work->status);
    if (has_due_event(&work->calendar, clock, work->moving, until))
        pass_events(work, task);
    keep_in_range(work, task);
    /* Given up early, if at its pace so far it would need too many steps. */
    fail_where(&work->status,
               work->moving & (clock->steps > 2000) &
                   ((until - task->in[IN_FROM]) * clock->steps > MOST_PASS_STEPS * clock->covered),
               STATUS_STEP_LIMIT);
    work->moving &= is_short_of(clock, until, work->status) & (clock->steps < task->in[IN_STEPS]);
    return !any_lane(work->moving);
}

INLINE void finish(const Work *work, const Task *task) {
    real x[STATES], values[STATES + CHECKED + 1];
    mask gives_rates = task->in[IN_STEPS] == 0;
    load_states(task, x);
    if (any_lane(gives_rates)) {
        rates(task, task->in + IN_GAIN, work->clock.t, x, values);
        for (int i = 0; i < STATES; i++)
            x[i] = gives_rates ? values[i] : x[i];
    }
    for (int i = 0; i < STATES; i++)
        put_result(task, i, x[i], REAL(0), work->status);
    put_result(task, STATES, work->exponent, REAL(0), work->status);
    put_result(task, STATES + 1, work->clock.t, REAL(0), work->status);
    put_result(task, STATES + 2, work->clock.steps * ORDER, REAL(0), REAL(STATUS_OK));
}
