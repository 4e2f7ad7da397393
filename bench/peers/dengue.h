/* The stiff workload for the compiled peers: dengue-sei-seir with eps_v = 1e-8, up to t = 5. */
#pragma once

#include <stddef.h>

enum { ME, MI, HS, HE, HI, STATES };

#ifdef __cplusplus
#define CONSTANT constexpr double
#else
#define CONSTANT static const double
#endif

CONSTANT SPEED = 1e8, THETA_M = 1, MU_M = 0.5, MU_H = 0.1, THETA_H = 0.8, ALPHA_H = 0.5;
CONSTANT DENGUE_SEED = 0.01, DENGUE_END = 5;
CONSTANT DENGUE_FLOOR = 1e-3; /* the absolute tolerance over the relative one */

typedef struct {
    double sigma1, sigma2;
} Dengue;

static inline void dengue_start(double *x) {
    x[ME] = x[MI] = x[HE] = 0;
    x[HS] = 1 - DENGUE_SEED;
    x[HI] = DENGUE_SEED;
}

/* A macro, so that it takes a solver's expressions as well as numbers. */
#define DENGUE_RATES(sigma1, sigma2, x, dx)                                                        \
    do {                                                                                           \
        (dx)[ME] =                                                                                 \
            SPEED * ((sigma1) * (1.0 - (x)[ME] - (x)[MI]) * (x)[HI] - (THETA_M + MU_M) * (x)[ME]); \
        (dx)[MI] = SPEED * (THETA_M * (x)[ME] - MU_M * (x)[MI]);                                   \
        (dx)[HS] = MU_H * (1.0 - (x)[HS]) - (sigma2) * (x)[HS] * (x)[MI];                          \
        (dx)[HE] = (sigma2) * (x)[HS] * (x)[MI] - (THETA_H + MU_H) * (x)[HE];                      \
        (dx)[HI] = THETA_H * (x)[HE] - (ALPHA_H + MU_H) * (x)[HI];                                 \
    } while (0)

/* Sets the entries that are not 0. Rows lie `down` apart, and columns `across`. */
static inline void dengue_jacobian(const Dengue *point, const double *x, double *j, size_t down,
                                   size_t across) {
    j[ME * down + ME * across] = -SPEED * (point->sigma1 * x[HI] + THETA_M + MU_M);
    j[ME * down + MI * across] = -SPEED * point->sigma1 * x[HI];
    j[ME * down + HI * across] = SPEED * point->sigma1 * (1 - x[ME] - x[MI]);
    j[MI * down + ME * across] = SPEED * THETA_M;
    j[MI * down + MI * across] = -SPEED * MU_M;
    j[HS * down + MI * across] = -point->sigma2 * x[HS];
    j[HS * down + HS * across] = -MU_H - point->sigma2 * x[MI];
    j[HE * down + MI * across] = point->sigma2 * x[HS];
    j[HE * down + HS * across] = point->sigma2 * x[MI];
    j[HE * down + HE * across] = -(THETA_H + MU_H);
    j[HI * down + HE * across] = THETA_H;
    j[HI * down + HI * across] = -(ALPHA_H + MU_H);
}
