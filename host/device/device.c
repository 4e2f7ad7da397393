#include "device/inside.h"

#include <stdio.h>
#include <stdlib.h>

bool opencl_ok(const Device *device, cl_int code, const char *doing, Error *error) {
    bool is_full = code == CL_OUT_OF_HOST_MEMORY || code == CL_OUT_OF_RESOURCES ||
                   code == CL_MEM_OBJECT_ALLOCATION_FAILURE;
    return code == CL_SUCCESS ||
           FAIL_SYSTEM(error, "%s failed while %s (OpenCL error %d%s); --device chooses another",
                       device->info.name, doing, code, is_full ? ", out of resources" : "");
}

static bool read_forced_lanes(size_t *lanes, Error *error) {
    static const char *const widths[] = {"1", "2", "4", "8", "16"};
    const char *text = getenv("FLOQSCAN_LANES");
    for (size_t i = 0; text && i < COUNT_OF(widths); i++)
        if (same(text, widths[i]))
            *lanes = (size_t)1 << i;
    return !text || !*text || *lanes ||
           FAIL_INPUT(error, "FLOQSCAN_LANES is '%s'; it must be 1, 2, 4, 8 or 16", text);
}

static bool start(Device *device, Error *error) {
    if (!read_forced_lanes(&device->forced_lanes, error))
        return false;
    DeviceList devices = list_devices(&device->arena);
    const DeviceInfo *info = choose_device(&devices, device->choice, device->is_for_single, error);
    if (!info)
        return false;
    device->info = *info;
    cl_int code = CL_SUCCESS;
    device->context = clCreateContext(NULL, 1, &info->id, NULL, NULL, &code);
    if (code == CL_SUCCESS)
        device->queue = clCreateCommandQueue(device->context, info->id, 0, &code);
    return opencl_ok(device, code, "starting", error);
}

Device *device_open(const char *choice, bool is_single, Error *error) {
    Device *device = allocate(1, sizeof *device);
    device->choice = arena_format(&device->arena, "%s", choice);
    device->is_for_single = is_single;
    if (start(device, error))
        return device;
    device_close(device);
    return NULL;
}

void device_close(Device *device) {
    if (!device)
        return;
    if (getenv("FLOQSCAN_EFFORT"))
        (void)fprintf(stderr, "effort: %g %g %g\n", device->effort.terms,
                      device->effort.product_operations, device->effort.product_seconds);
    if (device->queue) {
        clFinish(device->queue);
        release_clblast(device);
        clReleaseCommandQueue(device->queue);
    }
    for (int i = 0; i < BUFFERS; i++) {
        if (device->buffers[i].memory)
            clReleaseMemObject(device->buffers[i].memory);
        free(device->buffers[i].staging);
    }
    for (int i = 0; i < device->kernels.count; i++) {
        clReleaseKernel(device->kernels.items[i]->kernel);
        clReleaseProgram(device->kernels.items[i]->program);
    }
    if (device->context)
        clReleaseContext(device->context);
    arena_free(&device->arena);
    free(device);
}

Effort *device_effort(Device *device) {
    return &device->effort;
}

const char *device_name(const Device *device) {
    return device->info.name;
}

bool device_is_choice(const Device *device, const char *choice, bool is_single) {
    return device && same(device->choice, choice) && device->is_for_single == is_single;
}

bool device_has_doubles(const Device *device) {
    return device->info.has_doubles;
}

/* Whoever gave a CPU device one thread wants no more cores used. */
bool device_can_overlap(const Device *device) {
    return !device->info.is_cpu || (device->info.units > 1 && !device->info.is_renderer);
}

/* Its check for uninitialised values crashes on any other thread. */
bool device_is_threadbound(const Device *device) {
    return device && same(device->info.platform, "Oclgrind");
}

size_t device_width(const Device *device) {
    enum { PER_CORE = 16, PER_GPU_UNIT = 512 };
    return device ? (size_t)device->info.units * (device->info.is_cpu ? PER_CORE : PER_GPU_UNIT)
                  : 1;
}

int device_kernel_count(const Device *device) {
    return device ? device->kernels.count : 0;
}
