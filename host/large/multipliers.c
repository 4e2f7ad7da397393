/* The leading multipliers, by subspace iteration. They may span hundreds of orders of magnitude, so
 * the period is kept as the matrices of its stretches, and the basis is made orthonormal again
 * after each. */
#include "device/product.h"
#include "large/dense.h"
#include "large/drivers.h"
#include "large/pass.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { STRETCHES = 32, FIRST_WIDTH = 2 * LEADING_MULTIPLIERS, NARROW_CYCLES = 10, FULL_CYCLES = 3 };

static const double stretch_floor = 1e-8, stretch_share = 1e-4, leak_allowed = 1e-13;

typedef struct {
    double log_modulus;
    double complex direction;
} Multiplier;

typedef struct {
    Pass pass;
    Status status;
    bool is_done;
    double *stretches[STRETCHES], log_scale;
    double *basis, *first_basis;
    /* The product of the triangular factors of this cycle, row by row, each with its own scale. */
    double *product, *log_rows;
} Point;

typedef struct {
    Passes *passes;
    Arena *arena;
    Point *points;
    size_t count, size, width;
    double *triangle, *overlap; /* width x width */
    Multiplier *found;
} Chunk;

/* One more pass brings the states that are not linear to the next stretch. */
static bool find_stretches(const Chunk *chunk, int stretch) {
    Arena arena = {0};
    const Pass **list = NEW(&arena, const Pass *, chunk->count);
    double **matrices = NEW(&arena, double *, chunk->count);
    Arrival *arrivals = NEW(&arena, Arrival, chunk->count);
    for (size_t p = 0; p < chunk->count; p++) {
        Point *point = &chunk->points[p];
        double *controls = point->pass.controls;
        controls[IN_FROM] = stretch ? controls[IN_UNTIL] : controls[IN_FROM];
        controls[IN_UNTIL] = controls[IN_FROM] + controls[IN_PERIOD] / STRETCHES;
        controls[IN_FLOOR] = stretch_floor;
        controls[IN_SHARE] = stretch_share;
        list[p] = &point->pass;
        matrices[p] = point->stretches[stretch] =
            NEW(chunk->arena, double, chunk->size * chunk->size);
    }
    bool done = find_matrices(chunk->passes, list, chunk->count, matrices, arrivals);
    for (size_t p = 0; done && p < chunk->count; p++)
        passes_add(chunk->passes, list[p]);
    done = done && passes_run(chunk->passes);
    for (size_t p = 0; done && p < chunk->count; p++) {
        Point *point = &chunk->points[p];
        passes_read(chunk->passes, p, point->pass.x);
        point->log_scale += arrivals[p].log_scale;
        point->status = point->status ? point->status : arrivals[p].status;
        point->is_done = point->status != STATUS_OK;
    }
    arena_free(&arena);
    return done;
}

static void widen_basis(const Chunk *chunk, Point *point, size_t from) {
    size_t size = chunk->size;
    for (size_t j = from; j < chunk->width; j++) {
        for (size_t i = 0; i < size; i++)
            point->basis[j * size + i] =
                sin((double)((i + 1) * (i + 3 * j + 7) * (j + 1) % 100003));
        orthonormalise(point->basis, size, j, chunk->triangle);
    }
}

static void begin_cycle(const Chunk *chunk, Point *point) {
    size_t width = chunk->width;
    memcpy(point->first_basis, point->basis, chunk->size * width * sizeof(double));
    for (size_t i = 0; i < width; i++) {
        point->log_rows[i] = point->log_scale;
        for (size_t j = 0; j < width; j++)
            point->product[i * width + j] = i == j;
    }
}

/* A row needs only those below it, so the product can be overwritten from the top. */
static void take_factor(const Chunk *chunk, Point *point) {
    size_t width = chunk->width;
    for (size_t j = 0; j < width; j++)
        orthonormalise(point->basis, chunk->size, j, chunk->triangle + j * width);
    for (size_t i = 0; i < width; i++) {
        double *row = point->product + i * width, highest = point->log_rows[i];
        for (size_t k = i; k < width; k++)
            highest = fmax(highest, point->log_rows[k]);
        double own = chunk->triangle[i * width + i] * exp(point->log_rows[i] - highest);
        for (size_t j = i; j < width; j++)
            row[j] *= own;
        for (size_t k = i + 1; k < width; k++)
            add_multiple(row + k,
                         chunk->triangle[k * width + i] * exp(point->log_rows[k] - highest),
                         point->product + k * width + k, width - k);
        double largest = fmax(largest_size(row, width), 1e-300);
        for (size_t j = i; j < width; j++)
            row[j] /= largest;
        point->log_rows[i] = highest + log(largest);
    }
}

static bool run_cycle(const Chunk *chunk) {
    Arena arena = {0};
    const double **left = NEW(&arena, const double *, chunk->count);
    double **bases = NEW(&arena, double *, chunk->count);
    bool done = true;
    for (int stretch = 0; done && stretch < STRETCHES; stretch++) {
        Products products = {0,    chunk->size, chunk->width, left, (const double *const *)bases,
                             bases};
        for (Point *point = chunk->points; point < chunk->points + chunk->count; point++)
            if (!point->is_done) {
                if (stretch == 0)
                    begin_cycle(chunk, point);
                left[products.count] = point->stretches[stretch];
                bases[products.count++] = point->basis;
            }
        done = device_multiply(chunk->passes->device, &products, chunk->passes->batch->notes,
                               chunk->passes->error);
        for (size_t p = 0; done && p < chunk->count; p++)
            if (!chunk->points[p].is_done)
                take_factor(chunk, &chunk->points[p]);
    }
    arena_free(&arena);
    return done;
}

/* Sets is_split[s] if the first s vectors came back to their own span. */
static void find_splits(const Chunk *chunk, const Point *point, bool *is_split) {
    size_t size = chunk->size, width = chunk->width;
    double *rest = allocate(size, sizeof(double));
    for (size_t s = 0; s <= width; s++)
        is_split[s] = true;
    for (size_t j = 0; j < width; j++) {
        memcpy(rest, point->basis + j * size, size * sizeof(double));
        for (size_t i = 0; i < width; i++) {
            chunk->overlap[j * width + i] =
                dot(point->first_basis + i * size, point->basis + j * size, size);
            add_multiple(rest, -chunk->overlap[j * width + i], point->first_basis + i * size, size);
        }
        double leak = width < size ? largest_size(rest, size) : 0;
        for (size_t s = width; s > j; s--) {
            is_split[s] &= leak <= fmax(leak_allowed, 1e-3 * goal_of(chunk->passes));
            leak = fmax(leak, fabs(chunk->overlap[j * width + s - 1]));
        }
    }
    free(rest);
}

static bool add_block(const Chunk *chunk, const Point *point, size_t first, size_t end) {
    size_t size = end - first, width = chunk->width;
    double complex *block = allocate(size * size, sizeof *block);
    double highest = -INFINITY;
    for (size_t i = first; i < end; i++)
        highest = fmax(highest, point->log_rows[i]);
    for (size_t i = 0; i < size; i++)
        for (size_t j = 0; j < size; j++)
            block[j * size + i] = exp(point->log_rows[first + i] - highest) *
                                  dot(point->product + (first + i) * width + first,
                                      chunk->overlap + (first + j) * width + first, size);
    bool done = find_eigenvalues(block, size);
    for (size_t i = 0; i < size; i++) {
        double complex value = block[i * (size + 1)], direction = value / cabs(value);
        chunk->found[first + i] = (Multiplier){
            highest + log(cabs(value)),
            fabs(cimag(direction)) < 1e-11 ? copysign(1, creal(direction)) : direction};
    }
    free(block);
    return done;
}

static int by_falling_modulus(const void *first, const void *second) {
    double a = ((const Multiplier *)first)->log_modulus,
           b = ((const Multiplier *)second)->log_modulus;
    return (a < b) - (a > b);
}

/* Of a conjugate pair, the one above the real axis comes first. */
static void put_multipliers(const Chunk *chunk, const Point *point, size_t count) {
    Multiplier *found = chunk->found;
    qsort(found, count, sizeof *found, by_falling_modulus);
    for (size_t k = 0; k + 1 < count; k++)
        if (cimag(found[k].direction) != 0 &&
            fabs(found[k].log_modulus - found[k + 1].log_modulus) < 1e-6 &&
            cimag(found[k].direction) * cimag(found[k + 1].direction) < 0) {
            found[k].direction = creal(found[k].direction) + fabs(cimag(found[k].direction)) * I;
            found[k + 1] = (Multiplier){found[k].log_modulus, conj(found[k].direction)};
            k++;
        }
    for (size_t r = 0; r < (size_t)chunk->passes->batch->result_count; r++) {
        Multiplier one = found[r / 3];
        double value = r % 3 == 0   ? one.log_modulus
                       : r % 3 == 1 ? creal(one.direction)
                                    : cimag(one.direction);
        put_value(chunk->passes, point->pass.point, r, value, 1, point->status);
    }
}

static void finish_if_split(const Chunk *chunk, Point *point) {
    size_t wanted = (size_t)chunk->passes->batch->result_count / 3, last = wanted;
    bool *is_split = allocate(chunk->width + 1, sizeof(bool));
    find_splits(chunk, point, is_split);
    while (last <= chunk->width && !is_split[last])
        last++;
    point->is_done = last <= chunk->width;
    for (size_t first = 0, end = 1; point->is_done && end <= last; end++)
        if (is_split[end]) {
            point->status =
                add_block(chunk, point, first, end) ? point->status : STATUS_NOT_CONVERGED;
            first = end;
        }
    if (point->is_done)
        put_multipliers(chunk, point, last);
    free(is_split);
}

/* A cluster of multipliers that is wider than the basis never splits, but a whole basis needs no
 * split. */
static bool iterate(Chunk *chunk) {
    for (int cycle = 0; cycle < NARROW_CYCLES + FULL_CYCLES; cycle++) {
        size_t before = chunk->width;
        chunk->width =
            cycle < NARROW_CYCLES && chunk->size > FIRST_WIDTH ? FIRST_WIDTH : chunk->size;
        for (size_t p = 0; p < chunk->count; p++)
            if (!chunk->points[p].is_done)
                widen_basis(chunk, &chunk->points[p], before);
        if (!run_cycle(chunk))
            return false;
        bool may_end =
            (cycle > 1 && chunk->width < chunk->size) || cycle + 1 == NARROW_CYCLES + FULL_CYCLES;
        for (size_t p = 0; may_end && p < chunk->count; p++)
            if (!chunk->points[p].is_done)
                finish_if_split(chunk, &chunk->points[p]);
    }
    return true;
}

static bool solve_chunk(Passes *passes, Arena *arena, const uint32_t *places, size_t count) {
    size_t size = passes->linear, square = size * size;
    Chunk chunk = {passes,
                   arena,
                   NEW(arena, Point, count),
                   count,
                   size,
                   0,
                   NEW(arena, double, square),
                   NEW(arena, double, square),
                   NEW(arena, Multiplier, size)};
    for (size_t p = 0; p < count; p++)
        chunk.points[p] = (Point){.pass = first_pass(passes, arena, places[p]),
                                  .basis = NEW(arena, double, square),
                                  .first_basis = NEW(arena, double, square),
                                  .product = NEW(arena, double, square),
                                  .log_rows = NEW(arena, double, size)};
    for (int stretch = 0; stretch < STRETCHES; stretch++)
        if (!find_stretches(&chunk, stretch))
            return false;
    for (size_t p = 0; p < count; p++)
        for (int r = 0; r < passes->batch->result_count; r++)
            put_value(passes, places[p], (size_t)r, NAN, 1, chunk.points[p].status);
    return iterate(&chunk);
}

bool drive_multipliers(Device *device, const Recipe *recipe, const Batch *batch, Error *error) {
    return drive_in_chunks(
        (Passes){.device = device, .recipe = recipe, .batch = batch, .error = error},
        (STRETCHES + 3) * recipe->linear * recipe->linear, solve_chunk);
}
