/* Taylor steps of a linear system X' = A(t)*X. The entries of A are the WATCHED series. They may
 * depend on STATES base states, a disease-free orbit, which are stepped alongside.
 *
 * A sweep carries X from one date to another. Each column keeps a power of two apart, since
 * monodromy matrices go far beyond the range of a double. */

typedef struct {
    Clock clock;
    real stop, status;
    mask moving;
    real base[STATES + 1];
    Matrix x;
    real exponent[SIZE];
    real area[WATCHED + 1]; /* under each entry, in a sweep for means */
    mask went_negative;     /* an entry that a population model keeps non-negative */
} Sweep;

/* Goes on to a later date, with X and the base states as they are. */
INLINE void extend_sweep(Sweep *sweep, mask active, real stop) {
    sweep->stop = stop;
    sweep->moving = active & is_ok(sweep->status);
}

INLINE void reset_columns(Sweep *sweep, const Task *task) {
    sweep->clock.span = task->in[IN_SPAN];
    EACH_ENTRY (j, i)
        sweep->x[j][i] = i == j;
    for (int j = 0; j < SIZE; j++)
        sweep->exponent[j] = 0;
}

/* Starts one period from the origin, where the base states are `base`. */
INLINE void restart_sweep(Sweep *sweep, const Task *task, const real *base, mask active) {
    sweep->clock.t = task->in[IN_ORIGIN];
    UNROLL
    for (int i = 0; i < STATES; i++)
        sweep->base[i] = base[i];
    extend_sweep(sweep, active, sweep->clock.t + task->in[IN_PERIOD]);
}

INLINE void begin_sweep(Sweep *sweep, const Task *task) {
    sweep->status = STATUS_OK;
    sweep->clock.steps = 0;
    sweep->went_negative = NO_LANES;
    UNROLL
    for (int e = 0; e <= WATCHED; e++)
        sweep->area[e] = 0;
    reset_columns(sweep, task);
    restart_sweep(sweep, task, task->in + IN_BASE, ALL_LANES);
}

INLINE void expand_column(Series *entry, const real *start, Series *x) {
    UNROLL
    for (int i = 0; i < SIZE; i++)
        x[i][0] = start[i];
    UNROLL
    for (int k = 0; k < ORDER; k++) {
        real sum[SIZE];
        UNROLL
        for (int i = 0; i < SIZE; i++)
            sum[i] = 0;
        UNROLL
        for (int e = 0; e < WATCHED; e++) {
            const real *from = x[entry_column[e]];
            if (entry_varies[e] && k > 0)
                sum[entry_row[e]] += product_term(entry[e], from, k);
            else
                sum[entry_row[e]] += entry[e][0] * from[k];
        }
        UNROLL
        for (int i = 0; i < SIZE; i++)
            x[i][k + 1] = sum[i] * (1.0 / (k + 1));
    }
}

INLINE void accept_columns(Sweep *sweep, Matrix next, mask accepted) {
    for (int j = 0; j < SIZE; j++) {
        real size = 0;
        UNROLL
        for (int i = 0; i < SIZE; i++)
            size += abs_of(next[j][i]);
        fail_where(&sweep->status, sweep->moving & !is_number(size), STATUS_INVALID);
        real exponent = exponent_of(size), factor = power_of_two(-exponent);
        sweep->exponent[j] = accepted ? sweep->exponent[j] + exponent : sweep->exponent[j];
        UNROLL
        for (int i = 0; i < SIZE; i++)
            sweep->x[j][i] = accepted ? next[j][i] * factor : sweep->x[j][i];
    }
}

/* Only one column's series is held at a time. So the first column sets the length, and in the rare
 * case that a later one needed less, the length becomes 0. Each row is controlled relative to its
 * own size. Returns the step that all columns allow. */
INLINE real step_columns(Sweep *sweep, Series *entry, real tolerance, real *length) {
    real row_size[SIZE], possible = REAL(LONGEST_STEP);
    UNROLL
    for (int i = 0; i < SIZE; i++) {
        row_size[i] = 1e-60;
        UNROLL
        for (int j = 0; j < SIZE; j++)
            row_size[i] += abs_of(sweep->x[j][i]);
    }
    Matrix next;
    _Pragma("unroll 1") for (int j = 0; j < SIZE; j++) {
        Series x[SIZE];
        expand_column(entry, sweep->x[j], x);
        Tail tail = EMPTY_TAIL;
        UNROLL
        for (int i = 0; i < SIZE; i++)
            watch_tail(&tail, x[i], row_size[i]);
        possible = min_of(possible, step_for(tail, tolerance));
        if (j == 0)
            *length = min_of(*length, SIZE > 1 ? min_of(possible, REAL(1.1)) : possible);
        UNROLL
        for (int i = 0; i < SIZE; i++)
            next[j][i] = value_at(x[i], *length);
    }
    mask accepted = sweep->moving & (possible >= 0.85 * *length);
    *length = accepted ? *length : REAL(0);
    accept_columns(sweep, next, accepted);
    return possible;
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
            real noise = entry_varies[e] ? 1e-9 * own_scale(entry[e]) : REAL(0);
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
    fail_where(&sweep->status, sweep->moving & (pace * max(task->tolerance, 1e-10) < 3e-14),
               STATUS_ILL_CONDITIONED);
    return max_of(tolerance * pace, REAL(1e-16));
}

/* One step of X, or with `for_means` of the areas under the entries instead. */
INLINE void sweep_step(Sweep *sweep, const Task *task, real gain, real tolerance, bool for_means) {
    Series base[STATES + 1], entry[WATCHED + 1];
    UNROLL
    for (int i = 0; i < STATES; i++)
        base[i][0] = sweep->base[i];
    real reach = expand(task->in, task->in, &sweep->clock, base, entry);
    weigh_entries(sweep, entry, gain);
    tolerance = for_means ? tolerance : paced_tolerance(sweep, task, tolerance);

    Tail tail = EMPTY_TAIL;
    UNROLL
    for (int i = 0; i < STATES; i++)
        watch_tail(&tail, base[i], own_scale(base[i]));
    UNROLL
    for (int e = 0; for_means && e < WATCHED; e++)
        if (entry_varies[e])
            watch_tail(&tail, entry[e], own_scale(entry[e]) + abs_of(sweep->area[e]));
    real possible =
        within_reach(step_for(tail, tolerance), reach, &sweep->clock, task->in[IN_SPAN]);
    real length = min_of(possible, spans_until(&sweep->clock, sweep->stop));
    if (for_means)
        step_areas(sweep, entry, length);
    else
        possible = min_of(possible, step_columns(sweep, entry, tolerance, &length));
    UNROLL
    for (int i = 0; i < STATES; i++)
        sweep->base[i] = sweep->moving ? value_at(base[i], length) : sweep->base[i];
    sweep->moving =
        tick(&sweep->clock, sweep->moving, length, possible, sweep->stop, &sweep->status);
}

/* X as m times a factor, whose logarithm is returned. */
static real swept_matrix(const Sweep *sweep, Matrix m) {
    real largest = sweep->exponent[0];
    for (int j = 1; j < SIZE; j++)
        largest = max_of(largest, sweep->exponent[j]);
    EACH_ENTRY (j, i)
        m[j][i] = sweep->x[j][i] * power_of_two(sweep->exponent[j] - largest);
    return largest * M_LN2;
}

INLINE real swept_log_radius(const Sweep *sweep) {
    Matrix m;
    real log_factor = swept_matrix(sweep, m);
    return log_factor + log_radius(m);
}
