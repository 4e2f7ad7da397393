/* The stiff workload by the BDF method of SUNDIALS CVODE with the exact Jacobian. Each thread keeps
 * one solver for all its points. See serve.h. */
#include "dengue.h"
#include "serve.h"

#include <cvode/cvode.h>
#include <math.h>
#include <nvector/nvector_serial.h>
#include <sunlinsol/sunlinsol_dense.h>
#include <sunmatrix/sunmatrix_dense.h>

static int rates(double t, N_Vector state, N_Vector change, void *data) {
    (void)t;
    const Dengue *point = data;
    DENGUE_RATES(point->sigma1, point->sigma2, NV_DATA_S(state), NV_DATA_S(change));
    return 0;
}

static int jacobian(double t, N_Vector state, N_Vector change, SUNMatrix j, void *point, N_Vector a,
                    N_Vector b, N_Vector c) {
    (void)t, (void)change, (void)a, (void)b, (void)c;
    dengue_jacobian(point, NV_DATA_S(state), SM_DATA_D(j), 1, STATES);
    return 0;
}

static double solve(void *solver, N_Vector state) {
    dengue_start(NV_DATA_S(state));
    CVodeReInit(solver, 0, state);
    double reached = 0;
    return CVode(solver, DENGUE_END, state, &reached, CV_NORMAL) < 0 ? NAN : NV_Ith_S(state, HI);
}

static void scan(const Grid *grid, double *values) {
#pragma omp parallel
    {
        Dengue point = {0, 0};
        SUNContext context = NULL;
        SUNContext_Create(NULL, &context);
        N_Vector state = N_VNew_Serial(STATES, context);
        SUNMatrix matrix = SUNDenseMatrix(STATES, STATES, context);
        SUNLinearSolver linear = SUNLinSol_Dense(state, matrix, context);
        void *solver = CVodeCreate(CV_BDF, context);
        N_VConst(0, state);
        CVodeInit(solver, rates, 0, state);
        CVodeSStolerances(solver, grid->tolerance, DENGUE_FLOOR * grid->tolerance);
        CVodeSetUserData(solver, &point);
        CVodeSetMaxNumSteps(solver, 100000);
        CVodeSetLinearSolver(solver, linear, matrix);
        CVodeSetJacFn(solver, jacobian);
#pragma omp for schedule(dynamic, 16)
        for (size_t k = 0; k < grid->rows * grid->columns; k++) {
            point = (Dengue){grid->row[k / grid->columns], grid->column[k % grid->columns]};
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
    return serve(argc, argv, &(Workload){"stiff", 1, NULL, scan}, 1);
}
