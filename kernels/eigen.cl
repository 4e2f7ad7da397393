/* Eigenvalues of one small matrix, in scalar arithmetic: shifted QR by complex rotations. */

typedef double2 Complex;
typedef Complex ComplexMatrix[SIZE][SIZE]; /* by rows */

INLINE Complex multiply(Complex a, Complex b) {
    return (Complex)(a.x * b.x - a.y * b.y, a.x * b.y + a.y * b.x);
}

INLINE Complex conjugate(Complex a) {
    return (Complex)(a.x, -a.y);
}

INLINE double modulus(Complex a) {
    return sqrt(a.x * a.x + a.y * a.y);
}

static Complex square_root(Complex a) {
    double larger = sqrt(0.5 * (modulus(a) + fabs(a.x)));
    double smaller = larger > 0 ? 0.5 * a.y / larger : 0;
    return a.x >= 0 ? (Complex)(larger, smaller) : (Complex)(smaller, larger);
}

/* Evens out rows and columns, which takes out the units of the states. Returns the matrix's size.
 */
static double balance(ComplexMatrix a, int n) {
    for (int pass = 0; pass < 3; pass++)
        for (int k = 0; k < n; k++) {
            double row = 0, column = 0;
            for (int i = 0; i < n; i++) {
                row += i == k ? 0 : fabs(a[k][i].x);
                column += i == k ? 0 : fabs(a[i][k].x);
            }
            double factor = row > 0 && column > 0 ? sqrt(row / column) : 1;
            for (int i = 0; i < n; i++) {
                a[i][k] *= i == k ? 1 : factor;
                a[k][i] /= i == k ? 1 : factor;
            }
        }
    double size = 0;
    for (int i = 0; i < n; i++)
        for (int j = 0; j < n; j++)
            size += fabs(a[i][j].x);
    return size;
}

/* The similarity that mixes rows and columns k and k + 1 so as to turn (x, y) into (r, 0). */
static void rotate(ComplexMatrix a, int n, int k, Complex x, Complex y) {
    double length = sqrt(x.x * x.x + x.y * x.y + y.x * y.x + y.y * y.y);
    if (!(length > 0))
        return;
    Complex c = x / length, s = y / length;
    for (int j = 0; j < n; j++) {
        Complex upper = a[k][j], lower = a[k + 1][j];
        a[k][j] = multiply(conjugate(c), upper) + multiply(conjugate(s), lower);
        a[k + 1][j] = multiply(c, lower) - multiply(s, upper);
    }
    for (int i = 0; i < n; i++) {
        Complex left = a[i][k], right = a[i][k + 1];
        a[i][k] = multiply(left, c) + multiply(right, s);
        a[i][k + 1] = multiply(right, conjugate(c)) - multiply(left, conjugate(s));
    }
}

/* Clears a[k + 1][j]. What rounding left there would turn a later rotation of tiny entries. */
static void clear_below(ComplexMatrix a, int n, int k, int j) {
    rotate(a, n, k, a[k][j], a[k + 1][j]);
    a[k + 1][j] = 0;
}

/* The eigenvalue of the block at rows k - 1 and k that is nearer its last entry. */
static Complex nearer_eigenvalue(ComplexMatrix a, int k) {
    Complex gap = 0.5 * (a[k - 1][k - 1] - a[k][k]);
    Complex root = square_root(multiply(gap, gap) + multiply(a[k - 1][k], a[k][k - 1]));
    return a[k][k] + gap + (gap.x * root.x + gap.y * root.y > 0 ? -root : root);
}

static bool is_split(ComplexMatrix a, int k) {
    return modulus(a[k][k - 1]) <= 2e-16 * (modulus(a[k][k]) + modulus(a[k - 1][k - 1])) + 1e-100;
}

/* Leaves the eigenvalues on the diagonal. Returns whether it converged. */
static bool triangulate(ComplexMatrix a, int n) {
    for (int j = 0; j + 2 < n; j++)
        for (int k = n - 2; k > j; k--)
            clear_below(a, n, k, j);
    for (int last = n - 1, tries = 0; last > 0;) {
        int first = last;
        while (first > 0 && !is_split(a, first))
            first--;
        if (first > 0)
            a[first][first - 1] = 0;
        if (first == last) {
            last--;
            tries = 0;
            continue;
        }
        if (++tries > 60)
            return false;
        Complex shift = nearer_eigenvalue(a, last);
        if (tries % 10 == 0) /* breaks the symmetry of a cycle */
            shift += (Complex)(0.7, 0.4) * modulus(a[last][last - 1]);
        rotate(a, last + 1, first, a[first][first] - shift, a[first + 1][first]);
        for (int k = first + 1; k < last; k++)
            clear_below(a, last + 1, k, k - 1);
    }
    return true;
}
