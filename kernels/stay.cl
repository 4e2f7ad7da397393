/* The length of a stay in a stage, fixed or gamma, and integrals over the age of those in it.
 *
 * A walk goes from old ages to young in panels that suit the distribution. Each panel has Gauss
 * weights for those who leave at its ages and for those who are still there, both times
 * exp(-tilt*age). All weights are positive, so the sums keep their relative accuracy in a trough.
 */

#define FIXED_BEYOND OR_SINGLE(1e10, 1e7) /* a shape whose spread no tolerance could see */
#define DEPTH OR_SINGLE(120, 40)          /* the tails end this many e-folds below the mode */

typedef struct {
    scalar mean, shape, rate, log_norm;
    scalar youngest, oldest; /* the ages between which anyone leaves */
    scalar at_once;          /* the share that leaves before `youngest` */
    int is_fixed;
} Stay;

typedef struct {
    scalar age, survival; /* how far it has come, and the tilted share that is still there */
    scalar tilt, widest;
    int sudden_exit; /* is still to come */
} Walk;

typedef struct {
    Octet age, leaving, staying;
} Panel;

/* The root of u - 1 - log(u) = depth on one side of 1, by Newton's method in log(u) from outside.
 */
static scalar tail_end(scalar depth, bool is_upper) {
    scalar v = is_upper ? log(2 + 2 * depth + sqrt(2 * depth)) : -1 - depth;
    for (int iteration = 0; iteration < 24; iteration++)
        v -= (expm1(v) - v - depth) / expm1(v);
    return exp(v);
}

APART Stay stay_of(scalar mean, scalar shape) {
    Stay stay = {mean, shape, 0, 0, mean, mean, 0, mean == 0 || shape >= FIXED_BEYOND};
    if (stay.is_fixed)
        return stay;
    stay.rate = shape / mean;
    scalar inverse = 1 / shape, square = inverse * inverse;
    stay.log_norm = shape < 40 ? shape * log(shape) - shape - lgamma(shape)
                               : 0.5 * log(shape / (2 * PI)) -
                                     inverse * (1.0 / 12 - square * (1.0 / 360 - square / 1260));
    scalar early = exp((lgamma(shape + 1) - OR_SINGLE(32, 18)) / (shape + 1));
    stay.at_once = exp(shape * log(early) - early - lgamma(shape + 1));
    stay.youngest = max(early / stay.rate, mean * tail_end(DEPTH / shape, false));
    stay.oldest = mean * tail_end(DEPTH / shape, true);
    return stay;
}

/* The age times the density. */
INLINE scalar spread_at(const Stay *stay, scalar age) {
    return exp(stay->log_norm + stay->shape * (log(age / stay->mean) + (1 - age / stay->mean)));
}

/* The incomplete gamma function, by its series below the mean and its continued fraction above. */
static scalar survival_at(const Stay *stay, scalar age) {
    if (stay->is_fixed || age <= 0)
        return age <= stay->mean;
    scalar shape = stay->shape, y = stay->rate * age, front = spread_at(stay, age);
    if (front == 0)
        return y < shape;
    if (y < shape + 1) {
        scalar term = 1 / shape, sum = term;
        for (scalar n = shape + 1; term > OR_SINGLE(1e-17, 1e-8) * sum; n++)
            sum += term *= y / n;
        return 1 - front * sum;
    }
    scalar b = y + 1 - shape, c = OR_SINGLE(1e300, 1e30), d = 1 / b, fraction = d;
    for (scalar n = 1, change = 0; fabs(change - 1) > OR_SINGLE(4e-16, 3e-7) && n < 1e6; n++) {
        scalar a = n * (shape - n);
        b += 2;
        d = 1 / (b + a * d);
        c = b + a / c;
        fraction *= change = c * d;
    }
    return front * fraction;
}

/* A negative tilt lengthens the tail, and a positive one ends it. */
static scalar oldest_age(const Stay *stay, scalar tilt) {
    if (tilt > 0)
        return min(stay->oldest, OR_SINGLE(700, 80) / tilt);
    return stay->is_fixed ? stay->oldest : stay->oldest * stay->rate / (stay->rate + tilt);
}

APART Walk walk_from(const Stay *stay, scalar age, scalar tilt, scalar widest) {
    age = min(age, oldest_age(stay, tilt));
    scalar survival = survival_at(stay, age);
    Walk walk = {age, survival > 0 && tilt != 0 ? exp(log(survival) - tilt * age) : survival, tilt,
                 widest,
                 stay->is_fixed ? age == stay->mean : stay->at_once > OR_SINGLE(1e-20, 1e-12)};
    return walk;
}

static void sudden_panel(const Stay *stay, Walk *walk, Panel *panel) {
    panel->age = stay->is_fixed ? stay->mean : 0;
    panel->leaving = (stay->is_fixed ? walk->survival : stay->at_once) / 8;
    panel->staying = 0;
    walk->sudden_exit = false;
}

INLINE scalar panel_bottom(const Stay *stay, const Walk *walk, scalar youngest) {
    scalar top = walk->age, slope = fabs(walk->tilt);
    scalar width = WEIGHTS && top > stay->mean ? walk->widest * top / stay->mean : walk->widest;
    if (WEIGHTS &&
        top > OR_SINGLE(1e-9, 1e-5) * walk->widest) /* a weight may have a root at age 0 */
        width = min(width, 0.75 * top);
    if (top > stay->youngest) {
        slope += fabs((stay->shape - 1) / top - stay->rate);
        width = min(width, top * min(0.6, 2 * rsqrt(stay->shape)));
        youngest = max(youngest, stay->youngest);
    }
    return max(top - (slope * width > 5 ? 5 / slope : width), youngest);
}

/* Gives the next panel of ages above `youngest`, or returns false. */
INLINE bool next_panel(const Stay *stay, Walk *walk, scalar youngest, Panel *panel) {
    bool is_left = walk->age > youngest;
    if (walk->sudden_exit &&
        (stay->is_fixed ? is_left || youngest <= 0 : !is_left && youngest <= 0)) {
        sudden_panel(stay, walk, panel);
        return true;
    }
    if (!is_left)
        return false;
    scalar top = walk->age, bottom = panel_bottom(stay, walk, youngest), width = top - bottom;
    panel->age = top - width * 0.5 * (1 + NODES);
    Octet density = 0, survival = walk->survival;
    if (top > stay->youngest) {
        scalar inverse = 1 / stay->mean;
        Octet ratio = panel->age * inverse, log_ratio = octet_log(ratio);
        density = (width * inverse) * octet_exp(stay->shape * (log_ratio + (1 - ratio)) -
                                                log_ratio + (stay->log_norm - walk->tilt * top));
        survival += integrated(density);
        walk->survival += sum_of(SHARES * density);
    }
    panel->leaving = SHARES * density;
    panel->staying = SHARES * width * survival;
    if (walk->tilt != 0) {
        Octet tilted = octet_exp(walk->tilt * (top - panel->age));
        panel->leaving *= tilted;
        panel->staying *= tilted;
        walk->survival *= exp(walk->tilt * width);
    }
    walk->age = bottom;
    return true;
}

/* The weights of by_age() at the ages of a panel. */
INLINE void weigh_ages(const Task *task, Octet ages, Octet *weights) {
    for (int n = 0; WEIGHTS && n < 8; n++) {
        scalar values[WEIGHTS + 1];
        weigh(task, task->in, AT(ages, n), task->in, values);
        for (int w = 0; w < WEIGHTS; w++)
            AT(weights[w], n) = values[w];
    }
}
