/* The OpenCL devices of this machine, and which to use. */
#pragma once

#include "base/text.h"

#include <CL/cl.h>

typedef struct {
    cl_device_id id;
    const char *name, *platform;
    const char *identity;     /* changes whenever a compiled kernel might */
    bool is_cpu, has_doubles; /* accelerators count as GPUs */
    cl_uint units, double_width;
} DeviceInfo;

typedef LIST(DeviceInfo) DeviceList;

DeviceList list_devices(Arena *arena);

/* `choice` is a number, "cpu", "gpu", or "" for the best. Null on failure. */
const DeviceInfo *choose_device(const DeviceList *devices, const char *choice, Error *error);

bool describe_devices(Text *out, Error *error);
