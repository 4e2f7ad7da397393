/* Running a generated program over a batch of points. */
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

typedef struct Device Device;

/* The second single rounds inputs the other way, which shows how much their rounding matters. */
typedef enum { IN_DOUBLE, IN_SINGLE, IN_OTHER_SINGLE, ARITHMETICS } Arithmetic;

/* See choose_device(). Null on failure. */
Device *device_open(const char *choice, bool is_single, Error *error);
void device_close(Device *device); /* accepts null */
const char *device_name(const Device *device);
bool device_is_choice(const Device *device, const char *choice, bool is_single); /* accepts null */
bool device_has_doubles(const Device *device);
bool device_can_overlap(const Device *device);    /* its work with more of the host's */
bool device_is_threadbound(const Device *device); /* only its opener may use it; accepts null */
size_t device_width(const Device *device);     /* points that it needs to be busy; accepts null */
int device_kernel_count(const Device *device); /* loaded so far; accepts null */

/* Fails unless the device finds a known answer, or has done so before and not `anew`. */
bool device_verify(Device *device, Arithmetic arithmetic, bool anew, Error *error);

/* The work done for large models, from which bench/ takes its rates. If FLOQSCAN_EFFORT is set, it
 * goes to standard error when the device closes. */
typedef struct {
    double terms; /* of series, each of which evaluates the whole system once */
    double product_operations, product_seconds;
    double busy_seconds; /* in launches of any kind; not printed */
} Effort;

Effort *device_effort(Device *device);

typedef struct Recipe Recipe;
typedef struct Batch Batch;

/* Solves a batch as device_solve() does, but by many launches with inputs of its own making. */
typedef bool (*Driver)(Device *device, const Recipe *recipe, const Batch *batch, Error *error);

/* A program whose entry point is that of kernels/driver.cl. */
struct Recipe {
    const char *source;
    int inputs;
    double work;      /* operations in one round of one point, roughly */
    double terms;     /* of those, how many are the generated recurrences of a step */
    double footprint; /* numbers that one point holds at once, roughly */
    bool has_single;  /* it compiles in single precision too */
    bool is_queued;   /* a few work-items take the points one by one, as they finish others */
    bool is_scalar;   /* takes one point per work-item on every device */
    bool
        is_short_tape; /* reading it costs as much as running it, so more lanes should share that */
    /* If there is a driver: its variant, how many states the kernel has, and how many are linear.
     */
    Driver drive;
    int variant;
    size_t states, linear;
};

typedef struct {
    double tolerance; /* asked of the results */
    double goal;      /* aimed at by this solve */
    bool distrustful; /* take no short cuts */
    Arithmetic arithmetic;
} Accuracy;

typedef struct {
    const double *values; /* by point; if null, all points share `shared` */
    double shared;
} Input;

/* One result by point. Its error is measured against the larger of its size and its scale. */
typedef struct {
    double *values, *scales;
    uint8_t *statuses;
} ResultColumn;

struct Batch {
    const uint32_t *points; /* the places in the columns to read and to fill */
    size_t count;
    const Input *inputs;
    const ResultColumn *results;
    int result_count;
    const double *cells; /* of the tables */
    size_t cell_count;
    Accuracy accuracy;
    bool (*keep_going)(void *context); /* asked between launches; may be null */
    void *context;
    const Notes *notes;
};

/* Compiles the program, unless the device or the cache has it. device_solve() does so too. */
bool device_prepare(Device *device, const Recipe *recipe, Arithmetic arithmetic, Error *error);

bool device_solve(Device *device, const Recipe *recipe, const Batch *batch, Error *error);
