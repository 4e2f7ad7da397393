/* Newton's method for one equilibrium. balances() gives what enters and what leaves each state, and
 * the slopes of both. For the state that a conserved total stands in for, they are its two sides.
 *
 * In logarithms, inflow = outflow is almost a linear equation over many orders of magnitude. So
 * that form needs no good guess and no scaling, and keeps the states positive. The plain form is
 * for states that are zero although they could move. */

#define MOST_ITERATIONS 64
#define MOST_WHEN_HEMMED 300
#define LONGEST_MOVE 4
#define EDGE_HALVINGS 12

typedef struct {
    real in[SIZE], out[SIZE], slope[2 * SLOPES + 1];
} Balance;

typedef struct {
    real x[SIZE], before[SIZE];
    real beyond[SIZE], halvings; /* of the way to a start at which the equations have no value */
    real noise;                  /* the last move */
    real runaways;
    mask going, found;
    mask is_hemmed; /* by such an edge, which is usually straight in the states and not in their
                       logarithms */
    mask is_free;   /* a state could rest at any value */
    int in_logs, iterations;
} Newton;

APART void find_balance(const Task *task, const real *x, Balance *balance) {
    real values[2 * SIZE + 2 * SLOPES];
    balances(task, task->in, REAL(0), x, values);
    UNROLL
    for (int i = 0; i < SIZE; i++) {
        balance->in[i] = values[i];
        balance->out[i] = values[SIZE + i];
    }
    UNROLL
    for (int e = 0; e < 2 * SLOPES; e++)
        balance->slope[e] = values[2 * SIZE + e];
}

/* A negative inflow counts as an outflow, and the other way round. */
INLINE real positive_part(real own, real other) {
    return max_of(REAL(0), own) + max_of(REAL(0), -other);
}

/* At other times, an inflow that stops marks the edge of the equations' range. */
INLINE mask may_empty(const Newton *newton) {
    return newton->iterations == 0 ? NO_LANES
                                   : (newton->halvings == 0) & (newton->noise == ENDLESS);
}

/* Returns the lanes in which all logarithms exist. A state that nothing enters is emptied. */
static mask log_equations(Newton *newton, const Balance *balance, Matrix a, real *move,
                          mask *emptied) {
    mask exists = ALL_LANES;
    real by_in[SIZE], by_out[SIZE];
    for (int i = 0; i < SIZE; i++) {
        real in = balance->in[i], out = balance->out[i];
        real enters = positive_part(in, out), leaves = positive_part(out, in);
        mask is_unfed = newton->going & (in == 0) & (out >= 0) & (newton->x[i] > 0);
        exists &= !is_unfed;
        is_unfed &= may_empty(newton);
        newton->is_free |= is_unfed & (out == 0);
        *emptied |= is_unfed;
        newton->x[i] = is_unfed ? REAL(0) : newton->x[i];
        mask is_held = newton->x[i] == 0;
        move[i] = is_held ? REAL(0) : log(leaves / enters);
        by_in[i] = is_held ? REAL(0) : 1 / (in < 0 ? leaves : enters);
        by_out[i] = is_held ? REAL(0) : 1 / (out < 0 ? enters : leaves);
        exists &= is_number(move[i]) & (!is_held | (in == out));
        for (int j = 0; j < SIZE; j++)
            a[j][i] = i == j ? truth(is_held) : REAL(0);
    }
    for (int e = 0; e < SLOPES; e++) {
        int i = slope_row[e], j = slope_column[e];
        real slope = balance->slope[2 * e] * by_in[i] - balance->slope[2 * e + 1] * by_out[i];
        a[j][i] += (newton->x[j] > 0) & (newton->x[i] > 0) ? slope * newton->x[j] : REAL(0);
    }
    return exists;
}

INLINE void fill_jacobian(const Balance *balance, Matrix a) {
    EACH_ENTRY (j, i)
        a[j][i] = 0;
    for (int e = 0; e < SLOPES; e++)
        a[slope_column[e]][slope_row[e]] = balance->slope[2 * e] - balance->slope[2 * e + 1];
}

/* The unknowns are the moves over the states' sizes. */
static mask plain_equations(const real *size, const Balance *balance, Matrix a, real *move) {
    mask exists = ALL_LANES;
    fill_jacobian(balance, a);
    for (int i = 0; i < SIZE; i++) {
        real weight = TINY;
        for (int j = 0; j < SIZE; j++)
            weight += abs_of(a[j][i] *= size[j]);
        for (int j = 0; j < SIZE; j++)
            a[j][i] /= weight;
        move[i] = (balance->out[i] - balance->in[i]) / weight;
        exists &= is_number(move[i] + weight);
    }
    return exists;
}

static void go_back(Newton *newton, mask where) {
    for (int i = 0; i < SIZE; i++) {
        real x = newton->x[i], before = newton->before[i];
        newton->x[i] = where ? 0.5 * (x + before) : x;
    }
    newton->is_hemmed |= where & (newton->noise < ENDLESS);
}

/* A start beyond the range of the equations is brought to its edge, as where the susceptibles run
 * out. Any further in, it could fall to a lower equilibrium than the highest. Returns the lanes
 * that are still on their way. */
static mask approach_edge(Newton *newton, mask exists) {
    if (newton->iterations == 0)
        newton->halvings = truth(newton->in_logs ? !exists : NO_LANES) * EDGE_HALVINGS;
    mask edging = newton->going & (newton->halvings > 0);
    newton->halvings -= truth(edging);
    for (int i = 0; i < SIZE; i++) {
        real before = newton->before[i] = edging & exists ? newton->x[i] : newton->before[i];
        real beyond = newton->beyond[i] = edging & !exists ? newton->x[i] : newton->beyond[i];
        newton->x[i] = !edging                ? newton->x[i]
                       : newton->halvings > 0 ? sqrt(before * beyond)
                                              : before;
    }
    return edging;
}

static void make_move(Newton *newton, const Task *task, const real *size, const real *move,
                      mask where) {
    real longest = 0, total = 0;
    for (int i = 0; i < SIZE; i++) {
        longest = max_of(longest, abs_of(move[i]));
        total += abs_of(move[i]);
    }
    newton->going &= !where | is_number(total);
    where &= newton->going;
    real share = newton->in_logs ? min_of(LONGEST_MOVE / longest, REAL(1)) : REAL(1);
    real stride = newton->is_hemmed ? min_of(0.9 / longest, REAL(1)) : REAL(1);
    for (int i = 0; i < SIZE; i++) {
        real x = newton->x[i], next = x + (newton->in_logs ? x * stride : size[i]) * move[i];
        next = newton->in_logs ? (newton->is_hemmed ? next : x * exp_of(share * move[i])) : next;
        newton->before[i] = where ? x : newton->before[i];
        newton->x[i] = where ? next : x;
    }
    mask is_stalled = (longest < 1e-7) & (longest > 0.9 * newton->noise);
    newton->found |= where & ((longest <= clamp(0.1 * task->goal, 1e-13, 1e-9)) | is_stalled);
    newton->noise = where ? longest : newton->noise;
    newton->runaways += truth(where & (share < 1));
    newton->going &= !newton->found & (newton->runaways < 12);
}

static void iterate(Newton *newton, const Task *task) {
    Balance balance;
    Matrix a;
    real move[SIZE], size[SIZE];
    find_balance(task, newton->x, &balance);
    for (int i = 0; i < SIZE; i++)
        size[i] = abs_of(newton->x[i]) + 1e-5 * task->in[IN_SCALE + i];
    mask emptied = NO_LANES;
    mask exists = newton->in_logs ? log_equations(newton, &balance, a, move, &emptied)
                                  : plain_equations(size, &balance, a, move);
    solve_linear(a, move);
    mask waits = emptied | approach_edge(newton, exists);
    go_back(newton, newton->going & !exists & !waits);
    newton->runaways += truth(newton->going & !exists & !waits) * (newton->in_logs ? 0.05 : 1);
    newton->going &= newton->runaways < 12;
    make_move(newton, task, size, move, newton->going & exists & !waits);
    if (++newton->iterations >= MOST_ITERATIONS)
        newton->going &= newton->iterations < MOST_WHEN_HEMMED ? newton->is_hemmed : NO_LANES;
}

/* The plain form can also come to rest far out, where one state is lost in the rounding of others.
 */
static mask is_balanced(const Task *task, const real *x) {
    Balance balance;
    real size[SIZE];
    find_balance(task, x, &balance);
    for (int i = 0; i < SIZE; i++)
        size[i] = abs_of(balance.in[i]) + abs_of(balance.out[i]);
    for (int e = 0; e < SLOPES; e++) {
        real slope = balance.slope[2 * e] - balance.slope[2 * e + 1];
        size[slope_row[e]] +=
            x[slope_column[e]] == 0 ? REAL(0) : abs_of(slope * x[slope_column[e]]);
    }
    mask holds = ALL_LANES;
    for (int i = 0; i < SIZE; i++)
        holds &= abs_of(balance.in[i] - balance.out[i]) <= 1e-6 * size[i];
    return holds;
}

/* Set x first, and `before` to where it may retreat if the equations have no value there. */
INLINE void start_newton(Newton *newton, mask going, bool in_logs) {
    newton->going = going;
    newton->found = newton->is_hemmed = NO_LANES;
    newton->noise = ENDLESS;
    newton->runaways = 0;
    newton->in_logs = in_logs;
    newton->iterations = 0;
}
