/* What follows from the functions of bits_double.cl or bits_single.cl. */

INLINE real sin_of(real x) {
    return turned_sine(x, 0);
}

INLINE real cos_of(real x) {
    return turned_sine(x, 1);
}

INLINE real inverse_or_zero(real x) {
    return x == 0 ? REAL(0) : 1 / x;
}
