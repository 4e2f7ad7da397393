/* Functions on an interval, as eight numbers in one vector: either their values at the Gauss nodes,
 * or the coefficients of a polynomial in u, which runs from -1 to 1. Kernels that use this file
 * take one point per work-item, and get their width from here. */

typedef scalar8 Octet;

#define AT(octet, k) (((scalar *)&(octet))[k])

constant Octet NODES =
    (Octet)(-0.9602898564975363, -0.7966664774136267, -0.525532409916329, -0.1834346424956498,
            0.1834346424956498, 0.525532409916329, 0.7966664774136267, 0.9602898564975363);
constant Octet SHARES = (Octet)(0.05061426814518813, 0.11119051722668724, 0.15685332293894363,
                                0.181341891689181, 0.181341891689181, 0.15685332293894363,
                                0.11119051722668724, 0.05061426814518813); /* sum to 1 */

/* The polynomials that are 1 at one node and 0 at the others. */
constant Octet CARDINAL[8] = {
    (Octet)(-0.017873231832895305, 0.018612330133408173, 0.6240543541747028, -0.6498604040771766,
            -2.8621663107795245, 2.9805233195096945, 3.0303185085302786, -3.15562898850432),
    (Octet)(0.06917571098311709, -0.08683145700782546, -2.381332108820867, 2.989120511951059,
            9.944755767918576, -12.482959996263643, -8.072112844132326, 10.132361625580627),
    (Octet)(-0.17531514186002406, 0.3335952998368575, 5.6765692234145595, -10.801558793145293,
            -14.158844036565995, 26.94190457030091, 8.902232716817862, -16.939455205503318),
    (Octet)(0.6240126627098023, -3.401825599679738, -3.919291468768396, 21.36614663100697,
            7.076254579426944, -38.57643508965194, -3.860438381215814, 21.045307084278615),
    (Octet)(0.6240126627098023, 3.401825599679738, -3.919291468768396, -21.36614663100697,
            7.076254579426944, 38.57643508965194, -3.860438381215814, -21.045307084278615),
    (Octet)(-0.17531514186002406, -0.3335952998368575, 5.6765692234145595, 10.801558793145293,
            -14.158844036565995, -26.94190457030091, 8.902232716817862, 16.939455205503318),
    (Octet)(0.06917571098311709, 0.08683145700782546, -2.381332108820867, -2.989120511951059,
            9.944755767918576, 12.482959996263643, -8.072112844132326, -10.132361625580627),
    (Octet)(-0.017873231832895305, -0.018612330133408173, 0.6240543541747028, 0.6498604040771766,
            -2.8621663107795245, -2.9805233195096945, 3.0303185085302786, 3.15562898850432)};

INLINE scalar sum_of(Octet a) {
    scalar4 half_way = a.lo + a.hi;
    return (half_way.x + half_way.y) + (half_way.z + half_way.w);
}

INLINE scalar largest_of(Octet a) {
    scalar4 half_way = fmax(fabs(a.lo), fabs(a.hi));
    return fmax(fmax(half_way.x, half_way.y), fmax(half_way.z, half_way.w));
}

INLINE Octet fitted(Octet v) {
    return (v.s0 * CARDINAL[0] + v.s7 * CARDINAL[7]) + (v.s1 * CARDINAL[1] + v.s6 * CARDINAL[6]) +
           (v.s2 * CARDINAL[2] + v.s5 * CARDINAL[5]) + (v.s3 * CARDINAL[3] + v.s4 * CARDINAL[4]);
}

INLINE Octet polynomial_at(Octet c, Octet u) {
    Octet s = u * u;
    return (c.s0 + s * (c.s2 + s * (c.s4 + s * c.s6))) +
           u * (c.s1 + s * (c.s3 + s * (c.s5 + s * c.s7)));
}

/* From the values of a rate on an interval of length 1, its integrals from the start to each node.
 */
INLINE Octet integrated(Octet v) {
    Octet c = fitted(v) *
              (Octet)(1.0 / 2, 1.0 / 4, 1.0 / 6, 1.0 / 8, 1.0 / 10, 1.0 / 12, 1.0 / 14, 1.0 / 16);
    return NODES * polynomial_at(c, NODES) + sum_of(c * (Octet)(1, -1, 1, -1, 1, -1, 1, -1));
}

/* The vector whose product with a polynomial's coefficients is its weighted sum over `u`. */
INLINE Octet moments_of(Octet weights, Octet u) {
    Octet moments;
    for (int k = 0; k < 8; k++) {
        AT(moments, k) = sum_of(weights);
        weights *= u;
    }
    return moments;
}

/* About the size of the last Chebyshev terms, which shows how well the nodes resolve a function. */
INLINE scalar roughness_of(Octet v) {
    Octet c = fitted(v);
    return (fabs(c.s7) + 0.05 * fabs(c.s6)) * (1.0 / 64);
}

INLINE Octet octet_exp(Octet x) {
    Octet result;
    _Pragma("unroll") for (int n = 0; n < 8; n++) AT(result, n) = exp_of(AT(x, n));
    return result;
}

/* Of positive numbers, by the series of atanh. The built-in one is several times slower. */
INLINE Octet octet_log(Octet x) {
#if SINGLE
    return log(x);
#else
    long8 exponent = (as_long8(x) - 0x3FE6A09E667F3BCDL) >> 52;
    Octet mantissa = as_double8(as_long8(x) - (exponent << 52)),
          z = (mantissa - 1) / (mantissa + 1), s = z * z, q = s * s;
    Octet even = 1.0 / 5 + q * (1.0 / 9 + q * (1.0 / 13 + q * (1.0 / 17 + q * (1.0 / 21))));
    Octet odd = 1.0 / 3 + q * (1.0 / 7 + q * (1.0 / 11 + q * (1.0 / 15 + q * (1.0 / 19))));
    return (as_double8(exponent + as_long(ROUNDER)) - ROUNDER) * LN2 +
           (2 * z + 2 * z * s * (odd + s * even));
#endif
}
