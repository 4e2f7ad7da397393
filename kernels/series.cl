/* Taylor series in s, where t = t0 + span*s. The span is about one step, so the terms neither
 * overflow nor depend on the unit of time. Each *_term gives term k >= 1 from the earlier ones,
 * and adds the newest last, because those are the ones it has to wait for. */

typedef real Series[ORDER + 1]; /* ORDER is even */

/* A step is at most this many spans: beyond it, terms that underflowed might matter. */
#define LONGEST_STEP OR_SINGLE(1e4, 30)

/* The sums for this many terms are begun together, as far as their factors are known. They then
 * share their loads, and a CPU can overlap them. A GPU has other work-items for that. */
#define TOGETHER (LANES == 1 ? 1 : 3)

/* The sum of a[j]*b[k - j] over 0 < j < k, with each a[j] times j if `weighs`. Call it for each k
 * in turn: `begun` is the series that is being found, whose later terms hold their sums so far. */
INLINE real inner_sum(real *begun, const real *a, const real *b, bool weighs, int k) {
    const int first = k - (k - 1) % TOGETHER, known = first > TOGETHER ? first : TOGETHER;
    real sum[TOGETHER];
#define FACTOR(j) (weighs ? a[j] * (scalar)(j) : a[j])
    if (k == first) {
        UNROLL_SHORT
        for (int m = 0; m < TOGETHER; m++)
            sum[m] = REAL(-0.0);
        UNROLL
        for (int j = TOGETHER; j < k; j++) {
            UNROLL_SHORT
            for (int m = 0; m < TOGETHER; m++)
                sum[m] += FACTOR(j) * b[k + m - j];
        }
        UNROLL_SHORT
        for (int m = 1; m < TOGETHER; m++)
            if (k + m <= ORDER)
                begun[k + m] = sum[m];
    } else {
        sum[0] = begun[k];
    }
    UNROLL_SHORT
    for (int m = 0; m < TOGETHER - 1; m++) {
        const int low = TOGETHER - 1 - m, high = known + m;
        if (low < k)
            sum[0] += FACTOR(low) * b[k - low];
        if (high < k)
            sum[0] += FACTOR(high) * b[k - high];
    }
#undef FACTOR
    return sum[0];
}

INLINE real product_term(real *product, const real *a, const real *b, int k) {
    real sum = inner_sum(product, a, b, false, k);
    sum += a[0] * b[k];
    return sum + a[k] * b[0];
}

/* The same where `a` is a season that may be switched off, which then costs next to nothing. */
INLINE real season_term(real *product, const real *a, const real *b, real amplitude, int k) {
    real sum = 0;
    if (any_lane(amplitude != 0))
        sum = inner_sum(product, a, b, false, k) + a[k] * b[0];
    return sum + a[0] * b[k];
}

/* Of q = numerator/b, given term k of the numerator and 1/b[0]. */
INLINE real quotient_term(real *q, real numerator, const real *b, real inverse, int k) {
    return (numerator - (inner_sum(q, b, q, false, k) + b[k] * q[0])) * inverse;
}

/* Of f(a), given the series of f'(a). */
INLINE real chain_term(real *f, const real *a, const real *slope, int k) {
    return inner_sum(f, a, slope, true, k) * (1.0 / k) + a[k] * slope[0];
}

/* The same where a is linear in time, as in cos(w*t). */
INLINE real linear_chain_term(const real *a, const real *slope, int k) {
    return (a[1] * (1.0 / k)) * slope[k - 1];
}

/* Term k > 2 of a constant plus sinusoids whose phases move like `phase`. It needs no other series,
 * so those that the sum was built from cost nothing. */
INLINE real wave_term(const real *a, const real *phase, int k) {
    return a[k - 2] * (phase[1] * phase[1] * (-1.0 / (k * (k - 1))));
}

/* In two halves that can run at once. */
INLINE real value_at(const real *a, real s) {
    real square = s * s, even = a[ORDER], odd = a[ORDER - 1];
    UNROLL
    for (int k = ORDER - 2; k > 0; k -= 2) {
        even = even * square + a[k];
        odd = odd * square + a[k - 1];
    }
    return a[0] + s * (odd + s * even);
}

INLINE real slope_at(const real *a, real s) {
    real sum = a[ORDER] * (scalar)ORDER;
    UNROLL
    for (int k = ORDER - 1; k >= 1; k--)
        sum = sum * s + a[k] * (scalar)k;
    return sum;
}

INLINE real curvature_at(const real *a, real s) {
    real sum = 0;
    UNROLL
    for (int k = ORDER; k >= 2; k--)
        sum = sum * s + a[k] * (scalar)(k * (k - 1));
    return sum;
}

INLINE real area_to(const real *a, real s) {
    real sum = 0;
    UNROLL
    for (int k = ORDER; k >= 0; k--)
        sum = sum * s + a[k] * (1.0 / (k + 1));
    return sum * s;
}

/* The largest of the last two terms of several series, each against its own scale, in grades.
 * Two terms, because an even or odd function lacks every other one. */
typedef struct {
    real last, before_last;
} Tail;

#define EMPTY_TAIL ((Tail){REAL(-0x1p31), REAL(-0x1p31)})

INLINE void watch_tail(Tail *tail, const real *a, real scale) {
    real grade = grade_of(scale);
    tail->last = max_of(tail->last, grade_of(a[ORDER]) - grade);
    tail->before_last = max_of(tail->before_last, grade_of(a[ORDER - 1]) - grade);
}

/* A scale that does not vanish where the series passes through zero. */
INLINE real own_scale(const real *a) {
    return abs_of(a[0]) + 1e-4 * (abs_of(a[1]) + abs_of(a[2])) + TINY;
}

/* The step, in spans, at which the last terms reach the tolerance. */
INLINE real step_for(Tail tail, real tolerance) {
    real allowed = grade_of(tolerance) - grade_of(REAL(1));
    real by_last = (allowed - tail.last) * (1.0 / ORDER);
    real by_before_last = (allowed + 0x1p21 - tail.before_last) * (1.0 / (ORDER - 1));
    return min_of(ratio_of_grades(min_of(by_last, by_before_last)), REAL(LONGEST_STEP));
}

/* A series cannot see a narrow pulse from afar: exp(-1000) and all its terms are zero. So the
 * arguments of such functions may move only so far in a step. */
INLINE real reach_within(const real *a, real allowance) {
    real grade = grade_of(allowance * (1.0 / 3)), reach = REAL(0x1p24);
    UNROLL
    for (int k = 1; k <= 4; k++)
        /* NaN belongs to a branch that is not taken, or else shows in the states. */
        reach = abs_of(a[k]) > 0 ? min_of(reach, (grade - grade_of(a[k])) * (1.0 / k)) : reach;
    return ratio_of_grades(max_of(reach, REAL(OR_SINGLE(-900, -90) * 0x1p20)));
}

INLINE real reach_of_exponent(const real *a) {
    return reach_within(a, max_of(REAL(3), 0.75 * abs_of(a[0]) - 15));
}

INLINE real reach_of_divisor(const real *a) {
    return reach_within(a, abs_of(a[0]));
}

INLINE real reach_of_base(const real *a, real power) {
    real log_size = abs_of(grade_of(a[0]) - grade_of(REAL(1))) * (0.6 / 0x1p20);
    real share = min_of(REAL(0.9), max_of(3 / abs_of(power), 0.75 * log_size));
    return reach_within(a, abs_of(a[0]) * share);
}
