/* How the compiled peers talk to bench/compare.py; serve.py does the same for those in Python.
 *     PEER WORKLOAD OUTPUT
 * Each line of standard input asks for one grid:
 *     TOLERANCE GOAL ROWS COLUMNS ROW_VALUE... COLUMN_VALUE...
 * The tolerance is the solver's own. The goal is the error that the rules which end an outbreak or
 * an iteration aim at. The peer writes doubles to OUTPUT, row by row, and answers with a line that
 * holds the seconds of the solve alone. If it gives up, it says why and exits with GAVE_UP.
 * What it compiles, it may keep in the folder PEER_CACHE. */
#pragma once

#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_SIDE = 16384, GAVE_UP = 3 };

typedef struct {
    double tolerance, goal;
    size_t rows, columns;
    double row[MOST_SIDE], column[MOST_SIDE];
} Grid;

typedef struct {
    const char *name;
    size_t outputs;                    /* for each point */
    void (*prepare)(double tolerance); /* not timed; may be NULL */
    void (*scan)(const Grid *grid, double *values);
} Workload;

static inline int read_values(double *values, size_t count) {
    size_t done = 0;
    while (done < count && count <= MOST_SIDE && scanf("%lf", &values[done]) == 1)
        done++;
    return count && done == count;
}

static inline int read_grid(Grid *grid) {
    return scanf("%lf %lf %zu %zu", &grid->tolerance, &grid->goal, &grid->rows, &grid->columns) ==
               4 &&
           read_values(grid->row, grid->rows) && read_values(grid->column, grid->columns);
}

static inline int save(const double *values, size_t count, const char *path) {
    FILE *file = fopen(path, "wb");
    const size_t written = file ? fwrite(values, sizeof *values, count, file) : 0;
    if (file && fclose(file) == 0 && written == count)
        return 1;
    perror(path);
    return 0;
}

static inline int answer(const Workload *workload, const Grid *grid, const char *path) {
    const size_t count = grid->rows * grid->columns * workload->outputs;
    double *values = (double *)calloc(count, sizeof *values);
    if (!values)
        return 0;
    if (workload->prepare)
        workload->prepare(grid->tolerance);
    const double begin = omp_get_wtime();
    workload->scan(grid, values);
    const double seconds = omp_get_wtime() - begin;
    const int is_saved = save(values, count, path);
    free(values);
    return is_saved && printf("%.9g\n", seconds) > 0 && fflush(stdout) == 0;
}

static inline int serve(int argc, char **argv, const Workload *workloads, size_t count) {
    static Grid grid;
    for (size_t k = 0; argc == 3 && k < count; k++) {
        if (strcmp(argv[1], workloads[k].name) != 0)
            continue;
        while (read_grid(&grid))
            if (!answer(&workloads[k], &grid, argv[2]))
                return 1;
        return !feof(stdin);
    }
    fprintf(stderr, "usage: %s WORKLOAD OUTPUT\n", argv[0]);
    return 2;
}
