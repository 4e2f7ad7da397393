/* One vector in place of the monodromy matrix M, in a series of sweeps whose systems differ a
 * little.
 *
 * Where the columns merged, M has rank one, and a sweep has shown its two leading eigenvectors. The
 * next sweep carries only a guess x of the right one. M has no negative entry, so its radius lies
 * between the least and the greatest of the ratios (M*x)[i]/x[i] (Collatz and Wielandt). Their
 * mean, weighed with the left eigenvector, is wrong only by the product of the two vectors' errors.
 */

#define CARRIES_VECTORS (SIZE > 1 && BLOCKS == 1 && !(STIFF || DISCRETE || SINGLE))

typedef struct {
    real left[SIZE], right[SIZE]; /* from the last matrix, and from the last sweep */
    real start[SIZE];             /* of this sweep; after it, how `right` has changed */
    mask is_known, is_carried;
} Leading;

/* Ends a sweep. Returns the log radius, and in `doubt` the width of its bounds. */
static real learn_from_sweep(Leading *leading, const Sweep *sweep, real *doubt) {
    Matrix m;
    real log_factor = swept_matrix(sweep, m), size = 0;
    real least = ENDLESS, greatest = 0, before = 0, after = 0;
    for (int i = 0; i < SIZE; i++) {
        real ratio = m[0][i] / leading->start[i];
        least = min_of(ratio, least);
        greatest = max_of(ratio, greatest);
        before += leading->left[i] * leading->start[i];
        after += leading->left[i] * m[0][i];
        size += sweep->x[0][i];
    }
    leading->is_known = sweep->merged;
    for (int i = 0; i < SIZE; i++) {
        real right = sweep->x[0][i] / size;
        leading->start[i] = right - leading->right[i];
        leading->right[i] = right;
        leading->left[i] = leading->is_carried ? leading->left[i] : m[i][0];
        leading->is_known &= (right > VANISHED) & (leading->left[i] > VANISHED);
    }
    *doubt = leading->is_carried ? greatest / least - 1 : REAL(0);
    real radius = log(after / before);
    if (any_lane(!leading->is_carried))
        radius = leading->is_carried ? radius : log_radius(m);
    return log_factor + radius;
}

/* Replaces the identity by a vector where `allowed`. It is guessed to change by `ahead` times its
 * last change. */
static void carry_vector(Leading *leading, Sweep *sweep, real ahead, mask allowed) {
    sweep->merged = leading->is_carried = leading->is_known & allowed;
    for (int i = 0; i < SIZE; i++) {
        real right = leading->right[i];
        leading->start[i] = max_of(right + ahead * leading->start[i], 0.5 * right);
        for (int j = 0; j < SIZE; j++)
            sweep->x[j][i] = leading->is_carried ? leading->start[i] : sweep->x[j][i];
    }
}
