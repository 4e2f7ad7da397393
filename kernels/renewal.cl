/* log R0 or, if GROWS, the growth rate, as the value that gives the operator of discretise.cl the
 * radius 1. The averaged system comes first, and is all there is if STEADY. Then the grid is
 * refined until two in turn agree.
 *
 * The identity minus the operator is factored without pivoting. All pivots are positive just when
 * the radius is below 1, and no scaling of the unknowns changes the rounding. Inverse iteration
 * then measures the radius. */

#define FAR OR_SINGLE(700, 70)
#define MOST_TRIALS 60
#define MOST_SOLVES 40
#define ROUND_WORK 1e5

enum { AVERAGING, STEADY_TRIAL, SAMPLING, ASSEMBLING, FACTORING, SOLVING, FINISHED };

typedef struct {
    Sweep sweep;
    Grid grid;
    Descent descent;
    scalar floor;
    scalar result, slope, change; /* from the last grid that gave one; and from the one before */
    scalar shrinking;             /* 1 - radius, by the latest solve */
    int phase, position, is_trusted;
    int convolved; /* intervals whose readings are ready */
} Work;

INLINE int unknowns(const Work *work) {
    return SIZE * node_count(&work->grid.partition);
}

INLINE int row_length(const Work *work) {
    return (unknowns(work) + 7) & ~7;
}

INLINE scalar result_scale(const Work *work, scalar value, scalar slope) {
    return GROWS ? max(fabs(value), slope < 0 ? -0.05 / slope : 0) : 1;
}

static void end_with(Work *work, int status) {
    fail_where(&work->sweep.status, true, status);
    work->phase = FINISHED;
}

INLINE void begin(Work *work, const Task *task) {
    *work = (Work){.grid.fineness = 0.25, .result = NAN, .change = NAN, .phase = AVERAGING};
    begin_sweep(&work->sweep, task);
    for (int b = 0; b < BRANCHES; b++)
        work->grid.stay[b] = stay_of(task->in[IN_MEAN + b], task->in[IN_SHAPE + b]);
}

static void start_steady_search(Work *work, const Task *task) {
    scalar duration = 0;
    for (int b = 0; b < BRANCHES; b++)
        duration += task->in[IN_MEAN + b];
    for (int row = 0; row < SIZE; row++)
        duration += !is_staged(row) && work->grid.mean_hazard[row] > 0
                        ? 1 / work->grid.mean_hazard[row]
                        : 0;
    scalar stride = GROWS ? 0.5 / (duration > 0 ? duration : task->in[IN_PERIOD]) : 0.5;
    work->descent = descent_from(GROWS ? max(work->floor, 0.0) + stride : 0,
                                 GROWS ? work->floor : -INFINITY, stride, NAN);
    work->phase = STEADY_TRIAL;
}

static void use_means(Work *work, const Task *task) {
    Grid *grid = &work->grid;
    for (int e = 0; e < WATCHED; e++) {
        grid->mean[e] = work->sweep.area[e] / task->in[IN_PERIOD];
        grid->mean_hazard[entry_row[e]] -= entry_is_hazard[e] ? grid->mean[e] : 0;
    }
    work->floor = -INFINITY;
    for (int row = 0; row < SIZE; row++)
        work->floor = max(work->floor, own_growth(task, row, grid->mean_hazard[row]));
    for (int b = 0; has_breaks(&grid->partition) && b < BRANCHES; b++)
        if (grid->stay[b].is_fixed)
            echo_breaks(&grid->partition, grid->stay[b].mean / task->in[IN_PERIOD]);
    start_steady_search(work, task);
    if (work->sweep.went_negative)
        end_with(work, STATUS_INVALID);
    else if (!GROWS && work->floor >= 0)
        end_with(work, STATUS_UNDEFINED);
}

static void start_sampling(Work *work, const Task *task) {
    Sweep *sweep = &work->sweep;
    for (int e = 0; e < WATCHED; e++)
        sweep->area[e] = 0;
    restart_sweep(sweep, task, task->in + IN_BASE, true);
    sweep->moving = false;
    work->position = -1;
    work->phase = SAMPLING;
}

static void refine(Work *work, const Task *task) {
    Grid *grid = &work->grid;
    grid->fineness /= 1.5;
    if (STEADY) {
        start_steady_search(work, task);
        if (grid->fineness < 2e-3)
            end_with(work, STATUS_NOT_CONVERGED);
        return;
    }
    int first = max(FOURIER ? 9 : 2, FEWEST_UNKNOWNS / (SIZE * BLOCK));
    if (!refine_partition(&grid->partition, first + task->distrustful))
        end_with(work, STATUS_ILL_CONDITIONED);
    else
        start_sampling(work, task);
}

/* Takes the root for this grid, or NaN. */
static void end_grid(Work *work, const Task *task, scalar root) {
    scalar slope = work->descent.slope, change = fabs(root - work->result);
    bool agrees = work->is_trusted && change <= max(task->goal, OR_SINGLE(3e-13, 1e-5)) *
                                                    result_scale(work, root, slope);
    work->is_trusted = !isnan(root) && (STEADY || work->grid.partition.intervals > 0);
    if (!isnan(root)) {
        work->result = root;
        work->slope = slope;
        work->change = work->grid.partition.intervals ? change : NAN;
    }
    if (agrees || (STEADY && !WEIGHTS && !isnan(root)))
        work->phase = FINISHED;
    else
        refine(work, task);
}

/* Where no cycle is left, R0 is 0, and the states just empty. That holds for the seasons too. */
static void end_without_root(Work *work) {
    work->result = GROWS ? work->floor : -INFINITY;
    work->slope = NAN;
    end_with(work, GROWS && work->floor == -INFINITY ? STATUS_UNDEFINED : STATUS_OK);
}

/* `log_radius` is NaN if the radius is only known to be at least 1. Returns whether to try again.
 */
static bool end_trial(Work *work, const Task *task, scalar log_radius, bool is_settled) {
    Descent *descent = &work->descent;
    if (log_radius < 0)
        note_above(descent, log_radius);
    else
        note_below(descent);
    scalar allowed = max(0.05 * task->goal, OR_SINGLE(1e-14, 2e-6)) *
                     result_scale(work, descent->high, descent->slope);
    bool is_steady = work->grid.partition.intervals == 0,
         is_pinned = descent->high - descent->low <= allowed && descent->high < INFINITY;
    if (log_radius < 0 && is_settled && has_arrived(descent, allowed))
        end_grid(work, task, descent->high + predicted_move(descent));
    else if (is_steady &&
             (log_radius == -INFINITY ||
              (GROWS ? is_pinned && descent->low == work->floor : descent->high < -FAR)))
        end_without_root(work);
    else if (is_steady && !GROWS && descent->low > FAR)
        end_with(work, STATUS_UNDEFINED);
    else if (is_pinned)
        end_grid(work, task,
                 (is_steady && !WEIGHTS) || descent->high_log > -OR_SINGLE(1e-5, 1e-3)
                     ? descent->high
                     : NAN);
    else if (descent->trials > (is_steady ? 4 : 1) * MOST_TRIALS)
        is_steady ? end_with(work, STATUS_NOT_CONVERGED) : end_grid(work, task, NAN);
    else
        return choose_trial(descent), true;
    return false;
}

INLINE scalar trial_gain(const Work *work) {
    return GROWS ? 1 : exp(-clamp(work->descent.trial, -1.0 * FAR, 1.0 * FAR));
}

static void try_steady(Work *work, const Task *task) {
    Matrix m = {0};
    for (int e = 0; e < WATCHED; e++)
        if (!entry_is_hazard[e] && work->grid.mean[e] != 0)
            m[entry_column[e]][entry_row[e]] +=
                (entry_is_gain[e] ? trial_gain(work) : 1) * work->grid.mean[e] *
                steady_response(&work->grid, task, e, GROWS ? work->descent.trial : 0);
    bool is_negative = false;
    EACH_ENTRY (j, i)
        is_negative |= m[j][i] < 0;
    if (is_negative)
        end_with(work, STATUS_INVALID);
    else
        end_trial(work, task, log_radius(m), true);
}

static void start_trial(Work *work) {
    work->position = 0;
    work->phase = ASSEMBLING;
}

static void sample(Work *work, const Task *task) {
    Grid *grid = &work->grid;
    if (work->position >= 0)
        sample_node(grid, &work->sweep, task, work->position);
    if (++work->position < node_count(&grid->partition)) {
        extend_sweep(&work->sweep, true,
                     task->in[IN_ORIGIN] +
                         task->in[IN_PERIOD] * node_place(&grid->partition, work->position));
        return;
    }
    if (!sees_means(grid, task)) {
        end_grid(work, task, NAN);
        return;
    }
    scalar unit = work->slope < 0 ? -1 / work->slope : result_scale(work, work->result, -1);
    scalar stride = is_number(work->change) ? max(0.3 * work->change, OR_SINGLE(1e-5, 1e-3) * unit)
                                            : 0.1 * unit;
    work->descent =
        descent_from(work->result + stride, GROWS ? work->floor : -INFINITY, stride, work->slope);
    for (int i = 0; i < row_length(work); i++)
        SCRATCH->vector[i] = i < unknowns(work);
    work->convolved = 0;
    start_trial(work);
}

static void reject_trial(Work *work, const Task *task) {
    if (end_trial(work, task, NAN, false))
        start_trial(work);
}

static void assemble(Work *work, const Task *task) {
    if (work->convolved < reading_intervals(&work->grid)) {
        bool done =
            convolve_links(&work->grid, task, GROWS ? work->descent.trial : 0, work->convolved);
        work->convolved = done ? work->convolved + 1 : 0;
        if (!done)
            reject_trial(work, task);
        return;
    }
    int nodes = node_count(&work->grid.partition), length = row_length(work),
        row = work->position++;
    for (int node = 0; node < nodes; node++)
        assemble_row(&work->grid, task, trial_gain(work), row, node,
                     SCRATCH->matrix + (row * nodes + node) * length, length);
    if (work->position == SIZE) {
        work->convolved = GROWS ? 0 : work->convolved;
        work->position = 0;
        work->phase = FACTORING;
    }
}

/* Returns the work done. Most of a link's block is zero, and costs nothing. */
static int eliminate(global scalar *matrix, int size, int length, int k) {
    global const scalar *pivot_row = matrix + k * length;
    int aligned = min((k + 8) & ~7, length), done = size;
    for (int i = k + 1; i < size; i++) {
        global scalar *row = matrix + i * length;
        if (row[k] == 0)
            continue;
        scalar factor = row[k] /= pivot_row[k];
        for (int j = k + 1; j < aligned; j++)
            row[j] -= factor * pivot_row[j];
        for (int j = aligned >> 3; j < length >> 3; j++)
            vstore8(vload8(j, row) - factor * vload8(j, pivot_row), j, row);
        done += length - k;
    }
    return done;
}

static void factor(Work *work, const Task *task) {
    int size = unknowns(work), length = row_length(work);
    for (int done = 0; done < ROUND_WORK && work->position < size; work->position++) {
        scalar pivot = SCRATCH->matrix[work->position * (length + 1)];
        if (!(pivot > 0 && pivot < INFINITY)) {
            reject_trial(work, task);
            return;
        }
        done += eliminate(SCRATCH->matrix, size, length, work->position);
    }
    if (work->position == size) {
        work->position = 0;
        work->phase = SOLVING;
    }
}

static scalar row_times(global const scalar *row, global const scalar *x, int from, int to) {
    Octet sums = 0;
    scalar sum = 0;
    for (; from + 8 <= to; from += 8)
        sums += vload8(0, row + from) * vload8(0, x + from);
    for (; from < to; from++)
        sum += row[from] * x[from];
    return sum + sum_of(sums);
}

static void solve_once(Work *work, const Task *task) {
    int size = unknowns(work), length = row_length(work);
    global scalar *x = SCRATCH->vector, *matrix = SCRATCH->matrix;
    scalar before = 0, after = 0;
    for (int i = 0; i < size; i++) {
        before += fabs(x[i]);
        x[i] -= row_times(matrix + i * length, x, 0, i);
    }
    for (int i = size - 1; i >= 0; i--) {
        x[i] = (x[i] - row_times(matrix + i * length, x, i + 1, size)) / matrix[i * (length + 1)];
        after += fabs(x[i]);
    }
    for (int i = 0; i < size; i++)
        x[i] = is_number(after) ? x[i] / after : 1;
    scalar shrinking = before / after;
    bool is_settled = work->position++ > 0 &&
                      fabs(shrinking - work->shrinking) <= OR_SINGLE(1e-5, 1e-4) * shrinking;
    work->shrinking = shrinking;
    if ((is_settled || work->position == MOST_SOLVES) &&
        end_trial(work, task, shrinking > 0 ? log1p(-min(shrinking, 0.99)) : NAN, is_settled))
        start_trial(work);
}

static void sweep_on(Work *work, const Task *task) {
    Sweep *sweep = &work->sweep;
    sweep_step(sweep, task, 1, step_tolerance(task, 1e-3), true);
    if (UNEVEN && work->phase == AVERAGING && sweep->clock.at_seam)
        note_break(&work->grid.partition,
                   (sweep->clock.t - task->in[IN_ORIGIN]) / task->in[IN_PERIOD]);
}

INLINE bool advance(Work *work, const Task *task) {
    Sweep *sweep = &work->sweep;
    for (int step = 0;
         step < 32 && (sweep->moving || work->phase == SAMPLING) && is_ok(sweep->status); step++)
        if (sweep->moving)
            sweep_on(work, task);
        else
            sample(work, task);
    if (sweep->moving || !is_ok(sweep->status))
        return !is_ok(sweep->status);
    switch (work->phase) {
    case AVERAGING:
        use_means(work, task);
        break;
    case STEADY_TRIAL:
        try_steady(work, task);
        break;
    case ASSEMBLING:
        assemble(work, task);
        break;
    case FACTORING:
        factor(work, task);
        break;
    case SOLVING:
        solve_once(work, task);
        break;
    }
    return work->phase == FINISHED;
}

INLINE void finish(const Work *work, const Task *task) {
    scalar scale = GROWS ? result_scale(work, 0, work->slope) : 0;
    put_result(task, 0, GROWS ? work->result : exp(work->result), scale, work->sweep.status);
}
