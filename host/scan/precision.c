/* In single precision a tile is computed twice: with other steps, and with its inputs rounded the
 * other way. An output is flagged where the two differ by a part of the tolerance, or where it is
 * so small a difference of results that they could agree by chance. */
#include "scan/precision.h"

#include "scan/nudge.h"

#include <math.h>
#include <stdlib.h>

/* Of the tolerance, and the least that floats can meet. The other pass aims less well. */
static const double goal_share = 0.01, least_goal = 2e-6, other_slack = 5;

/* Of the tolerance. */
static const double allowed_gap = 0.1, allowed_rounding = 0.5;

static const double result_rounding = 5e-7;

static double goal_in_single(const Engine *engine, double goal) {
    return fmax(goal_share * engine->job->plan.tolerance * goal / USUAL_TOLERANCE, least_goal);
}

bool solve_in_single(const Engine *engine, const Recipe *recipe, Batch *batch) {
    Accuracy *accuracy = &batch->accuracy;
    accuracy->goal = goal_in_single(engine, accuracy->goal) *
                     (accuracy->arithmetic == IN_OTHER_SINGLE ? other_slack : 1);
    if (recipe->has_single &&
        !device_solve(*engine->bench->device, recipe, batch, engine->bench->error))
        return false;
    for (const ResultColumn *column = batch->results; column < batch->results + batch->result_count;
         column++)
        for (const uint32_t *place = batch->points; place < batch->points + batch->count; place++)
            if (!recipe->has_single || column->statuses[*place] != STATUS_OK) {
                column->statuses[*place] = STATUS_ILL_CONDITIONED;
                column->values[*place] = NAN;
            }
    return true;
}

Demands demands_in_single(const Engine *engine, Demands demands) {
    demands.goal = goal_in_single(engine, demands.goal);
    demands.noise = goal_in_single(engine, demands.noise);
    demands.is_single = true;
    return demands;
}

static bool compute_in(Engine *engine, Arithmetic arithmetic) {
    engine->arithmetic = arithmetic;
    if (!engine_solve(engine, false))
        return false;
    engine_outputs(engine);
    return true;
}

/* One number of an output, over the tile. */
typedef struct {
    Node node;
    const double *values, *others;
    size_t stride;
} Strand;

static void doubt_strand(Engine *engine, const Strand *strand, bool *doubted) {
    const Plan *plan = &engine->job->plan;
    Term term = term_of(plan->graph, strand->node);
    const double *scales = term.op == OP_RESULT ? engine->results[term.index].scales : NULL;
    double *roundings = scales ? allocate(engine->count, sizeof(double))
                               : nudge_output(engine, strand->node, result_rounding);
    for (size_t i = 0; i < engine->count; i++) {
        double value = strand->values[i * strand->stride],
               gap = fabs(value - strand->others[i * strand->stride]);
        double size = scales && fabs(scales[i]) > fabs(value) ? fabs(scales[i]) : fabs(value),
               allowed = plan->tolerance * size;
        doubted[i] |= !(gap <= allowed_gap * allowed && roundings[i] <= allowed_rounding * allowed);
    }
    free(roundings);
}

/* Gives the flag to the doubtful values, and marks their places. Complex outputs have no single
 * form. */
static void flag_output(Engine *engine, int index, bool *flagged) {
    const Output *output = &engine->job->outputs.items[index];
    const OutputBlock *block = &engine->blocks[index], *other = &engine->other_blocks[index];
    size_t elements = (size_t)output_elements(output);
    bool *doubted = allocate(engine->count, sizeof(bool));
    for (size_t e = 0; !output->is_complex && e < elements; e++)
        doubt_strand(engine,
                     &(Strand){engine->job->formulas.items[index].elements[e].parts[PART_RE],
                               block->parts[PART_RE] + e, other->parts[PART_RE] + e, elements},
                     doubted);
    for (size_t i = 0; i < engine->count; i++) {
        if (block->status[i] != other->status[i] || (block->status[i] == STATUS_OK && doubted[i])) {
            block->status[i] = STATUS_ILL_CONDITIONED;
            for (size_t e = 0; e < elements; e++)
                block->parts[PART_RE][i * elements + e] = NAN;
        }
        flagged[i] |= block->status[i] != STATUS_OK && engine->verdicts[i] == STATUS_OK;
    }
    free(doubted);
}

static bool redo_in_double(Engine *engine, const bool *flagged) {
    engine->arithmetic = IN_DOUBLE;
    bool done = device_verify(*engine->bench->device, IN_DOUBLE, false, engine->bench->error) &&
                engine_solve_again(engine, flagged);
    engine->arithmetic = IN_SINGLE;
    if (done)
        engine_outputs(engine);
    return done;
}

/* The audit has no business with results that gave no value. */
static void withhold(Engine *engine, const bool *flagged) {
    bool is_flag = false;
    for (size_t i = 0; i < engine->count; i++) {
        for (int o = 0; o < engine->job->outputs.count; o++)
            is_flag |= engine->blocks[o].status[i] == STATUS_ILL_CONDITIONED;
        for (int r = 0; flagged[i] && r < engine->job->plan.result_names.count; r++)
            engine->results[r].statuses[i] = STATUS_ILL_CONDITIONED;
    }
    if (is_flag)
        note(&engine->job->notes, "ill_conditioned: single precision cannot resolve some values, "
                                  "and this device has no double");
}

static bool compute_in_single(Engine *engine, bool *flagged) {
    OutputBlock *blocks = engine->blocks;
    engine->blocks = engine->other_blocks;
    bool done = compute_in(engine, IN_OTHER_SINGLE), is_any_flagged = false;
    engine->blocks = blocks;
    engine->arithmetic = IN_SINGLE;
    if (!done || !compute_in(engine, IN_SINGLE))
        return false;
    for (int o = 0; o < engine->job->outputs.count; o++)
        flag_output(engine, o, flagged);
    for (size_t i = 0; i < engine->count; i++)
        is_any_flagged |= flagged[i];
    if (is_any_flagged && device_has_doubles(*engine->bench->device))
        return redo_in_double(engine, flagged);
    if (is_any_flagged)
        withhold(engine, flagged);
    return true;
}

bool compute_outputs(Engine *engine) {
    if (engine->arithmetic == IN_DOUBLE)
        return compute_in(engine, IN_DOUBLE);
    bool *flagged = allocate(engine->count, sizeof(bool));
    bool done = compute_in_single(engine, flagged);
    free(flagged);
    return done;
}

bool solve_for_audit(Engine *engine) {
    Arithmetic usual = engine->arithmetic;
    if (usual != IN_DOUBLE && device_has_doubles(*engine->bench->device))
        engine->arithmetic = IN_DOUBLE;
    bool done = engine_solve(engine, true);
    engine->arithmetic = usual;
    return done;
}
