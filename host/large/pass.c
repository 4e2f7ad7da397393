#include "large/pass.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_PASSES = 4096, PASS_NUMBERS = 1 << 21, CHUNK_NUMBERS = 1 << 22, STEPS_IN_PASS = 24 };

static size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static void allocate_passes(Passes *passes) {
    Arena *arena = &passes->arena;
    size_t inputs = (size_t)passes->recipe->inputs, results = passes->states + 3;
    size_t capacity = smaller(MOST_PASSES, PASS_NUMBERS / (inputs + 2 * results));
    capacity = passes->capacity = (capacity > passes->states ? capacity : passes->states + 1) | 1;
    passes->inputs = NEW(arena, Input, inputs);
    passes->columns = NEW(arena, double *, inputs);
    for (size_t k = 0; k < inputs; k++) {
        bool is_own = k < CONTROLS + passes->states || passes->batch->inputs[k].values;
        passes->columns[k] = is_own ? NEW(arena, double, capacity) : NULL;
        passes->inputs[k] = (Input){passes->columns[k], passes->batch->inputs[k].shared};
    }
    double *scales = NEW(arena, double, capacity); /* which nothing reads */
    passes->results = NEW(arena, ResultColumn, results);
    for (size_t r = 0; r < results; r++)
        passes->results[r] =
            (ResultColumn){NEW(arena, double, capacity), scales, NEW(arena, uint8_t, capacity)};
    passes->places = NEW(arena, uint32_t, capacity);
    for (size_t i = 0; i < capacity; i++)
        passes->places[i] = (uint32_t)i;
}

bool drive_in_chunks(Passes passes, size_t numbers, ChunkDriver drive) {
    const Batch *batch = passes.batch;
    if (batch->count == 0)
        return true;
    passes.states = passes.recipe->states;
    passes.linear = passes.recipe->linear;
    allocate_passes(&passes);
    size_t chunk = smaller(passes.capacity, CHUNK_NUMBERS / numbers + 1);
    bool done = true;
    for (size_t first = 0; done && first < batch->count; first += chunk) {
        Arena scratch = {0};
        done =
            drive(&passes, &scratch, batch->points + first, smaller(chunk, batch->count - first));
        arena_free(&scratch);
    }
    arena_free(&passes.arena);
    return done;
}

static double input_at(const Passes *passes, size_t input, uint32_t point) {
    const Input *given = &passes->batch->inputs[input];
    return given->values ? given->values[point] : given->shared;
}

Pass first_pass(const Passes *passes, Arena *arena, uint32_t point) {
    Pass pass = {.point = point, .x = NEW(arena, double, passes->states)};
    for (size_t k = 0; k < CONTROLS + passes->states; k++)
        *(k < CONTROLS ? &pass.controls[k] : &pass.x[k - CONTROLS]) = input_at(passes, k, point);
    return pass;
}

static double *state_in_last(const Passes *passes, size_t state) {
    return &passes->columns[CONTROLS + state][passes->count - 1];
}

void passes_add(Passes *passes, const Pass *pass) {
    size_t at = passes->count++, own = CONTROLS + passes->states;
    for (size_t k = 0; k < (size_t)passes->recipe->inputs; k++)
        if (passes->columns[k])
            passes->columns[k][at] = k < CONTROLS ? pass->controls[k]
                                     : k < own    ? pass->x[k - CONTROLS]
                                                  : input_at(passes, k, pass->point);
}

bool passes_run(Passes *passes) {
    Batch batch = *passes->batch;
    batch.points = passes->places;
    batch.count = passes->count;
    batch.inputs = passes->inputs;
    batch.results = passes->results;
    batch.result_count = (int)passes->states + 3;
    passes->count = 0;
    if (!device_solve(passes->device, passes->recipe, &batch, passes->error))
        return false;
    for (size_t i = 0; i < batch.count; i++)
        device_effort(passes->device)->terms += passes->results[passes->states + 2].values[i];
    return true;
}

Arrival passes_read(const Passes *passes, size_t index, double *x) {
    const ResultColumn *results = passes->results;
    Arrival arrival = {STATUS_OK, results[passes->states].values[index] * M_LN2,
                       results[passes->states + 1].values[index]};
    for (size_t i = 0; i < passes->states; i++) {
        if (x)
            x[i] = results[i].values[index];
        arrival.status = arrival.status ? arrival.status : (Status)results[i].statuses[index];
    }
    return arrival;
}

static bool lacks_end(const Pass *pass, const Status *status) {
    return *status == STATUS_OK && isinf(pass->controls[IN_UNTIL]);
}

/* The states are disturbed, since at rest they would allow steps of any length. */
bool choose_lengths(Passes *passes, Pass *const *list, Status *const *statuses, size_t count) {
    for (size_t p = 0; p < count; p++) {
        Pass trial = *list[p];
        if (!lacks_end(list[p], statuses[p]))
            continue;
        trial.controls[IN_STEPS] = STEPS_IN_PASS;
        trial.controls[IN_SHARE] = 1e-10 / passes->batch->accuracy.goal;
        trial.controls[IN_CHECKS] = false;
        passes_add(passes, &trial);
        double mean = 0;
        for (size_t i = 0; i < passes->states; i++)
            mean += fabs(trial.x[i]) / (double)passes->states;
        for (size_t i = 0; i < passes->states; i++)
            *state_in_last(passes, i) =
                (0.5 * trial.x[i] + 0.1 * (mean > 0 ? mean : 1)) * (1 + 0.5 * sin((double)i));
    }
    if (!passes_run(passes))
        return false;
    for (size_t p = 0, index = 0; p < count; p++)
        if (lacks_end(list[p], statuses[p])) {
            Arrival arrival = passes_read(passes, index++, NULL);
            *statuses[p] = arrival.status;
            list[p]->controls[IN_UNTIL] = arrival.date;
        }
    return true;
}

static Arrival read_matrix(const Passes *passes, size_t first, double *matrix) {
    size_t size = passes->linear;
    const double *exponents = passes->results[passes->states].values + first;
    Status status = STATUS_OK;
    double highest = -INFINITY;
    for (size_t j = 0; j < size; j++) {
        highest = fmax(highest, exponents[j]);
        status = status ? status : passes_read(passes, first + j, NULL).status;
    }
    for (size_t j = 0; status == STATUS_OK && j < size; j++) {
        double factor = exp2(exponents[j] - highest);
        for (size_t i = 0; i < size; i++)
            matrix[j * size + i] = passes->results[i].values[first + j] * factor;
    }
    return (Arrival){status, highest * M_LN2, NAN};
}

bool find_matrices(Passes *passes, const Pass *const *list, size_t count, double *const *matrices,
                   Arrival *arrivals) {
    size_t size = passes->linear, most = passes->capacity / size;
    for (size_t first = 0; first < count; first += most) {
        size_t end = smaller(first + most, count);
        for (size_t column = first * size; column < end * size; column++) {
            passes_add(passes, list[column / size]);
            for (size_t i = 0; i < size; i++)
                *state_in_last(passes, i) = i == column % size;
        }
        if (!passes_run(passes))
            return false;
        for (size_t p = first; p < end; p++)
            arrivals[p] = read_matrix(passes, (p - first) * size, matrices[p]);
    }
    return true;
}

bool find_changes(Passes *passes, const Pass *pass, const double *nudges, double *image,
                  double *slopes, Status *status) {
    size_t size = passes->states;
    passes_add(passes, pass);
    for (size_t j = 0; j < size; j++) {
        passes_add(passes, pass);
        *state_in_last(passes, j) += nudges[j];
    }
    if (!passes_run(passes))
        return false;
    *status = passes_read(passes, 0, image).status;
    for (size_t j = 0; *status == STATUS_OK && j < size; j++) {
        *status = passes_read(passes, j + 1, slopes + j * size).status;
        for (size_t i = 0; i < size; i++)
            slopes[j * size + i] -= image[i];
    }
    return true;
}

double goal_of(const Passes *passes) {
    return fmax(passes->batch->accuracy.goal, 1e-13);
}

void put_value(const Passes *passes, uint32_t point, size_t result, double value, double scale,
               Status status) {
    const ResultColumn *column = &passes->batch->results[result];
    status = status == STATUS_OK && !isfinite(value) ? STATUS_ILL_CONDITIONED : status;
    column->values[point] = status == STATUS_OK ? value : NAN;
    column->scales[point] = scale;
    column->statuses[point] = (uint8_t)status;
}
