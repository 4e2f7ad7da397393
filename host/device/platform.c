#include "device/platform.h"

#include "device/cache.h"

#include <pthread.h>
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
    info.is_renderer = strstr(info.name, "llvmpipe") != NULL;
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

static DeviceList find_devices(Arena *arena) {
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

/* Some drivers are not ready for two threads until they have been asked once. */
DeviceList list_devices(Arena *arena) {
    static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
    pthread_mutex_lock(&lock);
    prepare_pocl(arena);
    DeviceList devices = find_devices(arena);
    pthread_mutex_unlock(&lock);
    return devices;
}

enum { RENDERER, CPU, GPU };

static int class_of(const DeviceInfo *device) {
    return device->is_renderer ? RENDERER : device->is_cpu ? CPU : GPU;
}

static bool is_better(const DeviceInfo *a, const DeviceInfo *b) {
    return !b || (class_of(a) != class_of(b) ? class_of(a) > class_of(b) : a->units > b->units);
}

static bool is_number(const char *choice) {
    return *choice >= '0' && *choice <= '9';
}

static bool is_allowed(const DeviceInfo *device, const char *choice, bool is_single) {
    return (is_single || device->has_doubles) && !same(choice, device->is_cpu ? "gpu" : "cpu");
}

static const DeviceInfo *best_device(const DeviceList *devices, const char *choice,
                                     bool is_single) {
    const DeviceInfo *best = NULL;
    for (int i = 0; i < devices->count; i++)
        if (is_allowed(&devices->items[i], choice, is_single) &&
            is_better(&devices->items[i], best))
            best = &devices->items[i];
    return best;
}

static const DeviceInfo *numbered_device(const DeviceList *devices, const char *choice,
                                         bool is_single, Error *error) {
    long index = strtol(choice, NULL, 10);
    if (index >= devices->count)
        error_set(error, ERROR_INPUT, "there is no device %s; 'floqscan devices' lists them",
                  choice);
    else if (!is_allowed(&devices->items[index], choice, is_single))
        error_set(error, ERROR_INPUT,
                  "device %s (%s) has no double precision; --precision single can use it", choice,
                  devices->items[index].name);
    else
        return &devices->items[index];
    return NULL;
}

const DeviceInfo *choose_device(const DeviceList *devices, const char *choice, bool is_single,
                                Error *error) {
    if (devices->count > 0 && is_number(choice))
        return numbered_device(devices, choice, is_single, error);
    const DeviceInfo *best = best_device(devices, choice, is_single);
    bool is_named = same(choice, "cpu") || same(choice, "gpu");
    if (devices->count == 0)
        error_set(error, ERROR_SYSTEM, "no OpenCL device was found. %s", install_hint);
    else if (!best)
        error_set(error, is_named ? ERROR_INPUT : ERROR_SYSTEM, "no OpenCL %s%s was found. %s%s",
                  is_named ? choice : "device", is_single ? "" : " with double precision",
                  best_device(devices, choice, true) ? "--precision single can use one without. "
                                                     : "",
                  install_hint);
    return best;
}

/* A renderer would only take cores from a real CPU driver. */
static NameList suitable_devices(Arena *arena, const char *choice, bool is_single) {
    DeviceList devices = list_devices(arena);
    const DeviceInfo *best = best_device(&devices, choice, is_single);
    NameList numbers = {0};
    for (int i = 0; best && i < devices.count; i++) {
        const DeviceInfo *device = &devices.items[i];
        if (is_allowed(device, choice, is_single) &&
            (class_of(device) == class_of(best) || (same(choice, "all") && !device->is_renderer)))
            PUSH(arena, numbers, arena_format(arena, "%d", i));
    }
    return numbers;
}

NameList share_devices(Arena *arena, const char *choice, bool is_single, Seat seat) {
    bool takes_all = same(choice, "all");
    NameList suitable = {0}, own = {0};
    int ranks = seat.count ? seat.count : 1;
    if (takes_all || (ranks > 1 && !is_number(choice)))
        suitable = suitable_devices(arena, choice, is_single);
    for (int i = suitable.count ? seat.index % suitable.count : 0;
         i < suitable.count && (takes_all || !own.count); i += ranks)
        PUSH(arena, own, suitable.items[i]);
    if (!own.count)
        PUSH(arena, own, choice);
    return own;
}

static const char *why_best(const DeviceList *devices, const DeviceInfo *best) {
    int usable = 0, alike = 0;
    for (int i = 0; i < devices->count; i++) {
        usable += devices->items[i].has_doubles;
        alike += devices->items[i].has_doubles && class_of(&devices->items[i]) == class_of(best);
    }
    if (usable == 1)
        return "it is the only one with double precision";
    if (best->is_cpu)
        return alike > 1 ? "no GPU has double precision, and no CPU has more compute units"
                         : "no GPU has double precision, and graphics drivers on the CPU come last";
    return alike > 1 ? "no GPU with double precision has more compute units"
                     : "it is the only GPU with double precision";
}

bool describe_devices(Text *out, Error *error) {
    Arena arena = {0};
    DeviceList devices = list_devices(&arena);
    const DeviceInfo *best = choose_device(&devices, "", false, error);
    for (int i = 0; i < devices.count; i++) {
        const DeviceInfo *device = &devices.items[i];
        text_add(out, "%d  %s  %s (%s), %u compute units%s%s\n", i, device->is_cpu ? "cpu" : "gpu",
                 device->name, device->platform, device->units,
                 device->has_doubles ? "" : ", no double precision",
                 device == best ? "  [default]" : "");
    }
    if (best)
        text_add(out, "The default is %d: %s.\n", (int)(best - devices.items),
                 why_best(&devices, best));
    arena_free(&arena);
    return best != NULL;
}
