/* The solves that run the full model lap by lap: kernels/orbit.cl and kernels/cycle.cl. */
#pragma once

#include "analysis/steady.h"
#include "analysis/tangent.h"

/* Members that do not apply are ZERO. */
typedef struct {
    Node cycles; /* ZERO for the attractor */
    Node transient, periods;
    Node shown; /* in the model's states, for a strobe */
    int strobes;
    bool needs_no_orbit; /* so that finding none wants no explanation */
} OrbitRequest;

typedef struct {
    Node start[MAX_STATES]; /* of each free state */
    Node duration;
    Node cycles, is_endemic, lyapunov, lyapunov_error; /* of a forced model */
    const int *strobes;                                /* results */
} Orbit;

/* Whether t or an event moves the states that have a long run. */
bool run_is_forced(Model *model, const LongRun *run);

/* Fails for a model whose derivative by its start would miss a jump. */
bool check_smooth_enough(const Call *call, const LongRun *run);

OrbitRequest usual_request(Graph *graph, Node cycles);
Orbit plan_forced_orbit(Plan *plan, const LongRun *run, const OrbitRequest *request);
Orbit plan_limit_cycle(Plan *plan, const LongRun *run, const Choice *choice);

/* Makes the free states the base of a tangent, from these values on. `values` is filled with each
 * state of the model in them. */
void take_free_base(Plan *plan, const LongRun *run, const Node *start, Tangent *tangent,
                    Node *values);

/* The variational equations along an orbit. */
Tangent orbit_tangent(Plan *plan, const LongRun *run, const Orbit *orbit);
