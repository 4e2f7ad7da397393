/* The baseline for stiff models: Hi of dengue-sei-seir at t = 5 with eps_v = 1e-8, by the BDF
 * method of SUNDIALS CVODE with the exact Jacobian. Each thread keeps one solver for all its
 * points. cvode stiff SIDE TOLERANCE OUTPUT writes SIDE x SIDE doubles, on the same grid and in the
 * same order as floqscan. */
#include "grid.h"

#include <cvode/cvode.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

enum { ME, MI, HS, HE, HI, STATES };

static const double SPEED = 1e8, THETA_M = 1, M = 0.5, MU_H = 0.1, THETA_H = 0.8, ALPHA_H = 0.5;
static const double SEED = 0.01, END = 5;

typedef struct {
    double sigma1, sigma2;
} Point;

static int rates(double t, N_Vector state, N_Vector change, void *data) {
    (void)t;
    const Point *point = data;
    const double *x = NV_DATA_S(state), bites = point->sigma2 * x[HS] * x[MI];
    double *dx = NV_DATA_S(change);
    dx[ME] = SPEED * (point->sigma1 * (1 - x[ME] - x[MI]) * x[HI] - (THETA_M + M) * x[ME]);
    dx[MI] = SPEED * (THETA_M * x[ME] - M * x[MI]);
    dx[HS] = MU_H * (1 - x[HS]) - bites;
    dx[HE] = bites - (THETA_H + MU_H) * x[HE];
    dx[HI] = THETA_H * x[HE] - (ALPHA_H + MU_H) * x[HI];
    return 0;
}

static int jacobian(double t, N_Vector state, N_Vector change, SUNMatrix j, void *data, N_Vector a,
                    N_Vector b, N_Vector c) {
    (void)t, (void)change, (void)a, (void)b, (void)c;
    const Point *point = data;
    const double *x = NV_DATA_S(state);
    SM_ELEMENT_D(j, ME, ME) = -SPEED * (point->sigma1 * x[HI] + THETA_M + M);
    SM_ELEMENT_D(j, ME, MI) = -SPEED * point->sigma1 * x[HI];
    SM_ELEMENT_D(j, ME, HI) = SPEED * point->sigma1 * (1 - x[ME] - x[MI]);
    SM_ELEMENT_D(j, MI, ME) = SPEED * THETA_M;
    SM_ELEMENT_D(j, MI, MI) = -SPEED * M;
    SM_ELEMENT_D(j, HS, MI) = -point->sigma2 * x[HS];
    SM_ELEMENT_D(j, HS, HS) = -MU_H - point->sigma2 * x[MI];
    SM_ELEMENT_D(j, HE, MI) = point->sigma2 * x[HS];
    SM_ELEMENT_D(j, HE, HS) = point->sigma2 * x[MI];
    SM_ELEMENT_D(j, HE, HE) = -(THETA_H + MU_H);
    SM_ELEMENT_D(j, HI, HE) = THETA_H;
    SM_ELEMENT_D(j, HI, HI) = -(ALPHA_H + MU_H);
    return 0;
}

static double solve(void *solver, N_Vector state) {
    N_VConst(0, state);
    NV_Ith_S(state, HS) = 1 - SEED;
    NV_Ith_S(state, HI) = SEED;
    CVodeReInit(solver, 0, state);
    double reached = 0;
    return CVode(solver, END, state, &reached, CV_NORMAL) < 0 ? NAN : NV_Ith_S(state, HI);
}

static void scan(double *values, size_t side, double tolerance) {
#pragma omp parallel
    {
        Point point = {0, 0};
        SUNContext context = NULL;
        SUNContext_Create(NULL, &context);
        N_Vector state = N_VNew_Serial(STATES, context);
        SUNMatrix matrix = SUNDenseMatrix(STATES, STATES, context);
        SUNLinearSolver linear = SUNLinSol_Dense(state, matrix, context);
        void *solver = CVodeCreate(CV_BDF, context);
        N_VConst(0, state);
        CVodeInit(solver, rates, 0, state);
        CVodeSStolerances(solver, tolerance, 0.1 * SEED * tolerance);
        CVodeSetUserData(solver, &point);
        CVodeSetMaxNumSteps(solver, 100000);
        CVodeSetLinearSolver(solver, linear, matrix);
        CVodeSetJacFn(solver, jacobian);
#pragma omp for schedule(dynamic, 16)
        for (size_t k = 0; k < side * side; k++) {
            point = (Point){along(0.5, 4, k / side, side), along(0.1, 5, k % side, side)};
            values[k] = solve(solver, state);
        }
        CVodeFree(&solver);
        SUNLinSolFree(linear);
        SUNMatDestroy(matrix);
        N_VDestroy(state);
        SUNContext_Free(&context);
    }
}

int main(int argc, char **argv) {
    return run_grid(argc, argv, "stiff", scan);
}
