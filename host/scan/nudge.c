#include "scan/nudge.h"

#include "expr/transform.h"

#include <math.h>
#include <stdlib.h>

static void evaluate_nudged(Engine *engine, Node output, int result, double share, double *values) {
    const ResultColumn *column = &engine->results[result];
    double *nudged = allocate(engine->count, sizeof(double));
    for (size_t i = 0; i < engine->count; i++)
        nudged[i] =
            column->values[i] + share * fmax(fabs(column->values[i]), fabs(column->scales[i]));
    engine->columns.results[result] = nudged;
    evaluate(engine->job->plan.graph, output, &engine->columns, engine->count, values);
    engine->columns.results[result] = column->values;
    free(nudged);
}

double *nudge_output(Engine *engine, Node output, double share) {
    const Plan *plan = &engine->job->plan;
    size_t count = engine->count;
    double *moves = allocate(count, sizeof(double)), *here = allocate(3 * count, sizeof(double));
    double *up = here + count, *down = up + count;
    bool *used = allocate((size_t)plan->result_names.count, sizeof(bool));
    mark_leaves(plan->graph, output, OP_RESULT, used);
    evaluate(plan->graph, output, &engine->columns, count, here);
    for (int r = 0; r < plan->result_names.count; r++) {
        if (!used[r])
            continue;
        evaluate_nudged(engine, output, r, share, up);
        evaluate_nudged(engine, output, r, -share, down);
        for (size_t i = 0; i < count; i++)
            moves[i] +=
                isnan(up[i] + down[i]) ? NAN : fmax(fabs(up[i] - here[i]), fabs(down[i] - here[i]));
    }
    free(used);
    free(here);
    return moves;
}
