/* Taylor steps of the master equation, eight values of n at a time.
 *
 * The chance of n = 1 decides the rate of extinction, and is about exp(-C*N). So each chance keeps
 * a power of two of its own, and is controlled relative to that. */

#define STEP_SHARE 1e-3
#define MOST_SPANS 2
#define STEEPEST 60 /* bits between neighbours, so that no term of a series overflows */

enum {
    CHANCE,
    RISE = CHANCE + ORDER + 1,
    FALL = RISE + ORDER + 1,
    EXPONENT = FALL + ORDER + 1,
    FROM_BELOW,
    FROM_ABOVE,
    RISING,
    FALLING,
    ROWS
};

#define SCRATCH_BYTES (ROWS * (MOST_CELLS + 24) * sizeof(double))

typedef struct {
    Clock clock;
    int top, stride;
    double lowest;     /* exponent that a chance is controlled against, relative to the largest */
    double mass;       /* in units of the largest power of two */
    double log_hazard; /* the logarithm of -log(the share that is left) */
    double dwell;      /* the integral of that share */
    double status;
} Law;

/* Indexed by n, with zeros at 0 and past the top. */
INLINE global double *row_of(const Law *law, const Task *task, int row) {
    return (global double *)task->scratch + row * law->stride + 7;
}

#define ROW(row) row_of(law, task, row)
#define EACH_OCTET(n) for (int n = 1; n <= law->top; n += 8)

INLINE double largest_of(double8 x) {
    double4 half_way = max(x.lo, x.hi);
    return max(max(half_way.x, half_way.y), max(half_way.z, half_way.w));
}

/* The rates of one n as series per span. Returns how far they reach. */
INLINE double expand_rates(const Task *task, const Clock *clock, int n, Series *rate, Tail *tail,
                           Gates *gates) {
    double held = n, reach = expand(task, &held, clock, rate, rate, gates);
    for (int e = UP; e <= DOWN; e++)
        watch_tail(tail, rate[e], own_scale(rate[UP]) + own_scale(rate[DOWN]));
    watch_gates(tail, gates);
    return reach;
}

/* Returns the step that the rates allow, and the `cut` at a switch within it. */
static double store_rates(Law *law, const Task *task, double *length, Cut *cut) {
    const Clock clock = law->clock;
    Tail tail = EMPTY_TAIL;
    double reach = INFINITY;
    global double *rise = ROW(RISE), *fall = ROW(FALL);
    for (int n = 1, top = law->top, stride = law->stride; n <= top; n++) {
        Series rate[3];
        Gates gates;
        reach = min(reach, expand_rates(task, &clock, n, rate, &tail, &gates));
        Cut own = cut_at_switch(&gates, &clock, length);
        *cut = own.is_cut || n == 1 ? own : *cut;
        UNROLL
        for (int k = 0; k <= ORDER; k++) {
            if (k == 0 || UP_VARIES)
                rise[k * stride + n] = n < top ? rate[UP][k] * clock.span : 0;
            if (k == 0 || DOWN_VARIES)
                fall[k * stride + n] = rate[DOWN][k] * clock.span;
        }
    }
    return within_reach(step_for(tail, step_tolerance(task, 0.01 * STEP_SHARE)), reach, &clock);
}

/* In a large population a step is so short that the later terms of the rates vanish. */
static int useful_terms(const Law *law, const Task *task, int row) {
    for (int k = ORDER; k > 0; k--) {
        double8 excess = 0;
        EACH_OCTET(n)
        excess = max(excess, fabs(vload8(0, ROW(row + k) + n)) * (1e16 * (1 << k)) -
                                 fabs(vload8(0, ROW(row) + n)));
        if (largest_of(excess) > 0)
            return k;
    }
    return 0;
}

INLINE void find_flux(const Law *law, const Task *task, int rates, int terms, int k, int flux) {
    EACH_OCTET(n) {
        double8 sum = 0;
        for (int j = min(k, terms); j >= 0; j--)
            sum += vload8(0, ROW(rates + j) + n) * vload8(0, ROW(CHANCE + k - j) + n);
        vstore8(sum, 0, ROW(flux) + n);
    }
}

/* Sets the series of the `loss` from n = 1, and returns the step that the chances allow. */
static double expand_law(const Law *law, const Task *task, double *loss) {
    int rises = UP_VARIES ? useful_terms(law, task, RISE) : 0;
    int falls = DOWN_VARIES ? useful_terms(law, task, FALL) : 0;
    Series largest = {0};
    for (int k = 0; k < ORDER; k++) {
        find_flux(law, task, RISE, rises, k, RISING);
        find_flux(law, task, FALL, falls, k, FALLING);
        loss[k] = ROW(FALLING)[1];
        double8 size = 0;
        EACH_OCTET(n) {
            double8 term = vload8(0, ROW(RISING) + n - 1) * vload8(0, ROW(FROM_BELOW) + n) +
                           vload8(0, ROW(FALLING) + n + 1) * vload8(0, ROW(FROM_ABOVE) + n) -
                           vload8(0, ROW(RISING) + n) - vload8(0, ROW(FALLING) + n);
            vstore8(term * (1.0 / (k + 1)), 0, ROW(CHANCE + k + 1) + n);
            size = k < ORDER - 2 ? size : max(size, fabs(term));
        }
        largest[k + 1] = largest_of(size) / (k + 1);
    }
    loss[ORDER] = 0;
    Tail tail = EMPTY_TAIL;
    watch_tail(&tail, largest, 1);
    return step_for(tail, step_tolerance(task, STEP_SHARE));
}

/* Gives each chance its new power of two. Those of the neighbours and `lowest` bound it from below.
 */
static void rescale_law(Law *law, const Task *task) {
    global double *chance = ROW(CHANCE), *exponent = ROW(EXPONENT), *wanted = ROW(FROM_BELOW);
    double highest = -INFINITY, last = -INFINITY, mass = 0;
    int top = law->top;
    for (int n = 1; n <= top; n++) {
        wanted[n] = last = max_of(exponent[n] + exponent_of(fabs(chance[n])), last - STEEPEST);
        highest = max_of(highest, last);
    }
    for (int n = top; n > 0; n--) {
        double own = max_of(max_of(wanted[n], last - STEEPEST), highest + law->lowest);
        chance[n] *= power_of_two(exponent[n] - own);
        exponent[n] = own - highest;
        mass += chance[n] * power_of_two(own - highest);
        ROW(FROM_ABOVE)[n] = power_of_two(last - own);
        ROW(FROM_BELOW)[n + 1] = n < top ? power_of_two(own - last) : 0;
        last = own;
    }
    ROW(FROM_BELOW)[1] = 0;
    law->mass = mass;
}

/* The loss is integrated itself: as a change in the mass, it would be lost to rounding. */
static void add_loss(Law *law, const Task *task, const double *loss, double length) {
    double log_unit = ROW(EXPONENT)[1] * M_LN2 - log(law->mass), lost = area_to(loss, length),
           missed = 0;
    for (int k = ORDER; k >= 0; k--)
        missed = missed * length + loss[k] / ((k + 1) * (k + 2));
    law->dwell += exp(-exp(law->log_hazard)) * law->clock.span * length *
                  (1 - missed * length * exp(log_unit));
    double share = lost * exp(log_unit);
    if (lost > 0)
        law->log_hazard = log_sum(
            law->log_hazard, log(lost * (share > 1e-17 ? -log1p(-share) / share : 1)) + log_unit);
}

static void step_law(Law *law, const Task *task, double stop) {
    Series loss;
    Cut cut;
    double length = min(spans_until(&law->clock, stop), (double)MOST_SPANS);
    double possible = store_rates(law, task, &length, &cut);
    possible = min(min(possible, expand_law(law, task, loss)), 2.0 * MOST_SPANS);
    cut.is_cut &= length <= possible;
    length = min(length, possible);
    add_loss(law, task, loss, length);
    EACH_OCTET(n) {
        double8 sum = 0;
        for (int k = ORDER; k >= 0; k--)
            sum = sum * length + vload8(0, ROW(CHANCE + k) + n);
        vstore8(sum, 0, ROW(CHANCE) + n);
    }
    rescale_law(law, task);
    fail_where(&law->status, !(law->mass > 0 && law->mass < INFINITY), STATUS_INVALID);
    possible = note_cut(&law->clock, &cut, true, length, max(possible, 0.01), &law->status);
    tick(&law->clock, true, length, possible, stop, &law->status);
}
