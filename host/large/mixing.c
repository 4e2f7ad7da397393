#include "large/mixing.h"

#include "large/dense.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A difference that the newer ones nearly explain would only add noise. */
static const double least_novelty = 1e-6;

Mixing mixing_new(Arena *arena, size_t size) {
    return (Mixing){.size = size,
                    .steps = NEW(arena, double, MIXED *size),
                    .images = NEW(arena, double, MIXED *size),
                    .last_step = NEW(arena, double, size),
                    .last_image = NEW(arena, double, size)};
}

/* The newest comes first. */
static void remember(Mixing *mixing, const double *image, const double *f) {
    size_t size = mixing->size;
    if (mixing->calls++ > 0) {
        mixing->count += mixing->count < MIXED;
        memmove(mixing->steps + size, mixing->steps, (mixing->count - 1) * size * sizeof(double));
        memmove(mixing->images + size, mixing->images, (mixing->count - 1) * size * sizeof(double));
        for (size_t i = 0; i < size; i++) {
            mixing->steps[i] = f[i] - mixing->last_step[i];
            mixing->images[i] = image[i] - mixing->last_image[i];
        }
    }
    memcpy(mixing->last_step, f, size * sizeof(double));
    memcpy(mixing->last_image, image, size * sizeof(double));
}

void mix(Mixing *mixing, double *z, const double *f) {
    size_t size = mixing->size, used = 0;
    add_multiple(z, 1, f, size);
    remember(mixing, z, f);
    double *basis = allocate(MIXED * size, sizeof(double)), triangle[MIXED][MIXED], shares[MIXED];
    memcpy(basis, mixing->steps, mixing->count * size * sizeof(double));
    for (; used < mixing->count; used++) {
        orthonormalise(basis, size, used, triangle[used]);
        if (!(triangle[used][used] >
              least_novelty * sqrt(dot(triangle[used], triangle[used], used + 1))))
            break;
        shares[used] = dot(basis + used * size, f, size);
    }
    for (size_t k = used; k-- > 0;) {
        shares[k] /= triangle[k][k];
        add_multiple(shares, -shares[k], triangle[k], k);
        add_multiple(z, -shares[k], mixing->images + k * size, size);
    }
    free(basis);
}
