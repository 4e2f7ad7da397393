/* The log odds of line.cl for an endless horizon, at KNOTS dates of the period: the largest fixed
 * point of a pass.
 *
 * Passes of vanishingly small y come first, and show which types can survive at all. For those,
 * Newton's method falls from y = 1 to the fixed point, since a pass is concave. Its slopes come
 * from passes with one y nudged. */

#define STEP_SHARE 1e-3
#define NUDGE 1e-4
#define VANISHING -1e9 /* an exponent */
#define MOST_ROUNDS 80

enum { STUDYING, GROWING, RETURNING, PROBING, WRITING };

typedef struct {
    Season season;
    Ties ties;
    Line line, start, image;
    Matrix slope; /* of the image's logarithms by the start's; at first, the monodromy matrix */
    real exponent[SIZE];
    real magnification, last_move; /* of a pass's errors in the fixed point */
    mask immortal, searching, probing;
    int phase, column, rounds;
} Work;

INLINE void begin(Work *work, const Task *task) {
    *work = (Work){.magnification = REAL(1), .last_move = ENDLESS, .phase = STUDYING};
    begin_season(&work->season, task);
}

static void run_pass(Work *work, const Task *task, int phase, int column, mask active) {
    Line *line = &work->line;
    *line = work->start;
    for (int j = 0; phase == GROWING && j < SIZE; j++) {
        line->z[j] = j == column;
        line->x[j] = 1;
        line->exponent = VANISHING;
    }
    if (phase == PROBING) {
        line->x[column] += NUDGE * line->z[column] * power_of_two(line->exponent);
        line->z[column] *= 1 - NUDGE;
    }
    work->phase = phase;
    work->column = column;
    work->season.steps = active ? REAL(0) : work->season.steps;
    start_pass(&work->season, task, STRETCHES, active);
}

/* The growth per period of all that a type leads to. */
static real growth_from(const Work *work, int type) {
    Matrix m;
    mask set = work->ties.reaches[type];
    real largest = -ENDLESS;
    for (int j = 0; j < SIZE; j++)
        largest = has_type(set, j) ? max_of(largest, work->exponent[j]) : largest;
    EACH_ENTRY (j, i)
        m[j][i] = has_type(set, j) & has_type(set, i)
                      ? work->slope[j][i] * power_of_two(work->exponent[j] - largest)
                      : REAL(0);
    return log_radius(m) + largest * M_LN2;
}

/* What rounding can make of a pass. */
INLINE real noise_of(const Work *work) {
    return 2e-16 * (work->season.steps + 10);
}

static void start_search(Work *work) {
    const Ties *ties = &work->ties;
    real growth = 0;
    for (int j = 0; j < SIZE; j++)
        work->immortal |= bit_where((ties->moves[j] & ties->mortal) == 0, j);
    for (int j = 0; j < SIZE; j++) {
        if (j == 0 || any_lane(ties->reaches[j] != ties->reaches[j - 1]))
            growth = growth_from(work, j);
        mask survives = (growth > 10 * noise_of(work)) | ((ties->reaches[j] & work->immortal) != 0);
        work->start.z[j] = truth(survives);
        work->start.x[j] = truth(!survives);
        work->searching |= survives;
    }
}

/* A line's values over another's. */
INLINE real ratio_of(const Line *line, const Line *other, int j) {
    real shift = min_of(line->exponent - other->exponent, REAL(1000));
    return other->z[j] > 0 ? line->z[j] / other->z[j] * power_of_two(shift) : REAL(1);
}

/* Sets Newton's move, relative to the start, and returns its size. */
static real find_move(const Work *work, real *move, real *magnification) {
    Matrix a, inverse;
    real residual[SIZE], size = 0;
    for (int i = 0; i < SIZE; i++)
        residual[i] = ratio_of(&work->image, &work->start, i) - 1;
    EACH_ENTRY (j, i) {
        inverse[j][i] = i == j;
        a[j][i] = inverse[j][i] - (1 + residual[i]) * work->slope[j][i];
    }
    solve_m_matrix(a, inverse);
    *magnification = 1;
    for (int i = 0; i < SIZE; i++) {
        real sum = move[i] = 0;
        for (int j = 0; j < SIZE; j++) {
            move[i] += inverse[j][i] * residual[j];
            sum += abs_of(inverse[j][i]);
        }
        size += abs_of(move[i]);
        *magnification = max_of(*magnification, sum);
    }
    return size;
}

/* The move is made from the image, where nothing has to cancel. */
static void improve(Work *work, const Task *task) {
    real move[SIZE], z[SIZE], x[SIZE], magnification, size = find_move(work, move, &magnification);
    const Line *image = &work->image;
    for (int i = 0; i < SIZE; i++) {
        real share = 0;
        for (int j = 0; j < SIZE; j++)
            share += work->slope[j][i] * move[j];
        share = max_of(share, REAL(-0.99));
        z[i] = image->z[i] * (1 + share);
        x[i] = image->x[i] - share * image->z[i] * power_of_two(image->exponent);
    }
    mask searching = work->searching;
    work->start.exponent = searching ? image->exponent : work->start.exponent;
    set_line(&work->start, z, x, searching);
    work->magnification = searching ? magnification : work->magnification;
    mask found = (size <= 0.05 * task->goal) |
                 ((size <= max(task->tolerance, 1e-10)) & (size > 0.5 * work->last_move));
    real *status = &work->season.status;
    fail_where(status, searching & (magnification * noise_of(work) > max(task->tolerance, 1e-10)),
               STATUS_ILL_CONDITIONED);
    work->last_move = size;
    work->searching &= !found & is_ok(*status);
    if (++work->rounds == MOST_ROUNDS)
        fail_where(status, work->searching, STATUS_NOT_CONVERGED);
}

/* The first pass only brings y to its size. Later ones keep their slopes while those serve well. */
static void end_return(Work *work) {
    real move[SIZE], magnification;
    work->image = work->line;
    work->probing = work->rounds == 0 ? NO_LANES : work->searching;
    if (work->rounds > 1)
        work->probing &= !(find_move(work, move, &magnification) < 0.01 * work->last_move);
}

static void end_probe(Work *work) {
    for (int i = 0; i < SIZE; i++) {
        real slope = (1 - ratio_of(&work->line, &work->image, i)) * (1 / NUDGE);
        slope =
            has_type(work->immortal, i) | has_type(work->immortal, work->column) ? REAL(0) : slope;
        work->slope[work->column][i] = work->probing ? slope : work->slope[work->column][i];
    }
}

static void end_growing(Work *work) {
    work->exponent[work->column] = work->line.exponent - VANISHING;
    for (int i = 0; i < SIZE; i++)
        work->slope[work->column][i] = work->line.z[i];
}

APART void end_pass(Work *work, const Task *task) {
    int phase = work->phase, next = phase == RETURNING ? 0 : work->column + 1;
    if (phase == GROWING)
        end_growing(work);
    else if (phase == RETURNING)
        end_return(work);
    else
        end_probe(work);
    if (next < SIZE && (phase == GROWING || any_lane(work->probing))) {
        run_pass(work, task, phase == GROWING ? GROWING : PROBING, next,
                 phase == GROWING ? ALL_LANES : work->probing);
        return;
    }
    if (phase == GROWING) {
        start_search(work);
    } else if (work->rounds == 0) {
        work->start = work->image;
        work->rounds++;
    } else {
        improve(work, task);
    }
    work->searching &= is_ok(work->season.status);
    bool goes_on = any_lane(work->searching);
    run_pass(work, task, goes_on ? RETURNING : WRITING, 0, goes_on ? work->searching : ALL_LANES);
}

INLINE bool advance(Work *work, const Task *task) {
    Season *season = &work->season;
    if (work->phase == STUDYING) {
        if (study_season(season, task, &work->ties)) {
            close_ties(&work->ties);
            run_pass(work, task, GROWING, 0, ALL_LANES);
        }
        return false;
    }
    real share = work->phase == GROWING ? REAL(1e-6) : STEP_SHARE / work->magnification;
    bool has_ended = step_pass(season, &work->line, task, step_tolerance(task, share));
    fail_where(&season->status, season->active & has_lost_types(&work->line, &work->ties),
               STATUS_ILL_CONDITIONED);
    fail_where(&season->status, season->steps > MOST_STEPS, STATUS_STEP_LIMIT);
    for (int j = 0; has_ended && work->phase == WRITING && j < SIZE; j++)
        put_result(task, season->stretch * SIZE + j, log_odds(&work->line, j), REAL(1),
                   season->status);
    if (season->stretch > 0 || work->phase == WRITING)
        return season->stretch == 0;
    end_pass(work, task);
    return false;
}

INLINE void finish(const Work *work, const Task *task) {
}
