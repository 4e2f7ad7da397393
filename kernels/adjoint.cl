/* Reproductive values z at the origin, scaled to sum to 1 at whole periods. One sweep goes from the
 * origin to the next whole period, and gives P. A second goes a period further: z there is the left
 * Perron vector of its matrix. Then z(origin) = transpose(P)*z*exp(-growth*lead). */

#define STEP_SHARE 1e-3

typedef struct {
    Sweep sweep;
    Matrix lead;
    real log_lead;
    int sweeps;
} Work;

INLINE void begin(Work *work, const Task *task) {
    begin_sweep(&work->sweep, task);
    extend_sweep(&work->sweep, ALL_LANES, task->in[IN_ORIGIN] + task->in[IN_LEAD]);
    work->sweeps = 0;
}

INLINE bool advance(Work *work, const Task *task) {
    Sweep *sweep = &work->sweep;
    if (any_lane(sweep->moving)) {
        sweep_step(sweep, task, REAL(1), step_tolerance(task, REAL(STEP_SHARE)), false);
        return false;
    }
    if (work->sweeps++ == 1)
        return true;
    work->log_lead = swept_matrix(sweep, work->lead);
    reset_columns(sweep, task);
    extend_sweep(sweep, ALL_LANES, sweep->stop + task->in[IN_PERIOD]);
    return false;
}

INLINE void finish(const Work *work, const Task *task) {
    real status = work->sweep.status, z[SIZE], v[SIZE];
    real growth = swept_log_radius(&work->sweep) / task->in[IN_PERIOD];
    Matrix m;
    swept_matrix(&work->sweep, m);
    fail_where(&status, work->sweep.went_negative, STATUS_INVALID);
    fail_where(&status, !perron_vectors(m, z, v), STATUS_UNDEFINED);
    real factor = exp_of(work->log_lead - growth * task->in[IN_LEAD]);
    fail_where(&status, !is_number(factor), STATUS_ILL_CONDITIONED);
    for (int j = 0; j < SIZE; j++) {
        real sum = 0;
        for (int i = 0; i < SIZE; i++)
            sum += z[i] * work->lead[j][i];
        put_result(task, j, (sum < OR_SINGLE(1e-70, 1e-30) ? REAL(0) : sum) * factor,
                   OR_SINGLE(1e-40, 1e-20) * factor, status);
    }
}
