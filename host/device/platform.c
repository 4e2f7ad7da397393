#include "device/platform.h"

#include "device/cache.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_LISTED = 64, LONGEST_FACT = 1 << 14 };

static const char install_hint[] =
    "To compute on the CPU, install PoCL (Debian and Ubuntu: apt install pocl-opencl-icd; Fedora: "
    "dnf install pocl; conda: conda install -c conda-forge pocl). For a GPU, install its vendor's "
    "OpenCL driver.";

static const char *device_fact(Arena *arena, cl_device_id id, cl_device_info which) {
    char *text = NEW(arena, char, LONGEST_FACT);
    clGetDeviceInfo(id, which, LONGEST_FACT - 1, text, NULL);
    return text;
}

static const char *platform_fact(Arena *arena, cl_platform_id id, cl_platform_info which) {
    char *text = NEW(arena, char, LONGEST_FACT);
    clGetPlatformInfo(id, which, LONGEST_FACT - 1, text, NULL);
    return text;
}

static DeviceInfo examine(Arena *arena, cl_platform_id platform, cl_device_id id) {
    DeviceInfo info = {.id = id, .units = 1, .double_width = 1};
    cl_device_type type = 0;
    clGetDeviceInfo(id, CL_DEVICE_TYPE, sizeof type, &type, NULL);
    clGetDeviceInfo(id, CL_DEVICE_MAX_COMPUTE_UNITS, sizeof info.units, &info.units, NULL);
    clGetDeviceInfo(id, CL_DEVICE_NATIVE_VECTOR_WIDTH_DOUBLE, sizeof info.double_width,
                    &info.double_width, NULL);
    info.is_cpu = (type & CL_DEVICE_TYPE_CPU) && !(type & CL_DEVICE_TYPE_GPU);
    info.has_doubles = strstr(device_fact(arena, id, CL_DEVICE_EXTENSIONS), "cl_khr_fp64") != NULL;
    info.name = device_fact(arena, id, CL_DEVICE_NAME);
    info.platform = platform_fact(arena, platform, CL_PLATFORM_NAME);
    info.identity = arena_format(arena, "%s\n%s\n%s\n%s\n", info.name,
                                 device_fact(arena, id, CL_DEVICE_VERSION),
                                 device_fact(arena, id, CL_DRIVER_VERSION),
                                 platform_fact(arena, platform, CL_PLATFORM_VERSION));
    return info;
}

static void prepare_pocl(Arena *arena) {
    /* Otherwise PoCL compiles each kernel twice: for our cache, and for the size of the launch. */
    setenv("POCL_WORK_GROUP_SPECIALIZATION", "0", 0);
    /* It offers no device unless it can write to a folder, and a home may be read-only. */
    const char *folder = cache_folder(arena);
    if (folder)
        setenv("POCL_CACHE_DIR", arena_format(arena, "%s/pocl", folder), 0);
}

DeviceList list_devices(Arena *arena) {
    prepare_pocl(arena);
    DeviceList devices = {0};
    cl_platform_id platforms[MOST_LISTED];
    cl_uint platform_count = 0;
    if (clGetPlatformIDs(MOST_LISTED, platforms, &platform_count) != CL_SUCCESS)
        return devices;
    for (cl_uint p = 0; p < platform_count && p < MOST_LISTED; p++) {
        cl_device_id ids[MOST_LISTED];
        cl_uint count = 0;
        if (clGetDeviceIDs(platforms[p], CL_DEVICE_TYPE_ALL, MOST_LISTED, ids, &count) !=
            CL_SUCCESS)
            continue;
        for (cl_uint i = 0; i < count && i < MOST_LISTED; i++)
            PUSH(arena, devices, examine(arena, platforms[p], ids[i]));
    }
    return devices;
}

static bool is_better(const DeviceInfo *a, const DeviceInfo *b) {
    return !b || (a->is_cpu != b->is_cpu ? b->is_cpu : a->units > b->units);
}

static const DeviceInfo *numbered_device(const DeviceList *devices, const char *choice,
                                         Error *error) {
    long index = strtol(choice, NULL, 10);
    if (index >= devices->count)
        error_set(error, ERROR_INPUT, "there is no device %s; 'floqscan devices' lists them",
                  choice);
    else if (!devices->items[index].has_doubles)
        error_set(error, ERROR_INPUT, "device %s (%s) has no double precision", choice,
                  devices->items[index].name);
    else
        return &devices->items[index];
    return NULL;
}

const DeviceInfo *choose_device(const DeviceList *devices, const char *choice, Error *error) {
    if (devices->count > 0 && *choice >= '0' && *choice <= '9')
        return numbered_device(devices, choice, error);
    const DeviceInfo *best = NULL;
    for (int i = 0; i < devices->count; i++) {
        const DeviceInfo *device = &devices->items[i];
        bool allowed =
            same(choice, "cpu") ? device->is_cpu : !same(choice, "gpu") || !device->is_cpu;
        if (allowed && device->has_doubles && is_better(device, best))
            best = device;
    }
    if (devices->count == 0)
        error_set(error, ERROR_SYSTEM, "no OpenCL device was found. %s", install_hint);
    else if (!best)
        error_set(error, *choice ? ERROR_INPUT : ERROR_SYSTEM,
                  "no OpenCL %s with double precision was found. %s", *choice ? choice : "device",
                  install_hint);
    return best;
}

bool describe_devices(Text *out, Error *error) {
    Arena arena = {0};
    DeviceList devices = list_devices(&arena);
    const DeviceInfo *best = choose_device(&devices, "", error);
    for (int i = 0; i < devices.count; i++) {
        const DeviceInfo *device = &devices.items[i];
        text_add(out, "%d  %s  %s (%s), %u compute units%s%s\n", i, device->is_cpu ? "cpu" : "gpu",
                 device->name, device->platform, device->units,
                 device->has_doubles ? "" : ", no double precision",
                 device == best ? "  [default]" : "");
    }
    arena_free(&arena);
    return best != NULL;
}
