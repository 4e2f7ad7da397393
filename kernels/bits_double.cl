/* Elementary functions as short polynomials and bit operations: on CPU devices the built-in ones
 * cost more than all the rest of a step. bits_single.cl has the same for floats. */
#if !SINGLE

/* Adding this leaves the nearest whole number in the lowest bits. */
#define ROUNDER 0x1.8p52

/* 2^n for whole n up to 1023; 0 below the normal range. */
INLINE real power_of_two(real n) {
    return as_real(as_mask(max_of(REAL(-1023), n) + (ROUNDER + 1023)) << 52);
}

/* The whole n with 2^n <= x < 2^(n+1), for x > 0. */
INLINE real exponent_of(real x) {
    return as_real((as_mask(x) >> 52) | 0x4330000000000000L) - (0x1p52 + 1023);
}

/* log2|x| to within 0.09, times 2^20, plus a constant. Only differences of grades are used. */
INLINE real grade_of(real x) {
    return as_real((as_mask(abs_of(x)) >> 32) | 0x4330000000000000L);
}

/* The ratio that a difference of grades stands for, to within 6%. */
INLINE real ratio_of_grades(real difference) {
    return as_real(as_mask(difference + (0x1p52 + 1023 * 0x1p20)) << 32);
}

INLINE real exp_of(real x) {
    real bounded = clamp_of(x, REAL(-709), REAL(710));
    real n = (bounded * 1.4426950408889634 + ROUNDER) - ROUNDER;
    real r = (bounded - n * 0x1.62e42feep-1) - n * 0x1.a39ef35793c76p-33;
    /* Taylor's polynomial on |r| < 0.35, in even and odd parts that can run at once. */
    real s = r * r;
    real even = 1.0 / 3628800 + s * (1.0 / 479001600);
    even = 1.0 / 2 + s * (1.0 / 24 + s * (1.0 / 720 + s * (1.0 / 40320 + s * even)));
    real odd = 1.0 / 39916800 + s * (1.0 / 6227020800);
    odd = 1.0 / 6 + s * (1.0 / 120 + s * (1.0 / 5040 + s * (1.0 / 362880 + s * odd)));
    return (2 + 2 * (r + s * (even + r * odd))) * power_of_two(n - 1);
}

/* sin(x + quarters*pi/2). For the sine and cosine of one x, all but the last lines are shared. */
INLINE real turned_sine(real x, long quarters) {
    real shifted = x * 0.6366197723675814 + ROUNDER, n = shifted - ROUNDER;
    real r = ((x - n * 0x1.921fb544p0) - n * 0x1.0b4611a6p-34) - n * 0x1.3198a2e037073p-69;
    real s = r * r;
    real sine = -1.0 / 39916800 + s * (1.0 / 6227020800 + s * (-1.0 / 1307674368000));
    sine = r +
           r * s * (-1.0 / 6 + s * (1.0 / 120 + s * (-1.0 / 5040 + s * (1.0 / 362880 + s * sine))));
    real cosine = 1.0 / 479001600 + s * (-1.0 / 87178291200 + s * (1.0 / 20922789888000));
    cosine = 1.0 / 24 + s * (-1.0 / 720 + s * (1.0 / 40320 + s * (-1.0 / 3628800 + s * cosine)));
    cosine = 1 + s * (-0.5 + s * cosine);
    mask quadrant = as_mask(shifted) + quarters;
    real value = (quadrant & 1) == 0 ? sine : cosine;
    return as_real(as_mask(value) ^ ((quadrant & 2) << 62));
}

#endif
