#include "large/dense.h"

#include "base/memory.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>

enum { MOST_SHIFTS = 200 };

/* Four sums, which the compiler may keep side by side. */
double dot(const double *a, const double *b, size_t size) {
    double sums[4] = {0};
    size_t i = 0;
    for (; i + 4 <= size; i += 4)
        for (size_t k = 0; k < 4; k++)
            sums[k] += a[i + k] * b[i + k];
    for (; i < size; i++)
        sums[0] += a[i] * b[i];
    return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

void add_multiple(double *to, double factor, const double *from, size_t size) {
    for (size_t i = 0; i < size; i++)
        to[i] += factor * from[i];
}

double largest_size(const double *x, size_t size) {
    double largest = 0;
    for (size_t i = 0; i < size; i++)
        largest = fabs(x[i]) > largest ? fabs(x[i]) : largest;
    return largest;
}

static void swap(double *a, double *b) {
    double kept = *a;
    *a = *b;
    *b = kept;
}

bool solve_linear(double *matrix, double *b, size_t size) {
    for (size_t k = 0; k < size; k++) {
        const double *column = matrix + k * size;
        size_t pivot = k;
        for (size_t i = k; i < size; i++)
            pivot = fabs(column[i]) > fabs(column[pivot]) ? i : pivot;
        if (!(fabs(column[pivot]) > 0))
            return false;
        for (size_t j = k; j <= size; j++) {
            double *other = j < size ? matrix + j * size : b;
            swap(&other[k], &other[pivot]);
            if (j > k && other[k] != 0)
                add_multiple(other + k + 1, -other[k] / column[k], column + k + 1, size - k - 1);
        }
    }
    for (size_t k = size; k-- > 0;) {
        b[k] /= matrix[k * size + k];
        add_multiple(b, -b[k], matrix + k * size, k);
    }
    return true;
}

/* Twice over, since once leaves the rounding of what cancelled. */
void orthonormalise(double *columns, size_t size, size_t which, double *weights) {
    double *own = columns + which * size;
    for (size_t j = 0; j < which; j++)
        weights[j] = 0;
    for (int round = 0; round < 2; round++)
        for (size_t j = 0; j < which; j++) {
            double weight = dot(columns + j * size, own, size);
            add_multiple(own, -weight, columns + j * size, size);
            weights[j] += weight;
        }
    weights[which] = sqrt(dot(own, own, size));
    for (size_t i = 0; weights[which] > 0 && i < size; i++)
        own[i] /= weights[which];
}

/* The rotation that takes (a, b) to (r, 0). */
typedef struct {
    double complex a, b;
} Rotation;

static Rotation rotation_of(double complex a, double complex b) {
    double length = hypot(cabs(a), cabs(b));
    return length > 0 ? (Rotation){a / length, b / length} : (Rotation){1, 0};
}

/* Rotates rows i and i + 1, and then those columns back, within [first, end). */
static void rotate(double complex *matrix, size_t size, size_t i, Rotation by, size_t first,
                   size_t end) {
    for (size_t j = first; j < end; j++) {
        double complex *pair = matrix + j * size + i, upper = pair[0];
        pair[0] = conj(by.a) * upper + conj(by.b) * pair[1];
        pair[1] = by.a * pair[1] - by.b * upper;
    }
    for (size_t k = first; k < end; k++) {
        double complex *left = matrix + i * size + k, *right = left + size, kept = *left;
        *left = kept * by.a + *right * by.b;
        *right = *right * conj(by.a) - kept * conj(by.b);
    }
}

/* The eigenvalue of the last two rows that is nearer to the last entry. */
static double complex shift_of(const double complex *corner, size_t size) {
    double scale = cabs(corner[0]) + cabs(corner[1]) + cabs(corner[size]) + cabs(corner[size + 1]);
    double complex half = (corner[0] - corner[size + 1]) / (2 * scale),
                   product = corner[1] / scale * (corner[size] / scale);
    double complex root = csqrt(half * half + product);
    double complex divisor = cabs(half + root) > cabs(half - root) ? half + root : half - root;
    return corner[size + 1] - (divisor != 0 ? scale * product / divisor : 0);
}

static void chase_bulge(double complex *matrix, size_t size, size_t first, size_t end,
                        double complex shift) {
    const double complex *top = matrix + first * size + first;
    rotate(matrix, size, first, rotation_of(top[0] - shift, top[1]), first, end);
    for (size_t i = first + 1; i + 1 < end; i++) {
        double complex *below = matrix + (i - 1) * size + i;
        rotate(matrix, size, i, rotation_of(below[0], below[1]), first, end);
        below[1] = 0;
    }
}

static bool is_split_at(const double complex *matrix, size_t size, size_t row) {
    const double complex *corner = matrix + (row - 1) * (size + 1);
    return cabs(corner[1]) <= DBL_EPSILON * (cabs(corner[0]) + cabs(corner[size + 1])) + DBL_MIN;
}

bool find_eigenvalues(double complex *matrix, size_t size) {
    for (size_t j = 0; j + 2 < size; j++)
        for (size_t i = size - 2; i > j; i--) {
            double complex *pair = matrix + j * size + i;
            rotate(matrix, size, i, rotation_of(pair[0], pair[1]), 0, size);
            pair[1] = 0;
        }
    for (size_t end = size, shifts = 0; end > 1;) {
        size_t first = end - 1;
        while (first > 0 && !is_split_at(matrix, size, first))
            first--;
        shifts = first + 1 == end ? 0 : shifts + 1;
        if (shifts == 0) {
            end--;
            continue;
        }
        if (shifts > MOST_SHIFTS)
            return false;
        const double complex *corner = matrix + (end - 2) * (size + 1);
        chase_bulge(matrix, size, first, end,
                    shift_of(corner, size) + (shifts % 12 ? 0 : cabs(corner[1]) * (0.7 + 0.4 * I)));
    }
    return true;
}
