/* Taylor steps of a linear system. */

/* Rosenbrock steps are the faster way through a sweep that would take more of these. */
#define MOST_TAYLOR_STEPS 3000
#define PATIENCE 100

/* What the change of entry e during the step adds to term k > 0 of its product with x. */
INLINE real swing_term(real *swing, const real *entry, const real *x, int k) {
    return inner_sum(swing, entry, x, false, k) + entry[k] * x[0];
}

/* A flow leaves one row and enters another, so an entry often changes just as its twin does, an
 * earlier one in its column, or just against it. They then share that work. */
INLINE void expand_column(Series *entry, const real *start, Series *x) {
    Series swing[WATCHED + 1];
    UNROLL
    for (int i = 0; i < SIZE; i++)
        x[i][0] = start[i];
    UNROLL
    for (int k = 0; k < ORDER; k++) {
        real sum[SIZE];
        UNROLL
        for (int i = 0; i < SIZE; i++)
            sum[i] = REAL(-0.0);
        UNROLL
        for (int e = 0; k > 0 && e < WATCHED; e++) {
            if (!entry_varies[e])
                continue;
            if (entry_twin[e] == e)
                swing[e][k] = swing_term(swing[e], entry[e], x[entry_column[e]], k);
            sum[entry_row[e]] +=
                entry_opposes[e] ? -swing[entry_twin[e]][k] : swing[entry_twin[e]][k];
        }
        UNROLL
        for (int e = 0; e < WATCHED; e++)
            sum[entry_row[e]] += entry[e][0] * x[entry_column[e]][k];
        UNROLL
        for (int i = 0; i < SIZE; i++)
            x[i][k + 1] = sum[i] * (1.0 / (k + 1));
    }
}

INLINE real column_size(const real *column) {
    real size = 0;
    UNROLL
    for (int i = 0; i < SIZE; i++)
        size += abs_of(column[i]);
    return size;
}

/* The leading mode soon dominates every column. Once they are parallel to within the error of a
 * step, only the first needs stepping. */
INLINE void merge_columns(Sweep *sweep, real tolerance) {
    real inverse = 1 / column_size(sweep->x[0]),
         allowed = max_of(tolerance, REAL(OR_SINGLE(4e-15, 5e-7)));
    mask parallel = sweep->moving;
    for (int j = 1; j < SIZE && any_lane(parallel); j++) {
        real ratio = column_size(sweep->x[j]) * inverse;
        UNROLL
        for (int i = 0; i < SIZE; i++)
            parallel &=
                abs_of(sweep->x[j][i] - ratio * sweep->x[0][i]) <= allowed * abs_of(sweep->x[j][i]);
    }
    sweep->merged |= parallel;
}

/* Each row is controlled relative to its own size. Returns the step that the column allows. */
INLINE real step_column(Sweep *sweep, Series *entry, int j, const real *row_size, real tolerance,
                        real *length, real *next) {
    Series x[SIZE];
    expand_column(entry, sweep->x[j], x);
    Tail tail = EMPTY_TAIL;
    UNROLL
    for (int i = 0; i < SIZE; i++)
        watch_tail(&tail, x[i], row_size[i]);
    real possible = step_for(tail, tolerance);
    if (j == 0)
        *length =
            min_of(*length,
                   SIZE > 1 ? (sweep->merged ? possible : min_of(possible, REAL(1.1))) : possible);
    UNROLL
    for (int i = 0; i < SIZE; i++)
        next[i] = value_at(x[i], *length);
    return possible;
}

/* Only one column's series is held at a time. So the first column sets the length, and in the rare
 * case that a later one needed less, the length becomes 0. Returns the step that all allow. */
INLINE real step_columns(Sweep *sweep, Series *entry, real tolerance, real *length) {
    real row_size[SIZE], possible = REAL(LONGEST_STEP);
    UNROLL
    for (int i = 0; i < SIZE; i++) {
        row_size[i] = OR_SINGLE(1e-60, 1e-25);
        UNROLL
        for (int j = 0; j < SIZE; j++)
            row_size[i] += abs_of(sweep->x[j][i]);
    }
    Matrix next;
    int stepped = any_lane(sweep->moving & !sweep->merged) ? SIZE : 1;
    _Pragma("unroll 1") for (int j = 0; j < stepped; j++) {
        real own = step_column(sweep, entry, j, row_size, tolerance, length, next[j]);
        possible = (j > 0 ? sweep->merged : NO_LANES) ? possible : min_of(possible, own);
    }
    real inverse = 1 / column_size(sweep->x[0]);
    for (int j = 1; j < SIZE && (stepped == 1 || any_lane(sweep->merged)); j++) {
        real ratio = column_size(sweep->x[j]) * inverse;
        UNROLL
        for (int i = 0; i < SIZE; i++)
            next[j][i] = stepped == 1    ? ratio * next[0][i]
                         : sweep->merged ? ratio * next[0][i]
                                         : next[j][i];
    }
    mask accepted = sweep->moving & (possible >= 0.85 * *length);
    *length = accepted ? *length : REAL(0);
    accept_columns(sweep, next, accepted);
    if (stepped > 1 && !KEEPS_COLUMNS_APART)
        merge_columns(sweep, tolerance);
    return possible;
}

/* Without a stiff method to hand over to, a point goes on for as long as it can hope to arrive. */
INLINE void watch_stiffness(Sweep *sweep, real possible) {
    Clock *clock = &sweep->clock;
    scalar most = HANDS_OVER ? MOST_TAYLOR_STEPS : 10 * MOST_STEPS;
    mask is_slow = spans_until(clock, sweep->stop) > most * possible;
    if (any_lane(is_slow | (clock->crawl > 0)))
        fail_where(
            &sweep->status,
            is_crawling(clock, sweep->moving, is_slow, HANDS_OVER ? PATIENCE : 10 * PATIENCE),
            STATUS_STEP_LIMIT);
}

INLINE real expand_sweep(const Sweep *sweep, const Task *task, SweepStep *step) {
    UNROLL
    for (int i = 0; i < STATES; i++)
        step->base[i][0] = sweep->base[i];
    return expand(task, sweep->held, &sweep->clock, step->base, step->entry, &step->gates);
}

INLINE void entry_values(const Sweep *sweep, const Task *task, real *values) {
    SweepStep step;
    expand_sweep(sweep, task, &step);
    for (int e = 0; e < WATCHED; e++)
        values[e] = step.entry[e][0];
}

/* One step of X, or with `for_means` of the areas under the entries instead. */
INLINE void sweep_step(Sweep *sweep, const Task *task, real gain, real tolerance, bool for_means) {
    SweepStep step;
    real reach = expand_sweep(sweep, task, &step);
    weigh_entries(sweep, step.entry, gain);
    tolerance = for_means ? tolerance : paced_tolerance(sweep, task, tolerance);

    Tail tail = EMPTY_TAIL;
    UNROLL
    for (int i = 0; i < STATES; i++)
        watch_tail(&tail, step.base[i], own_scale(step.base[i]));
    watch_entries(&tail, sweep, &step, for_means);
    step.possible = within_reach(step_for(tail, tolerance), reach, &sweep->clock);
    step.length = min_of(step.possible, spans_until(&sweep->clock, sweep_halt(sweep)));
    step.cut = cut_at_switch(&step.gates, &sweep->clock, &step.length);
    real planned = step.length;
    if (!for_means)
        step.possible =
            min_of(step.possible, step_columns(sweep, step.entry, tolerance, &step.length));
    step.cut.is_cut &= step.length == planned;
    if (STATES || !for_means)
        watch_stiffness(sweep, step.possible);
    follow_step(sweep, &step, task, for_means);
}
