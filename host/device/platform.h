/* The OpenCL devices of this machine, and which to use. */
#pragma once

#include "base/text.h"

#include <CL/cl.h>

typedef struct {
    cl_device_id id;
    const char *name, *platform;
    const char *identity;     /* changes whenever a compiled kernel might */
    bool is_cpu, has_doubles; /* accelerators count as GPUs */
    bool is_renderer; /* a graphics driver on the CPU, which is slow and cuts long loops short */
    cl_uint units, double_width;
} DeviceInfo;

typedef LIST(DeviceInfo) DeviceList;

DeviceList list_devices(Arena *arena);

/* `choice` is a number, "cpu", "gpu", or else the best. Null on failure. */
const DeviceInfo *choose_device(const DeviceList *devices, const char *choice, bool is_single,
                                Error *error);

/* Among the MPI ranks of one machine. Zero for a process that is alone. */
typedef struct {
    int index, count;
} Seat;

/* The choices that a process should open, one for each device, and at least one. "all" stands for
 * every suitable device, and ranks share out those that they might have chosen. */
NameList share_devices(Arena *arena, const char *choice, bool is_single, Seat seat);

bool describe_devices(Text *out, Error *error);
