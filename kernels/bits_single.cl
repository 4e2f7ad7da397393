/* The functions of bits_double.cl, for floats. */
#if SINGLE

#define ROUNDER 0x1.8p23f

INLINE real power_of_two(real n) {
    return as_real(as_mask(clamp_of(n, REAL(-127), REAL(128)) + (ROUNDER + 127)) << 23);
}

INLINE real exponent_of(real x) {
    return IN_LANES(convert_float)((as_mask(x) >> 23) - 127);
}

/* Zero is put far down, since the least float is not far enough below TINY to be ignored. */
INLINE real grade_of(real x) {
    return x == 0 ? REAL(-0x1p28f) : IN_LANES(convert_float)(as_mask(abs_of(x)) >> 3);
}

INLINE real ratio_of_grades(real difference) {
    real grade = clamp_of(difference + 127 * 0x1p20f, REAL(0x1p20f), REAL(254 * 0x1p20f));
    return as_real(IN_LANES(convert_int)(grade) << 3);
}

/* Some compilers would cancel the sum and difference that round a double. */
INLINE real exp_of(real x) {
    real bounded = clamp_of(x, REAL(-88), REAL(89)), n = rint(bounded * 1.442695041f);
    real r = (bounded - n * 0.693359375f) + n * 2.12194440e-4f;
    real tail = 1.0f / 24 + r * (1.0f / 120 + r * (1.0f / 720 + r * (1.0f / 5040)));
    return (2 + 2 * (r + r * r * (0.5f + r * (1.0f / 6 + r * tail)))) * power_of_two(n - 1);
}

INLINE real turned_sine(real x, int quarters) {
    real n = rint(x * 0.636619772f);
    real r = ((x - n * 1.5703125f) - n * 4.837512969970703125e-4f) - n * 7.54978995489188e-8f;
    real s = r * r;
    real sine =
        r + r * s * (-1.0f / 6 + s * (1.0f / 120 + s * (-1.0f / 5040 + s * (1.0f / 362880))));
    real cosine = 1.0f / 24 + s * (-1.0f / 720 + s * (1.0f / 40320 + s * (-1.0f / 3628800)));
    cosine = 1 + s * (-0.5f + s * cosine);
    mask quadrant = as_mask(n + ROUNDER) + quarters;
    real value = (quadrant & 1) == 0 ? sine : cosine;
    return as_real(as_mask(value) ^ ((quadrant & 2) << 30));
}

#endif
