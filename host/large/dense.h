/* Dense linear algebra on the host. Matrices are stored column by column. */
#pragma once

#include <complex.h>
#include <stdbool.h>
#include <stddef.h>

double dot(const double *a, const double *b, size_t size);
void add_multiple(double *to, double factor, const double *from, size_t size);
double largest_size(const double *x, size_t size);

/* Overwrites both: b becomes the solution. False if the matrix is singular. */
bool solve_linear(double *matrix, double *b, size_t size);

/* Makes column `which` orthogonal to the earlier ones, which are orthonormal, and of length 1.
 * weights[0..which] is then its column of R in the factors QR. */
void orthonormalise(double *columns, size_t size, size_t which, double *weights);

/* Overwrites the matrix, and leaves its eigenvalues on the diagonal. False if they did not settle.
 */
bool find_eigenvalues(double complex *matrix, size_t size);
