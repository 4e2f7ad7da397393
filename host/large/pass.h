/* Passes of a large system through kernels/pass.cl, many at a time. Each analysis in this folder is
 * a Driver: it decides on the host which passes its points need next. */
#pragma once

#include "base/memory.h"
#include "base/status.h"
#include "device/device.h"

/* The first inputs of the kernel. The states follow them. The last two are for the drivers. */
enum {
    IN_FROM,
    IN_UNTIL,
    IN_GAIN,
    IN_FLOOR,
    IN_SHARE,
    IN_STEPS,
    IN_CHECKS,
    IN_PERIOD,
    IN_GROWTH,
    CONTROLS
};

enum { MOST_DENSE_STATES = 1024 }; /* whose whole matrix may be needed */

typedef struct {
    uint32_t point;
    double controls[CONTROLS];
    double *x; /* all states */
} Pass;

typedef struct {
    Status status;
    double log_scale; /* of the linear states */
    double date;
} Arrival;

typedef struct {
    Device *device;
    const Recipe *recipe;
    const Batch *batch;
    Error *error;
    Arena arena;
    size_t states, linear;
    size_t capacity, count; /* of passes at once; more than the states of a dense matrix */
    Input *inputs;
    double **columns;
    ResultColumn *results;
    uint32_t *places;
} Passes;

/* Runs `drive` on the batch's points, as many at a time as fit if each takes `numbers` of memory.
 */
typedef bool (*ChunkDriver)(Passes *passes, Arena *scratch, const uint32_t *points, size_t count);
bool drive_in_chunks(Passes passes, size_t numbers, ChunkDriver drive);

/* The pass that the plan describes: over one period, or without an end if nothing is seasonal. */
Pass first_pass(const Passes *passes, Arena *arena, uint32_t point);

void passes_add(Passes *passes, const Pass *pass);
bool passes_run(Passes *passes); /* and forgets those added, whose results can then be read */
Arrival passes_read(const Passes *passes, size_t index, double *x);

/* Gives each pass without an end one that is some steps away. Sets the status of those that fail.
 */
bool choose_lengths(Passes *passes, Pass *const *list, Status *const *statuses, size_t count);

/* Sets each matrix, column by column, to the map of the linear states over its pass, divided by
 * exp(log_scale). */
bool find_matrices(Passes *passes, const Pass *const *list, size_t count, double *const *matrices,
                   Arrival *arrivals);

/* Sets column j of `slopes` to the change of the image of the pass when x[j] moves by nudges[j]. */
bool find_changes(Passes *passes, const Pass *pass, const double *nudges, double *image,
                  double *slopes, Status *status);

double goal_of(const Passes *passes);
void put_value(const Passes *passes, uint32_t point, size_t result, double value, double scale,
               Status status);
