/* The command line and the output file of the baselines in C. */
#pragma once

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

typedef void (*GridScan)(double *values, size_t side, double tolerance);

static inline double along(double from, double to, size_t index, size_t side) {
    return from + (to - from) * (double)index / (double)(side - 1);
}

static inline int save(const double *values, size_t count, const char *path) {
    FILE *file = fopen(path, "wb");
    if (!file)
        return 0;
    const size_t written = fwrite(values, sizeof *values, count, file);
    return fclose(file) == 0 && written == count;
}

static inline int run_grid(int argc, char **argv, const char *workload, GridScan scan) {
    const size_t side = argc == 5 ? strtoul(argv[2], NULL, 10) : 0;
    if (side < 2 || strcmp(argv[1], workload) != 0) {
        fprintf(stderr, "usage: %s %s SIDE TOLERANCE OUTPUT\n", argv[0], workload);
        return 2;
    }
    double *values = calloc(side, side * sizeof *values);
    if (values)
        scan(values, side, strtod(argv[3], NULL));
    const int is_saved = values && save(values, side * side, argv[4]);
    if (!is_saved)
        perror(argv[4]);
    free(values);
    return !is_saved;
}
