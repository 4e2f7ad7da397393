/* Linear algebra for one lane at a time, on matrices by rows. */

typedef double Vector[SIZE];
typedef double PlainMatrix[SIZE][SIZE];

INLINE Complex divide(Complex a, Complex b) {
    return multiply(a, conjugate(b)) / (b.x * b.x + b.y * b.y);
}

/* Replaces b by inverse(a)*b, and destroys a, which has n rows of n. Returns whether it could. */
APART bool solve_complex(Complex *a, Complex *b, int n) {
    for (int k = 0; k < n; k++) {
        int pivot = k;
        for (int i = k + 1; i < n; i++)
            pivot = modulus(a[i * n + k]) > modulus(a[pivot * n + k]) ? i : pivot;
        for (int j = k; j <= n; j++) {
            Complex *upper = j < n ? &a[k * n + j] : &b[k],
                    *lower = j < n ? &a[pivot * n + j] : &b[pivot];
            Complex kept = *upper;
            *upper = *lower;
            *lower = kept;
        }
        for (int i = k + 1; i < n; i++) {
            Complex factor = divide(a[i * n + k], a[k * n + k]);
            for (int j = k + 1; j < n; j++)
                a[i * n + j] -= multiply(factor, a[k * n + j]);
            b[i] -= multiply(factor, b[k]);
        }
    }
    double size = 0;
    for (int k = n - 1; k >= 0; k--) {
        for (int j = k + 1; j < n; j++)
            b[k] -= multiply(a[k * n + j], b[j]);
        b[k] = divide(b[k], a[k * n + k]);
        size += modulus(b[k]);
    }
    return size < INFINITY;
}

/* Drops the entries that lie on no cycle. That leaves the eigenvalues as they are, and keeps equal
 * ones in a chain of states from splitting under rounding. */
static void keep_cycles(ComplexMatrix a, int n) {
    ulong reached[SIZE];
    for (int i = 0; i < n; i++) {
        reached[i] = 1UL << i;
        for (int j = 0; j < n; j++)
            reached[i] |= (ulong)(a[i][j].x != 0) << j;
    }
    for (int k = 0; k < n; k++)
        for (int i = 0; i < n; i++)
            reached[i] |= reached[i] >> k & 1 ? reached[k] : 0;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            a[i][j] = reached[j] >> i & 1 ? a[i][j] : (Complex)(0, 0);
}

/* Returns the size of the balanced matrix, or NaN. `mirrored` takes the transpose in reverse order,
 * which has the same eigenvalues but other rounding errors. */
APART double find_eigenvalues(PlainMatrix m, int n, bool mirrored, Complex *values) {
    ComplexMatrix a;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            a[i][j] = (Complex)(mirrored ? m[n - 1 - j][n - 1 - i] : m[i][j], 0);
    keep_cycles(a, n);
    balance(a, n);
    double size = balance(a, n);
    bool converged = size < INFINITY && triangulate(a, n);
    for (int k = 0; k < n; k++)
        values[k] = a[k][k];
    return converged ? size : NAN;
}

/* One lane's share of put_result(). */
APART void put_lane_result(const Task *task, int lane, int slot, double value, double scale,
                           int status) {
#if QUEUED
    size_t place = slot * task->stride + task->place[lane];
#else
    size_t place = slot * task->stride + lane;
#endif
    status = status == STATUS_OK && !(fabs(value) < INFINITY) ? STATUS_INVALID : status;
    task->values[place] = status == STATUS_OK ? value : NAN;
    task->scales[place] = scale;
    task->statuses[place] = status;
}

#define LANE_INPUT(index) (((const double *)&task->in[index])[lane])
