/* Fixed points of a pass: the disease-free state, and the chances of survival. Plain passes come
 * first, for all points together. Newton's method, with slopes from nudged passes, finishes. */
#include "device/product.h"
#include "large/dense.h"
#include "large/drivers.h"
#include "large/pass.h"

#include <math.h>
#include <string.h>

enum { SETTLING_PASSES = 40, MOST_NEWTON_ROUNDS = 70, SQUARINGS = 22 };

static const double faintest = 1e-240, nudge = 1e-5, least_damping = 1e-6;
static const double smallest_share =
    1e-4; /* of the largest state, against which the others count */

typedef struct {
    Pass pass;
    Status status;
    double change; /* in the last plain pass */
} Point;

typedef struct {
    Passes *passes;
    Point *points;
    size_t count, size;
    double *image, *nudges, *move, *slopes, *matrix;
} Chunk;

static bool open_chunk(Chunk *chunk, Passes *passes, Arena *arena, const uint32_t *places,
                       size_t count) {
    size_t size = passes->states;
    *chunk = (Chunk){passes,
                     NEW(arena, Point, count),
                     count,
                     size,
                     NEW(arena, double, size),
                     NEW(arena, double, size),
                     NEW(arena, double, size),
                     NEW(arena, double, size *size),
                     NEW(arena, double, size *size)};
    Pass **list = NEW(arena, Pass *, count);
    Status **statuses = NEW(arena, Status *, count);
    for (size_t p = 0; p < count; p++) {
        chunk->points[p] = (Point){first_pass(passes, arena, places[p]), STATUS_OK, INFINITY};
        list[p] = &chunk->points[p].pass;
        statuses[p] = &chunk->points[p].status;
    }
    return choose_lengths(passes, list, statuses, count);
}

static bool is_open(const Point *point, double enough) {
    return point->status == STATUS_OK && point->change > enough;
}

/* Returns the largest change, against a state's size or `floor` of the largest. */
static double adopt(const Chunk *chunk, Point *point, const double *next, double floor) {
    double change = 0, least = floor * largest_size(next, chunk->size);
    for (size_t i = 0; i < chunk->size; i++) {
        double x = fabs(next[i]) < faintest ? 0 : next[i];
        change = fmax(change, fabs(x - point->pass.x[i]) / fmax(fmax(fabs(x), least), faintest));
        point->pass.x[i] = x;
    }
    return change;
}

static bool pass_plainly(const Chunk *chunk, size_t rounds, double enough, double floor) {
    for (size_t round = 0; round < rounds; round++) {
        for (size_t p = 0; p < chunk->count; p++)
            if (is_open(&chunk->points[p], enough))
                passes_add(chunk->passes, &chunk->points[p].pass);
        if (!passes_run(chunk->passes))
            return false;
        for (size_t p = 0, index = 0; p < chunk->count; p++) {
            Point *point = &chunk->points[p];
            if (!is_open(point, enough))
                continue;
            point->status = passes_read(chunk->passes, index++, chunk->image).status;
            point->change = adopt(chunk, point, chunk->image, floor);
            point->pass.controls[IN_CHECKS] = false;
        }
    }
    return true;
}

/* Solves ((1 + damping)*I - slopes)*move = move. Damping keeps each conserved total as it is. */
static bool solve_damped(const Chunk *chunk, double damping) {
    size_t size = chunk->size;
    for (size_t k = 0; k < size * size; k++)
        chunk->matrix[k] = (k % (size + 1) ? 0 : 1 + damping) - chunk->slopes[k];
    return solve_linear(chunk->matrix, chunk->move, size);
}

/* A state that a pass leaves at zero stays there, and none is moved far past zero. */
static double move_to_rest(const Chunk *chunk, Point *point, double damping) {
    size_t size = chunk->size;
    const double *x = point->pass.x;
    for (size_t j = 0; j < size; j++) {
        for (size_t i = 0; i < size; i++)
            chunk->slopes[j * size + i] /= chunk->nudges[j];
        chunk->move[j] = chunk->image[j] - x[j];
    }
    bool is_sound = solve_damped(chunk, damping);
    double noise = 1e-9 * largest_size(x, size);
    for (size_t i = 0; i < size; i++) {
        double next = x[i] + chunk->move[i];
        is_sound &= chunk->image[i] < 0 || next >= -noise;
        chunk->move[i] = chunk->image[i] == 0 || (chunk->image[i] > 0 && next < 0) ? 0 : next;
    }
    double change = adopt(chunk, point, is_sound ? chunk->move : chunk->image, smallest_share);
    return is_sound ? change : INFINITY;
}

static bool check_attraction(const Chunk *chunk, Point *point) {
    double *power = chunk->slopes, log_radius = 0;
    size_t size = chunk->size;
    const double *factor = power;
    for (int k = 0; k < SQUARINGS; k++) {
        double largest = largest_size(power, size * size);
        log_radius += ldexp(log(largest), -k);
        if (log_radius < -ldexp(log((double)size), -k))
            return true;
        for (size_t i = 0; i < size * size; i++)
            power[i] /= largest;
        if (!device_multiply(chunk->passes->device,
                             &(Products){1, size, size, &factor, &factor, &power},
                             chunk->passes->batch->notes, chunk->passes->error))
            return false;
    }
    point->status = log_radius < 2e-5 ? STATUS_OK : STATUS_UNDEFINED;
    return true;
}

/* Rounding, magnified by the least damping, sets a floor under the last move. */
static bool settle(const Chunk *chunk, Point *point) {
    double damping = 0.1, last = INFINITY;
    for (int round = 0; point->status == STATUS_OK && round < MOST_NEWTON_ROUNDS; round++) {
        double largest = largest_size(point->pass.x, chunk->size);
        for (size_t i = 0; i < chunk->size; i++)
            chunk->nudges[i] =
                10 * nudge * fmax(fabs(point->pass.x[i]), largest > 0 ? 1e-2 * largest : 1);
        if (!find_changes(chunk->passes, &point->pass, chunk->nudges, chunk->image, chunk->slopes,
                          &point->status))
            return false;
        double change = move_to_rest(chunk, point, damping);
        bool is_found =
            change <= 0.1 * goal_of(chunk->passes) || (change <= 1e-9 && change > 0.3 * last);
        if (point->status == STATUS_OK && is_found && damping == least_damping)
            return check_attraction(chunk, point);
        damping = isinf(change) ? 0.1
                  : is_found    ? least_damping
                                : fmax(0.1 * damping, least_damping);
        last = change;
    }
    point->status = point->status ? point->status : STATUS_NOT_CONVERGED;
    return true;
}

static bool settle_chunk(Passes *passes, Arena *arena, const uint32_t *places, size_t count) {
    Chunk chunk;
    if (!open_chunk(&chunk, passes, arena, places, count) ||
        !pass_plainly(&chunk, SETTLING_PASSES, 1e-3, smallest_share))
        return false;
    for (Point *point = chunk.points; point < chunk.points + count; point++) {
        if (!settle(&chunk, point))
            return false;
        double scale = smallest_share * largest_size(point->pass.x, chunk.size);
        for (size_t i = 0; i < chunk.size; i++)
            put_value(passes, point->pass.point, i, point->pass.x[i], scale, point->status);
    }
    return true;
}

bool drive_settling(Device *device, const Recipe *recipe, const Batch *batch, Error *error) {
    return drive_in_chunks(
        (Passes){.device = device, .recipe = recipe, .batch = batch, .error = error},
        recipe->states, settle_chunk);
}

/* Each chance is measured against its image, since they may differ by hundreds of orders. A pass is
 * concave, so the method falls to the largest fixed point. It sends a chance almost to zero only
 * where the pass is linear and shrinks it, and then zero is its limit, unless others feed it. */
static double move_chances(const Chunk *chunk, Point *point) {
    size_t size = chunk->size;
    const double *image = chunk->image, *x = point->pass.x;
    for (size_t j = 0; j < size; j++) {
        for (size_t i = 0; i < size; i++)
            chunk->slopes[j * size + i] *=
                image[i] > 0 && x[j] > 0 ? -image[j] / (nudge * x[j] * image[i]) : 0;
        chunk->nudges[j] = image[j] > 0 ? x[j] / image[j] : 0;
        chunk->move[j] = image[j] > 0 ? 1 - chunk->nudges[j] : 0;
    }
    if (!solve_damped(chunk, 1e-12))
        return INFINITY;
    for (size_t i = 0; i < size; i++) {
        double share = chunk->nudges[i] + chunk->move[i];
        chunk->move[i] = share < 10 * nudge ? 0 : fmin(share * image[i], 1);
    }
    return adopt(chunk, point, chunk->move, 0);
}

static bool find_chances(const Chunk *chunk, Point *point) {
    Chunk alone = *chunk;
    alone.points = point;
    alone.count = 1;
    double last = INFINITY;
    for (int round = 0; point->status == STATUS_OK && round < MOST_NEWTON_ROUNDS; round++) {
        for (size_t i = 0; i < chunk->size; i++)
            chunk->nudges[i] = -nudge * point->pass.x[i];
        if (!find_changes(chunk->passes, &point->pass, chunk->nudges, chunk->image, chunk->slopes,
                          &point->status))
            return false;
        double change = point->change = move_chances(chunk, point);
        if (change <= 0.1 * goal_of(chunk->passes) ||
            (change <= chunk->passes->batch->accuracy.tolerance && change > 0.5 * last))
            return true;
        if (!pass_plainly(&alone, 1, 0, 0))
            return false;
        last = change;
    }
    point->status = point->status ? point->status : STATUS_NOT_CONVERGED;
    return true;
}

static void end_if_subcritical(const Chunk *chunk, Point *point) {
    const double *controls = point->pass.controls;
    if (controls[IN_GROWTH] * (controls[IN_UNTIL] - controls[IN_FROM]) > -1e-10)
        return;
    memset(point->pass.x, 0, chunk->size * sizeof(double));
    point->change = 0;
}

static bool survive_chunk(Passes *passes, Arena *arena, const uint32_t *places, size_t count) {
    bool for_ever = passes->recipe->variant == FOR_EVER;
    double enough = fmax(1e-2 * goal_of(passes), 1e-14);
    Chunk chunk;
    if (!open_chunk(&chunk, passes, arena, places, count))
        return false;
    for (size_t p = 0; for_ever && p < count; p++)
        end_if_subcritical(&chunk, &chunk.points[p]);
    if (!pass_plainly(&chunk, for_ever ? 30 + chunk.size : 1, enough, 0))
        return false;
    for (Point *point = chunk.points; point < chunk.points + count; point++) {
        if (for_ever && is_open(point, enough) && !find_chances(&chunk, point))
            return false;
        for (size_t i = 0; i < chunk.size; i++) {
            bool is_lost = !for_ever && point->status == STATUS_OK && point->pass.x[i] == 0;
            put_value(passes, point->pass.point, i, fmin(point->pass.x[i], 1), 0,
                      is_lost ? STATUS_ILL_CONDITIONED : point->status);
        }
    }
    return true;
}

bool drive_survival(Device *device, const Recipe *recipe, const Batch *batch, Error *error) {
    return drive_in_chunks(
        (Passes){.device = device, .recipe = recipe, .batch = batch, .error = error},
        recipe->states, survive_chunk);
}
