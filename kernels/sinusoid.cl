/* R0 or, if GROWS, the growth rate, where every cycle of infection passes once through one factor
 * 1 + e*cos(w*t). The rest of the cycle is a transform G, and in Fourier modes the problem is
 * tridiagonal. Its determinant has several roots close together on the ridges of resonance, so the
 * largest is approached from above by a Newton step that is damped enough not to pass it.
 *
 * G is a sum over paths from SOURCE to SINK along links, which come in an order that they can be
 * followed in. Each path has GENERATIONS new infections. The result is withheld, for another route
 * to take over, unless it is well conditioned, resolved, and belongs to a positive solution. */

#define SOURCE SIZE
#define SINK (SIZE + 1)
#define MOST_MODES 300
#define MOST_ITERATIONS 200

typedef struct {
    real s, log_r; /* one of them is the unknown, and the other 0 */
    real modes, floor, generation, last_step, iterations, status;
    mask searching, bounding;
    mask is_frugal; /* with the modes that are likely to do, rather than those that are sure to */
    Pair turn[BRANCHES + 1], last_turn[BRANCHES + 1]; /* of a fixed stay: by mode 1, and the last */
} Work;

/* Of mode 0. */
INLINE void set_delays(const Task *task, real s, Pair *delays) {
    UNROLL
    for (int b = 0; b < BRANCHES; b++)
        delays[b] = pair(exp_of(-(s + task->in[IN_HAZARD + branch_row[b]]) * task->in[IN_MEAN + b]),
                         REAL(0));
}

INLINE Transform cycle_transform(const Task *task, real s, real frequency, const Pair *delays) {
    Transform flow[SIZE + 2];
    UNROLL
    for (int i = 0; i < SIZE + 2; i++)
        flow[i].value = flow[i].fall = pair(REAL(0), REAL(0));
    UNROLL
    for (int l = 0; l < LINKS; l++) {
        int from = link_from[l], to = link_to[l];
        Transform part = {pair(task->in[IN_LINK + l], REAL(0)), pair(REAL(0), REAL(0))};
        if (from != SOURCE) {
            Transform own = transform_of(task, from, link_branch[l],
                                         pair(s + task->in[IN_HAZARD + from], frequency), delays);
            part.value = scaled(product(own.value, flow[from].value), task->in[IN_LINK + l]);
            part.fall = scaled(
                added(product(own.fall, flow[from].value), product(own.value, flow[from].fall)),
                task->in[IN_LINK + l]);
        }
        flow[to].value = link_is_first[l] ? part.value : added(flow[to].value, part.value);
        flow[to].fall = link_is_first[l] ? part.fall : added(flow[to].fall, part.fall);
    }
    return flow[SINK];
}

INLINE Transform mean_transform(const Task *task, real s) {
    Pair delays[BRANCHES + 1];
    set_delays(task, s, delays);
    return cycle_transform(task, s, REAL(0), delays);
}

/* A quarter of the frequency at which the link has fallen to a quarter of its strength. */
INLINE real link_corner(const Task *task, int l) {
    int row = link_from[l], branch = link_branch[l];
    real corner = 0;
    UNROLL
    for (int b = 0; b < BRANCHES; b++) {
        real mean = task->in[IN_MEAN + b], shape = task->in[IN_SHAPE + b];
        if (b == branch)
            corner = branch_is_fixed[b] ? ENDLESS : 0.25 * sqrt(expm1(2.8 / shape)) * shape / mean;
        else if (branch < 0 && branch_row[b] == row)
            corner = max_of(corner, 1 / mean);
    }
    return min_of(corner + abs_of(task->in[IN_HAZARD + row]), ENDLESS);
}

/* The slowest link of a path filters it, and the quickest path decides. */
INLINE real cycle_corner(const Task *task) {
    real corner[SIZE + 2];
    UNROLL
    for (int i = 0; i < SIZE + 2; i++)
        corner[i] = 0;
    UNROLL
    for (int l = 0; l < LINKS; l++) {
        real path =
            link_from[l] == SOURCE ? ENDLESS : min_of(link_corner(task, l), corner[link_from[l]]);
        corner[link_to[l]] = max_of(corner[link_to[l]], path);
    }
    return corner[SINK];
}

/* Mode n is weaker than mode 0 by about corner/n, and what the last mode matters is the product of
 * the squares. Returns the modes from which on that is negligible. */
INLINE real likely_modes(const Task *task, real corner, real most) {
    real e = task->in[IN_AMPLITUDE], effect = 1, modes = most;
    for (scalar n = 1; any_lane(n < modes); n++) {
        effect *= 0.5 * e * e * corner * corner / (corner * corner + n * n);
        modes = (effect < 1e-3 * task->goal) & (n > 3 * corner) ? min_of(modes, REAL(n)) : modes;
    }
    return modes;
}

INLINE void set_modes(Work *work, const Task *task, mask where) {
    real corner = (cycle_corner(task) + max_of(work->s, REAL(0))) / task->in[IN_FREQUENCY];
    real more = max_of(-log10(task->goal) - 8, 0.0) + 4 * task->distrustful;
    real sure = task->in[IN_AMPLITUDE] == 0 ? REAL(0) : ceil(8 + more + 4 * corner);
    fail_where(&work->status, where & !(sure <= MOST_MODES), STATUS_ILL_CONDITIONED);
    real likely = likely_modes(task, corner, where & is_ok(work->status) ? sure : REAL(0));
    work->modes = where ? (work->is_frugal ? likely : sure) : work->modes;
    UNROLL
    for (int b = 0; b < BRANCHES; b++)
        work->last_turn[b] =
            decay_of(pair(REAL(0), work->modes * task->in[IN_FREQUENCY] * task->in[IN_MEAN + b]));
}

/* From the value at the height of the season. */
INLINE void start_search(Work *work, const Task *task, mask where) {
    work->last_step = where ? REAL(0) : work->last_step;
    if (GROWS) {
        real first = work->floor < 0 ? REAL(0) : 2 * work->floor + 1e-3 * task->in[IN_FREQUENCY];
        work->s = where ? first : work->s;
        work->bounding |= where;
        return;
    }
    real highest = log((1 + task->in[IN_AMPLITUDE]) * mean_transform(task, REAL(0)).value.re);
    work->log_r = where ? highest : work->log_r;
    work->searching &= highest != -ENDLESS;
    set_modes(work, task, where & work->searching);
}

INLINE void begin(Work *work, const Task *task) {
    *work = (Work){.floor = -ENDLESS, .status = REAL(STATUS_OK), .searching = ALL_LANES};
    UNROLL
    for (int row = 0; row < SIZE; row++)
        work->floor = max_of(work->floor, own_growth(task, row, task->in[IN_HAZARD + row]));
    UNROLL
    for (int l = 0; l < LINKS; l++)
        fail_where(&work->status, !(task->in[IN_LINK + l] >= 0), STATUS_INVALID);
    fail_where(&work->status, !(task->in[IN_AMPLITUDE] <= 1 + OR_SINGLE(1e-12, 2e-7)),
               STATUS_INVALID);
    if (!GROWS)
        fail_where(&work->status, work->floor >= 0, STATUS_UNDEFINED);
    work->is_frugal = task->distrustful ? NO_LANES : ALL_LANES;
    UNROLL
    for (int b = 0; b < BRANCHES; b++)
        work->turn[b] = decay_of(pair(REAL(0), task->in[IN_FREQUENCY] * task->in[IN_MEAN + b]));
    start_search(work, task, ALL_LANES);
}

INLINE real short_of_floor(const Work *work, real s) {
    return max_of(work->s - 0.75 * (work->s - work->floor), s);
}

/* Newton's method for the growth rate at the height of the season, which is above the true one. */
INLINE void bound_from_above(Work *work, const Task *task) {
    Transform g = mean_transform(task, work->s);
    real excess = log((1 + task->in[IN_AMPLITUDE]) * g.value.re);
    real generation = g.fall.re / g.value.re;
    mask bounding = work->bounding & is_ok(work->status),
         found = bounding & (abs_of(excess) < 1e-3);
    fail_where(&work->status, bounding & !(is_number(excess) & (generation > 0)),
               STATUS_NOT_CONVERGED);
    work->s = bounding ? short_of_floor(work, work->s + excess / generation) : work->s;
    work->bounding = bounding & !found;
    if (any_lane(found))
        set_modes(work, task, found);
}

/* The continued fraction from the highest mode down to 1, and what it says of its own accuracy. */
typedef struct {
    Pair q, fall;   /* the fraction, and minus its derivative */
    real pivots;    /* the derivative of the logarithm of their product */
    real strength;  /* the sum of |g| */
    real noise;     /* how rounding in g is magnified */
    real cut;       /* how much the last mode matters */
    real overtones; /* the largest squared Fourier coefficient of the solution, over its mean */
} Fraction;

INLINE real rough_modulus(Pair a) {
    real re = abs_of(a.re), im = abs_of(a.im);
    return max_of(re, im) + 0.42 * min_of(re, im);
}

INLINE Fraction sweep_modes(const Work *work, const Task *task, real gain, real c, mask open,
                            const Pair *mean_delays) {
    Fraction f = {.cut = REAL(1)};
    Pair delays[BRANCHES + 1];
    UNROLL
    for (int b = 0; b < BRANCHES; b++)
        delays[b] = scaled(work->last_turn[b], mean_delays[b].re);
    scalar top = 0;
    while (any_lane(open & (work->modes > top)))
        top++;
    for (scalar n = top; n > 0; n--) {
        Transform t = cycle_transform(task, work->s, n * task->in[IN_FREQUENCY], delays);
        mask is_used = work->modes >= n;
        UNROLL
        for (int b = 0; b < BRANCHES; b++)
            delays[b] = either(
                is_used, product(delays[b], pair(work->turn[b].re, -work->turn[b].im)), delays[b]);
        Pair none = pair(REAL(0), REAL(0)), g = either(is_used, scaled(t.value, gain), none);
        Pair h = GROWS ? either(is_used, t.fall, none) : g,
             carried = pair(1 + c * f.q.re, c * f.q.im);
        Pair loop = product(g, carried), inverse = reciprocal(pair(1 - loop.re, -loop.im));
        Pair rise = product(added(product(h, carried), scaled(product(g, f.fall), c)), inverse);
        f.q = product(g, inverse);
        f.fall = added(product(h, inverse), product(g, product(rise, inverse)));
        real passed = c * norm_of(f.q);
        f.pivots += 2 * rise.re;
        f.strength += 2 * rough_modulus(g);
        f.noise = rough_modulus(h) * norm_of(inverse) + passed * f.noise;
        f.cut = is_used ? passed * f.cut : f.cut;
        f.overtones = passed * max_of(f.overtones, REAL(1));
    }
    return f;
}

INLINE void newton_step(Work *work, const Task *task, mask open) {
    real e = task->in[IN_AMPLITUDE], c = 0.25 * e * e,
         gain = GROWS ? REAL(1) : exp_of(-work->log_r);
    Pair delays[BRANCHES + 1];
    set_delays(task, work->s, delays);
    Fraction f = sweep_modes(work, task, gain, c, open, delays);
    Transform mean = cycle_transform(task, work->s, REAL(0), delays);
    real g = gain * mean.value.re, h = GROWS ? mean.fall.re : g, generation = h / g;
    real pivot = 1 - g * (1 + 2 * c * f.q.re),
         rise = h * (1 + 2 * c * f.q.re) + 2 * c * g * f.fall.re;
    real damping = 0.5 + (task->distrustful ? work->modes
                                            : min_of(work->modes, (1 + e) * (f.strength + 2 * g)));
    real step = pivot / (rise + pivot * (f.pivots + generation * damping));
    work->s = GROWS ? (open ? short_of_floor(work, work->s - step) : work->s) : work->s;
    work->log_r -= GROWS ? REAL(0) : open ? step : REAL(0);

    /* Sizes from here on are in log R, or in the growth over a generation. */
    real size = abs_of(step * generation),
         scale = GROWS ? max_of(abs_of(work->s * generation), REAL(0.05)) : REAL(1);
    real rounding = OR_SINGLE(4e-16, 2e-7) *
                    (h * (1 + 2 * c * abs_of(f.q.re)) + 2 * c * g * f.noise) / abs_of(rise);
    real allowed = max_of(0.02 * task->goal * scale, rounding);
    mask found = open & ((size <= allowed) | ((size <= 0.01 * work->last_step) &
                                              (size * size <= allowed * work->last_step)));
    mask is_sound = (rounding <= max(0.2 * task->tolerance, 1e-13) * scale) & (rise > 0) &
                    (f.overtones <= 1 + OR_SINGLE(1e-6, 1e-4)) &
                    ((work->modes == 0) | (f.cut * h <= max(0.1 * task->goal, 1e-14) * rise));
    mask failed = (found & !is_sound) | (open & !is_number(step)),
         retries = failed & work->is_frugal;
    fail_where(&work->status, failed & !retries, STATUS_ILL_CONDITIONED);
    work->generation = open ? generation : work->generation;
    work->last_step = open ? size : work->last_step;
    work->searching &= !found | retries;
    work->is_frugal &= !retries;
    if (any_lane(retries))
        start_search(work, task, retries);
}

INLINE bool advance(Work *work, const Task *task) {
    mask open = work->searching & is_ok(work->status);
    if (any_lane(open & work->bounding)) {
        open &= work->bounding;
        bound_from_above(work, task);
    } else {
        newton_step(work, task, open);
    }
    work->iterations += open ? REAL(1) : REAL(0);
    fail_where(&work->status, work->searching & (work->iterations > MOST_ITERATIONS),
               STATUS_NOT_CONVERGED);
    return !any_lane(work->searching & is_ok(work->status));
}

INLINE void finish(const Work *work, const Task *task) {
    if (GROWS)
        put_result(task, 0, work->s, 0.05 / work->generation, work->status);
    else
        put_result(task, 0, exp_of(work->log_r / GENERATIONS), REAL(0), work->status);
}
