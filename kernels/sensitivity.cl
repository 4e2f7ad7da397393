/* The slope of the growth factor per step by one entry of one step's matrix. The origin is just
 * after that step. With P the product of the other steps, and v and z the right and left vectors of
 * the whole period, the multiplier has the slope z[to]*(P*v)[from]/(z*v). */

typedef struct {
    Sweep sweep;
    Matrix others;
    real log_others;
    int sweeps;
} Work;

INLINE void begin(Work *work, const Task *task) {
    begin_sweep(&work->sweep, task);
    work->sweep.stop -= 1;
    work->sweeps = 0;
}

INLINE bool advance(Work *work, const Task *task) {
    Sweep *sweep = &work->sweep;
    if (any_lane(sweep->moving)) {
        sweep_step(sweep, task, REAL(1), REAL(0), false);
        return false;
    }
    if (work->sweeps++ == 1)
        return true;
    work->log_others = swept_matrix(sweep, work->others);
    extend_sweep(sweep, ALL_LANES, sweep->stop + 1);
    return false;
}

INLINE void finish(const Work *work, const Task *task) {
    real status = work->sweep.status, period = task->in[IN_PERIOD], z[SIZE], v[SIZE];
    real log_multiplier = swept_log_radius(&work->sweep), slope = 0, overlap = 0;
    Matrix m;
    swept_matrix(&work->sweep, m);
    fail_where(&status, work->sweep.went_negative, STATUS_INVALID);
    fail_where(&status, !perron_vectors(m, z, v) | !is_number(log_multiplier), STATUS_UNDEFINED);
    for (int j = 0; j < SIZE; j++) {
        slope += z[TO] * work->others[j][FROM] * v[j];
        overlap += z[j] * v[j];
    }
    real factor = exp_of(work->log_others - log_multiplier * (1 - 1 / period)) / period;
    put_result(task, 0, slope / overlap * factor, OR_SINGLE(1e-40, 1e-20) * factor, status);
}
