/* Many products of matrices at once: by CLBlast on a GPU, and by kernels/product.cl on a CPU, where
 * that is faster. */
#pragma once

#include "device/device.h"

/* Each matrix is stored column by column. A result may take the place of a factor. */
typedef struct {
    size_t count, size, columns;
    const double *const *left;  /* size x size */
    const double *const *right; /* size x columns */
    double *const *result;
} Products;

bool device_multiply(Device *device, const Products *products, const Notes *notes, Error *error);

/* What it would use: "CLBlast" or "floqscan's own kernel". */
const char *device_multiplier(const Device *device);
