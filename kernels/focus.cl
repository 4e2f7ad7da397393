/* The eigenvectors of a complex pair, and its first Lyapunov coefficient (Kuznetsov's formula):
 *
 *     h11 = -inverse(A)*B(q, conj q),   h20 = inverse(2*i*omega - A)*B(q, q),
 *     l1 = Re(p*(C(q, q, conj q) + 2*B(q, h11) + B(conj q, h20)))/(2*omega),
 *
 * with p*q = 1 and q of length 1. forms() gives B and C from exact derivatives. Vectors have the
 * FREE states that no conserved total fixes. */

typedef Complex Mode[SIZE];

/* Replaces b by inverse(shift - A)*b, or the same with A transposed. */
static void solve_shifted(PlainMatrix a, Complex shift, bool transposed, Complex *b) {
    Complex m[SIZE * SIZE];
    for (int i = 0; i < FREE; i++)
        for (int j = 0; j < FREE; j++)
            m[i * FREE + j] =
                (i == j ? shift : (Complex)(0, 0)) - (Complex)(transposed ? a[j][i] : a[i][j], 0);
    solve_complex(m, b, FREE);
}

/* The same vector over all states. */
static void spread(const Task *task, int lane, const Complex *free, Complex *all) {
    for (int k = 0; k < FREE; k++)
        all[free_state[k]] = free[k];
    for (int c = 0; c < SIZE - FREE; c++) {
        all[fixed_state[c]] = 0;
        for (int k = 0; k < FREE; k++)
            all[fixed_state[c]] -= LANE_INPUT(IN_WEIGHT + c * FREE + k) * free[k];
    }
}

/* By inverse iteration, with length 1 and its largest entry real. */
static void find_mode(const Task *task, int lane, PlainMatrix a, Complex value, bool is_left,
                      Complex *mode) {
    for (int k = 0; k < FREE; k++)
        mode[k] = (Complex)(1, 0.37 * k);
    for (int round = 0; round < 4; round++) {
        solve_shifted(a, value * (1 + 1e-10), is_left, mode);
        Mode all;
        spread(task, lane, mode, all);
        Complex largest = 0;
        double squares = 0;
        for (int i = 0; i < SIZE; i++) {
            largest = modulus(all[i]) > 1.001 * modulus(largest) ? all[i] : largest;
            squares += all[i].x * all[i].x + all[i].y * all[i].y;
        }
        for (int k = 0; k < FREE; k++)
            mode[k] = multiply(mode[k], conjugate(largest)) / (modulus(largest) * sqrt(squares));
    }
}

INLINE Complex product_of(const Complex *left, const Complex *right) {
    Complex sum = 0;
    for (int k = 0; k < FREE; k++)
        sum += multiply(left[k], right[k]);
    return sum;
}

static void find_modes(const Task *task, int lane, PlainMatrix a, Complex value, Complex *p,
                       Complex *q) {
    find_mode(task, lane, a, value, false, q);
    find_mode(task, lane, a, value, true, p);
    Complex overlap = product_of(p, q);
    for (int k = 0; k < FREE; k++)
        p[k] = divide(p[k], overlap);
}

#if WANTS_L1
/* B(u, v) if w is null, else C(u, v, w): the sum over the real and imaginary parts of each. */
APART void apply_form(const Task *task, int lane, const real *x, const Complex *u, const Complex *v,
                      const Complex *w, Complex *result) {
    Mode all[3];
    spread(task, lane, u, all[0]);
    spread(task, lane, v, all[1]);
    spread(task, lane, w ? w : v, all[2]);
    for (int k = 0; k < FREE; k++)
        result[k] = 0;
    for (int parts = 0; parts < (w ? 8 : 4); parts++) {
        real arguments[4 * SIZE], values[2 * FREE];
        Complex unit = (Complex)(1, 0);
        for (int i = 0; i < SIZE; i++)
            arguments[i] = x[i];
        for (int slot = 0; slot < 3; slot++) {
            bool is_imaginary = parts >> slot & 1;
            unit = is_imaginary ? (Complex)(-unit.y, unit.x) : unit;
            for (int i = 0; i < SIZE; i++)
                arguments[(slot + 1) * SIZE + i] = is_imaginary ? all[slot][i].y : all[slot][i].x;
        }
        forms(task, task->in, REAL(0), arguments, values);
        for (int k = 0; k < FREE; k++)
            result[k] += unit * LANE(values[w ? FREE + k : k], lane);
    }
}

/* *scale is the size of the terms, which may cancel. */
static double first_lyapunov(const Task *task, int lane, const real *x, PlainMatrix a, double omega,
                             const Complex *p, const Complex *q, double *scale) {
    Mode mirror, h11, h20, term;
    for (int k = 0; k < FREE; k++)
        mirror[k] = conjugate(q[k]);
    apply_form(task, lane, x, q, mirror, 0, h11);
    apply_form(task, lane, x, q, q, 0, h20);
    solve_shifted(a, (Complex)(0, 0), false, h11);
    solve_shifted(a, (Complex)(0, 2 * omega), false, h20);
    double sum = *scale = 0;
    for (int which = 0; which < 3; which++) {
        apply_form(task, lane, x, which == 2 ? mirror : q,
                   which == 0   ? q
                   : which == 1 ? h11
                                : h20,
                   which == 0 ? mirror : 0, term);
        Complex part = product_of(p, term) * ((which == 1 ? 1 : 0.5) / omega);
        sum += part.x;
        *scale += modulus(part);
    }
    return sum;
}
#endif
