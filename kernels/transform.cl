/* Laplace transforms of what a link of the infection reads from a state, with their derivatives. */

typedef struct {
    real re, im;
} Pair;

typedef struct {
    Pair value, fall; /* fall is minus the derivative */
} Transform;

INLINE Pair pair(real re, real im) {
    Pair z = {re, im};
    return z;
}

INLINE Pair added(Pair a, Pair b) {
    return pair(a.re + b.re, a.im + b.im);
}

INLINE Pair scaled(Pair a, real factor) {
    return pair(a.re * factor, a.im * factor);
}

INLINE Pair product(Pair a, Pair b) {
    return pair(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
}

INLINE real norm_of(Pair a) {
    return a.re * a.re + a.im * a.im;
}

INLINE Pair reciprocal(Pair a) {
    return scaled(pair(a.re, -a.im), 1 / norm_of(a));
}

INLINE Pair either(mask condition, Pair a, Pair b) {
    return pair(condition ? a.re : b.re, condition ? a.im : b.im);
}

/* Minus the logarithm of the transform of branch b's exits, and its derivative. */
INLINE Pair stay_exponent(const Task *task, int b, Pair z, Pair *slope) {
    real mean = task->in[IN_MEAN + b],
         shape = min_of(task->in[IN_SHAPE + b], REAL(OR_SINGLE(1e30, 1e12)));
    *slope = pair(mean, REAL(0));
    if (branch_is_fixed[b])
        return scaled(z, mean);
    Pair w = scaled(z, mean / shape);
    *slope = scaled(reciprocal(pair(1 + w.re, w.im)), mean);
    real near_one = 0.5 * log1p(w.re * (2 + w.re) + w.im * w.im);
    real log_size = w.re > -0.5 ? near_one : 0.5 * log(norm_of(pair(1 + w.re, w.im)));
    return scaled(pair(log_size, atan2(w.im, 1 + w.re)), shape);
}

/* 1 - exp(-u), given the exponential. */
INLINE Pair complement(Pair u, Pair exponential) {
    Pair series = pair(REAL(1), REAL(0));
    UNROLL
    for (int k = 8; k > 1; k--)
        series = added(pair(REAL(1), REAL(0)), scaled(product(series, u), REAL(-1.0 / k)));
    return either(norm_of(u) < OR_SINGLE(1e-3, 0.1), product(series, u),
                  pair(1 - exponential.re, -exponential.im));
}

INLINE Pair decay_of(Pair exponent) {
    return scaled(pair(cos_of(exponent.im), -sin_of(exponent.im)), exp_of(-exponent.re));
}

/* `delays`, unless null, holds exp(-z*mean) for the fixed branches. */
INLINE Transform branch_transform(const Task *task, int b, Pair z, bool of_exits,
                                  const Pair *delays) {
    Pair slope, exponent = stay_exponent(task, b, z, &slope);
    Pair exits = delays && branch_is_fixed[b] ? delays[b] : decay_of(exponent);
    Transform result = {exits, product(exits, slope)};
    if (!of_exits) {
        real mean = task->in[IN_MEAN + b], size = norm_of(z) * mean * mean;
        Pair inverse = reciprocal(z);
        Pair content = either(size < OR_SINGLE(1e-60, 1e-20), pair(mean, REAL(0)),
                              product(complement(exponent, exits), inverse));
        Pair at_zero = pair(0.5 * mean * mean * (1 + 1 / task->in[IN_SHAPE + b]), REAL(0));
        result.fall = either(size < OR_SINGLE(1e-12, 1e-6), at_zero,
                             product(added(content, scaled(result.fall, REAL(-1))), inverse));
        result.value = content;
    }
    result.value = scaled(result.value, task->in[IN_FRACTION + b]);
    result.fall = scaled(result.fall, task->in[IN_FRACTION + b]);
    return result;
}

INLINE bool is_staged(int row) {
    bool staged = false;
    UNROLL
    for (int b = 0; b < BRANCHES; b++)
        staged |= branch_row[b] == row;
    return staged;
}

/* Of the exits by `branch`, or if that is negative, of the content. z includes the state's hazard.
 */
INLINE Transform transform_of(const Task *task, int row, int branch, Pair z, const Pair *delays) {
    if (branch >= 0)
        return branch_transform(task, branch, z, true, delays);
    Pair inverse = reciprocal(z);
    Transform sum = {inverse, product(inverse, inverse)};
    if (is_staged(row))
        sum.value = sum.fall = pair(REAL(0), REAL(0));
    UNROLL
    for (int b = 0; b < BRANCHES; b++)
        if (branch_row[b] == row) {
            Transform part = branch_transform(task, b, z, false, delays);
            sum.value = added(sum.value, part.value);
            sum.fall = added(sum.fall, part.fall);
        }
    return sum;
}

/* The growth rate of what is left in a state when nothing enters, at which its transforms blow up.
 */
INLINE real own_growth(const Task *task, int row, real hazard) {
    real growth = is_staged(row) ? -ENDLESS : -hazard;
    UNROLL
    for (int b = 0; b < BRANCHES; b++)
        if (branch_row[b] == row && !branch_is_fixed[b]) {
            real rate = task->in[IN_SHAPE + b] / task->in[IN_MEAN + b];
            growth = task->in[IN_FRACTION + b] > 0 ? max_of(growth, -hazard - rate) : growth;
        }
    return growth;
}
