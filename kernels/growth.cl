/* The growth rate of an infected block: the log radius of its monodromy matrix, per unit of time.
 * If the matrix is DIAGONAL, that is the largest mean of an entry. */

#define STEP_SHARE 1e-3

typedef Sweep Work;

INLINE void begin(Work *sweep, const Task *task) {
    begin_sweep(sweep, task);
}

INLINE bool advance(Work *sweep, const Task *task) {
    sweep_step(sweep, task, REAL(1), step_tolerance(task, REAL(STEP_SHARE)), DIAGONAL);
    return !any_lane(sweep->moving);
}

INLINE real largest_area(const Sweep *sweep) {
    real largest = -ENDLESS;
    for (int i = 0; i < SIZE; i++) {
        real area = 0;
        for (int e = 0; e < WATCHED; e++)
            area += entry_row[e] == i ? sweep->area[e] : REAL(0);
        largest = max_of(largest, area);
    }
    return largest;
}

/* A constant system is swept over a time that its fastest rate sets, in which slow growth is lost
 * to rounding. Just above the growth rate, the inverse of (that - A) has no negative entry, and its
 * radius gives the rest. Its diagonal shows which rates the result is sensitive to. */
static void polish(const Sweep *sweep, const Task *task, real *growth, real *scale) {
    real entry[WATCHED + 1], above = *growth + OR_SINGLE(1e-6, 1e-2) * abs_of(*growth) +
                                     OR_SINGLE(1e-12, 1e-4) / task->in[IN_QUICKEST];
    entry_values(sweep, task, entry);
    Matrix a, inverse;
    EACH_ENTRY (j, i) {
        a[j][i] = i == j ? above : REAL(0);
        inverse[j][i] = i == j;
    }
    for (int e = 0; e < WATCHED; e++)
        a[entry_column[e]][entry_row[e]] -= entry[e];
    real loss[SIZE], weighted = 0, trace = 0;
    for (int i = 0; i < SIZE; i++)
        loss[i] = abs_of(a[i][i] - above);
    mask holds = solve_m_matrix(a, inverse) & !sweep->went_negative;
    for (int i = 0; i < SIZE; i++) {
        weighted += loss[i] * inverse[i][i];
        trace += inverse[i][i];
    }
    *growth = holds ? above - exp_of(-log_radius(inverse)) : *growth;
    *scale = holds ? 0.04 * weighted / trace : *scale;
}

INLINE void finish(const Work *sweep, const Task *task) {
    real period = task->in[IN_PERIOD];
    real growth = (DIAGONAL ? largest_area(sweep) : swept_log_radius(sweep)) / period;
    real scale = min_of(1 / period, 0.01 / task->in[IN_QUICKEST]), status = sweep->status;
    if (POLISHES)
        polish(sweep, task, &growth, &scale);
    fail_where(&status, growth == -ENDLESS, STATUS_UNDEFINED); /* an event ends all infection */
    put_result(task, 0, growth, scale, status);
}
