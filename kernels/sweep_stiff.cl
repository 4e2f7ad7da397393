/* Rosenbrock steps of a linear system. The base states come first in each stage, since X does not
 * affect them. The growth that X showed in the last step is taken out of the next, so that steps
 * follow the seasons, and not the growth or decay itself. */

/* With RELAXES, X is only the slope for Newton's method, and a column that has decayed is done. */
#ifndef RELAXES
#define RELAXES false
#endif
#define NEGLIGIBLE_BITS (RELAXES ? 40 : 200)

INLINE void entry_values(const Sweep *sweep, const Task *task, real *values) {
    Stages stages;
    begin_stages(&stages, task, sweep->held, sweep->clock.t, sweep->base);
    for (int e = 0; e < WATCHED; e++)
        values[e] = stages.first[STATES + e];
}

INLINE real fastest_entry(const Stages *stages, real gain) {
    real fastest = 0;
    UNROLL
    for (int e = 0; e < WATCHED; e++)
        if (entry_row[e] == entry_column[e])
            fastest = max_of(fastest, abs_of(stages->first[STATES + e]) *
                                          (entry_is_gain[e] ? gain : REAL(1)));
    return fastest;
}

/* Multiplies the entries of F by the gain, and factors W for the columns. */
INLINE void factor_entries(const Sweep *sweep, Stages *stages, real gain, real *w) {
    UNROLL
    for (int i = 0; i < SIZE * SIZE; i++)
        w[i] = i % (SIZE + 1) ? REAL(0) : 1 / (GAMMA * sweep->clock.span) + sweep->shift;
    UNROLL
    for (int e = 0; e < WATCHED; e++) {
        for (int stage = 0; entry_is_gain[e] && stage < STAGE_COUNT; stage++) {
            stages->value[stage][e] *= gain;
            stages->change[stage][e] *= gain;
        }
        w[entry_row[e] * SIZE + entry_column[e]] -= stages->value[0][e];
    }
    factor_sparse(w, SIZE, entry_fill);
}

INLINE void run_column(const Sweep *sweep, const Stages *stages, const real *w, const real *x,
                       real *k) {
    real inverse = 1 / sweep->clock.span;
    _Pragma("unroll 1") for (int stage = 0; stage < STAGE_COUNT; stage++) {
        real ahead[SIZE], b[SIZE];
        gather_stages(k, SIZE, stage, ahead, b);
        UNROLL
        for (int i = 0; i < SIZE; i++) {
            ahead[i] += x[i];
            b[i] = b[i] * inverse - sweep->shift * ahead[i];
        }
        UNROLL
        for (int e = 0; e < WATCHED; e++) {
            b[entry_row[e]] += stages->value[stage][e] * ahead[entry_column[e]];
            if (entry_varies[e])
                b[entry_row[e]] += stages->change[stage][e] * x[entry_column[e]];
        }
        solve_sparse(w, SIZE, entry_fill, b);
        UNROLL
        for (int i = 0; i < SIZE; i++)
            k[stage * SIZE + i] = b[i];
    }
}

/* Sets `next` to X after `length` spans, and returns the error of the whole span. Each row is
 * controlled relative to its own size. */
INLINE real step_columns(const Sweep *sweep, Stages *stages, real gain, real length, Matrix next) {
    real w[SIZE * SIZE], row_size[SIZE], error = 0;
    real least = (RELAXES ? REAL(0) : largest_exponent(sweep)) - NEGLIGIBLE_BITS;
    factor_entries(sweep, stages, gain, w);
    for (int i = 0; i < SIZE; i++) {
        row_size[i] = 1e-30;
        for (int j = 0; j < SIZE; j++)
            row_size[i] += abs_of(sweep->x[j][i]);
    }
    _Pragma("unroll 1") for (int j = 0; j < SIZE; j++) {
        real k[STAGE_COUNT * SIZE], own = 0;
        run_column(sweep, stages, w, sweep->x[j], k);
        UNROLL
        for (int i = 0; i < SIZE; i++) {
            Series x;
            stage_series(k + i, SIZE, sweep->x[j][i], x);
            next[j][i] = value_at(x, length);
            own = worse_error(own, k[(STAGE_COUNT - 1) * SIZE + i], row_size[i] + larger_end(x));
        }
        error = sweep->exponent[j] > least ? max_of(error, own) : error;
    }
    return error;
}

INLINE real total_size(const Sweep *sweep, Matrix m) {
    real largest = largest_exponent(sweep), size = 0;
    EACH_ENTRY (j, i)
        size += abs_of(m[j][i]) * power_of_two(sweep->exponent[j] - largest);
    return size;
}

INLINE void update_shift(Sweep *sweep, Matrix next, mask accepted, real length) {
    real width = length * sweep->clock.span;
    real growth = log(total_size(sweep, next) / total_size(sweep, sweep->x)) / width;
    sweep->log_shift += accepted ? sweep->shift * width : REAL(0);
    sweep->shift += accepted & (length > 0.5) & is_number(growth) ? growth : REAL(0);
}

/* Returns the error. A state that decays towards zero may not pass it. */
INLINE real step_base(const Sweep *sweep, const Stages *stages, const Task *task, SweepStep *step) {
    real error = 0, largest = 0;
    for (int i = 0; i < STATES; i++)
        largest = max_of(largest, abs_of(sweep->base[i]) + abs_of(task->in[IN_BASE + i]));
    UNROLL
    for (int i = 0; i < STATES; i++) {
        real *x = step->base[i], noise = (sweep->base[i] == 0 ? 1e-12 : 1e-30) * largest + TINY;
        stage_series(stages->k + i, STATES, sweep->base[i], x);
        error =
            worse_error(error, stages->k[(STAGE_COUNT - 1) * STATES + i], larger_end(x) + noise);
        hold_series(x, (larger_end(x) < 1e-30 * largest) & (value_at(x, REAL(1)) < 0));
    }
    return error;
}

/* One step of X, or with `for_means` of the areas under the entries instead. */
INLINE void sweep_step(Sweep *sweep, const Task *task, real gain, real tolerance, bool for_means) {
    Clock *clock = &sweep->clock;
    Stages stages;
    SweepStep step;
    tolerance = stiff_tolerance(task, tolerance);
    real halt = sweep_halt(sweep),
         fastest = begin_stages(&stages, task, sweep->held, clock->t, sweep->base);
    choose_width(clock, halt, for_means ? fastest : max_of(fastest, fastest_entry(&stages, gain)));
    run_stages(&stages, task, sweep->held, clock, sweep->base);
    real error = step_base(sweep, &stages, task, &step) / tolerance;
    for (int i = 0; i < STATES; i++)
        hold_series(step.base[i], !is_accepted(&stages, error));

    Tail tail = EMPTY_TAIL;
    real reach = survey(task, sweep->held, clock, stages.modes, step.base, step.entry, &step.gates);
    weigh_entries(sweep, step.entry, gain);
    watch_entries(&tail, sweep, &step, for_means);
    real surveyed = within_reach(step_for(tail, 0.1 * tolerance), reach, clock);
    step.possible = 1;
    step.length = min_of(min_of(surveyed, REAL(1)), spans_until(clock, halt));
    step.cut = cut_at_switch(&step.gates, clock, &step.length);
    if (!for_means) {
        Matrix next;
        error = max_of(error, step_columns(sweep, &stages, gain, step.length, next) /
                                  (RELAXES ? 1e3 * tolerance : tolerance));
        mask accepted = sweep->moving & is_accepted(&stages, error);
        if (!RELAXES)
            update_shift(sweep, next, accepted, step.length);
        accept_columns(sweep, next, accepted);
    }
    step.length = is_accepted(&stages, error) ? step.length : REAL(0);
    real wanted = min_of(next_width(clock, error), 0.9 * surveyed * clock->span);
    clock->wanted = sweep->moving ? wanted : clock->wanted;
    follow_step(sweep, &step, task, for_means);
}
