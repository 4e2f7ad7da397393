/* Small dense matrices, one per lane. They are stored by columns: m[column][row]. */

typedef real Matrix[SIZE][SIZE];

#define EACH_ENTRY(j, i)                                                                           \
    for (int j = 0; j < SIZE; j++)                                                                 \
        for (int i = 0; i < SIZE; i++)

/* Scales the matrix so that its entries' sizes sum to 1, and returns the former sum. */
static real normalise(Matrix m) {
    real sum = 0;
    EACH_ENTRY (j, i)
        sum += abs_of(m[j][i]);
    real inverse = inverse_or_zero(sum);
    EACH_ENTRY (j, i)
        m[j][i] *= inverse;
    return sum;
}

/* Replaces a normalised matrix by its normalised square in the `active` lanes, and returns the
 * factor taken out. `settled` marks the lanes where that changed nothing. */
static real square(Matrix m, mask active, mask *settled) {
    Matrix product;
    EACH_ENTRY (j, i) {
        real sum = 0;
        for (int k = 0; k < SIZE; k++)
            sum += m[k][i] * m[j][k];
        product[j][i] = sum;
    }
    real factor = normalise(product);
    *settled = ALL_LANES;
    EACH_ENTRY (j, i) {
        *settled &= abs_of(product[j][i] - m[j][i]) <=
                    OR_SINGLE(1e-14, 2e-6) * abs_of(m[j][i]) + OR_SINGLE(1e-60, 1e-25);
        m[j][i] = active ? product[j][i] : m[j][i];
    }
    return factor;
}

/* The logarithm of the spectral radius, as the limit of |m^n|^(1/n) over n = 2, 4, 8, ...
 * Unlike the power method, this is not troubled by eigenvalues of equal modulus, and on a
 * non-negative matrix it never subtracts. Destroys the matrix. */
static real log_radius(Matrix m) {
    if (SIZE == 1)
        return log(abs_of(m[0][0]));
    real result = log(normalise(m));
    mask active = is_number(result), settled;
    scalar weight = 1;
    for (int round = 0; round < OR_SINGLE(58, 30) && any_lane(active); round++) {
        real factor = square(m, active, &settled);
        if (round > 8) /* a nilpotent matrix is zero long before: this is underflow */
            active &= factor > 0;
        result =
            active ? result + (settled ? REAL(weight) : REAL(weight / 2)) * log(factor) : result;
        active &= !settled & is_number(result);
        weight /= 2;
    }
    return result;
}

/* Replaces b by inverse(a)*b, without pivoting: for a with no positive entry off the diagonal.
 * Returns the lanes where all pivots are positive, which is when x' = -a*x decays. */
static mask solve_m_matrix(Matrix a, Matrix b) {
    mask decays = ALL_LANES;
    real diagonal[SIZE];
    for (int k = 0; k < SIZE; k++)
        diagonal[k] = abs_of(a[k][k]);
    for (int k = 0; k < SIZE; k++) {
        decays &= a[k][k] > OR_SINGLE(1e-14, 2e-6) * diagonal[k];
        real inverse = 1 / a[k][k];
        for (int j = 0; j < SIZE; j++) {
            a[j][k] *= inverse;
            b[j][k] *= inverse;
        }
        for (int i = 0; i < SIZE; i++) {
            real factor = a[k][i];
            for (int j = 0; i != k && j < SIZE; j++) {
                a[j][i] -= factor * a[j][k];
                b[j][i] -= factor * b[j][k];
            }
        }
    }
    return decays;
}

INLINE void swap_where(mask where, real *a, real *b) {
    real kept = *a;
    *a = where ? *b : *a;
    *b = where ? kept : *b;
}

/* Replaces b by inverse(a)*b, with partial pivoting. Destroys a. */
INLINE void solve_linear(Matrix a, real *b) {
    for (int k = 0; k < SIZE; k++) {
        for (int i = k + 1; i < SIZE; i++) {
            mask larger = abs_of(a[k][i]) > abs_of(a[k][k]);
            for (int j = k; j < SIZE; j++)
                swap_where(larger, &a[j][i], &a[j][k]);
            swap_where(larger, &b[i], &b[k]);
        }
        for (int i = k + 1; i < SIZE; i++) {
            real factor = a[k][i] / a[k][k];
            for (int j = k + 1; j < SIZE; j++)
                a[j][i] -= factor * a[j][k];
            b[i] -= factor * b[k];
        }
    }
    for (int k = SIZE - 1; k >= 0; k--) {
        for (int j = k + 1; j < SIZE; j++)
            b[k] -= a[j][k] * b[j];
        b[k] /= a[k][k];
    }
}
