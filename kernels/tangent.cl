/* A linear system X' = A(t)*X, for one of the sweep_*.cl to step. The entries of A are
 * the WATCHED series. They may depend on STATES base states, a disease-free orbit, which are
 * stepped alongside.
 *
 * A sweep carries X from one date to another. Each column keeps a power of two apart, since
 * monodromy matrices go far beyond the range of a double. */

/* For all multipliers: X is made orthonormal after each step, and the areas are kept as well. */
#ifndef KEEPS_COLUMNS_APART
#define KEEPS_COLUMNS_APART false
#endif

typedef struct {
    Clock clock;
    Calendar calendar;
    real stop, status;
    mask moving;
    real base[STATES + 1];
    real held[1]; /* a number in the equations that the analysis may set */
    Matrix x;
    real exponent[SIZE];
    real area[WATCHED + 1]; /* under each entry, in a sweep for means */
    real jump_area[JUMPS + 1];
    real shift, log_shift; /* a stiff sweep steps X*exp(-log_shift), taking out the rate `shift` */
    mask merged;           /* the columns are multiples of the first */
    mask jumped;           /* after the last step */
    mask went_negative;    /* an entry that a population model keeps non-negative */
} Sweep;

/* Goes on to a later date, with X and the base states as they are. */
INLINE void extend_sweep(Sweep *sweep, mask active, real stop) {
    sweep->stop = stop;
    sweep->moving = active & is_ok(sweep->status);
}

INLINE void reset_columns(Sweep *sweep, const Task *task) {
    sweep->clock.span = sweep->clock.wanted = task->in[IN_SPAN];
    sweep->clock.at_seam = ALL_LANES;
    sweep->shift = sweep->log_shift = 0;
    sweep->merged = NO_LANES;
    EACH_ENTRY (j, i)
        sweep->x[j][i] = i == j;
    for (int j = 0; j < SIZE; j++)
        sweep->exponent[j] = 0;
}

/* Starts one period from the origin, where the base states are `base`. */
INLINE void restart_sweep(Sweep *sweep, const Task *task, const real *base, mask active) {
    sweep->clock.t = task->in[IN_ORIGIN];
    start_calendar(&sweep->calendar, task);
    UNROLL
    for (int i = 0; i < STATES; i++)
        sweep->base[i] = base[i];
    extend_sweep(sweep, active, sweep->clock.t + task->in[IN_PERIOD]);
}

INLINE void begin_sweep(Sweep *sweep, const Task *task) {
    sweep->status = STATUS_OK;
    sweep->held[0] = 1;
    sweep->clock = clock_at(task->in[IN_ORIGIN], task->in[IN_SPAN]);
    sweep->went_negative = sweep->jumped = NO_LANES;
    for (int p = 0; p <= JUMPS; p++)
        sweep->jump_area[p] = 0;
    UNROLL
    for (int e = 0; e <= WATCHED; e++)
        sweep->area[e] = 0;
    reset_columns(sweep, task);
    restart_sweep(sweep, task, task->in + IN_BASE, ALL_LANES);
}

INLINE void accept_columns(Sweep *sweep, Matrix next, mask accepted) {
    for (int j = 0; j < SIZE; j++) {
        real size = 0;
        UNROLL
        for (int i = 0; i < SIZE; i++)
            size += abs_of(next[j][i]);
        fail_where(&sweep->status, (STIFF ? accepted : sweep->moving) & !is_number(size),
                   STATUS_INVALID);
        real exponent = exponent_of(size), factor = power_of_two(-exponent);
        sweep->exponent[j] = accepted ? sweep->exponent[j] + exponent : sweep->exponent[j];
        UNROLL
        for (int i = 0; i < SIZE; i++)
            sweep->x[j][i] = accepted ? next[j][i] * factor : sweep->x[j][i];
    }
}

INLINE void step_areas(Sweep *sweep, Series *entry, real length) {
    UNROLL
    for (int e = 0; e < WATCHED; e++) {
        real area = entry_varies[e] ? area_to(entry[e], length) : entry[e][0] * length;
        fail_where(&sweep->status, sweep->moving & !is_number(area), STATUS_INVALID);
        sweep->area[e] = sweep->moving ? sweep->area[e] + area : sweep->area[e];
    }
}

/* Turns the entries into rates per span, with those of F times `gain`, and notes their signs. */
INLINE void weigh_entries(Sweep *sweep, Series *entry, real gain) {
    UNROLL
    for (int e = 0; e < WATCHED; e++) {
        if (entry_is_gain[e] || entry_row[e] != entry_column[e]) {
            real noise = entry_varies[e] ? OR_SINGLE(1e-9, 1e-4) * own_scale(entry[e]) : REAL(0);
            sweep->went_negative |= sweep->moving & (entry[e][0] < -noise);
        }
        real weight = entry_is_gain[e] ? gain * sweep->clock.span : sweep->clock.span;
        UNROLL
        for (int k = 0; k <= (entry_varies[e] ? ORDER : 0); k++)
            entry[e][k] *= weight;
    }
}

/* Over a period that is short beside the rates, X differs little from the identity. Errors then
 * count against that difference, until rounding hides it. */
INLINE real paced_tolerance(Sweep *sweep, const Task *task, real tolerance) {
    real pace = min_of(task->in[IN_PERIOD] / task->in[IN_QUICKEST], REAL(1));
    fail_where(&sweep->status,
               sweep->moving & (pace * max(task->tolerance, 1e-10) < OR_SINGLE(3e-14, 1e-6)),
               STATUS_ILL_CONDITIONED);
    return max_of(tolerance * pace, REAL(OR_SINGLE(1e-16, 1e-10)));
}

/* What the stepper planned. The entries are rates per span. */
typedef struct {
    Series base[STATES + 1], entry[WATCHED + 1];
    Gates gates;
    real possible, length; /* in spans */
    Cut cut;
} SweepStep;

/* With RECORDS, a sweep for means hands its steps and events to record.cl instead. */
#ifdef RECORDS
static void record_step(Sweep *sweep, const SweepStep *step, const Task *task);
static void record_event(Sweep *sweep, const real *jump, int event, mask happens, const Task *task);
#endif

INLINE real sweep_halt(const Sweep *sweep) {
    return next_halt(&sweep->calendar, &sweep->clock, sweep->stop);
}

INLINE void watch_entries(Tail *tail, const Sweep *sweep, const SweepStep *step, bool for_means) {
    UNROLL
    for (int e = 0; for_means && e < WATCHED; e++)
        if (entry_varies[e])
            watch_tail(tail, step->entry[e], own_scale(step->entry[e]) + abs_of(sweep->area[e]));
    watch_gates(tail, &step->gates);
}

/* X becomes J*X. An event leaves the rows alone that have no entry of J on the diagonal. */
static void jump_columns(Sweep *sweep, const real *jump, int event, mask happens) {
    Matrix next;
    EACH_ENTRY (j, i)
        next[j][i] = sweep->x[j][i];
    for (int p = 0; p < JUMPS; p++)
        for (int j = 0; jump_event[p] == event && jump_row[p] == jump_column[p] && j < SIZE; j++)
            next[j][jump_row[p]] = 0;
    for (int p = 0; p < JUMPS; p++)
        for (int j = 0; jump_event[p] == event && j < SIZE; j++)
            next[j][jump_row[p]] += jump[p] * sweep->x[j][jump_column[p]];
    accept_columns(sweep, next, happens);
}

/* After the base states, jumps() gives the entries of each J, and then what they add to means. */
static void pass_events(Sweep *sweep, const Task *task, bool for_means) {
    for (int event = 0; event < EVENTS; event++) {
        mask happens =
            pass_event(&sweep->calendar, &sweep->clock, task, event, sweep->moving, sweep->stop);
        if (!any_lane(happens))
            continue;
        real values[SETTINGS + 2 * JUMPS + 1], *jump = values + SETTINGS;
        jumps(task, sweep->held, sweep->clock.t, sweep->base, values);
        apply_settings(values, event, happens, sweep->base);
        for (int p = 0; p < JUMPS; p++) {
            mask applies = jump_event[p] == event ? happens : NO_LANES;
            sweep->went_negative |= applies & (jump[p] < 0);
            sweep->jump_area[p] += (for_means ? applies : NO_LANES) ? jump[JUMPS + p] : REAL(0);
        }
#ifdef RECORDS
        record_event(sweep, jump, event, happens, task);
#endif
        if (JUMPS && !for_means)
            jump_columns(sweep, jump, event, happens);
        sweep->jumped |= happens;
    }
    find_soonest(&sweep->calendar, task);
}

/* Everything but X follows the step. */
INLINE void follow_step(Sweep *sweep, SweepStep *step, const Task *task, bool for_means) {
    Clock *clock = &sweep->clock;
#ifdef RECORDS
    record_step(sweep, step, task);
#else
    if (for_means || KEEPS_COLUMNS_APART)
        step_areas(sweep, step->entry, step->length);
#endif
    UNROLL
    for (int i = 0; i < STATES; i++)
        sweep->base[i] = sweep->moving ? value_at(step->base[i], step->length) : sweep->base[i];
    real possible = step->possible;
    if (STIFF || SWITCHES || EVENTS)
        possible =
            note_cut(clock, &step->cut, sweep->moving, step->length, possible, &sweep->status);
    tick(clock, sweep->moving, step->length, possible, sweep_halt(sweep), &sweep->status);
    sweep->jumped = NO_LANES;
    if (has_due_event(&sweep->calendar, clock, sweep->moving, sweep->stop))
        pass_events(sweep, task, for_means);
    sweep->moving &= is_short_of(clock, sweep->stop, sweep->status);
}

INLINE real largest_exponent(const Sweep *sweep) {
    real largest = sweep->exponent[0];
    for (int j = 1; j < SIZE; j++)
        largest = max_of(largest, sweep->exponent[j]);
    return largest;
}

/* X as m times a factor, whose logarithm is returned. */
static real swept_matrix(const Sweep *sweep, Matrix m) {
    real largest = largest_exponent(sweep);
    EACH_ENTRY (j, i)
        m[j][i] = sweep->x[j][i] * power_of_two(sweep->exponent[j] - largest);
    return largest * LN2 + sweep->log_shift;
}

INLINE real swept_log_radius(const Sweep *sweep) {
    Matrix m;
    real log_factor = swept_matrix(sweep, m);
    return log_factor + log_radius(m);
}
