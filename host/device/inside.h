/* What the files of this folder share. */
#pragma once

#include "device/device.h"
#include "device/platform.h"

/* From PROGRESS_CUT on, the driver ended the work-item's loops early. */
enum { PROGRESS_NEW, PROGRESS_SAVED, PROGRESS_DONE, PROGRESS_CUT };

/* In the order of the kernel's arguments. */
enum { INPUTS, PLACES, CELLS, SAVED, PROGRESS, VALUES, SCALES, STATUSES, ARGUMENTS };
enum { LEFT_FACTORS = ARGUMENTS, RIGHT_FACTORS, PRODUCTS, BUFFERS };

typedef struct {
    const char *source;
    cl_program program;
    cl_kernel kernel;
    size_t lanes, group_size;
    size_t state_bytes; /* of one work-item between launches; 0 until asked */
    double pace;        /* corrects the estimate of how much fits in a launch */
    double most_rounds; /* in one */
    bool is_single;
} Kernel;

typedef struct {
    cl_mem memory;
    void *staging;
    size_t size;
} Buffer;

struct Device {
    Arena arena;
    DeviceInfo info;
    const char *choice;
    size_t forced_lanes;
    cl_context context;
    cl_command_queue queue;
    LIST(Kernel *) kernels;
    Buffer buffers[BUFFERS];
    bool is_for_single, is_verified[2]; /* the second by whether in single precision */
    bool uses_clblast;
    Effort effort;
};

Kernel *find_kernel(Device *device, const Recipe *recipe, bool is_single,
                    Error *error); /* null on failure */

bool reserve_buffer(Device *device, int which, size_t size, Error *error);
void release_clblast(const Device *device);

bool opencl_ok(const Device *device, cl_int code, const char *doing, Error *error);
