/* Reproduction numbers. That of the averaged system is the radius of mean(F)*inverse(mean(V)).
 * If SEARCHES, the result is instead the R for which x' = (F/R - V)*x neither grows nor decays over
 * a period: the root of g(log R), the log radius of the monodromy matrix. g is convex and falls. */

#define STEP_SHARE 0.3
#define MOST_SWEEPS 120
#define MOST_VECTOR_SWEEPS 6
#define FARTHEST_VECTOR_MOVE 0.3 /* in log R */
#define FAR OR_SINGLE(120, 30)   /* in log R, from the first guess: F/R is negligible there */

typedef struct {
    Sweep sweep;
    Leading leading;
    real averaged, averaged_status;
    real y, gain;              /* log R in this sweep, and 1/R */
    real past_y[2], past_g[2]; /* the newest first */
    real past_doubt;           /* in the newest g */
    real slope, guess;
    real low, high; /* the root lies between */
    mask searching;
    int sweeps;
} Work;

INLINE void begin(Work *work, const Task *task) {
    begin_sweep(&work->sweep, task);
    work->sweeps = 0;
    work->gain = 1;
    work->slope = -1;
}

/* log R of the averaged system, if every state had `extra` more exits per period. */
static real averaged_log_r(const Sweep *sweep, real extra, mask *decays) {
    Matrix gains, losses;
    EACH_ENTRY (j, i) {
        gains[j][i] = 0;
        losses[j][i] = i == j ? extra : REAL(0);
    }
    for (int e = 0; e < WATCHED; e++)
        if (entry_is_gain[e])
            gains[entry_column[e]][entry_row[e]] += sweep->area[e];
        else
            losses[entry_column[e]][entry_row[e]] -= sweep->area[e];
    for (int p = 0; p < JUMPS; p++)
        losses[jump_column[p]][jump_row[p]] -= sweep->jump_area[p];
    *decays = solve_m_matrix(losses, gains);
    return log_radius(gains);
}

/* The averaged system gives the first guess, and the slope of g: periods per generation. */
static void start_search(Work *work, real log_r, mask decays) {
    Sweep *sweep = &work->sweep;
    real slowest = ENDLESS;
    for (int e = 0; e < WATCHED; e++)
        if (!entry_is_gain[e] && entry_row[e] == entry_column[e])
            slowest = sweep->area[e] < 0 ? min_of(slowest, -sweep->area[e]) : slowest;
    mask also_decays;
    real extra = OR_SINGLE(1e-3, 1e-2) * slowest,
         slope = extra / (averaged_log_r(sweep, extra, &also_decays) - log_r);
    work->slope = decays & is_number(slope) & (slope < 0) ? slope : REAL(-1);
    work->y = work->guess = decays ? log_r : REAL(0);
    work->searching = is_ok(sweep->status) & is_number(work->y);
    work->low = -ENDLESS;
    work->high = ENDLESS;
    for (int i = 0; i < 2; i++)
        work->past_y[i] = work->past_g[i] = NOT_A_NUMBER;
}

static void use_means(Work *work) {
    Sweep *sweep = &work->sweep;
    mask decays;
    real log_r = averaged_log_r(sweep, REAL(0), &decays);
    fail_where(&sweep->status, sweep->went_negative, STATUS_INVALID);
    work->averaged = exp_of(log_r);
    work->averaged_status = sweep->status;
    fail_where(&work->averaged_status, !decays, STATUS_UNDEFINED);
    if (SEARCHES)
        start_search(work, log_r, decays);
}

/* Keeps the next trial inside the bracket, or where there is none yet, within a stride: a far too
 * small R makes the system fast, and its sweep slow. */
static real safeguard(const Work *work, real trial, real g) {
    real last_move = abs_of(work->y - work->past_y[0]);
    real stride = max_of(3 * last_move, REAL(1));
    mask bracketed = is_number(work->low) & is_number(work->high);
    mask inside = (trial > work->low) & (trial < work->high);
    mask stalls = work->sweeps > 4 ? abs_of(g) > 0.5 * abs_of(work->past_g[1]) : NO_LANES;
    real farthest = g > 0 ? work->y + stride : work->y - min_of(stride, REAL(2));
    real outward = inside & !stalls & (abs_of(trial - work->y) < abs_of(farthest - work->y))
                       ? trial
                       : farthest;
    return bracketed ? (inside & !stalls ? trial : 0.5 * (work->low + work->high)) : outward;
}

/* Inverse quadratic interpolation. The last correction needs no sweep of its own if it is small and
 * the slope has stopped changing; with several blocks g has kinks, and it must be negligible. */
static void improve(Work *work, const Task *task) {
    real *status = &work->sweep.status, y = work->y, doubt = 0;
    real g = CARRIES_VECTORS ? learn_from_sweep(&work->leading, &work->sweep, &doubt)
                             : swept_log_radius(&work->sweep);
    const real *past_y = work->past_y, *past_g = work->past_g;
    work->low = g > doubt ? y : work->low;
    work->high = g > -doubt ? work->high : y;
    real newer = work->sweeps > 1 ? (y - past_y[0]) / (g - past_g[0]) : 1 / work->slope;
    real older = (past_y[0] - past_y[1]) / (past_g[0] - past_g[1]);
    real secant = -g * newer, bend = g * past_g[0] * (newer - older) / (g - past_g[1]);
    real move = abs_of(bend) < 0.5 * abs_of(secant) ? secant + bend : secant;

    scalar goal = max(0.2 * task->goal, OR_SINGLE(1e-14, 1e-6));
    mask found = (abs_of(move) <= goal) | (abs_of(g) <= OR_SINGLE(4e-16, 1e-7));
    if (BLOCKS == 1 && !task->distrustful)
        found |= (abs_of(move) <= 1e3 * goal) & (abs_of(move * (newer / older - 1)) <=
                                                 (doubt > 0 ? REAL(0.3 * goal) : REAL(goal)));
    found &= (newer < 0) & (abs_of(move) < 1) & (-newer * doubt <= goal);
    /* Two trials that differ by less than their doubt say nothing of the slope. */
    found &= (work->past_doubt <= abs_of(past_g[0])) | (work->past_doubt == 0) |
             (abs_of(newer / older - 1) < 0.5);
    mask is_wiped_out = g == -ENDLESS; /* by an event, whatever R is */
    if (DISCRETE) /* new cases may come only at dates from which they infect nobody */
        is_wiped_out |= (g < 0) & (y < work->guess - FAR);
    mask pinned = (work->high - work->low <= goal) | is_wiped_out;
    real next = is_wiped_out ? -ENDLESS
                : pinned     ? y
                : found      ? y + move
                             : safeguard(work, y + move, g);

    mask searching = work->searching;
    fail_where(status, searching & found & (-OR_SINGLE(1e-15, 1e-6) * newer > task->tolerance),
               STATUS_ILL_CONDITIONED);
    fail_where(status, searching & (g > -OR_SINGLE(1e-13, 1e-5)) & (y > work->guess + FAR),
               STATUS_UNDEFINED);
    fail_where(status, searching & work->sweep.went_negative, STATUS_INVALID);
    work->searching &= !found & !pinned & is_ok(*status);
    if (work->sweeps == MOST_SWEEPS)
        fail_where(status, work->searching, STATUS_NOT_CONVERGED);
    work->past_y[1] = past_y[0];
    work->past_g[1] = past_g[0];
    work->past_y[0] = y;
    work->past_g[0] = g;
    work->past_doubt = CARRIES_VECTORS ? doubt : REAL(0);
    work->y = searching ? next : y;
}

/* The audit keeps to matrices. */
INLINE void choose_columns(Work *work, const Task *task) {
    real move = work->y - work->past_y[0], ahead = move / (work->past_y[0] - work->past_y[1]);
    bool is_early = work->sweeps <= MOST_VECTOR_SWEEPS && !task->distrustful;
    carry_vector(&work->leading, &work->sweep, abs_of(ahead) < 1 ? ahead : REAL(0),
                 is_early ? abs_of(move) < FARTHEST_VECTOR_MOVE : NO_LANES);
}

INLINE bool advance(Work *work, const Task *task) {
    Sweep *sweep = &work->sweep;
    if (any_lane(sweep->moving)) {
        bool for_means = !SEARCHES || work->sweeps == 0;
        real share = for_means ? REAL(1e-2) : STEP_SHARE * min_of(-work->slope, REAL(1));
        sweep_step(sweep, task, work->gain, step_tolerance(task, share), for_means);
        return false;
    }
    if (work->sweeps == 0)
        use_means(work);
    else
        improve(work, task);
    if (!SEARCHES)
        return true;
    work->sweeps++;
    work->gain = exp_of(-work->y);
    reset_columns(sweep, task);
    if (CARRIES_VECTORS)
        choose_columns(work, task);
    restart_sweep(sweep, task, task->in + IN_BASE, work->searching);
    return !any_lane(sweep->moving);
}

INLINE void finish(const Work *work, const Task *task) {
    if (SEARCHES)
        put_result(task, 0, exp_of(work->y), REAL(0), work->sweep.status);
    else
        put_result(task, 0, work->averaged, REAL(0), work->averaged_status);
}
