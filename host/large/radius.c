#include "large/radius.h"

#include "device/product.h"
#include "large/dense.h"

#include <math.h>

enum { MOST_SQUARINGS = 56 };

/* A power of the matrix, with each irreducible block scaled on its own. A block goes by the number
 * of its first state. */
typedef struct {
    Radius *radius;
    size_t *block;
    double *log_scale; /* by block, divided by the power */
} Power;

/* Scratch, by state or by block. */
typedef struct {
    size_t size;
    double *sums, *images, *largest, *low, *high, *diagonal;
} Room;

/* Warshall's closure, 64 states to a word. */
static size_t *find_blocks(Arena *arena, const double *matrix, size_t size) {
    size_t words = (size + 63) / 64, *block = NEW(arena, size_t, size);
    uint64_t *reach = NEW(arena, uint64_t, size * words);
    for (size_t j = 0; j < size; j++)
        for (size_t i = 0; i < size; i++)
            reach[j * words + i / 64] |= (uint64_t)(matrix[j * size + i] > 0 || i == j) << i % 64;
    for (size_t k = 0; k < size; k++)
        for (size_t j = 0; j < size; j++)
            for (size_t w = 0; (reach[j * words + k / 64] >> k % 64 & 1) && w < words; w++)
                reach[j * words + w] |= reach[k * words + w];
    for (size_t j = 0; j < size; j++)
        while (!(reach[j * words + block[j] / 64] >> block[j] % 64 &
                 reach[block[j] * words + j / 64] >> j % 64 & 1))
            block[j]++;
    return block;
}

/* The entries between blocks leave the radius as it is, but their powers could swamp the rest. */
static void rescale(const Power *power, const Room *room, double weight) {
    size_t size = room->size;
    double *matrix = power->radius->matrix;
    for (size_t j = 0; j < size; j++) {
        double *column = matrix + j * size;
        for (size_t i = 0; i < size; i++)
            column[i] = power->block[i] == power->block[j] && column[i] > 0 ? column[i] : 0;
        size_t block = power->block[j];
        room->largest[block] =
            fmax(block == j ? 0 : room->largest[block], largest_size(column, size));
    }
    for (size_t j = 0; j < size; j++) {
        double largest = room->largest[power->block[j]], factor = largest > 0 ? 1 / largest : 0;
        for (size_t i = 0; i < size; i++)
            matrix[j * size + i] *= factor;
        power->log_scale[j] += weight * log(largest);
    }
}

static void multiply(const double *matrix, const double *x, size_t size, double *image) {
    for (size_t i = 0; i < size; i++)
        image[i] = 0;
    for (size_t j = 0; j < size; j++)
        add_multiple(image, x ? x[j] : 1, matrix + j * size, size);
}

/* The radius of a block lies between the least and the greatest ratio by which it multiplies a
 * positive vector. It is also at least its diagonal, and at most its size. */
static void bound(const Power *power, const Room *room, double weight) {
    size_t size = room->size;
    Radius *radius = power->radius;
    multiply(radius->matrix, NULL, size, room->sums);
    multiply(radius->matrix, room->sums, size, room->images);
    for (size_t i = 0; i < size; i++) {
        size_t block = power->block[i];
        bool is_lost = room->sums[i] < 1e-140;
        double ratio = room->images[i] / room->sums[i];
        room->low[block] = fmin(block == i ? INFINITY : room->low[block], is_lost ? 0 : ratio);
        room->high[block] =
            fmax(block == i ? 0 : room->high[block], is_lost ? (double)size : ratio);
        room->diagonal[block] =
            fmax(block == i ? 0 : room->diagonal[block], radius->matrix[i * (size + 1)]);
    }
    radius->low = radius->high = -INFINITY;
    for (size_t i = 0; i < size; i++)
        if (power->block[i] == i) {
            radius->low =
                fmax(radius->low,
                     power->log_scale[i] + weight * log(fmax(room->low[i], room->diagonal[i])));
            radius->high = fmax(radius->high, power->log_scale[i] + weight * log(room->high[i]));
        }
}

bool find_radii(const Passes *passes, Radius *radii, size_t count) {
    Arena arena = {0};
    size_t size = passes->linear;
    double *numbers = NEW(&arena, double, 6 * size), **matrices = NEW(&arena, double *, count);
    Room room = {size,
                 numbers,
                 numbers + size,
                 numbers + 2 * size,
                 numbers + 3 * size,
                 numbers + 4 * size,
                 numbers + 5 * size};
    Power *powers = NEW(&arena, Power, count);
    for (size_t p = 0; p < count; p++)
        powers[p] = (Power){&radii[p], find_blocks(&arena, radii[p].matrix, size),
                            NEW(&arena, double, size)};
    bool done = true;
    for (int squarings = 0; done && count > 0 && squarings < MOST_SQUARINGS; squarings++) {
        size_t open = 0;
        for (size_t p = 0; p < count; p++) {
            rescale(&powers[p], &room, ldexp(1, -squarings));
            bound(&powers[p], &room, ldexp(1, -squarings));
            const Radius *radius = powers[p].radius;
            if (radius->high - radius->low > radius->allowed) {
                matrices[open] = radius->matrix;
                powers[open++] = powers[p];
            }
        }
        count = open;
        const double *const *factors = (const double *const *)matrices;
        done = device_multiply(passes->device,
                               &(Products){count, size, size, factors, factors, matrices},
                               passes->batch->notes, passes->error);
    }
    arena_free(&arena);
    return done;
}
