/* The attracting equilibrium or periodic orbit of the infection-free system, at the origin. Here
 * the base states are the unknowns s, and X is the derivative M of their map P over one period.
 *
 * Each round solves ((1 + damping)*I - M)*d = P(s) - s: an implicit step of 1/damping periods along
 * the motion. As the damping falls this becomes Newton's method, yet it keeps conserved totals and
 * is not drawn to unstable solutions. */

#define STEP_SHARE OR_SINGLE(1e-7, 1e-2)
#define PLAIN_ROUNDS 2
#define MOST_ROUNDS 300
#define LEAST_DAMPING OR_SINGLE(1e-9, 1e-4)

typedef struct {
    Sweep sweep;
    real s[SIZE], highest[SIZE];
    real damping, last_change;
    mask searching;
    int rounds;
} Work;

INLINE void begin(Work *work, const Task *task) {
    begin_sweep(&work->sweep, task);
    for (int i = 0; i < SIZE; i++) {
        work->s[i] = task->in[IN_BASE + i];
        work->highest[i] = abs_of(work->s[i]);
    }
    work->damping = 1;
    work->last_change = 0;
    work->searching = ALL_LANES;
    work->rounds = 0;
}

static void damped_move(const Work *work, real damping, real *move) {
    Matrix a;
    real factor = exp_of(swept_matrix(&work->sweep, a));
    EACH_ENTRY (j, i)
        a[j][i] = (i == j ? 1 + damping : REAL(0)) - factor * a[j][i];
    for (int i = 0; i < SIZE; i++)
        move[i] = (1 + damping) * (work->sweep.base[i] - work->s[i]);
    solve_linear(a, move);
}

/* Where the linearisation would take a positive state to zero or beyond, or multiply it manyfold,
 * only a share of the move is made. */
static real trusted_share(const Work *work, const real *move) {
    real share = 1;
    for (int i = 0; i < SIZE; i++) {
        real s = work->s[i], end = work->sweep.base[i];
        real room = move[i] < 0 ? (1 - OR_SINGLE(1e-6, 1e-4)) * s : 3 * max_of(s, end);
        share = (s > 0) & (end > 0) & (s + move[i]<0 | move[i]> 0)
                    ? min_of(room / abs_of(move[i]), share)
                    : share;
    }
    return share;
}

static void improve(Work *work, const Task *task) {
    Sweep *sweep = &work->sweep;
    real growth = exp_of(swept_log_radius(sweep)) - 1, move[SIZE];
    damped_move(work, max_of(2 * growth, work->damping), move);
    real share = trusted_share(work, move), change = 0, residual = 0;
    mask plain = work->rounds < PLAIN_ROUNDS ? ALL_LANES : !(growth < 1) | !(share > 0.01);
    for (int i = 0; i < SIZE; i++) {
        real s = work->s[i], size = abs_of(s) + OR_SINGLE(1e-30, 1e-18) * work->highest[i] + TINY;
        move[i] = plain ? sweep->base[i] - s : share * move[i];
        change = max_of(change, abs_of(move[i]) / size);
        residual = max_of(residual, abs_of(sweep->base[i] - s) / size);
    }
    /* Rounding in the residual would be magnified by the next move, so that move is not made.
     * Along a total that only returns to itself each period, it would never die down. */
    mask exact =
        residual <= (abs_of(growth) < OR_SINGLE(1e-12, 1e-6) ? REAL(OR_SINGLE(2e-14, 1e-6))
                                                             : REAL(OR_SINGLE(1e-15, 2e-7)));
    mask found = exact | (!plain & (change <= max(1e-2 * task->goal, OR_SINGLE(1e-14, 5e-6))) &
                          (change <= 0.5 * work->last_change));
    for (int i = 0; i < SIZE; i++) {
        real s = plain ? sweep->base[i] : work->s[i] + move[i];
        work->highest[i] = max_of(work->highest[i], abs_of(s));
        s = abs_of(s) < OR_SINGLE(1e-30, 1e-18) * work->highest[i] & !plain ? REAL(0) : s;
        work->s[i] = work->searching & !exact ? s : work->s[i];
    }
    fail_where(&sweep->status, work->searching & found & (growth > OR_SINGLE(1e-7, 1e-4)),
               STATUS_UNDEFINED);
    work->searching &= !found;
    work->last_change = change;
    work->damping =
        plain | (share < 1) ? work->damping : max_of(0.25 * work->damping, REAL(LEAST_DAMPING));
}

INLINE bool advance(Work *work, const Task *task) {
    Sweep *sweep = &work->sweep;
    if (any_lane(sweep->moving)) {
        sweep_step(sweep, task, REAL(1), step_tolerance(task, REAL(STEP_SHARE)), false);
        return false;
    }
    improve(work, task);
    if (++work->rounds == MOST_ROUNDS)
        fail_where(&sweep->status, work->searching, STATUS_NOT_CONVERGED);
    reset_columns(sweep, task);
    restart_sweep(sweep, task, work->s, work->searching);
    return !any_lane(sweep->moving);
}

INLINE void finish(const Work *work, const Task *task) {
    real status = work->sweep.status;
    for (int i = 0; NONNEGATIVE && i < SIZE; i++)
        fail_where(&status, work->s[i] < -OR_SINGLE(1e-20, 1e-12) * work->highest[i],
                   STATUS_INVALID);
    for (int i = 0; i < SIZE; i++) {
        real s = NONNEGATIVE ? max_of(work->s[i], REAL(0)) : work->s[i];
        put_result(task, i, s, OR_SINGLE(1e-20, 1e-12) * work->highest[i], status);
    }
}
