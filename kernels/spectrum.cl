/* All Floquet multipliers of any linear system. A small one is noise in a computed monodromy matrix
 * M, so M is kept in factors: X is made orthonormal after each step, and over a period
 * M*Q0 = Q*D*U, with D diagonal, held as logarithms, and U unit upper triangular.
 *
 * The next period starts from Q. Multipliers of different sizes then part into diagonal blocks of
 * transpose(Q0)*Q*D*U, each of which is well scaled. Multiplier k is results 3k to 3k + 2: log
 * modulus, and cosine and sine of the argument. With LEADING_ONLY there is just the growth rate.
 *
 * By Liouville's formula the log moduli add up to the area under the trace, which checks them. */

#define STEP_SHARE 1e-4
#define MOST_PERIODS 40
#define WIPED_OUT -1e12 /* the logarithm that a singular step in discrete time adds */

typedef struct {
    Sweep sweep;
    Matrix start, upper;
    real log_size[SIZE];
    real found[SIZE][3];
    real liouville; /* the logarithm of the determinant, over the period so far */
    mask searching;
    int periods;
} Work;

/* One lane's share of the factors. */
typedef struct {
    double turn[SIZE][SIZE], upper[SIZE][SIZE], log_size[SIZE];
} Factors;

typedef struct {
    double log_size, cosine, sine;
    bool accurate;
} Multiplier;

INLINE void start_period(Work *work) {
    EACH_ENTRY (j, i) {
        work->start[j][i] = work->sweep.x[j][i];
        work->upper[j][i] = i == j;
    }
    for (int i = 0; i < SIZE; i++)
        work->log_size[i] = 0;
    work->liouville = 0;
}

/* A reflection of no special kind, so that a singular step wipes out only the last columns. */
static void start_askew(Matrix x) {
    double squares = 0;
    for (int i = 0; i < SIZE; i++)
        squares += i + 1.7;
    EACH_ENTRY (j, i)
        x[j][i] = (i == j) - 2 * sqrt((i + 1.7) * (j + 1.7)) / squares;
}

INLINE void begin(Work *work, const Task *task) {
    begin_sweep(&work->sweep, task);
    if (DISCRETE)
        start_askew(work->sweep.x);
    start_period(work);
    for (int k = 0; k < SIZE; k++)
        work->found[k][0] = work->found[k][1] = work->found[k][2] = 0;
    work->searching = ALL_LANES;
    work->periods = 0;
}

/* Makes column j a unit vector across the earlier ones: the axis that they cover least, less its
 * part along them. */
static void renew_column(Matrix x, int j, mask wiped) {
    real longest = 0;
    for (int axis = 0; axis < SIZE; axis++) {
        real square = 1;
        for (int k = 0; k < j; k++)
            square -= x[k][axis] * x[k][axis];
        for (int i = 0; i < SIZE; i++) {
            real entry = i == axis;
            for (int k = 0; k < j; k++)
                entry -= x[k][axis] * x[k][i];
            x[j][i] = wiped & (square > longest) ? entry / sqrt(square) : x[j][i];
        }
        longest = max_of(longest, square);
    }
}

/* Gram-Schmidt: X = Q*r in the lanes that moved. A step is too short to make X ill-conditioned. */
INLINE void orthonormalise(Sweep *sweep, Matrix r, mask moved) {
    for (int j = 0; j < SIZE; j++) {
        real column[SIZE], length = 0;
        for (int i = 0; i < SIZE; i++)
            column[i] = sweep->x[j][i] * power_of_two(sweep->exponent[j]);
        for (int k = 0; k < j; k++) {
            r[j][k] = 0;
            for (int i = 0; i < SIZE; i++)
                r[j][k] += sweep->x[k][i] * column[i];
            for (int i = 0; i < SIZE; i++)
                column[i] -= r[j][k] * sweep->x[k][i];
        }
        for (int i = 0; i < SIZE; i++)
            length += column[i] * column[i];
        r[j][j] = sqrt(length);
        real inverse = 1 / r[j][j];
        for (int i = 0; i < SIZE; i++)
            sweep->x[j][i] = moved ? column[i] * inverse : sweep->x[j][i];
        sweep->exponent[j] = 0;
        real size = 0;
        for (int k = 0; DISCRETE && k < j; k++)
            size += abs_of(r[j][k]);
        mask wiped = DISCRETE ? moved & (r[j][j] <= 4e-15 * size) : NO_LANES;
        r[j][j] = wiped ? REAL(0) : r[j][j];
        if (any_lane(wiped))
            renew_column(sweep->x, j, wiped);
    }
}

/* D*U becomes r*D*U. */
INLINE void absorb(Work *work, Matrix r, mask moved) {
    for (int i = 0; i < SIZE; i++) {
        for (int k = i + 1; k < SIZE; k++) {
            real weight = r[k][i] / r[i][i] * exp_of(work->log_size[k] - work->log_size[i]);
            for (int j = k; j < SIZE; j++)
                work->upper[j][i] += moved & (r[k][i] != 0) ? weight * work->upper[j][k] : REAL(0);
        }
        work->log_size[i] += moved ? max_of(REAL(WIPED_OUT), log(r[i][i])) : REAL(0);
    }
}

INLINE real trace_area(const Sweep *sweep) {
    real area = 0;
    UNROLL
    for (int e = 0; e < WATCHED; e++)
        area += entry_row[e] == entry_column[e] ? sweep->area[e] : REAL(0);
    return area;
}

/* An event or a discrete step has no trace, so it counts as it was measured. That is sound unless
 * the event all but wipes out a direction that is none of the columns. */
INLINE void add_to_liouville(Work *work, const Task *task, Matrix r, mask moved) {
    Sweep *sweep = &work->sweep;
    real area = trace_area(sweep), measured = 0;
    for (int j = 0; (JUMPS || DISCRETE) && j < SIZE; j++) {
        measured += log(r[j][j]);
        for (int k = 0; k <= j; k++)
            fail_where(&sweep->status,
                       moved & sweep->jumped & (DISCRETE ? r[j][j] != 0 : ALL_LANES) &
                           !(task->tolerance * r[j][j] > 1e-15 * abs_of(r[j][k])),
                       STATUS_ILL_CONDITIONED);
    }
    work->liouville +=
        moved ? ((JUMPS || DISCRETE ? sweep->jumped : NO_LANES) ? measured : area) : REAL(0);
    for (int e = 0; e < WATCHED; e++)
        sweep->area[e] = 0;
}

INLINE mask breaks_liouville(const Work *work, const Task *task) {
    real sum = 0, size = SIZE;
    for (int k = 0; k < SIZE; k++) {
        sum += work->found[k][0];
        size += abs_of(work->found[k][0]);
    }
    return !(sum < WIPED_OUT) &
           !(abs_of(sum - work->liouville) <= max(task->tolerance, 1e-11) * size);
}

/* Whether the block that ends before row `end` is cut off from the rows after it. */
static bool parts_at(const Factors *factors, int end, double negligible) {
    double below = 0, above = 1;
    for (int i = end; i < SIZE; i++)
        for (int j = 0; j < end; j++) {
            below += fabs(factors->turn[i][j]);
            above += fabs(factors->upper[j][i]);
        }
    return below == 0 || below * above <= negligible;
}

static void solve_block(const Factors *factors, int first, int n, double tolerance,
                        Multiplier *out) {
    double largest = -INFINITY, weight[SIZE];
    for (int k = 0; k < n; k++)
        largest = max(largest, factors->log_size[first + k]);
    if (DISCRETE && largest < WIPED_OUT / 2) {
        for (int k = 0; k < n; k++)
            out[k] = (Multiplier){-1e300, 0, 0, true};
        return;
    }
    for (int k = 0; k < n; k++)
        weight[k] = exp(factors->log_size[first + k] - largest);
    ComplexMatrix a;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++) {
            double sum = 0;
            for (int k = 0; k <= j; k++)
                sum += factors->turn[first + i][first + k] * weight[k] *
                       factors->upper[first + k][first + j];
            a[i][j] = (Complex)(sum, 0);
        }
    double noise = 4e-16 * balance(a, n);
    bool converged = triangulate(a, n);
    for (int k = 0; k < n; k++) {
        Complex value = a[k][k];
        value.y = fabs(value.y) <= 100 * noise ? 0 : value.y;
        double size = modulus(value);
        out[k].log_size = largest + log(size);
        out[k].cosine = value.x / size;
        out[k].sine = value.y / size;
        out[k].accurate = converged && noise <= max(0.1 * tolerance, 1e-13) * size;
    }
}

/* By falling modulus; among equals, the larger real part and then the positive imaginary part. */
static bool comes_before(Multiplier a, Multiplier b) {
    if (!(fabs(a.log_size - b.log_size) <= 1e-10))
        return a.log_size > b.log_size;
    return fabs(a.cosine - b.cosine) > 1e-9 ? a.cosine > b.cosine : a.sine > b.sine;
}

/* Returns whether the multipliers that are asked for are accurate. */
static bool find_multipliers(const Factors *factors, const Task *task, Multiplier *out) {
    for (int first = 0, end = 1; end <= SIZE; end++)
        if (end == SIZE || parts_at(factors, end, max(1e-3 * task->goal, 1e-14))) {
            solve_block(factors, first, end - first, task->tolerance, out + first);
            first = end;
        }
    bool accurate = true;
    for (int k = 0; k < SIZE; k++) {
        accurate &= LEADING_ONLY ? !isnan(out[k].log_size) : out[k].accurate;
        for (int i = k; i > 0 && comes_before(out[i], out[i - 1]); i--) {
            Multiplier kept = out[i];
            out[i] = out[i - 1];
            out[i - 1] = kept;
        }
    }
    return accurate && out[0].accurate;
}

static bool finish_lane(Work *work, Matrix turn, const Task *task, int lane) {
    Factors factors;
    EACH_ENTRY (j, i) {
        factors.turn[i][j] = LANE(turn[j][i], lane);
        factors.upper[i][j] = LANE(work->upper[j][i], lane);
        factors.log_size[i] = LANE(work->log_size[i], lane);
    }
    Multiplier multipliers[SIZE];
    bool accurate = find_multipliers(&factors, task, multipliers);
    for (int k = 0; k < SIZE; k++) {
        LANE(work->found[k][0], lane) = multipliers[k].log_size;
        LANE(work->found[k][1], lane) = multipliers[k].cosine;
        LANE(work->found[k][2], lane) = multipliers[k].sine;
    }
    return accurate;
}

static void end_period(Work *work, const Task *task) {
    Matrix turn;
    EACH_ENTRY (j, i) {
        turn[j][i] = 0;
        for (int k = 0; k < SIZE; k++)
            turn[j][i] += work->start[i][k] * work->sweep.x[j][k];
    }
    real searching = work->searching & is_ok(work->sweep.status) ? REAL(1) : REAL(0);
    for (int lane = 0; lane < LANES; lane++)
        if (LANE(searching, lane) != 0 && finish_lane(work, turn, task, lane))
            LANE(searching, lane) = 0;
    if (!LEADING_ONLY)
        fail_where(&work->sweep.status,
                   work->searching & (searching == 0) & breaks_liouville(work, task),
                   STATUS_ILL_CONDITIONED);
    work->searching = searching != 0;
}

INLINE bool advance(Work *work, const Task *task) {
    Sweep *sweep = &work->sweep;
    mask moved = sweep->moving;
    if (any_lane(moved)) {
        Matrix r;
        sweep_step(sweep, task, REAL(1), step_tolerance(task, REAL(STEP_SHARE)), false);
        orthonormalise(sweep, r, moved);
        absorb(work, r, moved);
        add_to_liouville(work, task, r, moved);
        return false;
    }
    end_period(work, task);
    if (++work->periods == MOST_PERIODS)
        fail_where(&sweep->status, work->searching, STATUS_ILL_CONDITIONED);
    start_period(work);
    restart_sweep(sweep, task, task->in + IN_BASE, work->searching);
    return !any_lane(sweep->moving);
}

INLINE void finish(const Work *work, const Task *task) {
    real period = task->in[IN_PERIOD], status = work->sweep.status;
    if (LEADING_ONLY)
        put_result(task, 0, work->found[0][0] / period,
                   min_of(1 / period, 1 / task->in[IN_QUICKEST]), status);
    for (int k = 0; !LEADING_ONLY && k < SIZE; k++)
        for (int part = 0; part < 3; part++)
            put_result(task, 3 * k + part, work->found[k][part], REAL(1), status);
}
