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

INLINE void finish(const Work *sweep, const Task *task) {
    real period = task->in[IN_PERIOD];
    real growth = DIAGONAL ? largest_area(sweep) : swept_log_radius(sweep);
    put_result(task, 0, growth / period, min_of(1 / period, 0.01 / task->in[IN_QUICKEST]),
               sweep->status);
}
