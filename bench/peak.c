/* Prints the most floating-point operations a second that one core does in double precision, by
 * fused multiply-adds on its widest vectors, in enough independent chains to hide their latency. */
#include <omp.h>
#include <stdio.h>

#if defined __AVX512F__
enum { WIDTH = 8 };
#elif defined __AVX__
enum { WIDTH = 4 };
#else
enum { WIDTH = 2 };
#endif

enum { CHAINS = 12, TURNS = 500000, REPEATS = 500 };

typedef double Vector __attribute__((vector_size(WIDTH * sizeof(double))));

static volatile double unknown = 0.5; /* so that the compiler cannot do the sums, nor drop them */

static double rate(void) {
    const Vector factor = (Vector){0} + unknown;
    Vector sums[CHAINS];
    for (int k = 0; k < CHAINS; k++)
        sums[k] = factor + (double)k;
    const double begin = omp_get_wtime();
    for (int turn = 0; turn < TURNS; turn++)
#pragma GCC unroll 16
        for (int k = 0; k < CHAINS; k++)
            sums[k] = sums[k] * factor + factor;
    for (int k = 0; k < CHAINS; k++)
        for (int lane = 0; lane < WIDTH; lane++)
            unknown = sums[k][lane] / 2;
    return 2.0 * WIDTH * CHAINS * TURNS / (omp_get_wtime() - begin);
}

int main(void) {
    double best = 0;
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        const double found = rate();
        best = found > best ? found : best;
    }
    return printf("%.6g\n", best) < 0;
}
