/* The results for one of the equilibria of census.cl: its states and eigenvalues, and the marks by
 * which a search along a parameter finds Hopf points and folds.
 *
 * A mark is four times a whole number that changes at a bifurcation, plus a number between -1 and 1
 * that is near 0 if the bifurcation is of the kind sought. */

typedef struct {
    Complex value[SIZE]; /* by falling real part */
    int status[SIZE], unstable;
    double size;
    Complex pair; /* the complex one nearest the imaginary axis; or zero */
} Spectrum;

/* By infection, and then by the sum of all states. The last term parts mirror images. */
static bool ranks_before(const real *a, const real *b, int lane) {
    for (int key = 0; key < 3; key++) {
        double gap = 0, size = 0;
        for (int i = 0; i < SIZE; i++) {
            double weight = key == 0 ? is_scaled[i] : key == 1 ? 1 : SIZE - i;
            gap += weight * (LANE(a[i], lane) - LANE(b[i], lane));
            size += weight * fabs(LANE(a[i], lane));
        }
        if (fabs(gap) > 1e-10 * size)
            return gap > 0;
    }
    return false;
}

static int root_of_rank(const Work *work, int lane, int count, double wanted) {
    for (int r = 0; r < count; r++) {
        int rank = 1;
        for (int other = 0; other < count; other++)
            rank += ranks_before(work->root[other], work->root[r], lane);
        if (rank == wanted)
            return r;
    }
    return -1;
}

/* Each state that the guess names counts against its largest size. */
static int nearest_root(const Work *work, const Task *task, int lane, int count) {
    double distance[MOST_ROOTS] = {0};
    for (int i = 0; i < SIZE; i++) {
        double guess = LANE_INPUT(IN_GUESS + i), size = fabs(guess) + TINY;
        for (int r = 0; r < count; r++)
            size = max(size, fabs(LANE(work->root[r][i], lane)));
        for (int r = 0; is_guessed[i] && r < count; r++)
            distance[r] = hypot(distance[r], (LANE(work->root[r][i], lane) - guess) / size);
    }
    int nearest = count ? 0 : -1;
    for (int r = 1; r < count; r++) {
        bool ties = fabs(distance[r] - distance[nearest]) < 1e-9;
        if (ties ? ranks_before(work->root[r], work->root[nearest], lane)
                 : distance[r] < distance[nearest])
            nearest = r;
    }
    return nearest;
}

static double closest_approach(const Work *work, int lane, int count) {
    double closest = 1;
    for (int r = 0; r < count; r++)
        for (int other = 0; other < r; other++) {
            double gap = 0;
            for (int i = 0; i < SIZE; i++) {
                double a = LANE(work->root[r][i], lane), b = LANE(work->root[other][i], lane);
                gap = max(gap, fabs(a - b) / (fabs(a) + fabs(b) + TINY));
            }
            closest = min(closest, gap);
        }
    return closest;
}

/* Along the directions that keep the conserved totals. */
static void free_jacobian(const Task *task, int lane, Matrix whole, PlainMatrix a) {
    for (int i = 0; i < FREE; i++)
        for (int j = 0; j < FREE; j++) {
            a[i][j] = LANE(whole[free_state[j]][free_state[i]], lane);
            for (int c = 0; c < SIZE - FREE; c++)
                a[i][j] -= LANE(whole[fixed_state[c]][free_state[i]], lane) *
                           LANE_INPUT(IN_WEIGHT + c * FREE + j);
        }
}

INLINE double eigenvalue_scale(const Spectrum *spectrum, int k) {
    return max(modulus(spectrum->value[k]), 1e-6 * spectrum->size);
}

static void sort_eigenvalues(Spectrum *spectrum) {
    Complex *value = spectrum->value;
    for (int k = 0; k < FREE; k++) {
        value[k].y =
            fabs(value[k].y) < 1e-14 * spectrum->size + 1e-10 * fabs(value[k].x) ? 0 : value[k].y;
        for (int i = k; i > 0; i--) {
            double lead = value[i].x - value[i - 1].x;
            bool ties = fabs(lead) <= 1e-9 * fabs(value[i].y);
            if (ties ? value[i].y <= value[i - 1].y : lead <= 0)
                break;
            Complex kept = value[i];
            value[i] = value[i - 1];
            value[i - 1] = kept;
        }
    }
}

/* An eigenvalue that rounding moves, as a multiple one does, differs between two ways to it. */
static void find_spectrum(const Task *task, PlainMatrix a, int status, Spectrum *spectrum) {
    Complex again[SIZE];
    *spectrum = (Spectrum){0};
    spectrum->size = find_eigenvalues(a, FREE, false, spectrum->value);
    find_eigenvalues(a, FREE, true, again);
    sort_eigenvalues(spectrum);
    for (int k = 0; k < FREE; k++) {
        Complex value = spectrum->value[k], pair = spectrum->pair;
        double error = INFINITY;
        for (int other = 0; other < FREE; other++)
            error = fmin(error, modulus(value - again[other]));
        spectrum->status[k] = status != STATUS_OK     ? status
                              : isnan(spectrum->size) ? STATUS_UNDEFINED
                              : error > max(task->tolerance, 1e-10) * eigenvalue_scale(spectrum, k)
                                  ? STATUS_ILL_CONDITIONED
                                  : STATUS_OK;
        spectrum->unstable += value.x > 1e-13 * modulus(value);
        if (value.y > 0 && (pair.y == 0 || fabs(value.x) * pair.y < fabs(pair.x) * value.y))
            spectrum->pair = value;
    }
}

/* For a GUESS at an orbit nothing fails, and what does not exist is zero. */
INLINE void put(const Task *task, int lane, int slot, double value, double scale, int status) {
    bool is_missing = status != STATUS_OK || !(fabs(value) < INFINITY);
    put_lane_result(task, lane, slot, IS_GUESS && is_missing ? 0 : value, scale,
                    IS_GUESS ? STATUS_OK : status);
}

static void put_focus(const Task *task, int lane, const real *x, PlainMatrix a,
                      const Spectrum *spectrum, int status) {
    Complex pair = spectrum->pair;
    status = status == STATUS_OK && !(pair.y > 0) ? STATUS_UNDEFINED : status;
    put(task, lane, OUT_PAIR, pair.x, pair.y, status);
    put(task, lane, OUT_PAIR + 1, pair.y, 0, status);
    Mode p, q;
    if (WANTS_L1 || IS_GUESS)
        find_modes(task, lane, a, pair, p, q);
#if WANTS_L1
    double scale = 0, l1 = first_lyapunov(task, lane, x, a, pair.y, p, q, &scale);
    put(task, lane, OUT_FOCUS, l1, 1e-2 * scale, status);
#endif
    for (int k = 0; IS_GUESS && k < FREE; k++)
        for (int part = 0; part < 4; part++) {
            Complex entry = part < 2 ? q[k] : p[k];
            put(task, lane, OUT_FOCUS + part * FREE + k, part & 1 ? entry.y : entry.x, 0, status);
        }
}

static void put_marks(const Work *work, const Task *task, int lane, const Spectrum *spectrum,
                      bool exists, int status) {
    int count = (int)LANE(work->count, lane);
    int kind = exists && !isnan(spectrum->size) ? spectrum->unstable : SIZE + 1;
    double tilt =
        kind <= SIZE && spectrum->pair.y > 0 ? spectrum->pair.x / modulus(spectrum->pair) : 1;
    put(task, lane, OUT_COUNT, count, 0, status);
    put(task, lane, OUT_HOPF_MARK, 4 * (count + (MOST_ROOTS + 1) * kind) + tilt, INFINITY, status);
    put(task, lane, OUT_FOLD_MARK, 4 * count + closest_approach(work, lane, count), INFINITY,
        status);
}

APART void finish_lane(const Work *work, const Task *task, int lane, int status) {
    int count = (int)LANE(work->count, lane);
    int r = HAS_GUESS ? nearest_root(work, task, lane, count)
                      : root_of_rank(work, lane, count, LANE_INPUT(IN_BRANCH));
    int own = status != STATUS_OK                            ? status
              : r < 0                                        ? STATUS_UNDEFINED
              : LANE(work->noise[r], lane) > task->tolerance ? STATUS_ILL_CONDITIONED
                                                             : STATUS_OK;
    const real *x = work->root[max(r, 0)];
    Balance balance;
    Matrix whole;
    PlainMatrix a;
    Spectrum spectrum;
    find_balance(task, x, &balance);
    fill_jacobian(&balance, whole);
    free_jacobian(task, lane, whole, a);
    find_spectrum(task, a, own, &spectrum);
    put_marks(work, task, lane, &spectrum, r >= 0, status);
    for (int i = 0; i < SIZE; i++)
        put(task, lane, OUT_STATE + i, LANE(x[i], lane), 0, own);
    for (int k = 0; k < 2 * FREE; k++)
        put(task, lane, OUT_EIGENVALUE + k,
            k & 1 ? spectrum.value[k >> 1].y : spectrum.value[k >> 1].x,
            eigenvalue_scale(&spectrum, k >> 1), spectrum.status[k >> 1]);
    put_focus(task, lane, x, a, &spectrum, own);
}

INLINE void finish(const Work *work, const Task *task) {
    real status = STATUS_OK, total = 0;
    for (int i = 0; i < INPUTS; i++)
        total += abs_of(task->in[i]) == ENDLESS ? REAL(0) : task->in[i];
    fail_where(&status, !is_number(total), STATUS_INVALID);
    fail_where(&status, work->newton.is_free, STATUS_UNDEFINED);
    fail_where(&status, work->is_crowded, STATUS_NOT_CONVERGED);
    for (int lane = 0; lane < LANES; lane++)
        finish_lane(work, task, lane, (int)LANE(status, lane));
}
