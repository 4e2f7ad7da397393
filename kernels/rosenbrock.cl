/* The Rosenbrock method Rodas5P (G. Steinebach, BIT Numerical Mathematics 63, 2023), for stiff
 * points. It has order 5 and is L-stable. With W = 1/(GAMMA*h) - J, stage i solves
 *
 *     W*k[i] = f(t + DATE[i]*h, x + sum of AHEAD[i][j]*k[j]) + sum of CARRIED[i][j]*k[j]/h
 *              + DRIFT[i]*h*df/dt.
 *
 * The last stage is the error estimate. */

#define STAGE_COUNT 8
#define GAMMA 0.21193756319429014

/* clang-format off */
constant double DATE[STAGE_COUNT] =
    {0, 0.6358126895828704, 0.4095798393397535, 0.9769306725060716, 0.4288403609558664, 1, 1, 1};
constant double DRIFT[STAGE_COUNT] =
    {GAMMA, -0.42387512638858027, -0.3384627126235924, 1.8046452872882734, 2.325825639765069};
#define LATE -7.502846399306121, 2.561846144803919, -11.627539656261098, -0.18268767659942256, \
             0.030198172008377946
constant double AHEAD[STAGE_COUNT + 1][STAGE_COUNT] = { /* the last row gives the result */
    {0},
    {3},
    {2.849394379747939, 0.45842242204463923},
    {-6.954028509809101, 2.489845061869568, -10.358996098473584},
    {2.8029986275628964, 0.5072464736228206, -0.3988312541770524, -0.04721187230404641},
    {LATE},
    {LATE, 1},
    {LATE, 1, 1},
    {LATE, 1, 1, 1}};
constant double CARRIED[STAGE_COUNT][STAGE_COUNT] = {
    {0},
    {-14.155112264123755},
    {-17.97296035885952, -2.859693295451294},
    {147.12150275711716, -1.41221402718213, 71.68940251302358},
    {165.43517024871676, -0.4592823456491126, 42.90938336958603, -5.961986721573306},
    {24.854864614690072, -3.0009227002832186, 47.4931110020768, 5.5814197821558125,
     -0.6610691825249471},
    {30.91273214028599, -3.1208243349937974, 77.79954646070892, 34.28646028294783,
     -19.097331116725623, -28.087943162872662},
    {37.80277123390563, -3.2571969029072276, 112.26918849496327, 66.9347231244047,
     -40.06618937091002, -54.66780262877968, -9.48861652309627}};
constant double BETWEEN[3][STAGE_COUNT] = { /* for values within the step */
    {25.948786856663858, -2.5579724845846235, 10.433815404888879, -2.3679251022685204,
     0.524948541321073, 1.1241088310450404, 0.4272876194431874, -0.17202221070155493},
    {-9.91568850695171, -0.9689944594115154, 3.0438037242978453, -24.495224566215796,
     20.176138334709044, 15.98066361424651, -6.789040303419874, -6.710236069923372},
    {11.419903575922262, 2.8879645146136994, 72.92137995996029, 80.12511834622643,
     -52.072871366152654, -59.78993625266729, -0.15582684282751913, 4.883087185713722}};
/* clang-format on */

typedef struct {
    real modes[MODES + 1];
    real first[RATES + SLOPES + 1]; /* from rates(), at the start of the step */
    real k[STAGE_COUNT * STATES + 1];
    /* Of the rates that belong to no state: their values, and the linear part of their change. */
    real value[STAGE_COUNT][RATES - STATES + 1], change[STAGE_COUNT][RATES - STATES + 1];
} Stages;

INLINE real stiff_tolerance(const Task *task, real tolerance) {
    return max_of(min_of(tolerance, REAL(1e-3)), REAL(max(1e-2 * task->goal, 1e-13)));
}

/* Gaussian elimination in the order of the states, on the entries that `fill` marks. A poor pivot
 * shows as a large error, and a shorter step strengthens the diagonal. */
INLINE void factor_sparse(real *w, int n, constant int *fill) {
    UNROLL
    for (int k = 0; k < n; k++) {
        w[k * n + k] = 1 / w[k * n + k];
        UNROLL
        for (int i = 0; i < n; i++) {
            if (i <= k || !fill[i * n + k])
                continue;
            w[i * n + k] *= w[k * n + k];
            UNROLL
            for (int j = 0; j < n; j++)
                if (j > k && fill[k * n + j])
                    w[i * n + j] -= w[i * n + k] * w[k * n + j];
        }
    }
}

INLINE void solve_sparse(const real *w, int n, constant int *fill, real *b) {
    UNROLL
    for (int i = 0; i < n; i++) {
        UNROLL
        for (int j = 0; j < n; j++)
            if (j < i && fill[i * n + j])
                b[i] -= w[i * n + j] * b[j];
    }
    UNROLL
    for (int i = n - 1; i >= 0; i--) {
        UNROLL
        for (int j = 0; j < n; j++)
            if (j > i && fill[i * n + j])
                b[i] -= w[i * n + j] * b[j];
        b[i] *= w[i * n + i];
    }
}

/* What the earlier stages of a vector of n give a stage. */
INLINE void gather_stages(const real *k, int n, int stage, real *ahead, real *carried) {
    UNROLL
    for (int i = 0; i < n; i++)
        ahead[i] = carried[i] = 0;
    for (int j = 0; j < stage; j++) {
        UNROLL
        for (int i = 0; i < n; i++) {
            ahead[i] += AHEAD[stage][j] * k[j * n + i];
            carried[i] += CARRIED[stage][j] * k[j * n + i];
        }
    }
}

/* Fixes the modes, and returns the fastest rate at which a state relaxes. A root has no finite
 * slope at zero, and the error control copes without one. */
INLINE real begin_stages(Stages *stages, const Task *task, const real *held, real t,
                         const real *x) {
    rates(task, held, t, x, stages->modes, true, stages->first);
    real *slope = stages->first + RATES, fastest = 0;
    UNROLL
    for (int e = 0; e < SLOPES; e++) {
        slope[e] = is_number(slope[e]) ? slope[e] : REAL(0);
        if (slope_row[e] == slope_column[e] && slope_row[e] < STATES)
            fastest = max_of(fastest, abs_of(slope[e]));
    }
    return fastest;
}

/* Sets the span to the step to try. A long first step after a seam would pass over the fast
 * transient with a small error at its end, and a large one within. */
INLINE void choose_width(Clock *clock, real halt, real fastest) {
    real width = clock->at_seam ? min_of(0.2 / fastest, clock->wanted) : clock->wanted;
    clock->span = halt > clock->t ? min_of(width, halt - clock->t) : width;
}

INLINE void factor_jacobian(const Stages *stages, real inverse_width, real *w) {
    UNROLL
    for (int i = 0; i < STATES * STATES; i++)
        w[i] = i % (STATES + 1) ? REAL(0) : inverse_width * (1 / GAMMA);
    UNROLL
    for (int e = 0; e < SLOPES; e++)
        if (slope_row[e] < STATES && slope_column[e] < STATES)
            w[slope_row[e] * STATES + slope_column[e]] -= stages->first[RATES + e];
    factor_sparse(w, STATES, state_fill);
}

INLINE void keep_other_rates(Stages *stages, int stage, const real *f, real drift) {
    UNROLL
    for (int i = STATES; i < RATES; i++) {
        stages->value[stage][i - STATES] = f[i];
        stages->change[stage][i - STATES] = 0;
    }
    UNROLL
    for (int e = 0; e < SLOPES; e++)
        if (slope_row[e] >= STATES)
            stages->change[stage][slope_row[e] - STATES] +=
                stages->first[RATES + e] *
                (slope_column[e] == STATES ? drift : stages->k[stage * STATES + slope_column[e]]);
}

INLINE void run_stages(Stages *stages, const Task *task, const real *held, const Clock *clock,
                       const real *x) {
    real h = clock->span, inverse = 1 / h, w[STATES * STATES + 1];
    factor_jacobian(stages, inverse, w);
    _Pragma("unroll 1") for (int stage = 0; stage < STAGE_COUNT; stage++) {
        real ahead[STATES + 1], b[STATES + 1], f[RATES + SLOPES + 1], drift = DRIFT[stage] * h;
        gather_stages(stages->k, STATES, stage, ahead, b);
        UNROLL
        for (int i = 0; i < STATES; i++)
            ahead[i] += x[i];
        rates(task, held, clock->t + DATE[stage] * h, ahead, stages->modes, false, f);
        UNROLL
        for (int i = 0; i < STATES; i++)
            b[i] = b[i] * inverse + f[i];
        UNROLL
        for (int e = 0; e < SLOPES; e++)
            if (slope_row[e] < STATES && slope_column[e] == STATES)
                b[slope_row[e]] += drift * stages->first[RATES + e];
        solve_sparse(w, STATES, state_fill, b);
        UNROLL
        for (int i = 0; i < STATES; i++)
            stages->k[stage * STATES + i] = b[i];
        keep_other_rates(stages, stage, f, drift);
    }
}

/* One component over the step, as a polynomial of degree 4. */
INLINE void stage_series(const real *k, int stride, real start, real *series) {
    real whole = 0, between[3] = {REAL(0), REAL(0), REAL(0)};
    UNROLL
    for (int j = 0; j < STAGE_COUNT; j++) {
        whole += AHEAD[STAGE_COUNT][j] * k[j * stride];
        for (int m = 0; m < 3; m++)
            between[m] += BETWEEN[m][j] * k[j * stride];
    }
    series[0] = start;
    series[1] = whole + between[0];
    series[2] = between[1] - between[0];
    series[3] = between[2] - between[1];
    series[4] = -between[2];
    for (int m = 5; m <= ORDER; m++)
        series[m] = 0;
}

/* The larger of `error` and that of a component. NaN counts as huge. */
INLINE real worse_error(real error, real estimate, real scale) {
    real own = abs_of(estimate) / scale;
    return max_of(error, own < 1e30 ? own : REAL(1e30));
}

INLINE real larger_end(const real *series) {
    return max_of(abs_of(series[0]), abs_of(value_at(series, REAL(1))));
}

/* The next step, from this one's error over the tolerance. A step that was cut short by a date says
 * nothing against the one that was wanted. */
INLINE real next_width(const Clock *clock, real error) {
    real factor = 0.85 * ratio_of_grades(0.2 * (grade_of(REAL(1)) - grade_of(error + 1e-10)));
    real width = clock->span * clamp_of(factor, REAL(0.15), REAL(6));
    return (factor > 6) & !clock->at_seam ? max_of(width, clock->wanted) : width;
}

/* Rates that are no numbers even at the start are let through, to fail the point. */
INLINE mask is_accepted(const Stages *stages, real error) {
    real total = 0;
    UNROLL
    for (int i = 0; i < RATES; i++)
        total += abs_of(stages->first[i]);
    return (error <= 1) | !is_number(total);
}

INLINE void hold_series(real *series, mask held) {
    for (int m = 1; m <= 4; m++)
        series[m] = held ? REAL(0) : series[m];
}
