/* The leading vectors of a non-negative matrix: z on the left, and v on the right. */

#define MOST_SQUARINGS                                                                             \
    OR_SINGLE(32, 14) /* after more, rounding would tell equal multipliers apart */

/* Stages that take turns give several multipliers of the leading modulus. This parts them. */
static void lift_diagonal(Matrix m) {
    Matrix copy;
    EACH_ENTRY (j, i)
        copy[j][i] = m[j][i];
    real radius = exp_of(log_radius(copy));
    for (int i = 0; i < SIZE; i++)
        m[i][i] += radius;
    normalise(m);
}

/* High powers of the matrix tend to v*z, unless the leading multiplier is not simple. Returns the
 * lanes where they do. */
static mask perron_vectors(Matrix m, real *z, real *v) {
    normalise(m);
    if (DISCRETE)
        lift_diagonal(m);
    mask active = ALL_LANES, settled;
    for (int round = 0; round < MOST_SQUARINGS && any_lane(active); round++) {
        square(m, active, &settled);
        active &= !settled;
    }
    for (int i = 0; i < SIZE; i++)
        z[i] = v[i] = 0;
    EACH_ENTRY (j, i) {
        z[j] += m[j][i];
        v[i] += m[j][i];
    }
    mask simple = !active;
    EACH_ENTRY (j, i)
        simple &= abs_of(m[j][i] - v[i] * z[j]) <=
                  OR_SINGLE(1e-10, 1e-4) * m[j][i] + OR_SINGLE(1e-50, 1e-24);
    return simple;
}
